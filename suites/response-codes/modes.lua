-- Commands that the state of the loop current forbids.
local multidrop = require "multidrop"
local process = require "process"
local provoke = require "provoke"
local requests = require "requests"

local MILLIAMPS = 39

local function on_channel_0(level)
  return bytes { 0, MILLIAMPS, bytes.float(level) }
end

local LOOP_COMMANDS = {
  { 40, data = bytes.float(12) },
  { 45, data = bytes.float(4), is_trim = true },
  { 46, data = bytes.float(20), is_trim = true },
  { 66, data = on_channel_0(12) },
  { 67, data = on_channel_0(4), is_trim = true },
  { 68, data = on_channel_0(20), is_trim = true },
}

local function needs_milliamps(dut)
  if process.signal(dut).units ~= MILLIAMPS then
    skip "the device has no 4 to 20 mA signal"
  end
end

local function test_multidrop(entry, data)
  local needs = requests.needs(entry)
  needs.level = entry.effect == "calibrate" and "calibrate" or "disrupt"
  test(("response-codes.cmd%d.multidrop"):format(entry.number)) {
    title = entry.name .. " gives code 11 while the loop current is off",
    spec = "HCF_SPEC-127 6.7",
    needs = needs,
    run = function(dut)
      needs_milliamps(dut)
      multidrop.switch_off(dut)
      local parked = dut:read(2):float(0)
      provoke.cases(dut, entry, { { label = "in multidrop", data = data, codes = { 11 } } })
      if not process.is_actuator(dut) then
        check(dut:read(2):float(0), "the loop current afterwards"):is_near(parked, 0.1)
      end
    end,
  }
end

local function test_not_fixed(entry, data)
  test(("response-codes.cmd%d.not-fixed"):format(entry.number)) {
    title = entry.name .. " gives code 9 unless the current is fixed at that end of its range",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut)
      needs_milliamps(dut)
      if process.is_actuator(dut) or not process.loop_is_active(dut) then
        skip "the device does not drive the loop current"
      end
      provoke.cases(dut, entry, { { label = "following the process", data = data, codes = { 9 } } })
      if dut:supports(40) then
        requests.carry_out(dut, 40, bytes.float(12))
        provoke.cases(dut, entry, { { label = "fixed at 12 mA", data = data, codes = { 9 } } })
      end
    end,
  }
end

for _, row in ipairs(LOOP_COMMANDS) do
  test_multidrop(catalogue.get(row[1]), row.data)
  if row.is_trim then
    test_not_fixed(catalogue.get(row[1]), row.data)
  end
end
