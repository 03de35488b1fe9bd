local live = require "live"
local process = require "process"
local readings = require "readings"
local variables = require "variables"
local writes = require "writes"

local NOT_USED = 250
local LONGEST_WATCHED_SECONDS = 10
-- Percent of range, loop current and the PV.
local STANDARD_CODES = { 244, 245, 246 }

local function check_slots_agree_with_command_9(dut, codes)
  live.agree(check, function()
    return readings.variables(dut, codes, function(slot)
      return ("variable %d in slot %d"):format(codes[slot], slot - 1)
    end)
  end, function() return readings.slots(dut, 33, codes, "variable") end)
end

test "common-practice.cmd33.values" {
  title = "Command 33 gives each variable, in any slot, as other commands do",
  spec = "HCF_SPEC-151 7.1",
  needs = { commands = { 33 } },
  run = function(dut)
    local codes = variables.codes(dut)
    if #codes == 0 then
      skip "the device shows no device variables"
    end
    -- The standard codes came with command 9, and a device may keep them for it.
    local reply = dut.revision >= 7 and dut:send(33, bytes(STANDARD_CODES))
    for slot, code in ipairs(reply and reply.ok and STANDARD_CODES or {}) do
      codes[#codes + 1] = reply:u8(6 * slot - 5) ~= NOT_USED and code or nil
    end
    for _, four in ipairs(readings.in_fours(codes)) do
      step("codes " .. table.concat(four, ", "), function() check_slots_agree_with_command_9(dut, four) end)
    end
  end,
}

test "common-practice.cmd33.unsupported" {
  title = "Command 33 marks a variable that the device lacks as not used",
  spec = "HCF_SPEC-151 7.1",
  needs = { revision = 6, commands = { 33 } },
  run = function(dut)
    local judge = writes.must_from(dut, 7)
    local absent, present = variables.absent(dut), variables.list(dut)[1]
    for slot = 0, 3 do
      local request = bytes.replace(bytes.fill(4, present and present.code or absent), slot, bytes { absent })
      local reply = dut:send(33, request)
      if judge(reply):succeeds().ok then
        judge(reply:slice(6 * slot, 6), "slot " .. slot):equals(bytes { absent, NOT_USED, bytes.NOT_USED })
        if present then
          judge(reply:u8(6 * ((slot + 1) % 4) + 1), "the units of the next slot"):equals(present.units)
        end
      end
    end
  end,
}

test "common-practice.cmd50.mapping" {
  title = "Command 50 names the variables that command 3 gives",
  spec = "HCF_SPEC-151 7.18",
  needs = { commands = { 50 } },
  run = function(dut)
    local reply = dut:send(50)
    expect(reply):succeeds()
    local count = readings.dynamic(dut:read(3))["the number of dynamic variables"]
    local codes = { reply:slice(0, count):byte(1, count) }
    for slot = count + 1, math.min(#reply.data, 4) do
      writes.must_from(dut, 6)(reply:u8(slot - 1), "the code of a dynamic variable that is not used"):equals(NOT_USED)
    end
    if dut.revision >= 6 or dut:supports(33) then
      local function name(slot) return "the " .. readings.DYNAMIC[slot]:upper() end
      live.agree(check, function() return readings.dynamic(dut:read(3)) end,
        function() return readings.variables(dut, codes, name) end)
    end
  end,
}

local function check_limits(dut, reply)
  local fields = reply.fields
  readings.check_numbers(writes.must_from(dut, 6), reply, "upper_limit", "lower_limit", "damping", "minimum_span")
  local span = fields.upper_limit - fields.lower_limit
  if span == span then
    check(span, "the upper limit less the lower"):is_at_least(0)
  end
  if fields.damping == fields.damping then
    check(fields.damping, "the damping"):is_at_least(0)
  end
  if reply:field "minimum_span" and process.is_finite(fields.minimum_span) then
    check(fields.minimum_span, "the minimum span"):is_between(0, span > 0 and span * 1.0001 or math.huge)
  end
end

local function check_against_reading(dut, reply, reading)
  local fields = reply.fields
  if fields.units ~= NOT_USED or process.is_finite(fields.upper_limit) or process.is_finite(fields.lower_limit) then
    writes.must_from(dut, 6)(fields.units, "the units of the limits"):equals(reading.units)
  end
  if dut.revision < 6 then
    return
  end
  check(fields.classification, "the classification"):equals(reading.classification)
  should(fields.family >= 4, "the family is not one of the reserved codes 0 to 3"):is_true()
  if fields.family == NOT_USED then
    check(reading.status & 0x0F, "the family bits in the status of a variable with no family"):equals(0)
  end
  local margin = 0.1 * (fields.upper_limit - fields.lower_limit)
  if reading.status == 0xC0 and margin > 0 then
    should(reading.value, "a good value", "HCF_SPEC-99 7.4.3")
      :is_between(fields.lower_limit - margin, fields.upper_limit + margin)
  end
end

test "common-practice.cmd54.variables" {
  title = "Command 54 describes each variable in the variable's own units and class",
  spec = "HCF_SPEC-151 7.22",
  needs = { commands = { 54 } },
  run = function(dut)
    readings.for_each_variable(dut, function(variable)
      local reply, reading = dut:send(54, bytes { variable.code }), variables.read(dut, variable.code)
      expect(reply):succeeds():has { variable = variable.code }
      check_limits(dut, reply)
      if reading then
        check_against_reading(dut, reply, reading)
      end
    end)
  end,
}

test "common-practice.cmd54.primary" {
  title = "Command 54 describes the PV as commands 14 and 15 do",
  spec = "HCF_SPEC-151 7.22",
  needs = { commands = { 54 } },
  run = function(dut)
    local code = process.pv_code(dut)
    local reply, transducer = code and dut:send(54, bytes { code }), dut:read(14)
    if not reply or not reply.ok and code >= 240 then
      skip "without command 50 nothing tells which variable is the PV"
    end
    expect(reply):succeeds()
    check(reply):has { serial_number = transducer.fields.serial_number }
    -- An actuator may describe its input in commands 14 and 15.
    if reply.fields.units == transducer.fields.units then
      check(reply):has { damping = dut:read(15).fields.damping }
      for _, name in ipairs { "upper_limit", "lower_limit", reply:field "minimum_span" and "minimum_span" } do
        check(reply):has { [name] = transducer.fields[name] }
      end
    end
  end,
}

test "common-practice.cmd54.update-period" {
  title = "A variable is updated within the period that command 54 gives",
  spec = "HCF_SPEC-151 7.22",
  needs = { revision = 7, commands = { 54 } },
  run = function(dut)
    local code = variables.codes(dut)[1] or skip "the device shows no device variables"
    local period = dut:read(54, bytes { code }).fields.update_period / 32000
    if period == 0 or period > LONGEST_WATCHED_SECONDS then
      skip(("the update period of variable %d is %g s"):format(code, period))
    end
    local before = dut:read(9, bytes { code }).fields.time_stamp
    dut:wait(1.1 * period)
    check(dut:read(9, bytes { code }).fields.time_stamp, "the time stamp of command 9"):differs_from(before)
  end,
}

for _, command in ipairs { 61, 110 } do
  test(("common-practice.cmd%d.values"):format(command)) {
    title = ("Command %d gives the same values as command 3"):format(command),
    spec = catalogue.get(command).spec,
    needs = { commands = { command } },
    run = function(dut)
      local code
      live.agree(check, function()
        local reply = dut:read(3)
        code = reply.code
        return readings.add(readings.dynamic(reply), "the loop", process.signal(dut).units, reply.fields.loop_current)
      end, function()
        local reply = dut:send(command)
        expect(reply):succeeds()
        should(reply.code, "the response code, by that of command 3,"):equals(code)
        local quantities = readings.dynamic(reply)
        return command == 61 and readings.add(quantities, "the loop", reply.fields.level_units, reply.fields.level)
          or quantities
      end)
    end,
  }
end

test "common-practice.cmd114.settings" {
  title = "Command 114 gives possible settings for each variable that can be caught",
  spec = "HCF_SPEC-151 7.81",
  needs = { revision = 6, commands = { 114 } },
  run = function(dut)
    readings.for_each_variable(dut, function(variable)
      local reply = dut:send(114, bytes { variable.code })
      if reply.code == 19 then
        skip "no variable can be caught"
      end
      expect(reply):succeeds():has { variable = variable.code }
      check(reply.fields.capture_mode, "the capture mode"):is_between(0, 2)
      readings.check_numbers(check, reply, "shed_time")
      if reply:slice(1, 8) == bytes.fill(8, 0) then
        should(reply:slice(9, 4), "the shed time of a source that was never set"):equals(bytes.NOT_USED)
      elseif reply:slice(9, 4) == bytes.NOT_USED then
        should(reply:slice(1, 8), "a source whose shed time was never set"):equals(bytes.fill(8, 0))
      end
    end)
  end,
}
