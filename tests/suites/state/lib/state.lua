-- Reads what a test run must leave as it was, without the engine's own list of settings.
local state = {}

-- The command, how many indices it has, and the offset and length of each part that holds settings.
local READS = {
  { 0, 0, 12, 1 }, { 1, 0, 0, 1 }, { 7 }, { 12 }, { 13 }, { 14 }, { 15 }, { 16 }, { 20 }, { 50 }, { 54, 8 }, { 57 },
  { 63, 4 }, { 74, 0, 6, 2 }, { 76 }, { 91, 4 }, { 96, 4 }, { 98, 4 }, { 101, 3 }, { 105, 3 }, { 114, 8 },
  { 115, 2, 7, 40 }, { 512 }, { 520 },
}

function state.read(dut)
  local values = {}
  for _, read in ipairs(READS) do
    local command, indices, offset, length = read[1], read[2] or 0, read[3] or 0, read[4]
    for index = 0, math.max(indices - 1, 0) do
      local reply = dut:send(command, indices > 0 and bytes { index } or nil)
      values[("command %d, index %d"):format(command, index)] = bytes.to_hex(bytes.slice(reply.data, offset, length))
    end
  end
  local short = dut:send(0, nil, { address = "short" })
  values.modes = ("fixed %s, burst %s"):format(short:has_status "loop_current_fixed", short.burst_mode)
  return values
end

return state
