-- The percent of range, worked out from other commands.
local live = require "live"
local process = require "process"
local units = require "units"

local percent = {}

local MILLIAMPS, LINEAR, NOT_USED = 39, 0, 250
local TOLERANCE = 0.05

local function percent_between(value, lower, upper)
  return 100 * (value - lower) / (upper - lower)
end

-- Returns a function that works the percent out from other commands.
local function expected_percent(dut, range)
  if process.is_actuator(dut) then
    local signal = range.units == MILLIAMPS and range or process.signal(dut)
    return function() return percent_between(dut:read(3).fields.loop_current, signal.lower, signal.upper) end
  end
  return function()
    local fields = dut:read(1).fields
    local pv = units.convert(fields.pv, fields.pv_units, range.units) or skip "the PV and its range differ in units"
    return percent_between(pv, range.lower, range.upper)
  end
end

---Checks the percent of command 2 against the PV and its range, or against an actuator's loop current.
---@param dut table
---@param options table? of `dut:send`, for command 2
function percent.check(dut, options)
  local range = dut:read(15).fields
  if not (process.is_finite(range.upper) and process.is_finite(range.lower)) then
    skip "command 15 gives no range"
  elseif range.transfer_function ~= LINEAR and range.transfer_function < NOT_USED then
    skip "the transfer function is not linear"
  end
  local expected = expected_percent(dut, range)
  -- An actuator may be ranged for a part of the current without saying so in command 15.
  local judge = (range.units == MILLIAMPS or not process.is_actuator(dut)) and check or should
  live.agree(judge, function() return { ["the percent of range"] = expected() } end,
    function() return { ["the percent of range"] = dut:read(2, nil, options).fields.percent_of_range } end, TOLERANCE)
end

return percent
