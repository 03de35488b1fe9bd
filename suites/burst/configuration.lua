local burst = require "burst"
local command_sets = require "command_sets"
local indices = require "indices"
local settings = require "settings"
local stored = require "stored"
local variables = require "variables"
local writes = require "writes"

local EXPANSION_FLAG = 31
local ADJUSTED, CONFLICT, INVALID_MESSAGE = 8, 8, 9
local PERCENT = 57

test "burst.command-set" {
  title = "A device with burst mode has all of its commands",
  spec = "HCF_SPEC-151 6.9; HCF_SPEC-99 10.5",
  needs = { revision = 6 },
  run = function(dut)
    local set = dut.revision >= 7 and { 105, 103, 104, 107, 108, 109 } or { 105, 107, 108, 109 }
    if not (dut.identity.burst_mode or command_sets.any(dut, set)) then
      skip "the device has no burst mode"
    end
    set[#set + 1] = dut.revision >= 7 and 54 or nil
    command_sets.check_all(dut, check, set, "burst mode")
  end,
}

local function check_slots(dut, configuration)
  for slot, code in ipairs { configuration.slots:byte(1, -1) } do
    if code ~= burst.NOT_USED then
      -- A host may have written a code that the device lacks, which command 9 allows.
      local judge = code > burst.NOT_USED and check or should
      local exists = code >= 240 and code < burst.NOT_USED
      for _, known in ipairs(variables.codes(dut)) do
        exists = exists or code == known
      end
      judge(exists, ("slot %d holds a variable or 250, and not %d"):format(slot - 1, code)):is_true()
    end
  end
end

local function check_timing(dut, configuration)
  for _, name in ipairs { "period", "maximum" } do
    check(burst.is_allowed_period(dut, configuration[name]),
      ("the %s, %g s, is one that table 1 allows"):format(name, configuration[name]), "HCF_SPEC-151 6.9.2"):is_true()
  end
  check(configuration.period, "the update period", "HCF_SPEC-151 7.70"):is_at_most(configuration.maximum)
  local trigger = configuration.trigger
  check(trigger.mode, "the trigger mode"):is_between(burst.CONTINUOUS, 4)
  if trigger.mode == burst.WINDOW then
    check(trigger.level, "the window", "HCF_SPEC-151 7.71"):is_at_least(0)
  end
end

test "burst.cmd105.messages" {
  title = "Command 105 gives possible settings for at least three messages",
  spec = "HCF_SPEC-151 addendum 7.72",
  needs = { revision = 6, commands = { 105 } },
  run = function(dut)
    local count, is_bursting = burst.configuration(dut, 0).count, false
    local all = indices.present(dut, "message")
    for _, message in ipairs(all) do
      step("message " .. message, function()
        local configuration, reply = burst.configuration(dut, message)
        check(configuration.control, "the control code"):is_between(burst.OFF, dut.revision >= 7 and 4 or 1)
        is_bursting = is_bursting or configuration.control & burst.ON_TOKEN_PASSING ~= 0
        check_slots(dut, configuration)
        local entry = catalogue.get(configuration.command)
        should(not entry or entry.effect == "read", "the command of the message is a read"):is_true()
        if dut.revision >= 7 then
          check(reply):has { command_byte = EXPANSION_FLAG, burst_message_count = count }
          check(configuration.message, "the message number in the answer"):equals(message)
          check_timing(dut, configuration)
        end
      end)
    end
    if count then
      check(count, "the number of burst messages", "HCF_SPEC-151 6.9"):is_at_least(3)
      check(dut:send(105, bytes { count }), "the first message that does not exist"):has_code(INVALID_MESSAGE)
    end
    if dut.link.wire and #all == (count or 1) then
      check(dut:read(0).burst_mode, "the burst bit of an answer"):equals(is_bursting)
    end
  end,
}

for _, setting in ipairs(stored) do
  settings.test("burst", setting)
end

settings.test_retention("burst", "Burst and event settings", "HCF_SPEC-151 6.9, 6.10", stored)

-- Each pair of periods has something that table 1, or the physical layer, does not allow.
local function check_adjusted(dut, command, tail, read)
  local too_fast = not burst.is_allowed_period(dut, 0.25) and { 0.25, 60 } or nil
  for _, pair in ipairs { { 3, 45 }, { 0.01, 60 }, { 4, 3601 }, { 16, 2 }, too_fast } do
    step(("periods of %g s and %g s"):format(pair[1], pair[2]), function()
      local reply = writes.send(dut, command, bytes { 0, bytes.time(pair[1]), bytes.time(pair[2]), tail })
      local first, second = burst.seconds(reply:u32(1)), burst.seconds(reply:u32(5))
      check(reply):has_code(ADJUSTED)
      for _, used in ipairs { first, second } do
        check(burst.is_allowed_period(dut, used), ("%g s is a period that table 1 allows"):format(used)):is_true()
      end
      check(first, "the shorter period"):is_at_most(second)
      check(read(), "the periods, read back"):equals(reply:slice(1, 8))
    end)
  end
end

test "burst.cmd103.adjusted" {
  title = "Burst periods that are not allowed are corrected, with a warning",
  spec = "HCF_SPEC-151 6.9.2, 7.70",
  needs = writes.needs { 103, 105 },
  run = function(dut)
    check_adjusted(dut, 103, "", function() return dut:read(105, bytes { 0 }):slice(14, 8) end)
  end,
}

test "burst.cmd117.adjusted" {
  title = "Event periods that are not allowed are corrected, with a warning",
  spec = "HCF_SPEC-151 6.9.2, 7.84",
  needs = writes.needs { 117, 115 },
  run = function(dut)
    check_adjusted(dut, 117, bytes.time(1), function() return dut:read(115, bytes { 0 }):slice(7, 8) end)
  end,
}

local function offer_trigger(dut, trigger, refusable)
  return writes.offer(dut, 104, burst.trigger_request(0, trigger), refusable)
end

test "burst.cmd104.negative-window" {
  title = "A window is never negative",
  spec = "HCF_SPEC-151 7.71",
  needs = writes.needs { 104, 105, 108 },
  run = function(dut)
    burst.set_command(dut, 0, 1)
    local trigger = burst.pv_trigger(dut)
    trigger.mode, trigger.level = burst.WINDOW, -1
    offer_trigger(dut, trigger, { 2, 4, 11, 12, 13 })
    local used = burst.configuration(dut, 0).trigger
    check(used.mode ~= burst.WINDOW or used.level >= 0, "the device has no negative window"):is_true()
  end,
}

test "burst.cmd104.percent" {
  title = "The trigger of command 2 is in percent, with no classification",
  spec = "HCF_SPEC-151 7.71",
  needs = writes.needs { 104, 105, 108 },
  run = function(dut)
    burst.set_command(dut, 0, 2)
    local percent = { mode = burst.RISING, classification = 0, units = PERCENT, level = 50 }
    check(offer_trigger(dut, percent)):echoes()
    offer_trigger(dut, { mode = burst.RISING, classification = 64, units = 32, level = 50 }, { 2, 11, 12 })
    check(burst.configuration(dut, 0).trigger, "the trigger after one in degrees was offered"):equals(percent)
  end,
}

local function check_trigger_reset(dut, reply, source)
  check(reply):has_code(CONFLICT):echoes()
  local trigger = burst.configuration(dut, 0).trigger
  check(trigger.mode, "the trigger mode"):equals(burst.CONTINUOUS)
  check(trigger.classification, "the classification of the trigger"):equals(source.classification)
  check(trigger.units, "the units of the trigger"):equals(source.units)
end

local function set_rising_trigger(dut, source)
  local trigger = { mode = burst.RISING, classification = source.classification, units = source.units, level = 1 }
  writes.send(dut, 104, burst.trigger_request(0, trigger), { 3, 4 })
  return trigger
end

test "burst.cmd107.conflict" {
  title = "A first variable of another classification resets the trigger, with a warning",
  spec = "HCF_SPEC-151 7.74",
  needs = writes.needs { 107, 104, 105, 108 },
  run = function(dut)
    local list = variables.list(dut)
    local first, other = list[1], nil
    for _, variable in ipairs(list) do
      other = other or variable.classification ~= first.classification and variable
    end
    if not other then
      skip "all variables have one classification"
    end
    burst.set_variables(dut, 0, { first.code })
    burst.set_command(dut, 0, 9)
    local trigger = set_rising_trigger(dut, first)
    check(burst.set_variables(dut, 0, { first.code, other.code }), "with the same first variable"):has_code(0)
    check(burst.configuration(dut, 0).trigger, "the trigger, with the same first variable,"):equals(trigger)
    check_trigger_reset(dut, burst.set_variables(dut, 0, { other.code, first.code }), other)
  end,
}

test "burst.cmd108.conflict" {
  title = "A command whose source has another classification resets the trigger, with a warning",
  spec = "HCF_SPEC-151 addendum 7.75",
  needs = writes.needs { 108, 104, 105 },
  run = function(dut)
    local pv = burst.pv_trigger(dut)
    if pv.classification == 0 then
      skip "the PV has no classification"
    end
    burst.set_command(dut, 0, 1)
    local trigger = set_rising_trigger(dut, pv)
    check(burst.set_command(dut, 0, 3), "with the same source"):has_code(0)
    check(burst.configuration(dut, 0).trigger, "the trigger, with the same source,"):equals(trigger)
    check_trigger_reset(dut, burst.set_command(dut, 0, 2), { classification = 0, units = PERCENT })
  end,
}
