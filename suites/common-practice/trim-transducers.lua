local counter = require "counter"
local process = require "process"
local readings = require "readings"
local trims = require "trims"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local NOT_USED, NOT_ALLOWED = 250, 19
-- As parts of a variable's span: the error that the tests make up, and how closely it has to be followed.
local ERROR, CLOSE = 0.02, 0.008

local function check_not_used(judge, reply, ...)
  for _, name in ipairs { ... } do
    judge(reply:field(name).bytes, name):equals(bytes.NOT_USED)
  end
end

local function check_window(reply, least, most)
  check(reply.fields[least] <= reply.fields[most], ("%s is a number, and at most %s"):format(least, most)):is_true()
end

test "common-practice.cmd81.guidelines" {
  title = "Command 81 gives limits for the trim points that a variable has, and for no others",
  spec = "HCF_SPEC-151 7.49",
  needs = { revision = 6, commands = { 81 } },
  run = function(dut)
    readings.for_each_variable(dut, function(variable)
      local reply = dut:send(81, bytes { variable.code })
      if reply.code == NOT_ALLOWED then
        should(reply, "for a variable that cannot be trimmed"):succeeds()
        return
      end
      expect(reply):succeeds():has { variable = variable.code }
      local fields = reply.fields
      expect(fields.trim_points, "the trim points"):is_between(0, trims.BOTH)
      if fields.trim_points == 0 then
        check(fields.units, "the units"):equals(NOT_USED)
        check_not_used(check, reply, "min_lower_trim", "max_lower_trim")
      else
        local is_comparable = units.convert(0, fields.units, variable.units) or #units.others(variable.units) == 0
        check(is_comparable and fields.units ~= NOT_USED, "the units measure what the variable does"):is_true()
      end
      if fields.trim_points == trims.BOTH then
        check_window(reply, "min_lower_trim", "max_lower_trim")
        check_window(reply, "min_upper_trim", "max_upper_trim")
        check(fields.min_differential, "the minimum differential")
          :is_between(0, fields.max_upper_trim - fields.min_lower_trim)
      elseif fields.trim_points == trims.UPPER and not process.is_finite(fields.min_lower_trim) then
        -- The text puts a single point in the lower fields, but also speaks of an upper point alone.
        check_window(reply, "min_upper_trim", "max_upper_trim")
      else
        check_not_used(check, reply, "min_upper_trim", "max_upper_trim", "min_differential")
        if fields.trim_points ~= 0 then
          check_window(reply, "min_lower_trim", "max_lower_trim")
        end
      end
    end)
  end,
}

test "common-practice.cmd80.points" {
  title = "Command 80 gives the trim points that a variable has, and not-a-number for the others",
  spec = "HCF_SPEC-151 7.48",
  needs = { revision = 6, commands = { 80, 81 } },
  run = function(dut)
    readings.for_each_variable(dut, function(variable)
      local reply, points = dut:send(80, bytes { variable.code }), trims.points(dut, variable.code)
      if reply.code == NOT_ALLOWED and #points == 0 then
        skip "no variable can be trimmed"
      end
      expect(reply):succeeds():has { variable = variable.code }
      readings.check_numbers(check, reply, "lower_trim", "upper_trim")
      if #points == 0 then
        check_not_used(check, reply, "lower_trim", "upper_trim")
        return
      elseif #points == 1 then
        check_not_used(points[1].point == trims.LOWER and check or should, reply, "upper_trim")
      end
      for i, point in ipairs(points) do
        local value = units.convert(reply:float(4 * i - 2), reply.fields.units, point.units)
        check(value ~= nil, "the units measure what those of command 81 do"):is_true()
        if process.is_finite(value) then
          local slack = 1e-4 * point.span
          should(value, "the last trim point"):is_between(point.least - slack, point.most + slack)
        end
      end
    end)
  end,
}

local function possible_trims(dut)
  local found = dut:fact("possible trims", function() return trims.possible(dut, ERROR) end)
  if #found == 0 then
    skip "no variable is within the limits of one of its trim points; apply a process value that is"
  end
  return found
end

local function steady_value(dut, point)
  return process.await_steady(dut, point.code, function() return trims.value(dut, point) end, CLOSE * point.span / 4)
end

-- Trims the variable so that it reads `offset` more than it did. Returns the answer, and the value that was sent.
local function trim_by(dut, point, offset)
  local value = math.min(math.max(steady_value(dut, point) + offset, point.least), point.most)
  return writes.send(dut, 82, trims.request(point, value), trims.EXCUSED), value
end

local function undo_afterwards(dut, point, offset)
  dut:cleanup(function()
    local value = trims.value(dut, point) - offset
    dut:send(82, trims.request(point, value))
  end)
end

