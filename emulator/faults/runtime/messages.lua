-- The byte helpers of faults: the globals `bytes` and `STATUS`, and the methods of a message.
-- Offsets count from 0. Past the end a getter gives nil and a setter does nothing.
-- luacheck: globals bytes STATUS

STATUS = {
  malfunction = 0x80,
  config_changed = 0x40,
  cold_start = 0x20,
  more_status = 0x10,
  loop_fixed = 0x08,
  loop_saturated = 0x04,
  non_pv_out_of_limits = 0x02,
  pv_out_of_limits = 0x01,
}

bytes = setmetatable({}, { __call = function(_, ...) return string.char(...) end })

---@param value number
---@return string
function bytes.float(value) return string.pack(">f", value) end

---@param text string pairs of hex digits, perhaps with spaces
---@return string
function bytes.hex(text)
  return (text:gsub("%s", ""):gsub("..", function(pair) return string.char(tonumber(pair, 16)) end))
end

---@class Message
---@field data string
local Message = {}
Message.__index = Message

---@param at integer
---@param count integer|nil to the end if nil
---@return string|nil
function Message:get(at, count)
  count = count or #self.data - at
  if at < 0 or count < 0 or at + count > #self.data then return nil end
  return self.data:sub(at + 1, at + count)
end

---@param at integer
---@param text string|nil nil, as from a getter past the end, changes nothing
---@return Message
function Message:set(at, text)
  if text and self:get(at, #text) then self.data = self.data:sub(1, at) .. text .. self.data:sub(at + #text + 1) end
  return self
end

for name, size in pairs { u8 = 1, u16 = 2, u24 = 3, u32 = 4 } do
  local format, mask = ">I" .. size, (1 << 8 * size) - 1
  bytes[name] = function(value) return string.pack(format, math.floor(value) & mask) end
  Message[name] = function(self, at)
    local field = self:get(at, size)
    return field and (string.unpack(format, field))
  end
  Message["set_" .. name] = function(self, at, value) return self:set(at, value and bytes[name](value)) end
end

---@param at integer
---@return number|nil
function Message:float(at)
  local field = self:get(at, 4)
  return field and (string.unpack(">f", field))
end

---@param at integer
---@param value number|nil
---@return Message
function Message:set_float(at, value) return self:set(at, value and bytes.float(value)) end

-- Methods that take an offset and an operand, and change the value there.
for name, change in pairs {
  add = { "u8", function(old, amount) return old + amount end },
  set_bits = { "u8", function(old, mask) return old | mask end },
  clear_bits = { "u8", function(old, mask) return old & ~mask end },
  flip_bits = { "u8", function(old, mask) return old ~ mask end },
  add_float = { "float", function(old, amount) return old + amount end },
  scale_float = { "float", function(old, factor) return old * factor end },
} do
  local get, set, combine = Message[change[1]], Message["set_" .. change[1]], change[2]
  Message[name] = function(self, at, operand)
    local old = get(self, at)
    return set(self, at, old and combine(old, operand))
  end
end

---@param at integer
---@param count integer
---@return Message
function Message:reverse(at, count)
  local field = self:get(at, count)
  return self:set(at, field and field:reverse())
end

---@param at integer
---@param other integer
---@param count integer|nil 1 if nil
---@return Message
function Message:swap(at, other, count)
  local first, second = self:get(at, count or 1), self:get(other, count or 1)
  if first and second then self:set(at, second):set(other, first) end
  return self
end

---@param length integer bytes to keep or, if negative, to drop from the end
---@return Message
function Message:cut(length)
  self.data = self.data:sub(1, length < 0 and math.max(#self.data + length, 0) or length)
  return self
end

---@param text string
---@return Message
function Message:append(text)
  self.data = self.data .. text
  return self
end

---@param length integer
---@param byte integer|nil 0 if nil
---@return Message
function Message:pad(length, byte) return self:append(string.char(byte or 0):rep(length - #self.data)) end

---@return integer
function Message:length() return #self.data end

---@return Message
function Message:copy()
  local copy = {}
  for key, value in pairs(self) do copy[key] = value end
  return setmetatable(copy, Message)
end

---@return boolean ok success, or a warning with its data
function Message:ok() return self.code == 0 or #self.data > 0 end

---@param code integer
---@return Message
function Message:fail(code)
  self.code, self.data = code, ""
  return self
end

---@param mask integer
---@return Message
function Message:set_status(mask)
  self.status = self.status | mask
  return self
end

---@param mask integer
---@return Message
function Message:clear_status(mask)
  self.status = self.status & ~mask
  return self
end

return Message
