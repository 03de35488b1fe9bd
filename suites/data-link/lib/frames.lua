-- What the data link tests share. Offsets count from the delimiter of a long frame.
local frames = {
  DELIMITER = 0,
  ADDRESS = 1,
  COMMAND = 6,
  BYTE_COUNT = 7,
  DATA = 8,
  CHARACTER_SECONDS = 11 / 1200,
  SPEC = "HCF_SPEC-81",
  -- Command 1 ignores request bytes, so these give it a data field to damage.
  FILLER = "\x55\x55\x55",
}

--- Sends a request that no device should answer.
---@param dut table
---@param command integer
---@param data? string
---@param options table
---@return table reply
function frames.provoke(dut, command, data, options)
  options.may_be_silent = true
  return dut:exchange(command, data, options)
end

--- The data link rules are stated for the wire. A HART-IP server is only expected to follow them.
---@param dut table
---@return function flavour check or should
function frames.flavour(dut)
  return dut.link.wire and check or should
end

---@param dut table
---@param reply table
---@return boolean
function frames.is_own_identity(dut, reply)
  local function unique_part(data) return bytes.slice(data, 1, 2) .. bytes.slice(data, 9, 3) end
  return reply.ok and unique_part(reply.data) == unique_part(dut.identity.data)
end

--- The receiver has to be ready again after whatever came before.
---@param dut table
function frames.check_recovery(dut)
  check(dut:send(0), "the next sound request"):succeeds()
end

return frames
