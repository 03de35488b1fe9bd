local settings = require "settings"
local sub_devices = require "sub_devices"

local STORED = {
  {
    needs = { 87, 74 },
    name = "the master mode",
    spec = "HCF_SPEC-151 7.55",
    show = settings.field(74, 6, 1),
    values = settings.always(bytes { 0 }, bytes { 1 }),
  },
  {
    needs = { 88, 74 },
    name = "the retry count",
    spec = "HCF_SPEC-151 addendum 7.56",
    show = settings.field(74, 7, 1),
    values = settings.always(bytes { 5 }, bytes { 2 }, bytes { 4 }),
  },
  {
    needs = { 102, 101 },
    name = "the sub-device of message",
    title = "the sub-device of a burst message",
    spec = "HCF_SPEC-151 addendum 7.69",
    indices = settings.each "message",
    show = settings.field(101, 1, 2),
    values = function(dut) return { bytes.u16(#sub_devices.list(dut)), bytes.u16(1), bytes.u16(0) } end,
  },
}

for _, setting in ipairs(STORED) do
  settings.test("io-system", setting)
end

settings.test_retention("io-system", "The settings of an I/O system", "HCF_SPEC-151 addendum 7.69; HCF_SPEC-99 7.3.2",
  STORED)
