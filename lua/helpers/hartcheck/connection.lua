-- A further connection to a HART-IP server, on which a test sends messages as it likes.
local conversation = require "hartcheck.conversation"
local native = require "hartcheck.native"

local Connection = {}
Connection.__index = Connection

local HEADER = ">BBBBI2I2"
local HEADER_LENGTH = 8
local LONGEST_WAIT_SECONDS = 10
local RESPONSE, PUBLISH = 1, 2

---@param parts { id: integer, body: string?, type: integer?, version: integer?, sequence: integer? }
---@return string message
function Connection:message(parts)
  local body = parts.body or ""
  self.sequence = parts.sequence or (self.sequence + 1) & 0xFFFF
  self.settled[self.sequence] = nil
  return HEADER:pack(parts.version or self.version, parts.type or 0, parts.id, 0, self.sequence, HEADER_LENGTH + #body)
    .. body
end

---@param data string sent as one write or datagram
function Connection:write(data)
  local result, reason = native.send_message(self.session, data)
  self.closed = result == "lost"
  if not self.closed then conversation.go_on_after(result, reason) end
end

---@param seconds? number the link's own time limit by default
---@return table|nil message nil after silence, or once the server has closed the connection
function Connection:receive(seconds)
  if self.closed then return nil end
  local result, reason, message = native.receive_message(self.session, seconds or 0)
  self.closed = result == "lost"
  if not self.closed then conversation.go_on_after(result, reason) end
  return message
end

-- A network may repeat a datagram, or deliver one that was given up on.
local function is_stale(connection, message)
  return connection.is_udp and message.type == RESPONSE and connection.settled[message.sequence]
end

---@param seconds? number
---@return table|nil message the next one that is neither a publish nor a late or repeated datagram
function Connection:answer(seconds)
  local deadline = native.now() + (seconds or LONGEST_WAIT_SECONDS)
  local message = self:receive(seconds)
  while message and (message.type == PUBLISH or is_stale(self, message)) do
    -- Publishes may never stop; those that piled up while we were held up get a moment more.
    message = native.now() < deadline + 1 and self:receive(seconds) or nil
  end
  self.settled[message and message.sequence or self.sequence] = true
  return message
end

---@param parts table as for `message`
---@param seconds? number
---@return table|nil answer
function Connection:request(parts, seconds)
  self:write(self:message(parts))
  return self:answer(seconds)
end

---@param politely? boolean with a session close message first
function Connection:close(politely)
  native.close_session(self.session, politely or false)
  self.closed = true
end

return {
  ---@param is_udp boolean
  ---@return table|nil connection
  ---@return string|nil reason why the server did not accept it
  open = function(is_udp)
    local session, version = native.open_session()
    if not session then return nil, version end
    local connection = { session = session, version = version, sequence = 0, is_udp = is_udp, settled = {} }
    return setmetatable(connection, Connection)
  end,
}
