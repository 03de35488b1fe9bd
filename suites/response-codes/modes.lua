-- Commands that the state of the loop current forbids.
local multidrop = require "multidrop"
local process = require "process"
local refusals = require "refusals"
local steady = require "steady"
local writes = require "writes"

local MILLIAMPS = 39
local WRONG_MODE, IN_MULTIDROP = 9, 11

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

local function available(dut, trims_only)
  local rows = {}
  for _, row in ipairs(LOOP_COMMANDS) do
    if (row.is_trim or not trims_only) and dut:allows(catalogue.get(row[1]).effect) and dut:supports(row[1]) then
      rows[#rows + 1] = row
    end
  end
  return #rows > 0 and rows or skip "the device has none of these commands, or the access level allows none"
end

local function check_refused(dut, rows, code)
  local before, replies = dut:read(0), {}
  for _, row in ipairs(rows) do
    local reply = dut:send(row[1], row.data)
    refusals.skip_if_excused(dut, reply)
    replies[#replies + 1] = writes.must_from(dut, 6)(reply):has_code(code).ok and reply or nil
  end
  if #replies == #rows then
    steady.check_refusals_since(dut, replies, before)
  end
end

test "response-codes.multidrop" {
  title = "Commands 40, 45 and 46, and 66 to 68 on channel 0, give code 11 while the loop current is off",
  spec = "HCF_SPEC-127 6.7",
  needs = { level = "disrupt" },
  run = function(dut)
    needs_milliamps(dut)
    local rows = available(dut, false)
    multidrop.switch_off(dut)
    local parked = dut:read(2).fields.loop_current
    check_refused(dut, rows, IN_MULTIDROP)
    if not process.is_actuator(dut) then
      check(dut:send(2), "the loop current afterwards"):has { loop_current = near(parked, 0.1) }
    end
  end,
}

test "response-codes.not-fixed" {
  title = "Commands 45, 46, 67 and 68 give code 9 while the current follows the process",
  spec = "HCF_SPEC-151 7.13",
  needs = { level = "calibrate" },
  run = function(dut)
    needs_milliamps(dut)
    local rows = available(dut, true)
    if process.is_actuator(dut) or dut:read(0):has_status "loop_current_fixed" then
      skip "the device does not drive the loop current with its PV"
    end
    check_refused(dut, rows, WRONG_MODE)
  end,
}
