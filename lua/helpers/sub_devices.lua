-- Finds the sub-devices of an I/O system, and talks to them through command 77.
local sub_devices = {}

sub_devices.BRIDGE_FLAG = 0x04
sub_devices.NOT_FOUND = 9

local SHORT_REQUEST, LONG_REQUEST, LONG_ADDRESS = 0x02, 0x82, 0x80
local PRIMARY = 0x80
local BUSY, MOST_BUSY = 32, 30
local LAST_HART5_ADDRESS = 15
-- A large I/O system has thousands. The first ones stand for all.
local MOST_TRIED = 8

---@class SubDevice
---@field index integer? in command 84
---@field card integer
---@field channel integer
---@field address string five bytes, with the master and burst bits clear
---@field revision integer
---@field summary table? its reply to command 84

---@param dut table
---@return boolean
function sub_devices.is_bridge(dut)
  return dut.revision >= 6 and dut.identity.fields.flags & sub_devices.BRIDGE_FLAG ~= 0
end

---@param type_and_id string the two bytes of the device type and the three of the ID
---@return string address
function sub_devices.address(type_and_id)
  return bytes { type_and_id:byte(1) & 0x3F, type_and_id:sub(2) }
end

local function from_summary(summary)
  local fields = summary.fields
  return {
    index = summary:u16(0),
    card = fields.card,
    channel = fields.channel,
    address = sub_devices.address(summary:slice(6, 5)),
    revision = fields.universal_revision,
    summary = summary,
  }
end

---@param dut table
---@return SubDevice[] those that command 84 lists
function sub_devices.list(dut)
  return dut:fact("sub-devices", function()
    local list = {}
    for index = 1, dut.revision >= 7 and dut:supports(84) and MOST_TRIED or 0 do
      local summary = dut:send(84, bytes.u16(index))
      if not summary.ok then
        break
      end
      list[index] = from_summary(summary)
      list[index].index = index
    end
    return list
  end)
end

---@param dut table
---@return SubDevice[] list which is not empty, or else the test skips
function sub_devices.require(dut)
  local list = sub_devices.list(dut)
  if #list == 0 then
    skip "the I/O system lists no sub-device; connect one to run this test"
  end
  return list
end

---@class Forwarding
---@field data string?
---@field address string? one byte or five; by default the sub-device's own
---@field is_primary boolean? true by default
---@field preambles integer?

---@param device SubDevice
---@param command integer
---@param options Forwarding?
---@return string request of command 77
function sub_devices.request(device, command, options)
  options = options or {}
  local address, data = options.address or device.address, options.data or ""
  return bytes {
    device.card, device.channel, options.preambles or 20, #address == 1 and SHORT_REQUEST or LONG_REQUEST,
    address:byte(1) | (options.is_primary == false and 0 or PRIMARY), address:sub(2), command, #data, data,
  }
end

---@class Forwarded
---@field card integer
---@field channel integer
---@field delimiter integer
---@field address string with the master and burst bits clear
---@field is_primary boolean
---@field command integer
---@field code integer
---@field data string

---Takes the data of command 77 apart. It fails the test if that is not a whole frame.
---@param data string
---@return Forwarded
function sub_devices.unpack(data)
  local length = (data:byte(3) or 0) & LONG_ADDRESS ~= 0 and 5 or 1
  local command, count, code = data:byte(4 + length, 6 + length)
  local rest = #data - 5 - length
  -- The text gives back "the balance of the transaction", and the table ends before the check byte.
  if not code or count < 2 or (rest ~= count and rest ~= count + 1) then
    fail("the answer inside command 77 does not fit its byte count", "HCF_SPEC-151 7.45")
  end
  return {
    card = data:byte(1),
    channel = data:byte(2),
    delimiter = data:byte(3),
    address = sub_devices.address(data:sub(4, 3 + length)),
    is_primary = data:byte(4) & PRIMARY ~= 0,
    command = command,
    code = code,
    data = data:sub(8 + length, 5 + length + count),
  }
end

---Sends a command to a sub-device, which has to answer, and repeats it while the sub-device is Busy.
---@param dut table
---@param device SubDevice
---@param command integer
---@param options Forwarding?
---@return Forwarded
function sub_devices.send(dut, device, command, options)
  for _ = 1, MOST_BUSY do
    local reply = dut:send(77, sub_devices.request(device, command, options))
    expect(reply, ("command %d for a listed sub-device"):format(command)):succeeds()
    local answer = sub_devices.unpack(reply.data)
    if answer.code ~= BUSY then
      return answer
    end
  end
  skip(("a sub-device stays Busy for command %d"):format(command))
end

---@param dut table
---@param device SubDevice
---@return integer? address at which it is polled; nil if command 75 does not find it
function sub_devices.polling_address(dut, device)
  return dut:fact("polling address of " .. bytes.to_hex(device.address), function()
    if device.revision >= 6 then
      return { sub_devices.send(dut, device, 7).data:byte(1) }
    end
    for address = 0, LAST_HART5_ADDRESS do
      local reply = dut:send(75, bytes { device.card, device.channel, address })
      if reply.ok and reply:slice(9, 3) == device.address:sub(3) then
        return { address }
      end
    end
    return {}
  end)[1]
end

---@param device SubDevice
---@return SubDevice absent one on the same channel that is not there
function sub_devices.absent_beside(device)
  local address = bytes.replace(device.address, 2, bytes.u24(string.unpack(">I3", device.address, 3) ~ 0xA55A00))
  return { card = device.card, channel = device.channel, address = address, revision = device.revision }
end

return sub_devices
