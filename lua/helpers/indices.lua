-- The values that the index of an indexed command can take on this device.
local variables = require "variables"

local indices = {}

-- An I/O system may have hundreds of burst messages. The first ones and the last stand for all.
local MOST_TRIED = 8

local function counted_by(command, count_at)
  return function(dut)
    local reply = dut.revision >= 7 and dut:supports(command) and dut:send(command, bytes { 0 })
    local count = reply and reply.ok and math.max(reply:u8(count_at), 1) or 1
    local list = {}
    for index = 0, math.min(count, MOST_TRIED) - 1 do
      list[index + 1] = index
    end
    list[#list] = count - 1
    return list
  end
end

local FINDERS = {
  variable = variables.codes,
  channel = variables.channels,
  message = counted_by(105, 11),
  event = counted_by(115, 1),
  trend = counted_by(91, 1),
  action = counted_by(96, 1),
}

---@alias IndexKind "variable"|"channel"|"message"|"event"|"trend"|"action"

---@param dut table
---@param kind IndexKind
---@return integer[] indices that exist, rising
function indices.present(dut, kind)
  return dut:fact("indices of " .. kind, FINDERS[kind])
end

---@param dut table
---@param kind IndexKind
---@return integer index the first one past those that exist
function indices.absent(dut, kind)
  if kind == "variable" then
    return variables.absent(dut)
  end
  local present = indices.present(dut, kind)
  return present[#present] + 1
end

return indices
