-- Puts the readings of different commands in one form, so that `live.agree` can compare them.
local variables = require "variables"

local readings = {}

readings.DYNAMIC = { "pv", "sv", "tv", "qv" }

---@param quantities table<string, number>
---@param name string
---@param units integer
---@param value number
---@return table<string, number> quantities
function readings.add(quantities, name, units, value)
  quantities["the units of " .. name] = units
  quantities["the value of " .. name] = value
  return quantities
end

---@param reply table of command 3, 61 or 110
---@return table<string, number> quantities
function readings.dynamic(reply)
  local quantities = { ["the number of dynamic variables"] = 0 }
  for count, name in ipairs(readings.DYNAMIC) do
    if reply:field(name) and reply.fields[name .. "_units"] ~= 250 then
      readings.add(quantities, "the " .. name:upper(), reply.fields[name .. "_units"], reply.fields[name])
      quantities["the number of dynamic variables"] = count
    end
  end
  return quantities
end

---Reads up to four device variables with command 9, or as `variables.read` does on a HART 5 device.
---@param dut table
---@param codes integer[]
---@param name (fun(slot: integer): string)? by default "variable N"
---@return table<string, number> quantities
function readings.variables(dut, codes, name)
  local quantities = {}
  local slots = dut.revision >= 6 and variables.slots(dut:read(9, bytes(codes))) or {}
  for slot, code in ipairs(codes) do
    local reading = slots[slot] or variables.read(dut, code) or { units = 250, value = 0 / 0 }
    readings.add(quantities, name and name(slot) or "variable " .. code, reading.units, reading.value)
  end
  return quantities
end

---Reads the slots of command 33 or 62, and checks that each has the code that was asked for.
---@param dut table
---@param command integer
---@param codes integer[]
---@param noun string what a code stands for
---@return table<string, number> quantities
function readings.slots(dut, command, codes, noun)
  local reply, quantities = dut:send(command, bytes(codes)), {}
  expect(reply):succeeds()
  for slot, code in ipairs(codes) do
    local at = 6 * (slot - 1)
    expect(reply:u8(at), ("the code in slot %d"):format(slot - 1)):equals(code)
    readings.add(quantities, ("%s %d in slot %d"):format(noun, code, slot - 1), reply:u8(at + 1), reply:float(at + 2))
  end
  return quantities
end

---@param codes integer[]
---@return integer[][] requests of four codes that between them hold every code, and two orders of the first ones
function readings.in_fours(codes)
  local starts, requests = { 2 }, {}
  for start = 1, #codes, 4 do
    starts[#starts + 1] = start
  end
  for i, start in ipairs(starts) do
    requests[i] = {}
    for slot = 1, 4 do
      requests[i][slot] = codes[(start + slot - 2) % #codes + 1]
    end
  end
  return requests
end

---Checks that a float is either a number or exactly the not-a-number that stands for "not used".
---@param judge function
---@param reply table
---@param ... string names of float fields
function readings.check_numbers(judge, reply, ...)
  for _, name in ipairs { ... } do
    local field = reply:field(name)
    if field and field.value ~= field.value then
      judge(field.bytes, name .. ", which is not a number,", "HCF_SPEC-99 5.3.5"):equals(bytes.NOT_USED)
    elseif field then
      judge(math.abs(field.value) < math.huge, name .. " is finite"):is_true()
    end
  end
end

---Runs a step for each of the device's own variables, and skips if it shows none.
---@param dut table
---@param run fun(variable: table)
function readings.for_each_variable(dut, run)
  local list = variables.list(dut)
  if #list == 0 then
    skip "the device shows no device variables"
  end
  for _, variable in ipairs(list) do
    step("variable " .. variable.code, function() run(variable) end)
  end
end

return readings
