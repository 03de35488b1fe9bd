-- Forces device variables with command 79.
local process = require "process"
local variables = require "variables"
local writes = require "writes"

local forcing = {}

-- The codes with which a device says that a variable cannot be forced.
forcing.EXCUSED = { 2, 19 }

local UPDATE_FAILURE = 8

---@param dut table
---@param variable table of `variables.list`
---@return number value
function forcing.value(dut, variable)
  return dut:read(9, bytes { variable.code }).fields.slot0_value
end

---@param dut table
---@param variable table of `variables.list`
---@return string request that forces it to a value within its limits, and well away from the present one
---@return number value
---@return number tolerance for the device's rounding
---@return boolean is_stale whether the variable gives Update Failure as it is
function forcing.request(dut, variable)
  local reply = dut:read(9, bytes { variable.code })
  local now = reply.fields.slot0_value
  local span = variable.upper_limit and variable.upper_limit - variable.lower_limit
  local value
  if process.is_finite(span) and span > 0 then
    value = variable.lower_limit + span * (now - variable.lower_limit > span / 2 and 0.2345 or 0.7654)
  else
    now = process.is_finite(now) and now or 0
    span = math.max(math.abs(now), 1)
    value = now + 0.2345 * span
  end
  return process.force_request(variable.code, variable.units, value), value, 0.005 * span, reply.code == UPDATE_FAILURE
end

---@class Forced
---@field variable table
---@field value number
---@field was_stale boolean it gave Update Failure before it was forced

---Forces the first variable that allows it, or skips.
---@param dut table
---@return Forced
function forcing.force_one(dut)
  for _, variable in ipairs(variables.list(dut)) do
    local request, _, _, was_stale = forcing.request(dut, variable)
    local reply = writes.offer(dut, 79, request, forcing.EXCUSED)
    if reply then
      return { variable = variable, value = reply.fields.value, was_stale = was_stale }
    end
  end
  skip "no variable can be forced"
end

---Checks that a variable is no longer forced.
---@param dut table
---@param forced Forced
function forcing.check_free(dut, forced)
  local reply
  -- The first fresh value may take an update period to come.
  for _ = 1, 10 do
    reply = dut:read(9, bytes { forced.variable.code })
    if (forced.was_stale or reply.code ~= UPDATE_FAILURE) and reply.fields.slot0_value ~= forced.value then
      break
    end
    dut:wait(0.5)
  end
  if not forced.was_stale then
    check(reply.code, "the response code of a variable that is not forced"):differs_from(UPDATE_FAILURE)
  end
  -- A setpoint, which the device does not work out by itself, stays where it was put.
  local judge = process.is_actuator(dut) and should or check
  judge(reply.fields.slot0_value, "the value of a variable that is not forced"):differs_from(forced.value)
end

return forcing
