local clock = require "clock"
local counter = require "counter"
local writes = require "writes"

local UNINITIALIZED = 0x02
local READ_RECEIVE_TIME = 0
local START_OF_1900 = clock.stamp(1900, 1, 1, 0)

-- A clock that ticks in whole seconds may be up to one behind.
local function resolution(seconds)
  return seconds % 1 == 0 and 1.01 or 0.26
end

-- Checks that the clock shows `seconds` plus the time since a request that was sent between `earliest` and `latest`.
local function check_runs_from(dut, seconds, earliest, latest)
  local asked = dut:now()
  local now, reply = clock.read(dut)
  local slack = resolution(now) + 0.001 * (dut:now() - earliest)
  check(now - seconds, "the seconds that have passed on the clock")
    :is_between(asked - latest - slack, dut:now() - earliest + slack)
  return reply
end

test "common-practice.cmd90.runs" {
  title = "The clock shows a possible date and time, and keeps pace",
  spec = "HCF_SPEC-151 7.58",
  needs = { revision = 7, commands = { 90 } },
  run = function(dut)
    local earliest = dut:now()
    local first = clock.read(dut)
    local latest = dut:now()
    dut:wait(dut.link.wire and 3 or resolution(first) + 0.4)
    check_runs_from(dut, first, earliest, latest)
  end,
}

test "common-practice.cmd90.last-set" {
  title = "The clock was last set in the past, or at the start of 1900 if never",
  spec = "HCF_SPEC-151 7.58",
  needs = { revision = 7, commands = { 90 } },
  run = function(dut)
    local now, reply = clock.read(dut)
    local last_set = clock.instant(reply, 7, "the last setting")
    if reply.fields.clock_flags & UNINITIALIZED ~= 0 then
      check(reply:slice(7, 7), "the last setting of a clock that was never set"):equals(START_OF_1900)
    else
      check(now - last_set, "the seconds since the clock was set"):is_at_least(-1)
    end
  end,
}

local function set_and_check(dut, stamp, wait)
  local earliest = dut:now()
  local reply = clock.set(dut, stamp)
  local latest = dut:now()
  check(reply):has { time_set = 1 }
  check(clock.instant(reply, 1, "the answer") - clock.seconds(stamp), "the answer less the time sent"):is_between(-1, 1)
  dut:wait(wait)
  return check_runs_from(dut, clock.seconds(stamp), earliest, latest)
end

test "common-practice.cmd89.set" {
  title = "Command 89 sets the clock, and the time of its last setting",
  spec = "HCF_SPEC-151 7.57",
  needs = writes.needs { 89, 90 },
  run = function(dut)
    local mark = counter.mark(dut)
    -- After 18:38 a time of day no longer fits a signed number.
    for _, stamp in ipairs { clock.stamp(2037, 12, 31, 83045), clock.stamp(2024, 2, 29, 3723) } do
      local reply = set_and_check(dut, stamp, 0)
      check(reply:slice(7, 7), "the last setting"):equals(stamp)
      check(reply.fields.clock_flags & UNINITIALIZED, "the flag of a clock that was never set"):equals(0)
    end
    counter.check_still(dut, mark)
  end,
}

test "common-practice.cmd89.midnight" {
  title = "At midnight the clock goes on to the next date",
  spec = "HCF_SPEC-151 7.57, 7.58",
  needs = writes.needs { 89, 90 },
  run = function(dut)
    set_and_check(dut, clock.stamp(2031, 12, 31, clock.DAY - 1), 1.1)
    set_and_check(dut, clock.stamp(2028, 2, 28, clock.DAY - 0.25), 0.35)
  end,
}

test "common-practice.cmd89.receive-time" {
  title = "With time-set code 0, command 89 gives the time and does not set it",
  spec = "HCF_SPEC-151 7.57",
  needs = writes.needs { 89, 90 },
  run = function(dut)
    local before, old = clock.read(dut)
    local reply = writes.send(dut, 89, bytes { READ_RECEIVE_TIME, clock.stamp(2055, 5, 5, 18305), 0, 0 })
    local after, new = clock.read(dut)
    check(reply):has { time_set = READ_RECEIVE_TIME }
    check(clock.instant(reply, 1, "the answer"), "the time in the answer, in seconds,"):is_between(before, after)
    check(new:slice(7, 8), "the last setting and the flags"):equals(old:slice(7, 8))
  end,
}
