-- Moves a device between polling addresses without treading on its neighbours.
local process = require "process"
local requests = require "requests"
local writes = require "writes"

local multidrop = {}

---@param dut table
---@param address integer
---@return boolean whether another device of the loop answers at this polling address
function multidrop.is_taken(dut, address)
  if address == dut.polling_address or not dut.link.wire then
    return false
  end
  return dut:fact("neighbour at " .. address, function()
    local reply = dut:exchange(0, nil, { address = { poll = address } })
    return not reply.silent and reply.data:sub(10, 12) ~= dut.identity:slice(9, 3)
  end)
end

---@param dut table
---@param wanted integer
---@return integer address the wanted one, or the next lower that no other device has
function multidrop.free_address(dut, wanted)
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
---@param reply table to command 2
function multidrop.check_parked(dut, reply)
  if process.is_finite(reply.fields.loop_current) then
    writes.must_from(dut, 6)(reply, "the answer in multidrop", "HCF_SPEC-127 6.7"):has_status "loop_current_fixed"
  end
end

return multidrop
