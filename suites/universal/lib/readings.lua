-- What several tests ask of a reading: its units, its value, and the same from each command that shows it.
local units = require "units"
local variables = require "variables"

local readings = {}

readings.NAMES = { "PV", "SV", "TV", "QV" }

local NOT_USED = 250

---Checks a units code and the value that goes with it.
---@param name string
---@param reading { units: integer, value: number, value_bytes: string }
function readings.check_form(name, reading)
  local RESERVED = "HCF_SPEC-99 5.6.1"
  check(reading.units, "the units of " .. name, RESERVED):differs_from(255)
  should(reading.units, "the units of " .. name, RESERVED):is_between(1, 253)
  if reading.value == reading.value then
    should(reading.units, ("the units of %s, which has a value"):format(name)):differs_from(NOT_USED)
    should(math.abs(reading.value) < math.huge, name .. " is finite"):is_true()
  elseif reading.units == NOT_USED then
    check(reading.value_bytes, ("the value of %s, which is not used"):format(name), "HCF_SPEC-99 5.3")
      :equals(bytes.NOT_USED)
  else
    local is_signalling = reading.value_bytes:byte(2) & 0x40 == 0 and reading.value_bytes ~= bytes.NOT_USED
    check(is_signalling, name .. " is a signalling NaN", "HCF_SPEC-99 5.3.5"):is_false()
  end
end

-- One unit of each classification whose units the units helper knows.
local TYPICAL_UNITS = { [64] = 32, [65] = 7, [68] = 41, [69] = 45, [71] = 61 }

---Checks a classification code, and that it suits the units.
---@param name string
---@param classification integer
---@param unit integer
function readings.check_classification(name, classification, unit)
  local what = "the classification of " .. name
  check(classification, what, "HCF_SPEC-99 5.6.1"):differs_from(255)
  should(classification == 0 or classification >= 64, what .. " is a defined code"):is_true()
  for other, typical in pairs(TYPICAL_UNITS) do
    if TYPICAL_UNITS[classification] and units.convert(1, unit, typical) then
      should(classification, ("%s, whose units are %d"):format(what, unit), "HCF_SPEC-99 8.2"):equals(other)
    end
  end
end

---@param name string
---@param reading { units: integer, value: number }
---@param into table<string, number>
---@return table<string, number> into with the value and the units added, for `live.agree`
function readings.add(name, reading, into)
  into[name], into["the units of " .. name] = reading.value, reading.units
  return into
end

---@param dut table
---@param options table? of `dut:send`
---@return table<string, number> quantities of command 3, for `live.agree`
function readings.of_command_3(dut, options)
  local reply = dut:read(3, nil, options)
  local quantities = { ["the loop current"] = reply.fields.loop_current }
  for i, reading in ipairs(variables.dynamic(reply)) do
    readings.add(readings.NAMES[i], reading, quantities)
  end
  return quantities
end

---@param dut table
---@return integer count of the dynamic variables that are in use
function readings.dynamic_count(dut)
  local dynamic = variables.dynamic(dut:read(3))
  while #dynamic > 1 and dynamic[#dynamic].units == NOT_USED do
    dynamic[#dynamic] = nil
  end
  return #dynamic
end

---@param dut table
---@return integer[]? codes of the device variables behind the dynamic ones in use, if the device shows them
function readings.mapping(dut)
  local codes = variables.mapping(dut)
  local hides_variables = not codes and dut.identity.fields.last_variable == 0
  codes = hides_variables and { 0, 1, 2, 3 } or codes
  return codes and { table.unpack(codes, 1, readings.dynamic_count(dut)) }
end

---Reads any number of variables with command 9, in requests that every device takes whole.
---@param dut table
---@param codes integer[]
---@return Reading[]
function readings.of_codes(dut, codes)
  local slots = {}
  for first = 1, #codes, 4 do
    local asked = { table.unpack(codes, first, math.min(first + 3, #codes)) }
    local answered = variables.slots(dut:read(9, bytes(asked)))
    for i, code in ipairs(asked) do
      expect(answered[i] and answered[i].code, ("the code in slot %d"):format(i - 1), "HCF_SPEC-127 6.10"):equals(code)
      slots[#slots + 1] = answered[i]
    end
  end
  return slots
end

return readings
