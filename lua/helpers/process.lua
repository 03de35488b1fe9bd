-- Reads and moves the process: the PV, its range and limits, and the loop current.
local units = require "units"
local variables = require "variables"

local process = {}

local PV_CODE = 246
local FIXED_VALUE, NORMAL = 1, 0
local MANUAL_STATUS = 0x80
local VOLTAGE_SIGNALING = 1
-- As a part of its span: how near the PV has to come to a value that it is moved to.
local ARRIVED = 0.01
local POLL_SECONDS = 0.25
-- After this many time constants, less than a thousandth of a step is left.
local TIME_CONSTANTS = 7
local LEAST_SETTLING_SECONDS, MOST_SETTLING_SECONDS = 2, 300

---@class Range
---@field units integer
---@field upper number
---@field lower number

---@param value number?
---@return boolean whether it is a number, and neither NaN nor infinite
function process.is_finite(value)
  return value ~= nil and math.abs(value) < math.huge
end

---@param data string units, upper value and lower value, as in command 35
---@return Range
function process.unpack_range(data)
  local code, upper, lower = string.unpack(">Bff", data)
  return { units = code, upper = upper, lower = lower }
end

---@param range Range
---@return string data as in command 35
function process.pack_range(range)
  return string.pack(">Bff", range.units, range.upper, range.lower)
end

---@param range Range
---@param to integer units code
---@return Range? range nil if it cannot be given in those units
function process.convert_range(range, to)
  local upper = units.convert(range.upper, range.units, to)
  return upper and { units = to, upper = upper, lower = units.convert(range.lower, range.units, to) }
end

---@param range Range
---@param from number 0 is its lower end, and 1 its upper
---@param to number
---@return Range part of it
function process.part(range, from, to)
  local span = range.upper - range.lower
  return { units = range.units, lower = range.lower + from * span, upper = range.lower + to * span }
end

---@param dut table
---@return Range range of the PV
function process.range(dut)
  return process.unpack_range(dut:read(15):slice(2, 9))
end

---The limits within which a range may lie. Where the transducer gives none, the present range stands in.
---@param transducer Range?
---@param minimum_span number? in the transducer's units
---@param range Range
---@return Range limits in the units of `range`, with `span` and `minimum_span`
function process.usable_limits(transducer, minimum_span, range)
  local limits = transducer and process.convert_range(transducer, range.units)
  if limits and process.is_finite(limits.upper - limits.lower) and limits.upper > limits.lower then
    limits.minimum_span = process.is_finite(minimum_span)
      and units.convert_span(minimum_span, transducer.units, range.units) or 0
  else
    limits = { units = range.units, minimum_span = 0 }
    limits.lower, limits.upper = math.min(range.lower, range.upper), math.max(range.lower, range.upper)
  end
  limits.span = limits.upper - limits.lower
  return limits
end

---Call it before the test changes anything.
---@param dut table
---@return Range limits of the PV, as `process.usable_limits`; it skips if the device has neither limits nor range
function process.limits(dut)
  local limits = dut:fact("limits of the PV", function()
    local transducer = dut:read(14)
    return process.usable_limits(process.unpack_range(transducer:slice(3, 9)), transducer:float(12), process.range(dut))
  end)
  if not process.is_finite(limits.span) then
    skip "the PV has no limits and no range"
  end
  return limits
end

---@param dut table
---@param to integer? units code; by default the PV's own
---@return number value, integer units it skips if the PV has no value, or none in those units
function process.pv(dut, to)
  local reply = dut:read(1)
  local value = units.convert(reply:float(1), reply:u8(0), to or reply:u8(0))
  if not process.is_finite(value) then
    skip(value and "the PV has no value" or "the PV and its range are in units that cannot be compared")
  end
  return value, to or reply:u8(0)
end

---@param dut table
---@param limits Range
---@return integer units of the PV; it skips unless the limits can be given in them
function process.pv_units(dut, limits)
  local code = dut:read(1).fields.pv_units
  if not units.convert(0, limits.units, code) then
    skip "the PV and its range are in units that cannot be compared"
  end
  return code
end

---@param dut table
---@return integer[]? codes as `variables.mapping`, when first asked for: so before a test changes them
function process.usual_mapping(dut)
  return dut:fact("mapping", function() return { variables.mapping(dut) } end)[1]
end

---@param dut table
---@return integer? code of the device variable that is the PV; nil if the device does not say
function process.pv_code(dut)
  local mapping = process.usual_mapping(dut)
  return mapping and mapping[1] or dut.revision >= 7 and PV_CODE or nil
end

---@param dut table
---@return boolean whether the loop current is an input. A HART 5 device does not say, and is taken for a transmitter
function process.is_actuator(dut)
  return dut:fact("is an actuator", function() return dut.revision >= 6 and dut:read(15):u8(17) & 0x01 ~= 0 end)
end

