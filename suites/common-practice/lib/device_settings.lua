-- The other settings that common practice commands store, in the form that settings.lua takes.
local clock = require "clock"
local settings = require "settings"
local variables = require "variables"

local NONE = 251
local SET_TO_NEAREST = 8

local function trends(dut)
  local codes = variables.codes(dut)
  local first, last = codes[1] or 0, codes[#codes] or 0
  return {
    bytes { 1, last, bytes.time(64) },
    bytes { 2, first, bytes.time(7200) },
    bytes { 3, last, bytes.time(4) },
    bytes { 0, first, bytes.time(1800) },
  }
end

-- The device may adjust what follows the first `fixed_length` bytes, if it says so.
local function tail_may_be_adjusted(fixed_length)
  return function(_, reply, sent, used)
    local length = reply.code == SET_TO_NEAREST and fixed_length or #sent
    check(used:sub(1, length), "the value in the answer"):equals(sent:sub(1, length))
  end
end

-- Those that are enabled only sample, and lie far ahead.
local function actions(dut)
  local codes = variables.codes(dut)
  return {
    bytes { 0x90, codes[#codes] or 0, bytes.u16(0xFFFF), clock.stamp(2099, 12, 31, 86399) },
    bytes { 0x11, NONE, bytes.u16(1), clock.stamp(2061, 7, 28, 45296) },
    bytes { 0x00, codes[1] or 0, bytes.u16(0xFFFF), clock.stamp(2040, 2, 29, 1) },
  }
end

local function action_command(number, data)
  return bytes { bytes.u16(number), #data, data }
end

return {
  {
    needs = { 58, 57 },
    name = "the unit's tag, descriptor and date",
    spec = "HCF_SPEC-151 7.26",
    show = settings.field(57, 0, 21),
    values = settings.always(
      bytes { bytes.packed("UNIT-7/?", 6), bytes.packed("@Z[]^_!#09:;<=>?", 12), bytes.date(2099, 12, 31) },
      bytes { bytes.packed("*1V2RP@@", 6), bytes.packed("?%$\"! ^\\OFEDCBA@", 12), bytes.date(1956, 3, 8) }),
  },
  {
    needs = { 59, revision = 6 },
    name = "the number of response preambles",
    spec = "HCF_SPEC-151 7.27",
    show = function(dut) return dut:read(0):slice(12, 1) end,
    values = settings.always(bytes { 11 }, bytes { 20 }, bytes { 5 }),
    refusable = { 3, 4 },
    check_answer = tail_may_be_adjusted(0),
  },
  {
    needs = { 92, 91 },
    name = "the configuration of trend",
    title = "the configuration of a trend",
    spec = "HCF_SPEC-151 7.60",
    indices = settings.each "trend",
    is_uniform = true,
    show = settings.field(91, 2, 6),
    values = trends,
    most = 3,
    refusable = { 2, 3, 4, 17 },
    check_answer = tail_may_be_adjusted(2),
  },
  {
    needs = { 99, 98 },
    name = "the command of action",
    title = "the command of an action",
    spec = "HCF_SPEC-151 7.67",
    indices = settings.each "action",
    is_uniform = true,
    show = settings.field(98, 1),
    values = settings.always(action_command(19, bytes.u24(0xA5C396)), action_command(1, ""),
      action_command(521, bytes.latin1("ACTION-0123456789-abcdefghijklmn", 32)), action_command(9, bytes { 0 })),
    refusable = { 2, 10, 13 },
  },
  {
    needs = { 97, 96 },
    name = "the trigger of action",
    title = "the trigger of an action",
    spec = "HCF_SPEC-151 7.65",
    indices = settings.each "action",
    is_uniform = true,
    show = settings.field(96, 2, 11),
    values = actions,
    refusable = { 9, 10, 12, 13 },
    check_answer = tail_may_be_adjusted(7),
  },
  {
    needs = { 113, 114 },
    name = "the source of variable",
    title = "the source from which a variable is caught",
    spec = "HCF_SPEC-151 7.80",
    indices = settings.each "variable",
    show = settings.variable_field(114, 1, 12),
    values = settings.always(
      bytes { 1, bytes.from_hex "26 a5 c3 96 5a", 3, 2, bytes.float(12.345678) },
      bytes { 2, bytes.from_hex "19 5a 3c 69 a5", 1, 1, bytes.float(60) },
      bytes { 0, bytes.from_hex "3f ff 00 00 00", 9, 4, bytes.float(5) }),
    refusable = { 10, 11, 12, 19 },
    floats = { 8 },
  },
  {
    needs = { 513, 512 },
    name = "the country",
    spec = "HCF_SPEC-151 addendum 7.88",
    show = settings.field(512, 0, 3),
    values = settings.always("NZ\0", "JP\1", "US\0"),
    refusable = { 2 },
  },
  {
    needs = { 521, 520 },
    name = "the process unit tag",
    spec = "HCF_SPEC-99 7.3.2",
    show = settings.field(520, 0, 32),
    values = settings.always("Process-Unit-0123456789-abcdeXYZ",
      "\xC4\xD6\xDC\xE9\xFF\xA1 ~!#/<>_\xB5\xB0" .. bytes.fill(16, 0xF8), bytes.latin1("U1", 32)),
    most = 3,
    -- HART-IP devices take only what may stand in a host name.
    refusable = { 6 },
  },
}
