-- The loop current mode of command 6, which HART 5 ties to the polling address.
local requests = require "requests"

local loop_current = {}

---@param dut table
---@return boolean whether the device uses the current to signal
function loop_current.is_on(dut)
  if dut.revision >= 6 then
    return dut:read(7):u8(1) == 1
  end
  return dut.polling_address == 0
end

---@param dut table
---@return boolean whether the device measures the current and does not drive it. HART 5 cannot say so.
function loop_current.is_input(dut)
  return dut.revision >= 6 and dut:read(15):u8(17) & 0x01 ~= 0
end

---@param dut table
---@return boolean whether the signal is 4 to 20 mA, and not a voltage or absent
function loop_current.is_milliamps(dut)
  return dut.identity:u8(7) & 0x07 ~= 1 and dut:read(2):slice(0, 4) ~= bytes.NOT_USED
end

local function is_taken(dut, address)
  if address == dut.polling_address or not dut.link.wire then
    return false
  end
  return not dut:exchange(0, nil, { address = { poll = address } }).silent
end

---@param dut table
---@param wanted integer
---@return integer address the wanted one, or the next lower at which no other device of the loop answers
function loop_current.free_address(dut, wanted)
  return dut:fact("free polling address " .. wanted, function()
    for address = wanted, 1, -1 do
      if not is_taken(dut, address) then
        return address
      end
    end
    skip(("other devices answer at all polling addresses from 1 to %d"):format(wanted))
  end)
end

---Puts the device in multidrop.
---@param dut table
function loop_current.switch_off(dut)
  if dut.revision >= 6 then
    requests.carry_out(dut, 6, bytes { dut:read(7):u8(0), 0 })
  else
    requests.carry_out(dut, 6, bytes { loop_current.free_address(dut, 15) })
  end
end

return loop_current
