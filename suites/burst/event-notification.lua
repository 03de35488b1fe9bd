local burst = require "burst"
local command_sets = require "command_sets"
local counter = require "counter"
local events = require "events"
local indices = require "indices"
local live = require "live"
local writes = require "writes"

local NOT_ALL_CLEARED = 8
local CONFIGURATION_EVENT, DEVICE_STATUS_EVENT = 0x01, 0x02
-- The status bits that are the same for both masters, and that a moving process does not flip.
local STEADY_STATUS = 0x88
local TICKS_PER_DAY = 86400 * 32000

local function needs(extra)
  local all = { 115, 116, 117, 118, 119, 109, 40 }
  for key, value in pairs(extra or {}) do
    all[key] = value
  end
  return writes.needs(all)
end

local HEARD = { link = { "bursts" } }

local function notifications(dut, seconds)
  return burst.only(burst.listen(dut, seconds), events.NOTIFICATION)
end

test "burst.events.command-set" {
  title = "A device with event notification has all of its commands, and burst mode",
  spec = "HCF_SPEC-151 6.10",
  needs = { revision = 7 },
  run = function(dut)
    if not command_sets.any(dut, { 115, 116, 117, 118, 119 }) then
      skip "the device has no event notification"
    end
    command_sets.check_all(dut, check, { 115, 116, 117, 118, 119, 105 }, "event notification")
  end,
}

