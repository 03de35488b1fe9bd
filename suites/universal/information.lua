-- Commands 7, 13, 14, 15 and 20.
local multidrop = require "multidrop"
local process = require "process"
local units = require "units"
local writes = require "writes"

local NOT_USED = 250

-- Universal revision 6 is at hand. Real HART 7 products depart from it in these points.
local function must_in_hart_6(dut)
  return dut.revision == 6 and check or should
end

local function number_if_used(dut, reply, name)
  local field = reply:field(name)
  if not process.is_finite(field.value) then
    writes.must_from(dut, 6)(field.bytes, name, "HCF_SPEC-99 5.3"):equals(bytes.NOT_USED)
  end
  return process.is_finite(field.value) and field.value or nil
end

test "universal.cmd7.values" {
  title = "Command 7 gives the polling address at which the device answers, and a defined current mode",
  spec = "HCF_SPEC-127 6.8",
  needs = { revision = 6 },
  run = function(dut)
    local reply = dut:read(7)
    check(reply.fields.loop_current_mode, "the loop current mode"):is_one_of(0, 1)
    expect(reply.fields.polling_address, "the polling address"):is_between(0, 63)
    if multidrop.can_poll(dut) then
      check(dut:send(0, nil, { address = { poll = reply.fields.polling_address } }))
        :has { device_id = dut.identity.fields.device_id }
    end
  end,
}

test "universal.cmd13.date" {
  title = "The date is day, month and year",
  spec = "HCF_SPEC-99 5.2",
  run = function(dut)
    -- Most devices store whatever date a host wrote, so a bad one may not be their fault.
    local reply = dut:read(13)
    should(reply:u8(18), "the day"):is_between(1, 31)
    should(reply:u8(19), "the month"):is_between(1, 12)
  end,
}

test "universal.cmd20.text" {
  title = "The long tag is Latin-1 text, padded with zeros to its end",
  spec = "HCF_SPEC-99 5.1.2",
  needs = { revision = 6 },
  run = function(dut)
    -- As with the date, a host may have written it.
    local text, padding = dut:read(20).data:match "^([^\0]*)(.*)$"
    should(padding, "the padding"):equals(bytes.fill(#padding, 0))
    should(text:find "[\1-\31\127-\159]" ~= nil, "the text holds control characters"):is_false()
  end,
}

test "universal.cmd14.units" {
  title = "The transducer limits are in the units of the PV",
  spec = "HCF_SPEC-127 6.14",
  run = function(dut)
    local transducer, pv_units = dut:read(14).fields, dut:read(1).fields.pv_units
    local has_limits = process.is_finite(transducer.upper_limit) or process.is_finite(transducer.lower_limit)
    local allowed = has_limits and { pv_units } or { pv_units, NOT_USED }
    must_in_hart_6(dut)(transducer.units, "the units of the limits"):is_one_of(table.unpack(allowed))
  end,
}

test "universal.cmd14.limits" {
  title = "The transducer limits are in order and leave room for the minimum span, or are marked as not used",
  spec = "HCF_SPEC-127 6.14",
  run = function(dut)
    local reply = dut:read(14)
    local upper, lower = number_if_used(dut, reply, "upper_limit"), number_if_used(dut, reply, "lower_limit")
    local minimum_span = number_if_used(dut, reply, "minimum_span")
    if upper and lower then
      check(upper, "the upper limit"):is_at_least(lower)
    end
    if minimum_span then
      check(minimum_span, "the minimum span"):is_between(0, upper and lower and upper - lower or math.huge)
    end
  end,
}

test "universal.cmd15.codes" {
  title = "The codes of command 15 are defined ones",
  spec = "HCF_SPEC-127 6.15",
  run = function(dut)
    local reply = dut:read(15)
    local fields = reply.fields
    for _, name in ipairs { "alarm_selection", "transfer_function", "units", "write_protect" } do
      check(fields[name], name, "HCF_SPEC-99 5.6.1"):differs_from(255)
    end
    if fields.alarm_selection < 239 then
      should(fields.alarm_selection, "the alarm selection"):is_one_of(0, 1)
    end
    must_in_hart_6(dut)(fields.transfer_function, "the transfer function"):is_at_most(NOT_USED - 1)
    must_in_hart_6(dut)(fields.write_protect, "the write protect code"):is_one_of(0, 1, 251, 253)
    if dut.revision >= 7 then
      check(reply:u8(16), "byte 16, which is reserved"):equals(NOT_USED)
    end
    if dut.revision >= 6 then
      should(fields.channel_flags & 0xFE, "the undefined analog channel flags"):equals(0)
    end
  end,
}

test "universal.cmd15.range" {
  title = "The range has a span and lies within the transducer limits, and the damping is a time",
  spec = "HCF_SPEC-127 6.15",
  run = function(dut)
    local reply, transducer = dut:read(15), dut:read(14).fields
    local damping = number_if_used(dut, reply, "damping")
    if damping then
      check(damping, "the damping"):is_at_least(0)
    end
    local upper, lower = number_if_used(dut, reply, "upper"), number_if_used(dut, reply, "lower")
    if not (upper and lower) then
      return
    end
    should(upper, "the upper range value"):differs_from(lower)
    must_in_hart_6(dut)(reply.fields.units, "the units of the range"):differs_from(NOT_USED)
    local low = units.convert(transducer.lower_limit, transducer.units, reply.fields.units)
    local high = units.convert(transducer.upper_limit, transducer.units, reply.fields.units)
    if process.is_finite(low) and process.is_finite(high) then
      local margin = (high - low) / 10
      should(upper, "the upper range value", "HCF_SPEC-307 6.12"):is_between(low - margin, high + margin)
      should(lower, "the lower range value", "HCF_SPEC-307 6.11"):is_between(low - margin, high + margin)
    end
  end,
}
