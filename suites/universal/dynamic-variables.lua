-- Commands 1, 2, 3 and 8.
local live = require "live"
local masters = require "masters"
local percent = require "percent"
local process = require "process"
local readings = require "readings"
local variables = require "variables"

local MILLIAMPS, LINEAR, NOT_USED = 39, 0, 250

test "universal.cmd1.values" {
  title = "The PV has defined units and a number for its value",
  spec = "HCF_SPEC-127 6.2",
  run = function(dut)
    local reply = dut:read(1)
    readings.check_form("PV", { units = reply:u8(0), value = reply:float(1), value_bytes = reply:slice(1, 4) })
  end,
}

test "universal.cmd1.agrees" {
  title = "Command 1 gives each master the PV that command 3 gives",
  spec = "HCF_SPEC-127 6.2",
  run = function(dut)
    masters.each(dut, function(options)
      live.agree(check, function() return readings.of_command_3(dut) end, function()
        local fields = dut:read(1, nil, options).fields
        return readings.add("PV", { units = fields.pv_units, value = fields.pv }, {})
      end)
    end)
  end,
}

test "universal.cmd3.values" {
  title = "Each dynamic variable has defined units and a number for its value, or is marked as not used",
  spec = "HCF_SPEC-127 6.4",
  run = function(dut)
    for i, reading in ipairs(variables.dynamic(dut:read(3))) do
      readings.check_form(readings.NAMES[i], reading)
    end
  end,
}

local function current_from(dut, command, options)
  return function() return { ["the loop current"] = dut:read(command, nil, options).fields.loop_current } end
end

test "universal.cmd3.agrees" {
  title = "Commands 2 and 3 give the same loop current, and both masters the same readings",
  spec = "HCF_SPEC-127 6.4",
  run = function(dut)
    masters.each(dut, function(options)
      live.agree(check, current_from(dut, 3), current_from(dut, 2, options))
      live.agree(check, function() return readings.of_command_3(dut) end,
        function() return readings.of_command_3(dut, options) end)
    end)
  end,
}

test "universal.cmd2.percent" {
  title = "The percent of range is the PV, or an actuator's loop current, placed between the range values",
  spec = "HCF_SPEC-127 6.3",
  run = function(dut)
    masters.each(dut, function(options) percent.check(dut, options) end)
  end,
}

test "universal.cmd2.current" {
  title = "The loop current is 4 mA at 0 % and 20 mA at 100 %, unless a status bit says why not",
  spec = "HCF_SPEC-99 7.4.3",
  run = function(dut)
    local signal, reply, information = process.signal(dut), dut:read(2), dut:read(15).fields
    if signal.units ~= MILLIAMPS or not process.is_finite(reply.fields.loop_current) then
      skip "the device has no 4 to 20 mA signal"
    end
    check(reply.fields.loop_current, "the loop current"):is_between(0, 30)
    for _, reason in ipairs { "loop_current_fixed", "loop_current_saturated", "malfunction" } do
      if reply:has_status(reason) then
        return
      end
    end
    -- Nothing at hand says that a HART 5 device flags the current that multidrop has parked.
    local may_be_parked = dut.revision < 6 and dut.polling_address ~= 0 and reply.fields.loop_current < 4.1
    if may_be_parked or process.is_actuator(dut) or information.transfer_function ~= LINEAR then
      return
    end
    -- Extra damping of the output lets it lag a moving process, and a DAC has steps.
    live.agree(check, function() return { ["the loop current"] = 4 + 0.16 * dut:read(2).fields.percent_of_range } end,
      current_from(dut, 2), 0.02)
  end,
}

test "universal.cmd8.values" {
  title = "Command 8 classifies the dynamic variables that exist, and gives 250 for the others",
  spec = "HCF_SPEC-127 6.9",
  needs = { revision = 6 },
  run = function(dut)
    local reply, dynamic = dut:read(8), variables.dynamic(dut:read(3))
    for i, name in ipairs(readings.NAMES) do
      local classification = reply:u8(i - 1)
      if not dynamic[i] then
        -- Real HART 7 devices give 0, Not Classified.
        local judge = dut.revision >= 7 and classification == 0 and should or check
        judge(classification, ("the classification of %s, which command 3 lacks"):format(name)):equals(NOT_USED)
      elseif dynamic[i].units ~= NOT_USED then
        readings.check_classification(name, classification, dynamic[i].units)
      end
    end
  end,
}

test "universal.cmd8.agrees" {
  title = "Commands 8 and 9 classify the dynamic variables alike",
  spec = "HCF_SPEC-99 8.2",
  needs = { revision = 6 },
  run = function(dut)
    local reply = dut:read(8)
    local codes = dut.revision >= 7 and { 246, 247, 248, 249 } or readings.mapping(dut)
    for i, slot in ipairs(readings.of_codes(dut, codes or skip "nothing shows which variables are mapped")) do
      local classification = reply:u8(i - 1)
      check(classification == NOT_USED and 0 or classification, "the classification of " .. readings.NAMES[i])
        :equals(slot.classification)
    end
  end,
}