test "burst.cmd115.summary" {
  title = "Command 115 gives possible settings for each event, and a time only while one is pending",
  spec = "HCF_SPEC-151 7.82",
  needs = { revision = 7, commands = { 115 } },
  run = function(dut)
    local count = events.summary(dut).fields.event_count
    expect(count, "the number of events"):is_at_least(1)
    for _, event in ipairs(indices.present(dut, "event")) do
      step("event " .. event, function()
        local reply = dut:send(115, bytes { event })
        expect(reply):succeeds():has { event = event, event_count = count }
        local fields = reply.fields
        check(fields.event_control, "the control code"):is_between(burst.OFF, burst.ON_HART_IP)
        if fields.event_status == 0 then
          check(fields.event_time, "the time of the event while none is pending"):equals(events.NONE_PENDING)
        else
          check(fields.event_time, "the time of the pending event"):is_at_most(TICKS_PER_DAY)
        end
        for _, name in ipairs { "retry_period", "max_update_period" } do
          check(burst.is_allowed_period(dut, burst.seconds(fields[name])), name .. " is one that table 1 allows",
            "HCF_SPEC-151 7.84"):is_true()
        end
        check(fields.retry_period, "retry_period", "HCF_SPEC-151 7.84"):is_at_most(fields.max_update_period)
        should(burst.seconds(fields.debounce_interval), "the de-bounce interval"):is_at_most(burst.HOUR)
        if event == 0 then
          local longest = 1 + #dut:read(48).data
          local in_use = reply:slice(19):gsub("\0+$", "")
          check(#in_use, "the length of the mask, up to its last set bit,"):is_at_most(longest)
          should(#reply.data - 19, "the length of the mask"):is_between(1, longest)
        end
      end)
    end
    check(dut:send(115, bytes { count }), "the first event that does not exist"):is_refused()
  end,
}

local function check_latched(dut, timing, event)
  local summary, identity = events.summary(dut).fields, dut:read(0)
  expect(summary.event_time, "the time of the event"):is_at_most(TICKS_PER_DAY)
  check(summary.event_status & DEVICE_STATUS_EVENT, "the flag of a device status event"):equals(DEVICE_STATUS_EVENT)
  check(event):has { event = 0, event_time = summary.event_time, change_counter = identity.fields.change_counter }
  check(event.fields.device_status & STEADY_STATUS, "the device status"):equals(identity.status & STEADY_STATUS)
  check(event.data:sub(9), "the status of command 48"):equals(dut:read(48).data)
  if dut:supports(90) then
    local age = (dut:read(90).fields.time - summary.event_time) % TICKS_PER_DAY
    should(burst.seconds(age), "the age of the event by the device's clock"):is_at_most(timing.debounce + 30)
  end
end

local function check_published(dut, timing, event)
  -- On the wire each notification may go to both masters, and has to wait for its turn.
  local least, most = (dut.link.wire and 0.5 or 1.5) * timing.retry, (dut.link.wire and 4 or 3) * timing.retry
  -- A busy host or network may hold one up, so a time that is off is measured again.
  local _, heard = live.settles(function()
    local three = burst.await(dut, events.NOTIFICATION, 3, timing.retry)
    return three[3].time - three[1].time >= least and three[3].time - three[1].time <= most, three
  end)
  for _, message in ipairs(heard) do
    check(bytes.replace(message.data, 7, event:slice(7, 1)), "the published event"):equals(event.data)
    check(message.data:byte(8) & STEADY_STATUS, "the published device status")
      :equals(event.fields.device_status & STEADY_STATUS)
  end
  check(heard[3].time - heard[1].time, "the seconds that three notifications take"):is_between(least, most)
end

test "burst.events.published" {
  title = "An event holds the time, the counter and the status, and is published until it is acknowledged",
  spec = "HCF_SPEC-151 6.10.2, 7.86",
  needs = needs(HEARD),
  run = function(dut)
    local timing = events.arm(dut, { with_additional_status = true })
    events.raise(dut, timing, true)
    local event = events.latched(dut)
    check_latched(dut, timing, event)
    check_published(dut, timing, event)
    check(dut:send(119, event.data)):has_code(0):has { event = 0 }:has_length(#event.data)
    check(#notifications(dut, 2.2 * timing.retry), "the number of notifications afterwards"):is_at_most(1)
  end,
}

local function check_wrong_data_clears_nothing(dut, event)
  for _, name in ipairs { "event_time", "change_counter", "device_status" } do
    local last = event:field(name).offset + event:field(name).length - 1
    dut:send(119, bytes.replace(event.data, last, bytes { event:u8(last) ~ events.LOOP_CURRENT_FIXED }))
  end
  expect(events.latched(dut), "after acknowledgements with another time, counter or status"):has_data(event.data)
end

test "burst.events.acknowledge" {
  title = "Three events are kept, and are cleared oldest first, each only by its own data",
  spec = "HCF_SPEC-151 addendum 6.10; 7.86",
  needs = needs(),
  run = function(dut)
    local timing, changes, event = events.arm(dut, {}), { true, false, true }, nil
    for _, is_fixed in ipairs(changes) do
      events.raise(dut, timing, is_fixed)
    end
    for i, is_fixed in ipairs(changes) do
      event = events.latched(dut)
      expect(event.fields.event_time, "the time of event " .. i):is_at_most(TICKS_PER_DAY)
      check(event.fields.device_status & events.LOOP_CURRENT_FIXED ~= 0, "Loop Current Fixed in event " .. i)
        :equals(is_fixed)
      if i == 1 then
        check_wrong_data_clears_nothing(dut, event)
      end
      check(dut:send(119, event.data), "acknowledging event " .. i):has_code(i < #changes and NOT_ALL_CLEARED or 0)
    end
    check(events.summary(dut)):has { event_status = 0, event_time = events.NONE_PENDING }
    counter.check_still(dut, { count = event.fields.change_counter })
  end,
}

test "burst.events.mask" {
  title = "A change of configuration raises an event, and a status bit outside the mask does not",
  spec = "HCF_SPEC-151 7.82, 7.83",
  needs = needs { link = { "both_masters" } },
  run = function(dut)
    local timing = events.arm(dut, { mask = events.CONFIGURATION_CHANGED })
    local count = dut:read(0).fields.change_counter
    for _, master in ipairs { "primary", "secondary" } do
      writes.send(dut, 38, bytes.u16(count), nil, { master = master })
    end
    events.let_settle(dut, timing)
    events.drain(dut)
    events.raise(dut, timing, true)
    check(events.is_pending(dut), "Loop Current Fixed, which is not in the mask, has raised an event"):is_false()
    writes.send(dut, 19, bytes.u24(dut:read(16).fields.assembly_number ~ 1))
    events.let_settle(dut, timing)
    check(events.summary(dut).fields.event_status & CONFIGURATION_EVENT, "the flag of a configuration event")
      :equals(CONFIGURATION_EVENT)
    check(events.latched(dut)):has { change_counter = (count + 1) & 0xFFFF }
  end,
}

test "burst.events.debounce" {
  title = "A change raises an event only once it has lasted for the de-bounce interval",
  spec = "HCF_SPEC-151 addendum 7.84",
  needs = needs(),
  run = function(dut)
    local timing = events.arm(dut, { debounce = dut.link.wire and 2 or 0.25 })
    local fixed = events.fix_current(dut, true)
    -- Over a network the answer may be held up long after the change has begun.
    local started = dut.link.wire and fixed.end_time or fixed.request_time
    events.fix_current(dut, false)
    if dut:now() - started > 0.6 * timing.debounce then
      skip "the link is too slow to make a change that is shorter than the interval"
    end
    events.let_settle(dut, timing)
    check(events.is_pending(dut), "a short change has raised an event"):is_false()
    events.raise(dut, timing, true)
    check(events.is_pending(dut), "a lasting change has raised an event"):is_true()
  end,
}

test "burst.events.heartbeat" {
  title = "With no event, a notification is published in each maximum period until the event is turned off",
  spec = "HCF_SPEC-151 6.10.2, 7.85",
  needs = writes.needs { 115, 116, 117, 118, 119, 109, link = { "bursts" } },
  run = function(dut)
    local timing = events.arm(dut, { maximum = dut.link.wire and 2 or burst.FAST })
    local message = burst.await(dut, events.NOTIFICATION, 1, timing.maximum)[1]
    check(message.data:sub(6, 7), "the change counter in the notification"):equals(dut:read(0):slice(14, 2))
    writes.send(dut, 118, bytes { 0, burst.OFF })
    check(#notifications(dut, 2.2 * timing.maximum), "the number of notifications once it is off"):is_at_most(1)
  end,
}

test "burst.events.needs-burst-mode" {
  title = "No event is published on the wire while burst mode is off",
  spec = "HCF_SPEC-151 6.10",
  needs = needs { link = { "bursts", "wire" } },
  run = function(dut)
    local timing = events.arm(dut, { without_bursts = true })
    events.raise(dut, timing, true)
    check(#burst.listen(dut, 1.5 * timing.retry), "the number of bursts"):equals(0)
  end,
}

test "burst.events.write-protected" {
  title = "Write protection does not block an acknowledgement",
  spec = "HCF_SPEC-151 7.86",
  needs = writes.needs { 119, fixture = { "write_protect" } },
  run = function(dut)
    dut:fixture("write_protect", true)
    check(dut:send(119, events.latched(dut).data)):succeeds()
  end,
}