-- The process moves on while a trim is made, so a reading that is off is judged by how fast it moves.
local function check_reads(dut, point, expected, since)
  local function value() return trims.value(dut, point) end
  local first, started = value(), dut:now()
  local tolerance = CLOSE * point.span
  if math.abs(first - expected) <= tolerance then
    check(first, "the variable"):is_near(expected, tolerance)
    return
  end
  local speed = math.abs(value() - first) / math.max(dut:now() - started, 1e-3)
  tolerance = tolerance + math.min(2 * speed * (dut:now() - since), 0.05 * point.span)
  process.check_settles(dut, check, "the variable", value, expected, tolerance)
end

local function check_trim(dut, point)
  local before = dut:read(80, bytes { point.code })
  local since = dut:now()
  local reply, value = trim_by(dut, point, ERROR * point.span)
  check(reply):has { variable = point.code, trim_point = point.point, units = point.units }
  check(reply.fields.value, "the value in the answer"):is_near(value, CLOSE * point.span)
  check_reads(dut, point, reply.fields.value, since)
  local after = dut:read(80, bytes { point.code })
  local in_lower = point.point == trims.LOWER or point.is_single and not process.is_finite(after.fields.upper_trim)
  local this, other = "lower_trim", "upper_trim"
  if not in_lower then
    this, other = other, this
  end
  check(units.convert(after.fields[this], after.fields.units, point.units), this .. " in command 80")
    :is_near(reply.fields.value, 1e-4 * point.span)
  check(after.fields[other], other .. " in command 80"):equals(before.fields[other])
end

test "common-practice.cmd82.trim" {
  title = "After a trim the variable reads the value that was sent, and command 80 shows the point",
  spec = "HCF_SPEC-151 7.50",
  needs = writes.needs { 82, 80, 81 },
  run = function(dut)
    for i, trim in ipairs(possible_trims(dut)) do
      step("variable " .. trim.point.code, function()
        local mark = i == 1 and counter.mark(dut)
        check_trim(dut, trim.point)
        if mark then
          counter.check_moved(dut, mark)
        end
        undo_afterwards(dut, trim.point, ERROR * trim.point.span)
      end)
    end
  end,
}

test "common-practice.cmd82.two-points" {
  title = "The PV can be trimmed at its lower point and then at its upper point",
  spec = "HCF_SPEC-151 6.5.1",
  needs = writes.needs { 82, 80, 81, 83, fixture = { "process_value" } },
  run = function(dut)
    local code = process.pv_code(dut)
    local points = code and trims.points(dut, code) or {}
    if #points < 2 then
      skip "the PV is not known to have two trim points"
    end
    dut:cleanup(function() dut:send(83, bytes { code }) end)
    local _, pv_units = process.pv(dut)
    for i, point in ipairs(points) do
      local applied = point.least + (point.most - point.least) * (i == 1 and 0.25 or 0.75)
      process.apply_with_fixture(dut, units.convert(applied, point.units, pv_units),
        units.convert_span(3 * ERROR * point.span, point.units, pv_units))
      step(i == 1 and "lower point" or "upper point", function() check_trim(dut, point) end)
    end
  end,
}

test "common-practice.cmd82.outside-guidelines" {
  title = "A trim point outside the limits of command 81 is refused",
  spec = "HCF_SPEC-151 7.49",
  needs = writes.needs { 82, 80, 81 },
  run = function(dut)
    for _, code in ipairs(variables.codes(dut)) do
      local points = trims.points(dut, code)
      local before = #points > 0 and dut:read(80, bytes { code })
      for _, point in ipairs(points) do
        for _, value in ipairs { point.least - CLOSE * point.span, point.most + CLOSE * point.span } do
          local reply = writes.offer(dut, 82, trims.request(point, value), { 3, 4, table.unpack(trims.EXCUSED) })
          check(reply == nil, ("point %d of variable %d is refused at %g"):format(point.point, code, value)):is_true()
        end
      end
      if before then
        check(dut:send(80, bytes { code })):has_data(before.data)
        return
      end
    end
    skip "no variable can be trimmed"
  end,
}

test "common-practice.cmd83.factory-trim" {
  title = "Command 83 undoes a trim",
  spec = "HCF_SPEC-151 7.51",
  needs = writes.needs { 83, 80, 81, 82 },
  run = function(dut)
    local all = possible_trims(dut)
    local point = all[#all].point
    local request = bytes { point.code }
    check(writes.send(dut, 83, request)):has { variable = point.code }
    local factory = dut:read(80, request)
    trim_by(dut, point, ERROR * point.span)
    local trimmed = steady_value(dut, point)
    local since = dut:now()
    local mark = counter.mark(dut)
    writes.send(dut, 83, request)
    counter.check_moved(dut, mark)
    check_reads(dut, point, trimmed - ERROR * point.span, since)
    should(dut:send(80, request), "the trim points after a reset"):has_data(factory.data)
    for i = 1, #all - 1 do
      check(writes.send(dut, 83, bytes { all[i].point.code })):echoes()
    end
  end,
}
