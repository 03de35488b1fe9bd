-- Sets up burst messages and hears them, on the wire and as HART-IP publishes.
local indices = require "indices"
local writes = require "writes"

local burst = {}

burst.OFF, burst.ON_TOKEN_PASSING, burst.ON_HART_IP = 0, 1, 4
burst.CONTINUOUS, burst.WINDOW, burst.RISING, burst.FALLING = 0, 1, 2, 3
burst.NOT_USED = 250
burst.HOUR = 3600
-- The shortest period that every physical layer allows.
burst.FAST = 0.5

local TICKS_PER_SECOND = 32000
local INVALID_SELECTION, INSUFFICIENT_BANDWIDTH = 2, 9
local AGGREGATED = 78
local SHORT_PERIODS = { 0.1, 0.25, 0.5, 1, 2, 4, 8, 16, 32 }
-- Time for a message to get its turn on a loop that two masters also use.
local TURN_SECONDS = 3
local NOT_PASSED_ON = "the HART-IP server does not pass on the bursts of the device; run this test on the loop"

---@param ticks integer of 1/32 ms
---@return number seconds
function burst.seconds(ticks)
  return ticks / TICKS_PER_SECOND
end

---@param dut table
---@param seconds number
---@return boolean whether HCF_SPEC-151 6.9.2 allows this period on the device's physical layer
function burst.is_allowed_period(dut, seconds)
  local identity = dut.identity
  local is_fsk_only = identity:u8(7) & 0x07 <= 1 and identity:u8(8) & 0xC8 == 0
  if is_fsk_only and dut.link.wire and seconds < burst.FAST then
    return false
  end
  for _, period in ipairs(SHORT_PERIODS) do
    if seconds == period then
      return true
    end
  end
  -- HART-IP devices, which came after the table, also publish 20 times a second.
  return seconds >= 60 and seconds <= burst.HOUR or seconds == 0.05 and not is_fsk_only
end

---@class BurstConfiguration
---@field control integer
---@field command integer
---@field slots string
---@field message integer? this and the rest are new in HART 7
---@field count integer?
---@field period number?
---@field maximum number?
---@field trigger { mode: integer, classification: integer, units: integer, level: number }?

---@param dut table
---@param message integer
---@return BurstConfiguration configuration, table reply
function burst.configuration(dut, message)
  if dut.revision < 7 then
    local reply = dut:read(105)
    return { control = reply:u8(0), command = reply:u8(1), slots = reply:slice(2, 4) }, reply
  end
  local reply = dut:read(105, bytes { message })
  return {
    control = reply:u8(0),
    slots = reply:slice(2, 8),
    message = reply:u8(10),
    count = reply:u8(11),
    command = reply:u16(12),
    period = burst.seconds(reply:u32(14)),
    maximum = burst.seconds(reply:u32(18)),
    trigger = { mode = reply:u8(22), classification = reply:u8(23), units = reply:u8(24), level = reply:float(25) },
  }, reply
end

---@param dut table
---@param message integer
---@return string number as it ends the requests of commands 107 to 109: empty before HART 7
local function numbered(dut, message)
  return dut.revision >= 7 and bytes { message } or ""
end

---@param dut table
---@param codes integer[]
---@return string slots as in command 107, with the rest not used
function burst.slots(dut, codes)
  local count = dut.revision >= 7 and 8 or 4
  return (bytes(codes) .. bytes.fill(count, burst.NOT_USED)):sub(1, count)
end

---@param dut table
---@param message integer
---@param command integer
---@param excused integer[]?
---@return table reply
function burst.set_command(dut, message, command, excused)
  local number = dut.revision >= 7 and bytes.u16(command) or bytes { command }
  return writes.send(dut, 108, number .. numbered(dut, message), excused)
end

---@param dut table
---@param message integer
---@param codes integer[]
---@return table reply
function burst.set_variables(dut, message, codes)
  return writes.send(dut, 107, burst.slots(dut, codes) .. numbered(dut, message))
end

---@param message integer
---@param trigger { mode: integer, classification: integer, units: integer, level: number }
---@return string request of command 104
function burst.trigger_request(message, trigger)
  return bytes { message, trigger.mode, trigger.classification, trigger.units, bytes.float(trigger.level) }
end

---@param dut table
---@return { mode: integer, classification: integer, units: integer, level: number } trigger continuous, on the PV
function burst.pv_trigger(dut)
  local pv = dut:fact("source of a trigger on the PV", function()
    return { classification = dut:read(8).fields.pv_classification, units = dut:read(1).fields.pv_units }
  end)
  -- Command 8 may say "not used" where the others say "not classified".
  local classification = pv.classification == burst.NOT_USED and 0 or pv.classification
  return { mode = burst.CONTINUOUS, classification = classification, units = pv.units, level = 0 }
end

---Turns a burst message (command 109) or an event (command 118) on for the link in use.
---@param dut table
---@param command integer
---@param request fun(control: integer): string
---@return integer control the code that the device took
function burst.turn_on(dut, command, request)
  -- A device behind a gateway knows only its own loop.
  if dut.link.hart_ip and dut.revision >= 7
    and writes.offer(dut, command, request(burst.ON_HART_IP), { INVALID_SELECTION }) then
    return burst.ON_HART_IP
  end
  writes.send(dut, command, request(burst.ON_TOKEN_PASSING), { INSUFFICIENT_BANDWIDTH })
  return burst.ON_TOKEN_PASSING
end

---@param dut table
---@param message integer
---@return integer control
function burst.start(dut, message)
  return burst.turn_on(dut, 109, function(control) return bytes { control } .. numbered(dut, message) end)
