local channels = require "channels"
local counter = require "counter"
local process = require "process"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local SQUARE_ROOT = 1
local PUSHED = 14
local RANGE_REFUSALS = { 9, 10, 11, 12, 13, 29 }
-- As a part of the transducer's span: what rounding, and the process moving between two requests, may amount to.
local CLOSE = 0.01

local function set_range(dut, range)
  return process.unpack_range(writes.send(dut, 35, process.pack_range(range), RANGE_REFUSALS).data)
end

local function require_transmitter(dut)
  if process.is_actuator(dut) then
    skip "the PV of an actuator moves with its range"
  end
end

-- Returns the limits and the PV, which has room for a range on either side of it.
local function pv_with_room(dut)
  require_transmitter(dut)
  local limits = process.limits(dut)
  local room = math.max(1.2 * limits.minimum_span, 0.05 * limits.span)
  if room > 0.45 * limits.span then
    skip "the minimum span leaves no room for another range"
  end
  local pv = process.pv(dut, limits.units)
  if pv < limits.lower + room or pv > limits.upper - room then
    pv = limits.lower + limits.span / 2
    process.move_pv(dut, pv, limits)
  end
  return limits, pv
end

-- Sends command 36 or 37, and returns the answer, the new range, and the PV as a value with its tolerance.
local function press(dut, command, limits)
  local before = process.pv(dut, limits.units)
  local reply = writes.send(dut, command)
  local after = process.pv(dut, limits.units)
  local pv = near((before + after) / 2, math.abs(after - before) / 2 + CLOSE * limits.span)
  return reply, process.convert_range(process.range(dut), limits.units) or {}, pv
end

test "common-practice.cmd35.percent" {
  title = "Percent of range and loop current follow a new range",
  spec = "HCF_SPEC-151 7.3",
  needs = writes.needs { 35 },
  run = function(dut)
    require_transmitter(dut)
    local loop = channels.loop(dut)
    if not loop.is_linear then
      skip "the transfer function is not linear"
    end
    local limits = process.limits(dut)
    local is_low = process.pv(dut, limits.units) < limits.lower + limits.span / 2
    local ranges = {
      { "a reversed range", process.part(limits, 0.99, 0.01) },
      { "a range beside the PV", is_low and process.part(limits, 0.6, 0.99) or process.part(limits, 0.01, 0.4) },
    }
    for _, entry in ipairs(ranges) do
      step(entry[1], function()
        loop.range = set_range(dut, entry[2])
        channels.check_percent(dut, loop)
        channels.check_level(dut, loop)
      end)
    end
  end,
}

local function check_range_in_other_units(dut, command, index, limits, show, refusable)
  local wanted = process.part(limits, 0.0234, 0.9765)
  for _, other in ipairs(units.others(limits.units)) do
    local sent = process.convert_range(wanted, other)
    local reply = writes.offer(dut, command, index .. process.pack_range(sent), refusable)
    if reply then
      local tolerance = CLOSE * (sent.upper - sent.lower) + units.ACCURACY * math.abs(sent.upper)
      check(reply):has { units = other, upper = near(sent.upper, tolerance), lower = near(sent.lower, tolerance) }
      local stored = process.convert_range(show(), other) or {}
      check(stored.upper, "the upper range value, read back and converted"):is_near(reply.fields.upper, tolerance)
      check(stored.lower, "the lower range value, read back and converted"):is_near(reply.fields.lower, tolerance)
      return
    end
  end
  skip "the device takes a range only in its own units"
end

test "common-practice.cmd35.other-units" {
  title = "A range may be given in other units, and the PV keeps its own",
  spec = "HCF_SPEC-151 7.3",
  needs = writes.needs { 35 },
  run = function(dut)
    local pv_units = dut:read(1).fields.pv_units
    check_range_in_other_units(dut, 35, "", process.limits(dut), function() return process.range(dut) end, { 2, 18 })
    check(dut:send(1)):has { pv_units = pv_units }
  end,
}

