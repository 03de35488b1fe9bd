-- What the device reports as the process is moved, or a fault is raised.
local percent = require "percent"
local process = require "process"
local writes = require "writes"

local SPEC = "HCF_SPEC-99 7.4.3"
local MILLIAMPS = 39
local LONGEST_SETTLING_SECONDS = 60

local function needs_analog_output(dut)
  local reply = dut:read(2)
  local is_held = reply:has_status "loop_current_fixed" or reply:has_status "malfunction"
  if is_held or not process.is_finite(reply.fields.loop_current) or process.signal(dut).units ~= MILLIAMPS
    or process.is_actuator(dut) then
    skip "the device does not drive a 4 to 20 mA loop with its PV"
  end
end

local function wait_for_bit(dut, name, is_set)
  local reply, deadline = dut:read(2), dut:now() + LONGEST_SETTLING_SECONDS
  while reply:has_status(name) ~= is_set and dut:now() < deadline do
    dut:wait(0.5)
    reply = dut:read(2)
  end
  return reply
end

-- The range is moved away from the PV, which needs no hand on the process.
local function check_beyond(dut, range, limits, currents)
  if range.upper - range.lower < 2 * limits.minimum_span or range.upper - range.lower < limits.span / 20 then
    skip "the PV is too near this transducer limit"
  end
  writes.send(dut, 35, process.pack_range(range))
  percent.check(dut)
  local reply = wait_for_bit(dut, "loop_current_saturated", true)
  if math.abs(reply.fields.percent_of_range - 50) > 70 then
    writes.must_from(dut, 6)(reply):has_status "loop_current_saturated"
    check(reply.fields.loop_current, "the loop current"):is_between(table.unpack(currents))
  end
end

test "universal.process.beyond-range" {
  title = "Beyond the range the percent goes on, while the current saturates and says so",
  spec = SPEC,
  needs = writes.needs { 35 },
  run = function(dut)
    needs_analog_output(dut)
    local limits = process.limits(dut)
    local pv = process.pv(dut, limits.units)
    local below_pv = { units = limits.units, lower = limits.lower, upper = pv }
    local above_pv = { units = limits.units, lower = pv, upper = limits.upper }
    step("above the range", function() check_beyond(dut, process.part(below_pv, 0.1, 0.6), limits, { 19.99, 26 }) end)
    step("below the range", function() check_beyond(dut, process.part(above_pv, 0.4, 0.9), limits, { 0, 4.01 }) end)
  end,
}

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
  needs = { commands = { 48 }, level = "disrupt", fixture = { "diagnostic" } },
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
