-- Compares and shows the values that checks are about.
local bytes = require "hartcheck.bytes"

local values = {}

local DEFAULT_TOLERANCE = 1e-4
-- Keeps the default tolerance above zero for a value of zero.
local SMALLEST_TOLERANCE = 1e-6

local Near = {}

---@param value number
---@param tolerance? number absolute; by default 1 part in 10,000
---@return table
function values.near(value, tolerance)
  tolerance = tolerance or math.max(math.abs(value) * DEFAULT_TOLERANCE, SMALLEST_TOLERANCE)
  return setmetatable({ value = value, tolerance = tolerance }, Near)
end

local function numbers_match(actual, wanted)
  if math.type(actual) == "integer" and math.type(wanted) == "integer" then return actual == wanted end
  return actual == wanted or bytes.float(actual) == bytes.float(wanted)
end

local function tables_match(actual, wanted)
  for key, value in pairs(wanted) do
    if not values.match(actual[key], value) then return false end
  end
  for key in pairs(actual) do
    if wanted[key] == nil then return false end
  end
  return true
end

---@param actual any
---@param wanted any
---@return boolean
function values.match(actual, wanted)
  if getmetatable(wanted) == Near then
    return type(actual) == "number"
      and (numbers_match(actual, wanted.value) or math.abs(actual - wanted.value) <= wanted.tolerance)
  end
  if type(actual) ~= type(wanted) then return false end
  if type(actual) == "number" then return numbers_match(actual, wanted) end
  if type(actual) == "table" then return tables_match(actual, wanted) end
  return actual == wanted
end

---@param data string
---@return string
function values.show_bytes(data)
  return #data == 0 and "no bytes" or bytes.to_hex(data)
end

local function show_table(value)
  local parts = {}
  for key, item in pairs(value) do
    if math.type(key) ~= "integer" or key < 1 or key > #value then
      parts[#parts + 1] = ("%s = %s"):format(key, values.show(item))
    end
  end
  table.sort(parts)
  for i = 1, #value do table.insert(parts, i, values.show(value[i])) end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

---@param value any
---@return string
function values.show(value)
  if getmetatable(value) == Near then
    return ("%s within %.3g"):format(values.show(value.value), value.tolerance)
  elseif math.type(value) == "float" then
    return value ~= value and "NaN" or ("%.8g"):format(value)
  elseif type(value) == "string" then
    local is_text = utf8.len(value) and not value:find("%c")
    return is_text and '"' .. value .. '"' or bytes.to_hex(value)
  elseif type(value) == "table" then
    return show_table(value)
  end
  return value == nil and "nothing" or tostring(value)
end

---@param choices any[]
---@param show? fun(value: any): string
---@return string text such as "1, 2 or 3"
function values.show_choices(choices, show)
  local parts = {}
  for i, choice in ipairs(choices) do parts[i] = (show or values.show)(choice) end
  local last = table.remove(parts) or "nothing"
  return #parts == 0 and last or table.concat(parts, ", ") .. " or " .. last
end

return values
