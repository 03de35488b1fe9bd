local frames = require "frames"

local CHARACTER = frames.CHARACTER_SECONDS
local SLAVE_TIME_OUT = 28 * CHARACTER

test "data-link.response-time" {
  title = "An answer starts within the slave time-out of 28 character times",
  spec = frames.SPEC,
  needs = { link = { "timing" } },
  run = function(dut)
    -- The sources do not say whether the carrier or the first preamble counts as the start.
    local doubt = CHARACTER
    local limit = SLAVE_TIME_OUT + dut.link.resolution + (dut.link.resolution > 0 and 3 * CHARACTER or 0)
    for _, command in ipairs { 0, 1, 2, 3, 12, 13, 14, 15, 16, 48 } do
      local milliseconds = dut:send(command).response_time * 1000
      local what = ("the response time of command %d in ms"):format(command)
      if check(milliseconds, what):is_at_most((limit + doubt) * 1000).ok then
        should(milliseconds, what):is_at_most(limit * 1000)
      end
    end
  end,
}

test "data-link.gap.ends-frame" {
  title = "A frame with an idle gap inside it is dropped",
  spec = frames.SPEC,
  needs = { link = { "gaps" } },
  run = function(dut)
    -- Real devices allow up to three characters, and so does a slow pseudo-terminal.
    local seconds = 6 * CHARACTER + 2 * dut.link.resolution
    for _, offset in ipairs { frames.ADDRESS + 2, frames.DATA + 1 } do
      local reply = frames.provoke(dut, 1, frames.FILLER, { gap = { before = offset, seconds = seconds } })
      should(reply, "a gap before byte " .. offset):is_silent()
    end
    frames.check_recovery(dut)
  end,
}

test "data-link.gap.tolerated" {
  title = "Idle time of less than one character does not end a frame",
  spec = frames.SPEC,
  needs = { link = { "gaps" } },
  run = function(dut)
    if dut.link.resolution > CHARACTER / 4 then skip "needs a link that can time a gap to 2 ms" end
    for _, offset in ipairs { frames.ADDRESS + 2, frames.DATA + 1 } do
      local reply = dut:exchange(1, frames.FILLER, { gap = { before = offset, seconds = CHARACTER / 2 } })
      check(reply, "half a character before byte " .. offset):answers()
    end
  end,
}

test "data-link.dribble" {
  title = "At most one stray character follows the check byte",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    for _, command in ipairs { 0, 3 } do
      should(dut:send(command).dribble, "stray characters after command " .. command):is_at_most(1)
    end
  end,
}
