local process = require "process"
local readings = require "readings"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

-- Gives the variable the first other units that it takes, and returns them.
local function change_units(dut, command, index, present, refusable)
  for _, other in ipairs(units.others(present)) do
    if writes.offer(dut, command, index .. bytes { other }, refusable) then
      return other
    end
  end
  skip "the device takes no other units that can be converted"
end

local function check_converted(what, actual, before, from, to, scale)
  local expected = units.convert(before, from, to)
  if process.is_finite(expected) then
    check(actual, what .. " in the new units"):is_near(expected, units.ACCURACY * math.abs(scale))
  end
end

local function check_limits_converted(before, after, to)
  local from = before.fields.units
  local scale = units.convert_span(math.max(math.abs(before.fields.upper_limit), math.abs(before.fields.lower_limit)),
    from, to)
  if scale then
    check(after):has { units = to }
    check_converted("the upper limit", after.fields.upper_limit, before.fields.upper_limit, from, to, scale)
    check_converted("the lower limit", after.fields.lower_limit, before.fields.lower_limit, from, to, scale)
  end
  local span = scale and before:field "minimum_span" and units.convert_span(before.fields.minimum_span, from, to)
  if process.is_finite(span or nil) then
    check(after.fields.minimum_span, "the minimum span in the new units"):is_near(span, 2 * units.ACCURACY * span)
  end
end

-- The process may have moved since it was read in the old units, so only a gross error can be told.
local function check_value_converted(actual, before, from, to, span)
  local expected = units.convert(before, from, to)
  if process.is_finite(expected) then
    local moved = process.is_finite(span) and 0.05 * units.convert_span(span, from, to) or 0
    check(actual, "the value in the new units"):is_near(expected, math.max(moved, 0.05 * math.abs(expected)))
  end
end

local function check_units_shown(dut, views, to)
  for _, view in ipairs(views) do
    local command, field, request = table.unpack(view)
    if dut.revision >= catalogue.get(command).since and dut:supports(command) then
      check(dut:send(command, request)):has { [field] = to }
    end
  end
end

test "common-practice.cmd44.converts" {
  title = "New units convert the PV, its range, its limits and its minimum span",
  spec = "HCF_SPEC-151 7.12",
  needs = writes.needs { 44 },
  run = function(dut)
    local transducer, range, pv = dut:read(14), process.range(dut), dut:read(1).fields
    local to = change_units(dut, 44, "", pv.pv_units, { 2 })
    check_value_converted(dut:read(1).fields.pv, pv.pv, pv.pv_units, to,
      units.convert_span(transducer.fields.upper_limit - transducer.fields.lower_limit, transducer.fields.units,
        pv.pv_units))
    check_limits_converted(transducer, dut:read(14), to)
    check_units_shown(dut, { { 3, "pv_units" }, { 61, "pv_units" }, { 110, "pv_units" } }, to)
    local code = process.pv_code(dut)
    if code and code < 240 then
      check_units_shown(dut, { { 9, "slot0_units", bytes { code } }, { 33, "slot0_units", bytes { code } } }, to)
    end
    local expected, actual = process.convert_range(range, to), process.range(dut)
    if expected then
      writes.must_from(dut, 7)(actual.units, "the units of the range"):equals(to)
      expected = process.convert_range(range, actual.units) or expected
      local tolerance = units.ACCURACY * math.max(math.abs(expected.upper), math.abs(expected.lower))
      check(actual.upper, "the upper range value"):is_near(expected.upper, tolerance)
      check(actual.lower, "the lower range value"):is_near(expected.lower, tolerance)
    end
  end,
}

test "common-practice.cmd53.converts" {
  title = "New units convert a variable's value and limits",
  spec = "HCF_SPEC-151 7.21",
  needs = writes.needs { 53 },
  run = function(dut)
    -- One variable stands for all of its classification. Each of them is written in the read-back test.
    local is_done = {}
    readings.for_each_variable(dut, function(variable)
      if is_done[variable.classification or variable] then
        return
      elseif #units.others(variable.units) == 0 then
        skip "the device takes no other units that can be converted"
      end
      local request = bytes { variable.code }
      local information = variable.upper_limit and dut:read(54, request)
      local before = variables.read(dut, variable.code)
      local to = change_units(dut, 53, request, (before or variable).units, { 11, 12 })
      is_done[variable.classification or variable] = true
      if before then
        check_units_shown(dut, { { 33, "slot0_units", request } }, to)
        check_value_converted((variables.read(dut, variable.code) or {}).value, before.value, before.units, to,
          information and information.fields.upper_limit - information.fields.lower_limit)
      end
      if information then
        check_limits_converted(information, dut:read(54, request), to)
      end
    end)
  end,
}
