-- What the HART-IP tests share. Its specification is not at hand: they fail a server only on what
-- independent implementations agree about, and warn about the rest.
local hartip = {
  SPEC = "HCF_SPEC-85",
  RESPONSE = 1, PUBLISH = 2,
  INITIATE = 0, CLOSE = 1, KEEP_ALIVE = 2, TOKEN_PASSING = 3, DIRECT = 4, AUDIT_LOG = 5,
  SUCCESS = 0, ADJUSTED = 8,
  PRIMARY = 1,
  -- How long to wait for an answer that should not come.
  SILENCE_SECONDS = 0.3,
}

local USUAL_INACTIVITY_MS = 30000

---@param extra? table further needs
---@return table needs
function hartip.needs(extra)
  local needs = extra or {}
  needs.link = needs.link or { "hart_ip" }
  return needs
end

---@param dut table
---@return table connection with no session on it yet
function hartip.connect(dut)
  local connection, reason = dut:connect()
  return connection or skip("the server takes no further connection: " .. reason)
end

--- Sends a request, and once more if a datagram may have been lost.
---@param dut table
---@param connection table
---@param parts table
---@return table|nil answer
function hartip.ask(dut, connection, parts)
  local answer = connection:request(parts)
  if answer or dut.link.tcp then return answer end
  return connection:request(parts)
end

---@param answer table|nil
---@return boolean
function hartip.is_success(answer)
  return answer ~= nil and answer.type == hartip.RESPONSE
    and (answer.status == hartip.SUCCESS or answer.status == hartip.ADJUSTED)
end

---@param inactivity_ms? integer
---@return table parts
function hartip.initiate(inactivity_ms)
  return { id = hartip.INITIATE, body = bytes { hartip.PRIMARY, bytes.u32(inactivity_ms or USUAL_INACTIVITY_MS) } }
end

--- Opens a session beside the one that the run uses.
---@param dut table
---@param inactivity_ms? integer
---@return table connection
---@return table answer to the session initiate
function hartip.open(dut, inactivity_ms)
  local connection = hartip.connect(dut)
  local answer = hartip.ask(dut, connection, hartip.initiate(inactivity_ms))
  if not hartip.is_success(answer) then
    local refusal = answer and "status " .. (answer.status or "unreadable") or "no answer"
    skip(("the server opens no further session (%s)"):format(refusal))
  end
  return connection, answer
end

--- Checks the header of the answer to the connection's latest request.
---@param connection table
---@param answer table|nil
---@param id integer
---@param what string
function hartip.expect_response(connection, answer, id, what)
  expect(answer ~= nil and not answer.garbled, what .. " gets a whole message back"):is_true()
  expect(answer.type, what .. ": the message type"):equals(hartip.RESPONSE)
  check(answer.id, what .. ": the message id"):equals(id)
  check(answer.sequence, what .. ": the sequence number"):equals(connection.sequence)
  if check(answer.version, what .. ": the version"):is_one_of(1, 2).ok then
    should(answer.version, what .. ": the version"):equals(connection.version)
  end
  should(answer.reserved, what .. ": the reserved bits of the type"):equals(0)
end

--- A token-passing request. Behind a gateway it goes to the gateway, whose server is being tested.
---@param dut table
---@param command integer
---@param data? string
---@return table parts
function hartip.command(dut, command, data)
  if dut.link.through_gateway then skip "needs the HART-IP server itself as the device" end
  return { id = hartip.TOKEN_PASSING, body = dut:frame(command, data) }
end

---@param dut table
---@param connection table
---@param seconds? number
---@return boolean
function hartip.is_served(dut, connection, seconds)
  local answer = connection:request(hartip.command(dut, 0), seconds)
  return hartip.is_success(answer) and #answer.body > 0
end

return hartip
