-- Command 9.
local live = require "live"
local masters = require "masters"
local process = require "process"
local readings = require "readings"
local variables = require "variables"

local NOT_USED, PERCENT_UNITS, MILLIAMPS, VOLTS = 250, 57, 39, 58
local PERCENT_OF_RANGE, LOOP_CURRENT, PV = 244, 245, 246
local GOOD, FAMILY_BITS = 0xC0, 0x0F
local UNSUPPORTED = bytes { 0, NOT_USED, bytes.NOT_USED, 0x30 }

local function declare(id, title, spec, revision, run)
  test("universal.cmd9." .. id) { title = title, spec = spec, needs = { revision = revision }, run = run }
end

local function add_slot(name, slot, into)
  into["the classification of " .. name] = slot.classification
  into["the status of " .. name] = slot.status
  return readings.add(name, slot, into)
end

declare("values", "Each device variable has defined codes, and a status that suits its value", "HCF_SPEC-127 6.10", 6,
  function(dut)
    local codes = variables.codes(dut)
    expect(#codes, "the number of variables that command 9 shows"):is_at_least(1)
    for _, slot in ipairs(readings.of_codes(dut, codes)) do
      local name = "variable " .. slot.code
      readings.check_form(name, slot)
      readings.check_classification(name, slot.classification, slot.units)
      check(slot.classification, "the classification of " .. name):differs_from(NOT_USED)
      if slot.value ~= slot.value then
        check(slot.status & GOOD, ("the quality of %s, which has no value"):format(name), "HCF_SPEC-99 8.4")
          :differs_from(GOOD)
      end
    end
  end)

local function one_by_one(dut, codes)
  local slots, by_code = {}, {}
  for i, code in ipairs(codes) do
    by_code[code] = by_code[code] or readings.of_codes(dut, { code })[1]
    slots[i] = by_code[code]
  end
  return slots
end

declare("slots", "A variable reads the same in every slot, and for both masters", "HCF_SPEC-127 6.10", 6, function(dut)
  local codes = variables.codes(dut)
  local function by_slot(slots)
    local all = {}
    for i, slot in ipairs(slots) do
      add_slot(("variable %d in slot %d"):format(slot.code, i - 1), slot, all)
    end
    return all
  end
  for turn = 1, 2 do
    local asked = {}
    for slot = 1, dut.revision >= 7 and 8 or 4 do
      asked[slot] = codes[(slot + turn - 1) % math.max(#codes, 1) + 1] or 0
    end
    local options = turn == 2 and masters.other_if_possible(dut) or nil
    live.agree(check, function() return by_slot(one_by_one(dut, asked)) end,
      function() return by_slot(variables.slots(dut:read(9, bytes(asked), options))) end)
  end
end)

declare("unsupported", "A variable that the device lacks reads as not used, in any slot", "HCF_SPEC-127 6.10", 6,
  function(dut)
    local absent, present = variables.absent(dut), variables.codes(dut)[1] or 0
    local asked = { absent, present, math.max(absent, 239), absent }
    if dut.revision >= 7 then
      asked = { absent, present, asked[3], absent, absent, absent, absent, absent }
    end
    local reply = dut:send(9, bytes(asked))
    expect(reply):succeeds()
    for i, slot in ipairs(variables.slots(reply)) do
      if asked[i] == present then
        check(slot.code, "the code of a variable beside those that are lacking"):equals(present)
        check(slot.units, "its units"):equals(variables.list(dut)[1].units)
      else
        check(reply:slice(8 * i - 7, 8), "slot " .. i - 1):equals(bytes { asked[i], UNSUPPORTED })
      end
    end
  end)

declare("last-variable", "The variables run from code 0 to the last code in the identity", "HCF_SPEC-127 6.1", 6,
  function(dut)
    local last, codes = dut:read(0).fields.last_variable, variables.codes(dut)
    local beyond = {}
    for code = variables.last_code(dut) + 1, math.min(variables.last_code(dut) + 4, 239) do
      beyond[#beyond + 1] = code
    end
    for _, slot in ipairs(readings.of_codes(dut, beyond)) do
      check(slot.units, ("the units of variable %d, which is past the last"):format(slot.code)):equals(NOT_USED)
    end
    if last > 0 or dut:supports(54) then
      check(codes[#codes], "the last variable that command 9 shows"):is_at_most(last)
    end
    if last < PERCENT_OF_RANGE then
      should(codes[#codes], "the last variable that command 9 shows"):is_at_least(last)
    end
    should(codes[#codes], "the last of the variables numbered from 0", "HCF_SPEC-99 8"):equals(#codes - 1)
  end)

local function as_dynamic(dut, codes)
  return function()
    local quantities = {}
    for i, slot in ipairs(readings.of_codes(dut, codes)) do
      add_slot(readings.NAMES[i], slot, quantities)
    end
    return quantities
  end
end

local DYNAMIC_CODES = { PV, PV + 1, PV + 2, PV + 3 }

declare("mapping", "The dynamic variables are the device variables mapped to them", "HCF_SPEC-99 8", 6, function(dut)
  local codes = readings.mapping(dut) or skip "nothing shows which variables are mapped"
  live.agree(check, function() return readings.of_command_3(dut) end, as_dynamic(dut, codes))
  if dut.revision >= 7 then
    live.agree(check, as_dynamic(dut, codes), as_dynamic(dut, DYNAMIC_CODES))
  end
end)

declare("dynamic", "Codes 246 to 249 give the dynamic variables of command 3", "HCF_SPEC-127 6.10", 7, function(dut)
  live.agree(check, function() return readings.of_command_3(dut) end, as_dynamic(dut, DYNAMIC_CODES))
  for i = #variables.dynamic(dut:read(3)) + 1, 4 do
    local what = ("%s, which command 3 lacks"):format(readings.NAMES[i])
    check(dut:read(9, bytes { DYNAMIC_CODES[i] }):slice(2, 7), what):equals(UNSUPPORTED)
  end
end)

local function if_used(value, units)
  return { value = value, units = process.is_finite(value) and units or nil }
end

declare("loop", "Codes 244 and 245 give the percent and the current of command 2", "HCF_SPEC-127 6.10", 7, function(dut)
  local current_units = dut.identity.fields.signaling == 1 and VOLTS or MILLIAMPS
  local function quantities(percent, current)
    return readings.add("the loop current", current, readings.add("the percent of range", percent, {}))
  end
  local function from_command_2()
    local fields = dut:read(2).fields
    return quantities(if_used(fields.percent_of_range, PERCENT_UNITS), if_used(fields.loop_current, current_units))
  end
  live.agree(check, from_command_2, function()
    return quantities(table.unpack(readings.of_codes(dut, { PERCENT_OF_RANGE, LOOP_CURRENT })))
  end)
end)

declare("information", "Commands 9 and 54 describe a variable alike, and only one with a family has family bits",
  "HCF_SPEC-99 8.3", 6, function(dut)
    for _, slot in ipairs(readings.of_codes(dut, variables.codes(dut))) do
      local name, information = "variable " .. slot.code, variables.information(dut, slot.code)
      if information then
        check(information.units, "the units in command 54 of " .. name, "HCF_SPEC-151 7.22")
          :is_one_of(slot.units, NOT_USED)
        check(information.classification, "the classification in command 54 of " .. name, "HCF_SPEC-99 8.2")
          :equals(slot.classification)
      end
      if not information or information.family == NOT_USED then
        check(slot.status & FAMILY_BITS, ("the family bits of %s, which has no family"):format(name)):equals(0)
      end
    end
  end)

local COUNTS_PER_SECOND = 32000
local DAY = 24 * 3600 * COUNTS_PER_SECOND

declare("time-stamp", "The time stamp is a time of day that keeps pace with the clock", "HCF_SPEC-127 6.10", 7,
  function(dut)
    local first = dut:read(9, bytes { PV })
    should(first.fields.time_stamp, "the time stamp"):is_at_most(DAY - 1)
    local second = dut:read(9, bytes { PV, PV })
    for _ = 1, 10 do
      if second.fields.time_stamp ~= first.fields.time_stamp then
        break
      end
      dut:wait(0.2)
      second = dut:read(9, bytes { PV, PV })
    end
    local advance = (second.fields.time_stamp - first.fields.time_stamp) % DAY / COUNTS_PER_SECOND
    if second:slice(4, 4) ~= first:slice(4, 4) then
      should(advance, "the seconds between the stamps of two different values"):differs_from(0)
    end
    -- A slow device may have stamped its first reading long before we asked.
    should(advance, "the seconds between two stamps"):is_at_most(second.time - first.time + 3600)
  end)
