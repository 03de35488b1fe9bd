local channels = require "channels"
local counter = require "counter"
local process = require "process"
local writes = require "writes"

-- As parts of the signal's span: the step of a coarse converter, and the noise of reading it back.
local ROUNDING, READ_BACK = 0.01, 0.002

local function levels(endpoints)
  return { process.part(endpoints, 0, 0.5216).upper, endpoints.lower }
end

-- Each view is a command, its request, and the field that holds the level.
local function check_level_shown(dut, views, level, span)
  for _, view in ipairs(views) do
    local command, request, field = table.unpack(view)
    if dut:supports(command) then
      process.check_settles(dut, check, ("the level in command %d"):format(command),
        function() return dut:read(command, request).fields[field] end, level, READ_BACK * span)
    end
  end
end

local LOOP_VIEWS = {
  { 2, "", "loop_current" }, { 3, "", "loop_current" }, { 60, bytes { 0 }, "level" }, { 61, "", "level" },
}

local function channel_views(channel)
  return {
    { 60, bytes { channel }, "level" },
    { 62, bytes.fill(4, channel), "slot3_value" },
    channel == 0 and LOOP_VIEWS[1] or nil,
  }
end

local function check_fixed_flag(dut, channel, expected)
  local is_fixed = channels.is_fixed(dut, channel)
  if is_fixed ~= nil then
    check(is_fixed, "the flag that says that the level is fixed", "HCF_SPEC-99 7.4.3"):equals(expected)
  end
end

test "common-practice.cmd40.fixed" {
  title = "Command 40 fixes the loop current, and every command shows it",
  spec = "HCF_SPEC-151 7.8",
  needs = writes.needs { 40 },
  run = function(dut)
    local loop = channels.loop(dut)
    local span = loop.endpoints.upper - loop.endpoints.lower
    local mark = counter.mark(dut)
    for i, level in ipairs(levels(loop.endpoints)) do
      local used = channels.fix_loop(dut, level).fields.loop_current
      check(used, "the level in the answer"):is_near(level, ROUNDING * span)
      if i == 1 then
        check_level_shown(dut, LOOP_VIEWS, used, span)
        check_fixed_flag(dut, 0, true)
        step("with the current fixed", function() channels.check_percent(dut, loop) end)
      else
        process.check_settles(dut, check, "the loop current", loop.read, used, READ_BACK * span)
      end
    end
    counter.check_still(dut, mark)
  end,
}

test "common-practice.cmd40.released" {
  title = "A level of 0 lets the loop current follow the process again",
  spec = "HCF_SPEC-151 7.8",
  needs = writes.needs { 40 },
  run = function(dut)
    local loop = channels.loop(dut)
    channels.fix_loop(dut, loop.endpoints.upper)
    local answered = channels.fix_loop(dut, 0).fields.loop_current
    check_fixed_flag(dut, 0, false)
    channels.check_level(dut, loop)
    -- Devices differ on whether the answer is the 0 that they were sent or the current that then flows.
    if answered ~= 0 then
      check(answered, "the level in the answer"):is_between(0.75 * loop.endpoints.lower, 1.25 * loop.endpoints.upper)
    end
  end,
}

test "common-practice.cmd66.fixed" {
  title = "Command 66 fixes one channel, and every command shows it",
  spec = "HCF_SPEC-151 7.34",
  needs = writes.needs { 66, 70 },
  run = function(dut)
    local mark, was_fixed = counter.mark(dut), false
    channels.for_each(dut, function(channel)
      local endpoints = channels.endpoints(dut, channel)
      local span, level = endpoints.upper - endpoints.lower, levels(endpoints)[1] + channel / 16
      local reply = channels.fix(dut, channel, level)
      check(reply):has { analog_channel = channel, units = endpoints.units, level = near(level, ROUNDING * span) }
      check_level_shown(dut, channel_views(channel), reply.fields.level, span)
      check_fixed_flag(dut, channel, true)
      was_fixed = true
    end)
    if was_fixed then
      -- The annex leaves the channel commands out, but this one is the twin of command 40.
      counter.check_still(dut, mark, should)
    end
  end,
}

test "common-practice.cmd66.released" {
  title = "Not-a-number, in any units, lets a channel follow the process again",
  spec = "HCF_SPEC-151 7.34",
  needs = writes.needs { 66, 60, 63, 70 },
  run = function(dut)
    channels.for_each(dut, function(channel)
      local signal = channels.signal(dut, channel)
      channels.fix(dut, channel, signal.endpoints.upper)
      local reply = writes.send(dut, 66, bytes { channel, 250, bytes.NOT_USED })
      check(reply):has { analog_channel = channel }
      if reply.fields.level ~= reply.fields.level then
        check(reply:slice(2, 4), "the level in the answer"):equals(bytes.NOT_USED)
      end
      check_fixed_flag(dut, channel, false)
      channels.check_level(dut, signal)
    end)
  end,
}
