local clock = require "clock"
local settings = require "settings"
local writes = require "writes"

local TOO_LARGE, TOO_SMALL = 3, 4

local stored = {}
for _, list in ipairs { require "measurement_settings", (require "device_settings") } do
  for _, setting in ipairs(list) do
    stored[#stored + 1] = setting
    settings.test("common-practice", setting)
  end
end

settings.test_retention("common-practice", "Settings", "HCF_SPEC-99 7.3.2", stored)

test "common-practice.cmd57.date" {
  title = "The unit's date is a date",
  spec = "HCF_SPEC-151 7.25",
  needs = { commands = { 57 } },
  run = function(dut)
    local reply = dut:send(57)
    expect(reply):succeeds()
    -- Command 58 has no code for a bad date, so a device may hold one that a host gave it.
    should(clock.days(reply:slice(18, 3)) ~= nil, "the date is possible", "HCF_SPEC-99 5.2"):is_true()
  end,
}

test "common-practice.cmd59.on-the-wire" {
  title = "Answers have the number of preambles that command 59 set",
  spec = "HCF_SPEC-151 7.27",
  needs = writes.needs { 59, link = { "wire" } },
  run = function(dut)
    local before = dut:read(0).preambles
    if dut.revision < 6 then
      dut:cleanup(function() dut:send(59, bytes { math.max(before, 5) }) end)
    end
    for _, count in ipairs { 18, 8 } do
      local used = writes.send(dut, 59, bytes { count }, { TOO_LARGE, TOO_SMALL }).fields.response_preambles
      -- A modem loses the first few while it finds the carrier.
      check(dut:read(0).preambles, "the number of preambles"):is_between(dut.link.simulated and used or used - 3, used)
    end
  end,
}

test "common-practice.cmd512.country" {
  title = "The country is two capital letters, with a known restriction on units",
  spec = "HCF_SPEC-151 addendum 7.87",
  needs = { revision = 7, commands = { 512 } },
  run = function(dut)
    local reply = dut:send(512)
    expect(reply):succeeds()
    local country = reply:slice(0, 2)
    -- The specification does not say what a device holds until it is told its country.
    local is_unset = country == "\0\0" or country == "  "
    local judge = is_unset and should or check
    judge(country:match "^%a%a$" ~= nil, ("the country %s is two letters"):format(bytes.to_hex(country))):is_true()
    should(country, "the country"):equals(country:upper())
    check(reply.fields.si_units, "the restriction on units"):is_one_of(0, 1)
  end,
}

test "common-practice.cmd520.padding" {
  title = "The process unit tag is text, padded with zeros",
  spec = "HCF_SPEC-99 5.1.2",
  needs = { revision = 7, commands = { 520 } },
  run = function(dut)
    local reply = dut:send(520)
    expect(reply):succeeds()
    -- A host may have written anything.
    should(reply.data:match "^[\x20-\x7E\xA0-\xFF]*\0*$" ~= nil, "the tag is text followed only by zeros"):is_true()
  end,
}
