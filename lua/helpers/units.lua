-- Converts between the engineering units of common table 2.
local units = {}

units.MILLIAMPERES, units.VOLTS = 39, 58

-- How far a device's conversion may be from ours: makers differ on the density of water and mercury.
units.ACCURACY = 0.003

local GALLON, CUBIC_FOOT, POUND = 3.785412e-3, 0.02831685, 0.4535924

-- Each entry is a code, its size in the family's base unit, and perhaps its zero. The most widely used come first.
local FAMILIES = {
  pressure = {
    { 12, 1e3 }, { 6, 6894.757 }, { 7, 1e5 }, { 8, 100 }, { 237, 1e6 }, { 11, 1 }, { 1, 248.641 }, { 2, 3386.389 },
    { 3, 2983.69 }, { 4, 9.78902 }, { 5, 133.3224 }, { 9, 98.0665 }, { 10, 98066.5 }, { 13, 133.3224 },
    { 14, 101325 }, { 145, 248.843 }, { 238, 249.082 }, { 239, 9.80638 },
  },
  temperature = { { 32, 1, 273.15 }, { 33, 5 / 9, 459.67 * 5 / 9 }, { 35, 1 }, { 34, 5 / 9 } },
  length = { { 45, 1 }, { 44, 0.3048 }, { 49, 1e-3 }, { 47, 0.0254 }, { 48, 0.01 } },
  velocity = { { 21, 1 }, { 20, 0.3048 }, { 114, 0.0254 }, { 115, 0.0254 / 60 }, { 116, 0.3048 / 60 } },
  volume = { { 43, 1 }, { 41, 1e-3 }, { 40, GALLON }, { 112, CUBIC_FOOT }, { 46, 42 * GALLON }, { 236, 0.1 } },
  volume_flow = {
    { 19, 1 / 3600 }, { 17, 1e-3 / 60 }, { 16, GALLON / 60 }, { 24, 1e-3 }, { 138, 1e-3 / 3600 }, { 28, 1 },
    { 131, 1 / 60 }, { 29, 1 / 86400 }, { 22, GALLON }, { 136, GALLON / 3600 }, { 15, CUBIC_FOOT / 60 },
    { 26, CUBIC_FOOT }, { 130, CUBIC_FOOT / 3600 },
  },
  mass = { { 61, 1 }, { 63, POUND }, { 60, 1e-3 }, { 62, 1e3 } },
  mass_flow = {
    { 75, 1 / 3600 }, { 73, 1 }, { 82, POUND / 3600 }, { 74, 1 / 60 }, { 78, 1e3 / 3600 }, { 70, 1e-3 },
    { 80, POUND }, { 81, POUND / 60 }, { 76, 1 / 86400 },
  },
  density = { { 92, 1 }, { 91, 1e3 }, { 94, POUND / CUBIC_FOOT }, { 96, 1e3 }, { 97, 1 }, { 95, 1e3 } },
  voltage = { { 58, 1 }, { 36, 1e-3 } },
  resistance = { { 37, 1 }, { 163, 1e3 } },
  time = { { 51, 1 }, { 50, 60 }, { 52, 3600 }, { 53, 86400 } },
}

local MOST_OFFERED = 5

local by_code = {}
for _, family in pairs(FAMILIES) do
  for _, unit in ipairs(family) do
    by_code[unit[1]] = { family = family, size = unit[2], zero = unit[3] or 0 }
  end
end

---@param value number
---@param from integer units code
---@param to integer units code
---@return number? value nil if the two are not known to measure the same thing
function units.convert(value, from, to)
  if from == to then
    return value
  end
  local source, target = by_code[from], by_code[to]
  if source and target and source.family == target.family then
    return (value * source.size + source.zero - target.zero) / target.size
  end
end

---As `units.convert`, for a difference such as a span.
---@param difference number
---@param from integer
---@param to integer
---@return number?
function units.convert_span(difference, from, to)
  local zero = units.convert(0, from, to)
  return zero and units.convert(difference, from, to) - zero
end

---@param code integer
---@return integer[] codes of other units of the same quantity that a device is likely to have
function units.others(code)
  local others = {}
  for _, unit in ipairs(by_code[code] and by_code[code].family or {}) do
    if unit[1] ~= code and #others < MOST_OFFERED then
      others[#others + 1] = unit[1]
    end
  end
  return others
end

return units
