-- Raises, reads and acknowledges event 0.
local burst = require "burst"
local process = require "process"
local writes = require "writes"

local events = {}

events.NONE_PENDING = 0xFFFFFFFF
events.CONFIGURATION_CHANGED, events.LOOP_CURRENT_FIXED = 0x40, 0x08
events.NOTIFICATION = 119

-- More than a device would buffer.
local MOST_ACKNOWLEDGED = 20

---@param dut table
---@return table reply to command 115
function events.summary(dut)
  return dut:read(115, bytes { 0 })
end

---@param dut table
---@return table reply to command 119, which holds the oldest event
function events.latched(dut)
  return dut:read(events.NOTIFICATION, bytes { 0 })
end

---@param dut table
---@return boolean
function events.is_pending(dut)
  return events.latched(dut).fields.event_time ~= events.NONE_PENDING
end

---Acknowledges whatever is pending.
---@param dut table
function events.drain(dut)
  for _ = 1, MOST_ACKNOWLEDGED do
    local event = events.latched(dut)
    if event.fields.event_time == events.NONE_PENDING then
      return
    end
    writes.send(dut, events.NOTIFICATION, event.data)
  end
  fail(("an event is still pending after %d acknowledgements"):format(MOST_ACKNOWLEDGED), "HCF_SPEC-151 7.86")
end

---@class EventPlan
---@field mask integer? of the device status; by default Loop Current Fixed
---@field with_additional_status boolean? the mask, and so the event, covers the bytes of command 48
---@field maximum number? seconds
---@field debounce number?
---@field without_bursts boolean? leave burst mode off

---@class EventTiming
---@field retry number
---@field maximum number
---@field debounce number
---@field control integer

---Sets event 0 up, turns it on, and leaves nothing pending.
---@param dut table
---@param plan EventPlan
---@return EventTiming timing that the device uses
function events.arm(dut, plan)
  burst.stop_all(dut)
  local additional = bytes.fill(plan.with_additional_status and #dut:read(48).data or 0, 0)
  local reply = writes.send(dut, 116, bytes { 0, plan.mask or events.LOOP_CURRENT_FIXED, additional })
  -- Fixing the current is a change only if it is free to begin with.
  if reply:has_status "loop_current_fixed" and dut:supports(40) then
    dut:send(40, bytes.float(0))
  end
  local retry = dut.link.wire and 1 or burst.FAST
  local used = writes.send(dut, 117,
    bytes { 0, bytes.time(retry), bytes.time(plan.maximum or burst.HOUR), bytes.time(plan.debounce or 0.1) }).fields
  local timing = {
    control = burst.turn_on(dut, 118, function(control) return bytes { 0, control } end),
    retry = burst.seconds(used.retry_period),
    maximum = burst.seconds(used.max_update_period),
    debounce = burst.seconds(used.debounce_interval),
  }
  if not plan.without_bursts then
    burst.start(dut, 0)
  end
  events.drain(dut)
  return timing
end

---Sets or clears Loop Current Fixed, which is the same for both masters and needs no fixture.
---@param dut table
---@param is_fixed boolean
---@return table reply
function events.fix_current(dut, is_fixed)
  return writes.send(dut, 40, bytes.float(is_fixed and process.part(process.signal(dut), 0, 0.5).upper or 0), { 11 })
end

---Waits until a change has lasted long enough to be an event.
---@param dut table
---@param timing EventTiming
function events.let_settle(dut, timing)
  -- The status is scanned at least twice in each interval.
  dut:wait(1.5 * timing.debounce + 0.05)
end

---Raises an event by fixing the loop current or letting it go.
---@param dut table
---@param timing EventTiming
---@param is_fixed boolean
function events.raise(dut, timing, is_fixed)
  events.fix_current(dut, is_fixed)
  events.let_settle(dut, timing)
end

return events
