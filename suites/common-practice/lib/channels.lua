-- Reads and fixes analog channels. Channel n carries dynamic variable n, and channel 0 is the loop current.
local process = require "process"
local units = require "units"
local variables = require "variables"
local writes = require "writes"

local channels = {}

local LINEAR, NOT_ACTIVE = 0, 11
local FIXED_AT, SATURATED_AT = 13, 10
-- In percent of range: devices work these out in steps of their converter.
local TOLERANCE = 0.2

---@param dut table
---@param run fun(channel: integer)
function channels.for_each(dut, run)
  for _, channel in ipairs(variables.channels(dut)) do
    step("channel " .. channel, function() run(channel) end)
  end
end

---@param dut table
---@param channel integer
---@return Range endpoints
function channels.endpoints(dut, channel)
  return dut:fact("endpoints of channel " .. channel, function()
    if channel == 0 and not dut:supports(70) then
      return process.signal(dut)
    end
    return process.unpack_range(dut:read(70, bytes { channel }):slice(1, 9))
  end)
end

---@param dut table
---@param channel integer
---@return Range range of its variable
function channels.range(dut, channel)
  return process.unpack_range(dut:read(63, bytes { channel }):slice(3, 9))
end

---@param dut table
---@param channel integer
---@return Range limits as `process.usable_limits`
function channels.limits(dut, channel)
  local mapping = process.usual_mapping(dut)
  local information = mapping and mapping[channel + 1] and variables.information(dut, mapping[channel + 1])
  local transducer = information
    and { units = information.units, upper = information.upper_limit, lower = information.lower_limit }
  return process.usable_limits(transducer, information and information.minimum_span, channels.range(dut, channel))
end

-- No test of this suite changes it.
local function loop_is_active(dut)
  return dut:fact("the loop current is active", function() return { process.loop_is_active(dut) } end)[1]
end

local function excused(dut)
  return loop_is_active(dut) and {} or { NOT_ACTIVE }
end

---Fixes the loop current with command 40.
---@param dut table
---@param level number
---@return table reply
function channels.fix_loop(dut, level)
  return writes.send(dut, 40, bytes.float(level), excused(dut))
end

---@param dut table
---@param channel integer
---@param level number
---@return string request of command 66, 67 or 68
function channels.request(dut, channel, level)
  return bytes { channel, channels.endpoints(dut, channel).units, bytes.float(level) }
end

---Fixes a channel with command 66.
---@param dut table
---@param channel integer
---@param level number
---@return table reply
function channels.fix(dut, channel, level)
  return writes.send(dut, 66, channels.request(dut, channel, level), excused(dut))
end

-- The flags of channel 0 are in the device status, which any answer has; command 48 has those of the others.
local function read_flags(dut, channel)
  return dut:read(channel > 0 and dut.revision >= 7 and 48 or 1)
end

local function has_flag(reply, channel, status_name, offset)
  if channel == 0 then
    return reply:has_status(status_name)
  end
  local byte = reply.command == 48 and reply.data:byte(offset + 1) or nil
  return byte and byte & 1 << (channel - 1) ~= 0
end

---@param dut table
---@param channel integer
---@return boolean? fixed nil if the device does not show it
function channels.is_fixed(dut, channel)
  return has_flag(read_flags(dut, channel), channel, "loop_current_fixed", FIXED_AT)
end

---@class Signal
---@field read fun(): number, number the level and the percent of range
---@field endpoints Range
---@field range Range
---@field is_linear boolean
---@field is_input boolean

---@param dut table
---@return Signal loop as commands 2 and 15 show it
function channels.loop(dut)
  local information = dut:read(15)
  return {
    channel = 0,
    read = function()
      local fields = dut:read(2).fields
      return fields.loop_current, fields.percent_of_range
    end,
    endpoints = process.signal(dut),
    range = process.unpack_range(information:slice(2, 9)),
    is_linear = information.fields.transfer_function == LINEAR,
    is_input = process.is_actuator(dut),
  }
end

---@param dut table
---@param channel integer
---@return Signal signal as commands 60, 63 and 70 show it
function channels.signal(dut, channel)
  local information = dut:read(63, bytes { channel })
  return {
    channel = channel,
    read = function()
      local fields = dut:read(60, bytes { channel }).fields
      return fields.level, fields.percent_of_range
    end,
    endpoints = channels.endpoints(dut, channel),
    range = process.unpack_range(information:slice(3, 9)),
    is_linear = information.fields.transfer_function == LINEAR,
    is_input = (information.data:byte(17) or 0) & 0x01 ~= 0,
  }
end

local function percent_of(value, range)
  return 100 * (value - range.lower) / (range.upper - range.lower)
end

---Checks that the percent of range of a linear output is where its variable lies in the range.
---@param dut table
---@param signal Signal
function channels.check_percent(dut, signal)
  local function from_variable()
    local variable = variables.dynamic(dut:read(3))[signal.channel + 1]
    local value = variable and units.convert(variable.value, variable.units, signal.range.units)
    if not process.is_finite(value) then
      skip "the variable has no value in the units of its range"
    end
    return percent_of(value, signal.range)
  end
  if signal.is_linear and not signal.is_input then
    process.check_settles(dut, check, "the percent of range", function() return select(2, signal.read()) end,
      from_variable, TOLERANCE)
  end
end

---Checks that the level and the percent of range go together, unless something holds the level.
---@param dut table
---@param signal Signal
function channels.check_level(dut, signal)
  local flags = read_flags(dut, signal.channel)
  local is_held = flags:has_status "malfunction" or not loop_is_active(dut)
    or has_flag(flags, signal.channel, "loop_current_fixed", FIXED_AT)
    or has_flag(flags, signal.channel, "loop_current_saturated", SATURATED_AT)
  if signal.is_linear and not is_held then
    process.check_settles(dut, check, "the level less the percent of range, in percent", function()
      local level, percent = signal.read()
      -- Outside its range the level may have stopped at a limit that the device does not flag.
      return math.min(math.max(percent_of(level, signal.endpoints), 0), 100) - math.min(math.max(percent, 0), 100)
    end, 0, TOLERANCE)
  end
end

return channels