end

---@param dut table
---@param message integer
---@return table reply
function burst.stop(dut, message)
  return writes.send(dut, 109, bytes { burst.OFF } .. numbered(dut, message))
end

---Turns off the messages that were on when the run began, so that a test hears only its own.
---@param dut table
function burst.stop_all(dut)
  local running = dut:fact("burst messages that are on", function()
    local list = {}
    for _, message in ipairs(indices.present(dut, "message")) do
      local is_on = dut.identity.burst_mode
      if dut.revision >= 6 and dut:supports(105) then
        is_on = burst.configuration(dut, message).control ~= burst.OFF
      end
      list[#list + 1] = is_on and message or nil
    end
    return list
  end)
  for _, message in ipairs(running) do
    burst.stop(dut, message)
  end
end

---@class BurstPlan
---@field command integer
---@field variables integer[]?
---@field period number? `burst.FAST` by default
---@field maximum number? by default the same as the period
---@field trigger table? by default continuous

---Gives a message its command, variables, periods and trigger, leaving out the writes that would change nothing.
---@param dut table
---@param message integer
---@param plan BurstPlan
---@return number period the update period that the device uses
---@return number maximum
function burst.configure(dut, message, plan)
  local now = dut.revision >= 7 and burst.configuration(dut, message)
  if not now or now.command ~= plan.command then
    burst.set_command(dut, message, plan.command)
  end
  if plan.variables then
    burst.set_variables(dut, message, plan.variables)
  end
  if not now then
    return burst.FAST, burst.FAST
  end
  local trigger = plan.trigger
  if not trigger and now.trigger.mode ~= burst.CONTINUOUS then
    trigger = burst.configuration(dut, message).trigger
    trigger.mode = burst.CONTINUOUS
  end
  if trigger then
    writes.send(dut, 104, burst.trigger_request(message, trigger))
  end
  local period = plan.period or burst.FAST
  local maximum = plan.maximum or period
  if now.period == period and now.maximum == maximum then
    return period, maximum
  end
  local reply = writes.send(dut, 103, bytes { message, bytes.time(period), bytes.time(maximum) })
  return burst.seconds(reply:u32(1)), burst.seconds(reply:u32(5))
end

---@class Published
---@field command integer
---@field code integer
---@field data string
---@field time number
---@field frame table the frame that carried it
---@field is_aggregated boolean

---@param data string of command 78
---@return { command: integer, code: integer, data: string }[] answers that it carries
function burst.unpack_aggregated(data)
  local answers, at = {}, 3
  while at <= #data do
    local length = data:byte(at + 2)
    if not length or length == 0 or at + 2 + length > #data then
      fail(("answer %d in command 78 does not fit its byte count"):format(#answers + 1), "HCF_SPEC-151 addendum 7.46")
    end
    answers[#answers + 1] =
      { command = string.unpack(">I2", data, at), code = data:byte(at + 3), data = data:sub(at + 4, at + 2 + length) }
    at = at + 3 + length
  end
  return answers
end

local function add_messages(heard, frame)
  local is_aggregated = frame.command == AGGREGATED
  local answers = is_aggregated and burst.unpack_aggregated(frame.data)
    or { { command = frame.command, code = frame.code, data = frame.data } }
  for _, answer in ipairs(answers) do
    answer.time, answer.frame, answer.is_aggregated = frame.time, frame, is_aggregated
    heard[#heard + 1] = answer
  end
end

---@param heard Published[]
---@param command integer
---@return Published[] those of this command
function burst.only(heard, command)
  local list = {}
  for _, message in ipairs(heard) do
    list[#list + 1] = message.command == command and message or nil
  end
  return list
end

-- What the run has learnt about a HART-IP server that stands in front of the device.
local function gateway(dut)
  return dut:fact("HART-IP gateway", function() return {} end)
end

---Listens for a time, or until enough has been heard.
---@param dut table
---@param seconds number
---@param is_enough (fun(heard: Published[]): boolean)?
---@param provoke function? runs first; what comes meanwhile is heard too
---@return Published[] heard with aggregated messages taken apart
function burst.listen(dut, seconds, is_enough, provoke)
  if gateway(dut).is_silent then
    skip(NOT_PASSED_ON)
  end
  local heard = {}
  dut:listen(seconds, function(frame)
    add_messages(heard, frame)
    return is_enough and is_enough(heard)
  end, provoke)
  return heard
end

---For when nothing was heard: that is no fault of a device that bursts on its own loop, behind a HART-IP gateway.
---@param dut table
function burst.skip_if_not_passed_on(dut)
  if not dut.link.hart_ip then
    return
  end
  for _, message in ipairs(dut.revision >= 7 and indices.present(dut, "message") or {}) do
    if burst.configuration(dut, message).control == burst.ON_HART_IP then
      return
    end
  end
  gateway(dut).is_silent = true
  skip(NOT_PASSED_ON)
end

---Waits for messages of one command, which have to come.
---@param dut table
---@param command integer
---@param count integer
---@param period number at which they are due
---@return Published[] messages of that command
---@return Published[] heard all that came meanwhile
function burst.await(dut, command, count, period)
  local seconds = count * period * 1.5 + TURN_SECONDS
  local heard = burst.listen(dut, seconds, function(so_far) return #burst.only(so_far, command) >= count end)
  local messages = burst.only(heard, command)
  if #heard == 0 then
    burst.skip_if_not_passed_on(dut)
  end
  expect(#messages, ("the number of command %d messages in %g s"):format(command, seconds)):is_at_least(count)
  return messages, heard
end

return burst
