local clock = require "clock"
local indices = require "indices"
local variables = require "variables"
local writes = require "writes"

local RUNS_COMMAND, ONE_SHOT, ENABLED = 0x01, 0x10, 0x80
local NO_VARIABLE, NO_COMMAND = 251, 0xFFFF
local WRITE_ASSEMBLY_NUMBER = 19
local UNSUPPORTED = { 2, 9, 13 }
local NOON = 43200
-- A clock that ticks in whole seconds may fire that much later.
local SLACK_SECONDS = 1.2

local function for_each_action(dut, run)
  for _, action in ipairs(indices.present(dut, "action")) do
    step("action " .. action, function() run(action) end)
  end
end

test "common-practice.cmd96.actions" {
  title = "Each action either runs a command or samples a variable",
  spec = "HCF_SPEC-151 7.64",
  needs = { revision = 7, commands = { 96 } },
  run = function(dut)
    local count = dut:read(96, bytes { 0 }).fields.action_count
    expect(count, "the number of actions"):is_at_least(1)
    for_each_action(dut, function(action)
      local reply = dut:send(96, bytes { action })
      expect(reply):succeeds():has { action = action, action_count = count }
      local fields = reply.fields
      -- The specification does not say what an action holds before it is set up.
      local is_enabled = fields.action_control & ENABLED ~= 0
      local judge = is_enabled and check or should
      if fields.action_control & RUNS_COMMAND ~= 0 then
        judge(fields.variable, "the variable of an action that runs a command"):equals(NO_VARIABLE)
      else
        judge(fields.command, "the command of an action that samples"):equals(NO_COMMAND)
        judge(fields.variable >= 250 and not is_enabled or variables.read(dut, fields.variable) ~= nil,
          "the variable that is sampled exists"):is_true()
      end
      check(fields.time / 32000, "the time of day"):is_at_most(clock.DAY)
    end)
    check(dut:send(96, bytes { count }), "the first action that does not exist"):is_refused()
  end,
}

test "common-practice.cmd98.commands" {
  title = "Command 98 gives as much request data as it announces",
  spec = "HCF_SPEC-151 7.66",
  needs = { revision = 7, commands = { 98 } },
  run = function(dut)
    for_each_action(dut, function(action)
      local reply = dut:send(98, bytes { action })
      expect(reply):succeeds():has { action = action }
      check(reply.fields.data_length, "the byte count of the command"):equals(#reply.data - 4)
    end)
  end,
}

-- How long before its time an action is set up: enough to see that it has not yet run.
local function lead_seconds(dut)
  return dut.link.wire and 2 or 0.5
end

-- Has action 0 write a new final assembly number at noon, and returns that number and the old one.
local function schedule(dut, control, date)
  local old = dut:read(16).data
  local new = bytes.u24(old == bytes.u24(0x123456) and 0x654321 or 0x123456)
  -- The engine puts back what a test has written, so the number is first written as it is.
  writes.send(dut, WRITE_ASSEMBLY_NUMBER, old)
  writes.send(dut, 99, bytes { 0, bytes.u16(WRITE_ASSEMBLY_NUMBER), #new, new }, UNSUPPORTED)
  clock.set(dut, clock.stamp(2030, 6, 1, 0))
  writes.send(dut, 97, bytes { 0, control | RUNS_COMMAND, NO_VARIABLE, bytes.u16(WRITE_ASSEMBLY_NUMBER), date,
    bytes.time(NOON) }, UNSUPPORTED)
  return new, old
end

-- Lets the clock run through noon of a day in June 2030. Returns the number just before, and once it differs.
local function pass_noon(dut, day)
  local lead, started = lead_seconds(dut), dut:now()
  clock.set(dut, clock.stamp(2030, 6, day, NOON - lead))
  local before = dut:read(16).data
  local was_in_time, deadline = dut:now() - started < lead, dut:now() + lead + SLACK_SECONDS
  dut:wait(math.max(started + lead - dut:now(), 0))
  local after
  repeat
    dut:wait(0.1)
    after = dut:read(16).data
  until after ~= before or dut:now() > deadline
  return was_in_time and before, after
end

local function check_runs(dut, day, new, old)
  local before, after = pass_noon(dut, day)
  check(before or old, "the final assembly number before the time"):equals(old)
  check(after, "the final assembly number that the action writes"):equals(new)
end

test "common-practice.cmd97.one-shot" {
  title = "A one-shot action runs its command at its date and time, and on no other day",
  spec = "HCF_SPEC-151 6.13",
  needs = writes.needs { 97, 99, 89 },
  run = function(dut)
    local new, old = schedule(dut, ENABLED | ONE_SHOT, bytes.date(2030, 6, 15))
    check(select(2, pass_noon(dut, 14)), "the final assembly number on the day before"):equals(old)
    check_runs(dut, 15, new, old)
  end,
}

test "common-practice.cmd97.daily" {
  title = "A daily action ignores its date, and runs each day",
  spec = "HCF_SPEC-151 6.13",
  needs = writes.needs { 97, 99, 89 },
  run = function(dut)
    local new, old = schedule(dut, ENABLED, bytes.date(2040, 1, 1))
    for day = 1, 2 do
      step("day " .. day, function() check_runs(dut, day, new, old) end)
      writes.send(dut, WRITE_ASSEMBLY_NUMBER, old)
    end
  end,
}