test "common-practice.cmd65.other-units" {
  title = "The range of a channel may be given in other units, and its variable keeps its own",
  spec = "HCF_SPEC-151 7.33",
  needs = writes.needs { 65, 63 },
  run = function(dut)
    local all = variables.channels(dut)
    local channel = all[#all]
    local function own_units() return (variables.dynamic(dut:read(3))[channel + 1] or {}).units end
    local before = own_units()
    check_range_in_other_units(dut, 65, bytes { channel }, channels.limits(dut, channel),
      function() return channels.range(dut, channel) end, { 28 })
    check(own_units(), "the units of the variable"):equals(before)
  end,
}

test "common-practice.cmd36.span" {
  title = "Command 36 makes the PV the upper range value, and leaves the lower one alone",
  spec = "HCF_SPEC-151 7.4",
  needs = writes.needs { 36, 35 },
  run = function(dut)
    local limits = pv_with_room(dut)
    local before = set_range(dut, process.part(limits, 0.004, 1))
    local mark = counter.mark(dut)
    local _, after, pv = press(dut, 36, limits)
    counter.check_moved(dut, mark)
    check(after.upper, "the upper range value"):equals(pv)
    check(after.lower, "the lower range value"):is_near(before.lower, 1e-5 * limits.span)
  end,
}

test "common-practice.cmd37.zero" {
  title = "Command 37 makes the PV the lower range value, and keeps the span",
  spec = "HCF_SPEC-151 7.5",
  needs = writes.needs { 37, 35 },
  run = function(dut)
    local limits, present = pv_with_room(dut)
    local upper = limits.lower + 0.9 * (limits.upper - present)
    local before = set_range(dut, { units = limits.units, lower = limits.lower, upper = upper })
    local mark = counter.mark(dut)
    local reply, after, pv = press(dut, 37, limits)
    counter.check_moved(dut, mark)
    check(reply):has_code(0)
    expect(after.lower, "the lower range value"):equals(pv)
    check(after.upper - after.lower, "the span"):is_near(before.upper - before.lower, CLOSE * limits.span)
  end,
}

test "common-practice.cmd37.pushed" {
  title = "An upper range value that command 37 pushes past the limit stops there, with a warning",
  spec = "HCF_SPEC-151 7.5",
  needs = writes.needs { 37, 35 },
  run = function(dut)
    if not process.is_finite(dut:read(14).fields.upper_limit) then
      skip "the transducer has no upper limit"
    end
    local limits = pv_with_room(dut)
    set_range(dut, limits)
    local judge = writes.must_from(dut, 7)
    local reply, after, pv = press(dut, 37, limits)
    judge(reply):has_code(PUSHED)
    check(after.lower, "the lower range value"):equals(pv)
    judge(after.upper, "the upper range value"):is_near(limits.upper, CLOSE * limits.span)
  end,
}

test "common-practice.rerange" {
  title = "The range can be set from the process: zero at a low value, then span at a high one",
  spec = "HCF_SPEC-151 6.2.1",
  needs = writes.needs { 36, 37 },
  run = function(dut)
    require_transmitter(dut)
    local limits = process.limits(dut)
    local wanted = process.part(limits, 0.1, 0.9)
    if limits.minimum_span > 0.7 * limits.span then
      skip "the minimum span leaves no room for another range"
    end
    process.move_pv(dut, wanted.lower, limits)
    -- A reversed range has no room below a low process value.
    local present = process.range(dut)
    writes.send(dut, 37, nil, present.upper < present.lower and { 9, 10, 29 } or nil)
    process.move_pv(dut, wanted.upper, limits)
    local _, range = press(dut, 36, limits)
    check(range.lower, "the lower range value"):is_near(wanted.lower, 2 * CLOSE * limits.span)
    check(range.upper, "the upper range value"):is_near(wanted.upper, 2 * CLOSE * limits.span)
    process.check_settles(dut, check, "the percent of range",
      function() return dut:read(2).fields.percent_of_range end, 100, 3)
  end,
}

test "common-practice.cmd47.square-root" {
  title = "With a square root the loop current follows the root of the PV's place in its range",
  spec = "HCF_SPEC-151 7.15",
  needs = writes.needs { 47, 35 },
  run = function(dut)
    local limits, pv = pv_with_room(dut)
    if not process.loop_is_active(dut) or dut:read(0):has_status "loop_current_fixed" then
      skip "the loop current does not follow the PV"
    end
    -- Devices go linear near zero, and near 100 % the root makes no difference.
    local upper = math.min(limits.lower + 3 * (pv - limits.lower), limits.upper)
    local range = set_range(dut, { units = limits.units, lower = limits.lower, upper = upper })
    writes.send(dut, 47, bytes { SQUARE_ROOT }, { 2 })
    local signal = process.signal(dut)
    process.check_settles(dut, check, "the loop current", function() return dut:read(2).fields.loop_current end,
      function()
        local place = (process.pv(dut, range.units) - range.lower) / (range.upper - range.lower)
        return process.part(signal, 0, math.sqrt(place)).upper
      end, 0.005 * (signal.upper - signal.lower))
  end,
}