---@param dut table
---@return boolean whether the loop current signals, rather than being parked for multidrop
function process.loop_is_active(dut)
  if dut.revision >= 6 then
    return dut:read(7):u8(1) ~= 0
  end
  return dut.polling_address == 0 or not dut:read(0):has_status "loop_current_fixed"
end

---@param dut table
---@return Range signal the loop current, or voltage, at 0 and 100 %
function process.signal(dut)
  if dut.identity:u8(7) & 0x07 == VOLTAGE_SIGNALING then
    return { units = units.VOLTS, lower = 1, upper = 5 }
  end
  return { units = units.MILLIAMPERES, lower = 4, upper = 20 }
end

local function settling_seconds(dut)
  local damping = 0
  for _, seconds in ipairs { dut:read(15):float(11), dut:supports(63) and dut:read(63, bytes { 0 }):float(12) or 0 } do
    damping = damping + (seconds > 0 and seconds or 0)
  end
  return math.min(LEAST_SETTLING_SECONDS + TIME_CONSTANTS * damping, MOST_SETTLING_SECONDS)
end

-- Reads until the value is near the expected one, or should have been. Returns both, and how far apart they may be.
local function await(dut, read, expected, tolerance)
  local reference = type(expected) == "function" and expected or function() return expected end
  local deadline
  while true do
    local before, actual = reference(), read()
    local after = math.abs(actual - before) <= tolerance and before or reference()
    local middle, slack = (before + after) / 2, tolerance + math.abs(after - before) / 2
    if math.abs(actual - middle) <= slack or deadline and dut:now() > deadline then
      return actual, middle, slack
    end
    deadline = deadline or dut:now() + settling_seconds(dut)
    dut:wait(POLL_SECONDS)
  end
end

---Checks that a reading comes to a value, allowing for damping and for a process that moves.
---@param dut table
---@param judge function `expect`, `check` or `should`
---@param what string
---@param read fun(): number
---@param expected number|fun(): number
---@param tolerance number
function process.check_settles(dut, judge, what, read, expected, tolerance)
  local actual, middle, slack = await(dut, read, expected, tolerance)
  judge(actual, what):is_near(middle, slack)
end

---Waits until a damped reading has got over an earlier step, such as a trim.
---@param dut table
---@param code integer? of the variable; by default the PV
---@param read fun(): number
---@param tolerance number how much of the step may be left
---@return number value
function process.await_steady(dut, code, read, tolerance)
  local damping = dut:fact(("damping of variable %s"):format(code), function()
    local information = code and variables.information(dut, code)
    return information and information.damping or dut:read(15).fields.damping
  end)
  local value, deadline = read(), dut:now() + math.min(TIME_CONSTANTS * damping, MOST_SETTLING_SECONDS)
  while dut:now() < deadline do
    -- In a quarter of a time constant a reading covers a fifth of what is left.
    dut:wait(math.min(damping / 4, MOST_SETTLING_SECONDS))
    local last = value
    value = read()
    if math.abs(value - last) <= tolerance / 5 then
      break
    end
  end
  return value
end

---@param code integer device variable
---@param unit integer
---@param value number
---@return string request of command 79 that forces the variable
function process.force_request(code, unit, value)
  return bytes { code, FIXED_VALUE, unit, bytes.float(value), MANUAL_STATUS }
end

---@param code integer device variable
---@param unit integer
---@param value number
---@return string request of command 79 that lets the variable go
function process.release_request(code, unit, value)
  return bytes { code, NORMAL, unit, bytes.float(value), 0 }
end

---Applies a process value with the fixture, and skips unless the PV comes near it.
---@param dut table
---@param value number in the units of the PV
---@param tolerance number
function process.apply_with_fixture(dut, value, tolerance)
  dut:fixture("process_value", value)
  local actual, expected, slack = await(dut, function() return (process.pv(dut)) end, value, tolerance)
  if math.abs(actual - expected) > slack then
    skip(("a process value of %g was applied, and the PV came to %g"):format(value, actual))
  end
end

---Starts the PV towards a value with command 79, or else brings it there with the fixture. It skips if neither will do.
---@param dut table
---@param value number
---@param limits Range from `process.limits`, whose units `value` is in
---@return boolean is_forced
function process.apply_pv(dut, value, limits)
  local own_units = process.pv_units(dut, limits)
  local own_value = units.convert(value, limits.units, own_units)
  local can_force = dut:allows(catalogue.get(79).effect) and dut:supports(79)
  local code = process.pv_code(dut)
  if can_force and code and dut:send(79, process.force_request(code, own_units, own_value)).ok then
    return true
  end
  process.apply_with_fixture(dut, own_value, units.convert_span(ARRIVED * limits.span, limits.units, own_units))
  return false
end

---As `process.apply_pv`, and waits until the PV is there.
---@param dut table
---@param value number
---@param limits Range
function process.move_pv(dut, value, limits)
  if process.apply_pv(dut, value, limits) then
    process.check_settles(dut, expect, "the PV, once it has been forced",
      function() return (process.pv(dut, limits.units)) end, value, ARRIVED * limits.span)
  end
end

return process
