-- The settings of variables and analog channels, in the form that settings.lua takes.
local channels = require "channels"
local live = require "live"
local process = require "process"
local readings = require "readings"
local settings = require "settings"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local NOT_USED = 250
local SET_TO_NEAREST = 8

local function known_variable(dut, code)
  for _, variable in ipairs(variables.list(dut)) do
    if variable.code == code then
      return variable
    end
  end
end

local function is_pv(dut, code)
  local mapping = process.usual_mapping(dut)
  return mapping and mapping[1] == code
end

local function check_shown(dut, command, request, offset, used)
  if dut:supports(command) then
    local shown = dut:read(command, request):slice(offset, #used)
    check(shown, ("the same setting in command %d"):format(command)):equals(used)
  end
end

local function shown_for_pv_variable(offset)
  return function(dut, _, used)
    local mapping = process.usual_mapping(dut)
    if mapping then
      check_shown(dut, 54, bytes { mapping[1] }, offset, used)
    end
  end
end

local function shown_if_pv(command, offset)
  return function(dut, code, used)
    if is_pv(dut, code) then
      check_shown(dut, command, nil, offset, used)
    end
  end
end

local function shown_for_channel_0(offset)
  return function(dut, _, used) check_shown(dut, 63, bytes { 0 }, offset, used) end
end

local function shown_if_channel_0(offset)
  return function(dut, channel, used)
    if channel == 0 then
      check_shown(dut, 15, nil, offset, used)
    end
  end
end

local function check_rounding_is_flagged(dut, reply, sent, used)
  local asked, actual = string.unpack(">f", sent), string.unpack(">f", used)
  if reply.code == SET_TO_NEAREST then
    check(actual, "the nearest possible damping"):is_at_least(0)
  else
    writes.must_from(dut, 7)(actual, "a value that was taken with no warning"):is_near(asked, 1e-4)
  end
end

local function damping(setting)
  setting.values = settings.always(bytes.float(1.7), bytes.float(12.345678), bytes.float(0), bytes.float(4))
  setting.refusable = setting.refusable or { 3, 4 }
  setting.floats = { 0 }
  setting.follows_others = true
  setting.check_answer = check_rounding_is_flagged
  return setting
end

local function ranges_within(limits)
  local values = {}
  for _, ends in ipairs { { 0.0123, 0.9876 }, { 0.8765, 0.1234 }, { 0.2345, 0.7654 } } do
    if math.abs(ends[2] - ends[1]) * limits.span >= limits.minimum_span then
      values[#values + 1] = process.pack_range(process.part(limits, ends[1], ends[2]))
    end
  end
  return values
end

-- A device may round a range without a warning, but not by much.
local function check_range_answer(_, reply, sent, used)
  local asked, actual = process.unpack_range(sent), process.unpack_range(used)
  check(actual.units, "the units in the answer"):equals(asked.units)
  if reply.code ~= SET_TO_NEAREST then
    local tolerance = 0.02 * math.abs(asked.upper - asked.lower)
    check(actual.upper, "the upper range value in the answer"):is_near(asked.upper, tolerance)
    check(actual.lower, "the lower range value in the answer"):is_near(asked.lower, tolerance)
  end
end

local RANGE_REFUSALS = { 9, 10, 11, 12, 13, 29 }
local SERIAL_NUMBERS = settings.always(bytes.u24(0xA5C396), bytes.u24(0x5A3C69), bytes.u24(0xFFFFFF), bytes.u24(1))
local TRANSFER_FUNCTIONS = settings.always(bytes { 1 }, bytes { 0 }, bytes { 2 }, bytes { 4 })

local function other_units(code)
  local values = {}
  for i, other in ipairs(units.others(code)) do
    values[i] = bytes { other }
  end
  return values
end

local function mappings(dut)
  local codes, now = variables.codes(dut), process.usual_mapping(dut)
  local values = {}
  -- First the last dynamic variable alone, as many devices cannot change their PV.
  local last = #now
  while last > 1 and now[last] == NOT_USED do
    last = last - 1
  end
  for shift = 1, math.min(#codes - 1, 2) do
    local rotated, one_changed = {}, { table.unpack(now) }
    for i = 1, 4 do
      rotated[i] = i <= last and codes[(i + shift - 1) % #codes + 1] or NOT_USED
    end
    one_changed[last] = codes[1] == now[last] and codes[#codes] or codes[1]
    -- A HART 5 device may leave out the dynamic variables that it lacks.
    values[#values + 1] = shift == 1 and bytes(one_changed):sub(1, #now) or nil
    values[#values + 1] = bytes(rotated):sub(1, #now)
  end
  return values
end

local function check_classifications_follow(dut, codes)
  local shown = dut:read(8)
  for slot, code in ipairs(codes) do
    local variable = known_variable(dut, code)
    -- Command 8 has two codes for a variable with no classification.
    if variable and variable.classification ~= 0 then
      check(shown:u8(slot - 1), ("the classification of the %s"):format(readings.DYNAMIC[slot]:upper()))
        :equals(variable.classification)
    end
  end
end

local function check_dynamic_variables_follow(dut, _, used)
  if dut.revision < 6 and not dut:supports(33) then
    return
  end
  local codes = { used:gsub(string.char(NOT_USED) .. "+$", ""):byte(1, 4) }
  local function name(slot) return "the " .. readings.DYNAMIC[slot]:upper() end
  live.agree(check, function() return readings.variables(dut, codes, name) end,
    function() return readings.dynamic(dut:read(3)) end)
  if dut.revision >= 6 then
    check_classifications_follow(dut, codes)
  end
  if codes[1] ~= process.usual_mapping(dut)[1] and not process.is_actuator(dut) then
    check(dut:read(14).fields.units, "the units of the new PV's limits"):equals(dut:read(1).fields.pv_units)
  end
end

return {
  damping {
    needs = { 34 },
    most = 3,
    name = "the damping of the PV",
    spec = "HCF_SPEC-151 7.2",
    show = settings.field(15, 11, 4),
    check_elsewhere = shown_for_pv_variable(13),
  },
  damping {
    needs = { 55, 54 },
    name = "the damping of variable",
    title = "the damping of a device variable",
    spec = "HCF_SPEC-151 7.23",
    indices = settings.each "variable",
    show = settings.variable_field(54, 13, 4),
    refusable = { 2, 3, 4 },
    check_elsewhere = shown_if_pv(15, 11),
    may_be_shared = true,
  },
  damping {
    needs = { 64, 63 },
    name = "the damping of channel",
    title = "the damping of an analog channel",
    spec = "HCF_SPEC-151 7.32",
    indices = settings.each "channel",
    show = settings.field(63, 12, 4),
  },
  {
    needs = { 35 },
    name = "the range of the PV",
    spec = "HCF_SPEC-151 7.3",
    show = settings.field(15, 2, 9),
    values = function(dut) return ranges_within(process.limits(dut)) end,
    refusable = RANGE_REFUSALS,
    floats = { 1, 5 },
    check_answer = check_range_answer,
    check_elsewhere = shown_for_channel_0(3),
    follows_others = true,
  },
  {
    needs = { 65, 63 },
    name = "the range of channel",
    title = "the range of an analog channel",
    spec = "HCF_SPEC-151 7.33",
    indices = settings.each "channel",
    show = settings.field(63, 3, 9),
    values = function(dut, channel) return ranges_within(channels.limits(dut, channel)) end,
    refusable = RANGE_REFUSALS,
    floats = { 1, 5 },
    check_answer = check_range_answer,
    check_elsewhere = shown_if_channel_0(2),
    follows_others = true,
  },
  {
    needs = { 47 },
    name = "the transfer function of the PV",
    spec = "HCF_SPEC-151 7.15",
    show = settings.field(15, 1, 1),
    values = TRANSFER_FUNCTIONS,
    refusable = { 2 },
    check_elsewhere = shown_for_channel_0(2),
    follows_others = true,
  },
  {
    needs = { 69, 63 },
    name = "the transfer function of channel",
    title = "the transfer function of an analog channel",
    spec = "HCF_SPEC-151 7.37",
    indices = settings.each "channel",
    show = settings.field(63, 2, 1),
    values = TRANSFER_FUNCTIONS,
    refusable = { 13 },
    check_elsewhere = shown_if_channel_0(1),
    follows_others = true,
  },
  {
    needs = { 49 },
    name = "the serial number of the PV's transducer",
    spec = "HCF_SPEC-151 7.17",
    show = settings.field(14, 0, 3),
    values = SERIAL_NUMBERS,
    check_elsewhere = shown_for_pv_variable(1),
    follows_others = true,
  },
  {
    needs = { 56, 54 },
    name = "the serial number of variable",
    title = "the serial number of a variable's transducer",
    spec = "HCF_SPEC-151 7.24",
    indices = settings.each "variable",
    show = settings.variable_field(54, 1, 3),
    values = SERIAL_NUMBERS,
    refusable = { 2 },
    check_elsewhere = shown_if_pv(14, 0),
    may_be_shared = true,
    follows_others = true,
  },
  -- These come last, as they change what the others mean.
  {
    needs = { 44 },
    name = "the units of the PV",
    spec = "HCF_SPEC-151 7.12",
    show = function(dut) return dut:read(1):slice(0, 1) end,
    values = function(dut) return other_units(dut:read(1).fields.pv_units) end,
    refusable = { 2 },
    follows_others = true,
  },
  {
    needs = { 53 },
    name = "the units of variable",
    title = "the units of a device variable",
    spec = "HCF_SPEC-151 7.21",
    indices = settings.each "variable",
    show = function(dut, code)
      local variable = variables.read(dut, code) or variables.information(dut, code)
      return variable and bytes { variable.units }
    end,
    values = function(dut, code) return other_units(known_variable(dut, code).units) end,
    refusable = { 11, 12 },
    check_elsewhere = shown_if_pv(1, 0),
    may_be_shared = true,
    follows_others = true,
  },
  {
    needs = { 51, 50 },
    name = "the mapping of the dynamic variables",
    spec = "HCF_SPEC-151 7.19",
    show = function(dut) return bytes(variables.mapping(dut)) end,
    values = mappings,
    refusable = { 2 },
    check_elsewhere = check_dynamic_variables_follow,
    moves_others = true,
    follows_others = true,
  },
}
