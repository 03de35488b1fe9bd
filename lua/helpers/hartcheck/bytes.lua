-- Builds the HART data types as strings of bytes.
local native = require "hartcheck.native"

local bytes = { NOT_USED = "\x7F\xA0\x00\x00" }

local TICKS_PER_SECOND = 32000

setmetatable(bytes, {
  ---@param parts (integer|string)[] numbers are one byte each
  ---@return string
  __call = function(_, parts)
    local joined = {}
    for i = 1, #parts do
      local part = parts[i]
      joined[i] = type(part) == "string" and part or string.char(part)
    end
    return table.concat(joined)
  end,
})

---@param value integer
---@return string
function bytes.u16(value) return string.pack(">I2", value) end

---@param value integer
---@return string
function bytes.u24(value) return string.pack(">I3", value) end

---@param value integer
---@return string
function bytes.u32(value) return string.pack(">I4", value) end

---@param value number any NaN becomes the "not used" one
---@return string
function bytes.float(value) return value ~= value and bytes.NOT_USED or string.pack(">f", value) end

---@param text string
---@param size integer in bytes
---@return string
function bytes.packed(text, size) return native.pack_text("packed", text, size) end

---@param text string UTF-8
---@param size integer
---@return string
function bytes.latin1(text, size) return native.pack_text("latin1", text, size) end

---@param year integer in full
---@param month integer
---@param day integer
---@return string
function bytes.date(year, month, day) return string.char(day, month, year - 1900) end

---@param seconds number
---@return string
function bytes.time(seconds) return bytes.u32(math.floor(seconds * TICKS_PER_SECOND + 0.5)) end

---@param count integer
---@param byte? integer 0 by default
---@return string
function bytes.fill(count, byte) return string.char(byte or 0):rep(count) end

---@param text string pairs of hex digits, with or without spaces
---@return string
function bytes.from_hex(text)
  local digits = text:gsub("%s", "")
  if #digits % 2 ~= 0 or digits:find("%X") then
    error(("'%s' is not pairs of hex digits"):format(text), 2)
  end
  return (digits:gsub("..", function(pair) return string.char(tonumber(pair, 16)) end))
end

---@param data string
---@return string
function bytes.to_hex(data)
  return (data:gsub(".", function(byte) return ("%02x "):format(byte:byte()) end):sub(1, -2))
end

---@param data string
---@param offset integer from 0
---@param count? integer the rest by default
---@return string
function bytes.slice(data, offset, count) return data:sub(offset + 1, count and offset + count or -1) end

---@param data string
---@param offset integer from 0
---@param new string|integer
---@return string
function bytes.replace(data, offset, new)
  new = bytes { new }
  return data:sub(1, offset) .. new .. data:sub(offset + #new + 1)
end

return bytes
