local counter = require "counter"
local process = require "process"
local readings = require "readings"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local PROCESS_OUT_OF_REACH = { 9, 10 }
-- As parts of a variable's span: the process that is applied, and how closely the zero has to be met.
local ERROR, CLOSE = 0.02, 0.008

-- A zero is kept within a small offset, so the process has to be near zero for it to be accepted.
local function zero(dut, command, request, code)
  local reply = writes.offer(dut, command, request, command == 52 and { 2, 9, 10 } or PROCESS_OUT_OF_REACH)
  if reply and code and dut:supports(83) then
    dut:cleanup(function() dut:send(83, bytes { code }) end)
  end
  return reply
end

local function tolerance(dut)
  return dut:fact("tolerance of a zero", function()
    local limits = process.limits(dut)
    return units.convert_span(CLOSE * limits.span, limits.units, process.pv_units(dut, limits))
  end)
end

local function apply_small_process(dut)
  local limits = process.limits(dut)
  local pv_units = process.pv_units(dut, limits)
  local value = units.convert_span(ERROR * limits.span, limits.units, pv_units)
  local own = process.convert_range(limits, pv_units)
  if own.lower > 0 or own.upper < value then
    skip "zero is outside the limits of the PV"
  end
  process.apply_with_fixture(dut, value, value / 10)
end

local function zero_pv(dut, command, request)
  local code = process.pv_code(dut)
  local mark = counter.mark(dut)
  -- With the PV at zero already, nothing would show that the command did anything.
  local pv = process.await_steady(dut, nil, function() return (process.pv(dut)) end, tolerance(dut) / 4)
  local is_off_zero = math.abs(pv) > 2 * tolerance(dut)
  local reply = is_off_zero and zero(dut, command, request, code)
  if not reply then
    apply_small_process(dut)
    reply = zero(dut, command, request, code) or skip "the device does not accept the applied process as a zero"
  end
  counter.check_moved(dut, mark)
  return reply
end

local function check_pv_is_zero(dut, range)
  process.check_settles(dut, check, "the PV", function() return (process.pv(dut)) end, 0, tolerance(dut))
  check(process.range(dut), "the range"):equals(range)
end

local function zero_variable(dut, variable, may_be_pv)
  local function value() return (variables.read(dut, variable.code) or {}).value or 0 / 0 end
  local span = variable.upper_limit and variable.upper_limit - variable.lower_limit
  local can_be_judged = process.is_finite(span) and (dut.revision >= 6 or dut:supports(33))
  -- The PV may still be getting over the test of command 43.
  if can_be_judged and may_be_pv then
    process.await_steady(dut, variable.code, value, CLOSE * span / 4)
  end
  local reply = zero(dut, 52, bytes { variable.code }, variable.code) or skip "the device zeroes no variable as it is"
  check(reply):echoes()
  if can_be_judged then
    process.check_settles(dut, check, "the variable", value, 0, CLOSE * span)
  end
end

test "common-practice.cmd43.zero" {
  title = "After command 43 the PV reads zero, and its range is as it was",
  spec = "HCF_SPEC-151 7.11",
  needs = writes.needs { 43 },
  run = function(dut)
    local range = process.range(dut)
    zero_pv(dut, 43)
    check_pv_is_zero(dut, range)
  end,
}

test "common-practice.cmd52.zero" {
  title = "After command 52 the variable reads zero",
  spec = "HCF_SPEC-151 7.20",
  needs = writes.needs { 52 },
  run = function(dut)
    local range, pv_code = process.range(dut), process.pv_code(dut)
    readings.for_each_variable(dut, function(variable)
      if variable.code == pv_code then
        check(zero_pv(dut, 52, bytes { variable.code })):echoes()
        check_pv_is_zero(dut, range)
      else
        zero_variable(dut, variable, pv_code == nil or pv_code >= 240)
      end
    end)
  end,
}
