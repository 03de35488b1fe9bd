-- An answer, a burst frame, or the lack of one.
local native = require "hartcheck.native"
local outcome = require "hartcheck.outcome"

local Reply = {}

local STATUS_BITS = {
  malfunction = 0x80,
  configuration_changed = 0x40,
  cold_start = 0x20,
  more_status_available = 0x10,
  loop_current_fixed = 0x08,
  loop_current_saturated = 0x04,
  non_pv_out_of_limits = 0x02,
  pv_out_of_limits = 0x01,
}

---@param command integer
---@param code integer
---@return string text such as "5 (Too Few Data Bytes Received)"
local function show_code(command, code)
  local meaning = native.code_meaning(command, code)
  return meaning and ("%d (%s)"):format(code, meaning) or tostring(code)
end

---@return string text what came, for a message
function Reply:describe()
  if self.silent then return "no answer" end
  if self.garbled then return "a damaged answer" end
  if self.communication_error then return ("communication error 0x%02X"):format(self.communication_error) end
  return self.code and "response code " .. show_code(self.command, self.code) or "an answer without status bytes"
end

local function fail_for_lack_of(reply, what)
  outcome.record("fail", {
    message = ("command %d: the answer lacks %s"):format(reply.command, what),
    expected = "an answer with " .. what,
    actual = reply.ok and #reply.data .. " data bytes" or reply:describe(),
    exchange = reply.exchange,
  })
  outcome.leave("stop")
end

---@param name string
---@return { value: any, offset: integer, length: integer, bytes: string }|nil
function Reply:field(name)
  self.decoded = self.decoded or (self.ok and native.decode(self.frame) or {})
  if not self.decoded[name] and not native.has_field(self.command, name) and self.command == self.asked then
    error(("the answer to command %d has no field named '%s'"):format(self.command, name), 0)
  end
  return self.decoded[name]
end

---@param offset integer from 0
---@param count? integer the rest by default
---@return string
function Reply:slice(offset, count)
  local last = offset + (count or 0)
  if last > #self.data then fail_for_lack_of(self, "byte " .. last - 1) end
  return self.data:sub(offset + 1, count and last or -1)
end

for name, format in pairs { u8 = ">I1", u16 = ">I2", u24 = ">I3", u32 = ">I4", float = ">f" } do
  ---@param offset integer from 0
  ---@return number
  Reply[name] = function(self, offset)
    return (string.unpack(format, self:slice(offset, string.packsize(format))))
  end
end

---@param name string
---@return boolean
function Reply:has_status(name)
  local bit = STATUS_BITS[name] or error(("'%s' is not a device status bit"):format(name), 0)
  if not self.code then fail_for_lack_of(self, "a device status") end
  return self.status & bit ~= 0
end

local function fields_of(reply)
  return setmetatable({}, {
    __index = function(_, name)
      return (reply:field(name) or fail_for_lack_of(reply, "the field " .. name)).value
    end,
    __pairs = function()
      local all = {}
      for name, field in pairs(reply.ok and native.decode(reply.frame) or {}) do all[name] = field.value end
      return next, all
    end,
  })
end

-- Any other name is a slip, which as nil would be held against the device.
local MAY_BE_NIL = {
  code = true, status = true, communication_error = true, warning = true,
  delimiter = true, address = true, long_address = true, master = true, burst_mode = true, extended = true,
  byte_count = true, checksum_ok = true, request_time = true, response_time = true,
  decoded = true, was_checked = true,
}

local metatable = {
  __index = function(reply, key)
    if key == "fields" then return fields_of(reply) end
    if Reply[key] or MAY_BE_NIL[key] or type(key) ~= "string" then return Reply[key] end
    local hint = native.has_field(reply.command, key) and ("; write reply.fields.%s"):format(key) or ""
    error(("a reply has no member '%s'%s"):format(key, hint), 0)
  end,
}

return {
  show_code = show_code,
  ---@param members table as the engine gives them
  ---@return table reply
  new = function(members) return setmetatable(members, metatable) end,
  ---@param value any
  ---@return boolean
  is_reply = function(value) return getmetatable(value) == metatable end,
}
