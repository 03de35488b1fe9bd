-- What the device reports as the process is moved, or a fault is raised.
local percent = require "percent"
local process = require "process"
local writes = require "writes"

local SPEC = "HCF_SPEC-99 7.4.3"
local MILLIAMPS = 39

local function needs_analog_output(dut)
  if process.is_actuator(dut) or not process.loop_is_active(dut) or process.signal(dut).units ~= MILLIAMPS then
    skip "the device does not drive a 4 to 20 mA loop"
  end
end

local function check_beyond(dut, side, value, limits)
  process.move_pv(dut, value, limits)
  local reply = dut:read(2)
  percent.check(dut)
  if side == "above" then
    check(reply.fields.percent_of_range, "the percent of range", "HCF_SPEC-127 6.3.1"):is_at_least(120)
    check(reply.fields.loop_current, "the loop current"):is_between(19.99, 26)
  else
    check(reply.fields.percent_of_range, "the percent of range", "HCF_SPEC-127 6.3.1"):is_at_most(-20)
    check(reply.fields.loop_current, "the loop current"):is_between(0, 4.01)
  end
  -- Forcing the PV may hold the current, and a held current is not saturated.
  if not reply:has_status "loop_current_fixed" then
    writes.must_from(dut, 6)(reply):has_status "loop_current_saturated"
  end
  check(reply):lacks_status "pv_out_of_limits"
end

test "universal.process.beyond-range" {
  title = "Beyond the range the percent goes on, while the current saturates and says so",
  spec = SPEC,
  needs = { level = "disrupt", commands = { 35 } },
  run = function(dut)
    needs_analog_output(dut)
    local limits = process.limits(dut)
    writes.send(dut, 35, process.pack_range(process.part(limits, 0.3, 0.7)))
    local ends = process.part(limits, 0.05, 0.95)
    step("above the range", function() check_beyond(dut, "above", ends.upper, limits) end)
    step("below the range", function() check_beyond(dut, "below", ends.lower, limits) end)
  end,
}

local function wait_for_bit(dut, name, is_set)
  local deadline = dut:now() + 10 * dut:read(15).fields.damping + 5
  while dut:read(1):has_status(name) ~= is_set and dut:now() < deadline do
    dut:wait(0.5)
  end
  return dut:read(1)
end

test "universal.process.beyond-limits" {
  title = "PV Out of Limits is set while the process is beyond a transducer limit",
  spec = SPEC,
  needs = { level = "disrupt", fixture = { "process_value" } },
  run = function(dut)
    if process.is_actuator(dut) then
      skip "the PV of an actuator follows its input, not the process"
    end
    local transducer = dut:read(14).fields
    local lower, upper = transducer.lower_limit, transducer.upper_limit
    if transducer.units ~= dut:read(1).fields.pv_units or not process.is_finite(upper - lower) then
      skip "command 14 gives no limits in the units of the PV"
    end
    for _, value in ipairs { upper + (upper - lower) / 20, lower - (upper - lower) / 20 } do
      dut:fixture("process_value", value)
      writes.must_from(dut, 6)(wait_for_bit(dut, "pv_out_of_limits", true), ("at %g"):format(value))
        :has_status "pv_out_of_limits"
      dut:fixture("process_value", (lower + upper) / 2)
      check(wait_for_bit(dut, "pv_out_of_limits", false), "back between the limits"):lacks_status "pv_out_of_limits"
    end
  end,
}

test "universal.process.diagnostic" {
  title = "A raised condition shows in command 48 and in the device status, and the device goes on answering",
  spec = SPEC,
  needs = { commands = { 48 }, level = "write", fixture = { "diagnostic" } },
  run = function(dut)
    local healthy = dut:read(48).data
    dut:fixture("diagnostic", true)
    local identity = dut:read(0)
    should(identity):has_status "more_status_available"
    check(dut:read(48).data, "the status with the condition raised"):differs_from(healthy)
    check(dut:send(3)):succeeds()
    dut:fixture("diagnostic", false)
    should(dut:send(48), "the status once the condition is gone"):has_data(healthy)
  end,
}
