-- Valid requests for the device-specific commands that a profile declares.
local variables = require "variables"

local declared = {}

local function definition(number)
  for _, command in ipairs(profile.commands) do
    if command.number == number then
      return command
    end
  end
end

local function lowest_key(values)
  local lowest
  for key in pairs(values or {}) do
    lowest = math.min(lowest or key, key)
  end
  return lowest
end

local function big_endian(number, length)
  return string.pack(">I" .. length, number)
end

-- The request of a read holds only indices. Each gets the first value that the profile or the device knows.
local function read_request(dut, entry)
  local parts = {}
  for i, field in ipairs(entry:request(dut.revision).fields) do
    local written = definition(entry.number).request[i]
    local first = written.type == "variable" and variables.codes(dut)[1] or lowest_key(written.values)
    first = first or math.tointeger(written.default)
    parts[i] = first and big_endian(first, field.length) or bytes.fill(field.length, 0)
  end
  return bytes(parts)
end

local function shows(dut, read, name)
  for _, field in ipairs(read:response(dut.revision).fields) do
    if field.name == name then
      return true
    end
  end
end

local function present_value(dut, name)
  for _, read in ipairs(catalogue.declared) do
    if read.effect == "read" and shows(dut, read, name) then
      local reply = dut:send(read.number, read_request(dut, read))
      local field = reply.ok and reply:field(name)
      if field then
        return field.bytes
      end
    end
  end
end

---A request that reads, or that writes back what the declared reads show in fields of the same names.
---@param dut table
---@param entry table of `catalogue.declared`
---@return string? data nil for a command that acts, or whose present values cannot be read
function declared.harmless(dut, entry)
  if entry.effect == "read" then
    return read_request(dut, entry)
  end
  local parts = {}
  for i, field in ipairs(entry:request(dut.revision).fields) do
    parts[i] = present_value(dut, field.name)
    if not parts[i] then
      return nil
    end
  end
  return #parts > 0 and bytes(parts) or nil
end

---Runs a step for each declared command that the access level allows and that has a harmless request.
---@param dut table
---@param run fun(entry: table, data: string)
function declared.each(dut, run)
  if #catalogue.declared == 0 then
    skip "the profile declares no device-specific commands"
  end
  for _, entry in ipairs(catalogue.declared) do
    local data = dut:allows(entry.effect) and declared.harmless(dut, entry)
    if data then
      step("command " .. entry.number, function() run(entry, data) end)
    end
  end
end

return declared
