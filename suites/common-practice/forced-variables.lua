local counter = require "counter"
local forcing = require "forcing"
local process = require "process"
local readings = require "readings"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local UPDATE_FAILURE = 8

test "common-practice.cmd79.forced" {
  title = "Command 79 forces a variable to the value given, and counts as a change",
  spec = "HCF_SPEC-151 7.47",
  needs = writes.needs { 79 },
  run = function(dut)
    local mark, count = counter.mark(dut), 0
    readings.for_each_variable(dut, function(variable)
      local request, value, tolerance = forcing.request(dut, variable)
      local reply = writes.send(dut, 79, request, forcing.EXCUSED)
      count = count + 1
      check(reply):has { variable = variable.code, write_code = 1, units = variable.units }
      check(reply.fields.value, "the value in the answer"):is_near(value, tolerance)
      local shown
      process.check_settles(dut, check, "the value in command 9", function()
        shown = dut:read(9, bytes { variable.code }).fields
        return shown.slot0_value
      end, reply.fields.value, tolerance / 100)
      -- A device may put a status of its own on a forced value.
      check(reply.fields.status, "the status in the answer"):is_one_of(request:byte(8), shown.slot0_status)
      should(shown.slot0_status & 0xF0, "the status in command 9"):equals(reply.fields.status & 0xF0)
    end)
    if count > 0 then
      counter.check_moved(dut, mark, writes.must_from(dut, 7), count)
    end
  end,
}

test "common-practice.cmd79.released" {
  title = "A variable that is let go follows the process again",
  spec = "HCF_SPEC-151 7.47",
  needs = writes.needs { 79 },
  run = function(dut)
    local forced = forcing.force_one(dut)
    local variable = forced.variable
    local release = process.release_request(variable.code, variable.units, forced.value)
    local reply = writes.send(dut, 79, release)
    check(reply):has { variable = variable.code, write_code = 0 }
    forcing.check_free(dut, forced)
  end,
}

test "common-practice.cmd79.update-failure" {
  title = "Each read of a forced value gives Update Failure",
  spec = "HCF_SPEC-151 7.47",
  needs = writes.needs { 79 },
  run = function(dut)
    local judge = writes.must_from(dut, 7)
    local code = forcing.force_one(dut).variable.code
    judge(dut:send(9, bytes { code })):has_code(UPDATE_FAILURE)
    if dut:supports(33) then
      judge(dut:send(33, bytes { code })):has_code(UPDATE_FAILURE)
    end
    if code == process.pv_code(dut) then
      for _, command in ipairs { 1, 3, 61, 110 } do
        if dut:supports(command) then
          judge(dut:send(command)):has_code(UPDATE_FAILURE)
        end
      end
      if not process.is_actuator(dut) then
        check(dut:read(0), "with the PV forced", "HCF_SPEC-99 7.4.3"):has_status "loop_current_fixed"
      end
    end
  end,
}

test "common-practice.cmd79.other-units" {
  title = "A value forced in other units is converted, and the variable keeps its own",
  spec = "HCF_SPEC-151 7.47",
  needs = writes.needs { 79 },
  run = function(dut)
    for _, variable in ipairs(variables.list(dut)) do
      for _, other in ipairs(units.others(variable.units)) do
        local _, value, tolerance = forcing.request(dut, variable)
        local sent = units.convert(value, variable.units, other)
        local reply = writes.offer(dut, 79, process.force_request(variable.code, other, sent), { 2, 18, 19 })
        if reply then
          local sent_tolerance = units.convert_span(tolerance, variable.units, other)
          check(reply):has { units = other, value = near(sent, sent_tolerance) }
          check((variables.read(dut, variable.code) or {}).units, "the variable's units"):equals(variable.units)
          process.check_settles(dut, check, "the variable", function() return forcing.value(dut, variable) end, value,
            tolerance + units.ACCURACY * math.abs(value))
          return
        end
      end
    end
    skip "the device forces no variable in other units"
  end,
}
