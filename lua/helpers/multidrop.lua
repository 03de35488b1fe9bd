-- Moves a device between polling addresses without treading on its neighbours.
local process = require "process"
local requests = require "requests"
local writes = require "writes"

local multidrop = {}

local function is_answered_by(dut, reply)
  return reply.data:sub(10, 12) == dut.identity:slice(9, 3)
end

---A device that was not found by polling may be behind a gateway, which passes no short frame on.
---@param dut table
---@return boolean whether short frames reach the device
function multidrop.can_poll(dut)
  if dut.link.through_gateway or dut.polling_address then
    return not dut.link.through_gateway
  end
  return dut:fact("can be polled", function()
    local address = dut.revision >= 6 and dut:read(7).fields.polling_address & 0x3F or 0
    return is_answered_by(dut, dut:send(0, nil, { address = { poll = address }, may_be_silent = true }))
  end)
end

---@param dut table
function multidrop.skip_unless_polled(dut)
  if not multidrop.can_poll(dut) then
    skip "short frames may end at a gateway; connect to the device's own loop, or choose it with --poll"
  end
end

---@param dut table
---@return integer address at which the device says that it can be polled now
function multidrop.own_address(dut)
  multidrop.skip_unless_polled(dut)
  if dut.revision < 6 then
    return dut.polling_address or skip "the polling address is not known; choose the device with --poll"
  end
  local address = dut:read(7).fields.polling_address
  expect(address, "the polling address in command 7", "HCF_SPEC-127 6.8"):is_between(0, 63)
  return address
end

---@param dut table
---@param address integer
---@return boolean whether another device of the loop answers at this polling address
function multidrop.is_taken(dut, address)
  if address == dut.polling_address or not dut.link.wire then
    return false
  end
  return dut:fact("neighbour at " .. address, function()
    local reply = dut:exchange(0, nil, { address = { poll = address } })
    return not reply.silent and not is_answered_by(dut, reply)
  end)
end

---@param dut table
---@param wanted integer
---@return integer address the wanted one, or the next lower that no other device has
function multidrop.free_address(dut, wanted)
  multidrop.skip_unless_polled(dut)
  for address = wanted, 1, -1 do
    if not multidrop.is_taken(dut, address) then
      return address
    end
  end
  skip(("other devices answer at all polling addresses from 1 to %d"):format(wanted))
end

---Switches the loop current off, which in HART 5 takes a polling address other than 0.
---@param dut table
function multidrop.switch_off(dut)
  if dut.revision >= 6 then
    requests.carry_out(dut, 6, bytes { dut:read(7):u8(0), 0 })
  else
    requests.carry_out(dut, 6, bytes { multidrop.free_address(dut, 15) })
  end
end

---Checks that a device in multidrop flags its current as fixed, if it has one.
---@param dut table
---@param reply table to command 2 or 3
function multidrop.check_parked(dut, reply)
  if process.is_finite(reply.fields.loop_current) then
    writes.must_from(dut, 6)(reply, "the answer in multidrop", "HCF_SPEC-127 6.7"):has_status "loop_current_fixed"
  end
end

return multidrop
