-- Finds a transducer trim that the device should accept with the process as it is.
local process = require "process"
local units = require "units"
local variables = require "variables"

local trims = {}

trims.LOWER, trims.UPPER, trims.BOTH = 1, 2, 3
-- The codes with which a device says that the process does not suit the trim.
trims.EXCUSED = { 9, 10, 11, 13 }

---@class TrimPoint
---@field code integer of the variable
---@field point integer `trims.LOWER` or `trims.UPPER`
---@field units integer
---@field least number
---@field most number
---@field is_single boolean the variable has no other point
---@field span number the scale of the variable

---@param dut table
---@param code integer
---@return TrimPoint[] points of the variable, the lower first
function trims.points(dut, code)
  return dut:fact("trim points of " .. code, function()
    local reply, points = dut:send(81, bytes { code }), {}
    local fields = reply.ok and reply.fields or { trim_points = 0 }
    for _, point in ipairs { trims.LOWER, trims.UPPER } do
      if fields.trim_points & point ~= 0 then
        local is_single = fields.trim_points == point
        -- The limits of a single point stand in the place of the lower one.
        local in_lower = point == trims.LOWER or is_single and process.is_finite(fields.min_lower_trim)
        local least, most = reply:float(in_lower and 3 or 11), reply:float(in_lower and 7 or 15)
        points[#points + 1] =
          { code = code, point = point, units = fields.units, least = least, most = most, is_single = is_single }
      end
    end
    for _, point in ipairs(points) do
      point.span = points[#points].most - points[1].least
    end
    return points
  end)
end

---@param dut table
---@param point TrimPoint
---@return number value of the variable in the units of the point; NaN if it has none
function trims.value(dut, point)
  local reading = variables.read(dut, point.code)
  return reading and units.convert(reading.value, reading.units, point.units) or 0 / 0
end

---@param point TrimPoint
---@param value number
---@return string request of command 82
function trims.request(point, value)
  return bytes { point.code, point.point, point.units, bytes.float(value) }
end

---@param dut table
---@param offset number as a part of the variable's span
---@param most integer? how many to find
---@return { point: TrimPoint, value: number }[] trims that move a variable by this much and keep within its guidelines
function trims.possible(dut, offset, most)
  local found = {}
  for _, code in ipairs(variables.codes(dut)) do
    for _, point in ipairs(#found ~= most and trims.points(dut, code) or {}) do
      local value = trims.value(dut, point) + offset * point.span
      if value >= point.least and value <= point.most then
        found[#found + 1] = { point = point, value = value }
        break
      end
    end
  end
  return found
end

return trims
