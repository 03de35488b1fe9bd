local burst = require "burst"
local counter = require "counter"
local events = require "events"
local indices = require "indices"
local writes = require "writes"

local NOT_ALL_CLEARED = 8
local CONFIGURATION_EVENT, DEVICE_STATUS_EVENT = 0x01, 0x02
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
    local has_any = false
    for command = 115, 119 do
      has_any = has_any or dut:supports(command)
    end
    if not has_any then
      skip "the device has no event notification"
    end
    for _, command in ipairs { 115, 116, 117, 118, 119, 105 } do
      if dut:supports(command) ~= nil then
        check(dut:supports(command), ("command %d is implemented"):format(command)):is_true()
      end
    end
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
          check(#reply.data - 19, "the length of the mask"):is_between(1, 1 + #dut:read(48).data)
        end
      end)
    end
    check(dut:send(115, bytes { count }), "the first event that does not exist"):is_refused()
  end,
}

test "burst.events.latched" {
  title = "An event keeps its time, the change counter and the status until it is acknowledged",
  spec = "HCF_SPEC-151 6.10.2, 7.86",
  needs = needs(),
  run = function(dut)
    local timing = events.arm(dut, {})
    events.raise(dut, timing, true)
    local summary, event, identity = events.summary(dut).fields, events.latched(dut), dut:read(0)
    expect(summary.event_time, "the time of the event"):is_at_most(TICKS_PER_DAY)
    check(summary.event_status & DEVICE_STATUS_EVENT, "the flag of a device status event"):equals(DEVICE_STATUS_EVENT)
    check(event):has { event = 0, event_time = summary.event_time, change_counter = identity.fields.change_counter }
    check(event.fields.device_status & 0x8F, "the device status in the event"):equals(identity.status & 0x8F)
    check(event.data:sub(9), "the status of command 48 in the event"):equals(dut:read(48).data)
    if dut:supports(90) then
      local age = (dut:read(90).fields.time - summary.event_time) % TICKS_PER_DAY
      should(burst.seconds(age), "the age of the event by the device's clock"):is_at_most(timing.debounce + 30)
    end
    events.raise(dut, timing, false)
    check(events.latched(dut), "after a later change"):has { event_time = summary.event_time }
  end,
}

test "burst.events.acknowledge" {
  title = "Sending an event back clears it, and is no change of configuration",
  spec = "HCF_SPEC-151 7.86",
  needs = needs(),
  run = function(dut)
    local timing = events.arm(dut, {})
    local mark = { count = dut:read(0).fields.change_counter }
    events.raise(dut, timing, true)
    expect(events.is_pending(dut), "an event is pending"):is_true()
    local event = events.latched(dut)
    check(dut:send(119, event.data)):has_code(0):has { event = 0, change_counter = mark.count }:has_length(#event.data)
    check(events.summary(dut)):has { event_status = 0, event_time = events.NONE_PENDING }
    counter.check_still(dut, mark)
  end,
}

test "burst.events.wrong-acknowledgement" {
  title = "An acknowledgement that differs from the event does not clear it",
  spec = "HCF_SPEC-151 7.86",
  needs = needs(),
  run = function(dut)
    events.raise(dut, events.arm(dut, {}), true)
    expect(events.is_pending(dut), "an event is pending"):is_true()
    local event = events.latched(dut)
    for _, part in ipairs { { "time", 4 }, { "change counter", 6 }, { "device status", 7 }, { "status byte", 8 } } do
      dut:send(119, bytes.replace(event.data, part[2], bytes { event:u8(part[2]) ~ events.LOOP_CURRENT_FIXED }))
      expect(events.is_pending(dut), ("the event is kept after a wrong %s"):format(part[1])):is_true()
    end
  end,
}

test "burst.events.queue" {
  title = "Three changes are kept, and are cleared oldest first",
  spec = "HCF_SPEC-151 addendum 6.10; 7.86",
  needs = needs(),
  run = function(dut)
    local timing, changes = events.arm(dut, {}), { true, false, true }
    for _, is_fixed in ipairs(changes) do
      events.raise(dut, timing, is_fixed)
    end
    for i, is_fixed in ipairs(changes) do
      local event = events.latched(dut)
      expect(event.fields.event_time, "the time of event " .. i):differs_from(events.NONE_PENDING)
      check(event.fields.device_status & events.LOOP_CURRENT_FIXED ~= 0, "Loop Current Fixed in event " .. i)
        :equals(is_fixed)
      check(dut:send(119, event.data), "acknowledging event " .. i):has_code(i < #changes and NOT_ALL_CLEARED or 0)
    end
  end,
}

test "burst.events.masked" {
  title = "A status bit that is not in the mask raises no event",
  spec = "HCF_SPEC-151 7.83",
  needs = needs(),
  run = function(dut)
    events.raise(dut, events.arm(dut, { mask = events.CONFIGURATION_CHANGED }), true)
    check(events.is_pending(dut), "an event is pending"):is_false()
  end,
}

test "burst.events.configuration-changed" {
  title = "A change of configuration raises an event",
  spec = "HCF_SPEC-151 7.82",
  needs = writes.needs { 115, 116, 117, 118, 119, 109, link = { "both_masters" } },
  run = function(dut)
    local timing = events.arm(dut, { mask = events.CONFIGURATION_CHANGED })
    local count = dut:read(0).fields.change_counter
    for _, master in ipairs { "primary", "secondary" } do
      writes.send(dut, 38, bytes.u16(count), nil, { master = master })
    end
    events.let_settle(dut, timing)
    events.drain(dut)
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
    local timing = events.arm(dut, { debounce = dut.link.wire and 4 or 0.5 })
    local started = dut:now()
    events.fix_current(dut, true)
    events.fix_current(dut, false)
    if dut:now() - started > 0.9 * timing.debounce then
      skip "the link is too slow to make a change that is shorter than the interval"
    end
    events.let_settle(dut, timing)
    check(events.is_pending(dut), "a short change has raised an event"):is_false()
    events.raise(dut, timing, true)
    check(events.is_pending(dut), "a lasting change has raised an event"):is_true()
  end,
}

test "burst.events.published" {
  title = "An event is published at the retry period until it is acknowledged",
  spec = "HCF_SPEC-151 6.10.2",
  needs = needs(HEARD),
  run = function(dut)
    local timing = events.arm(dut, {})
    events.raise(dut, timing, true)
    local event = events.latched(dut)
    local heard = burst.await(dut, events.NOTIFICATION, 3, timing.retry)
    for _, message in ipairs(heard) do
      -- Some status bits differ between the masters, and a burst goes to each in turn.
      check(bytes.replace(message.data, 7, event:slice(7, 1)), "the published event"):equals(event.data)
      check(message.data:byte(8) & 0x8F, "the published device status"):equals(event.fields.device_status & 0x8F)
    end
    -- On the wire each notification may go to both masters.
    check(heard[3].time - heard[1].time, "the seconds that three notifications take")
      :is_between((dut.link.wire and 1 or 2) * timing.retry - 0.5 * timing.retry, 3 * timing.retry)
    writes.send(dut, 119, event.data)
    check(#notifications(dut, 2.2 * timing.retry), "the number of notifications afterwards"):is_at_most(1)
  end,
}

test "burst.events.heartbeat" {
  title = "With no event, a notification is published in each maximum update period",
  spec = "HCF_SPEC-151 6.10.2",
  needs = needs(HEARD),
  run = function(dut)
    local timing = events.arm(dut, { maximum = dut.link.wire and 4 or 1 })
    local message = burst.await(dut, events.NOTIFICATION, 1, timing.maximum)[1]
    check(string.unpack(">I2", message.data .. "\0\0\0\0\0\0\0", 6), "the change counter in the notification")
      :equals(dut:read(0).fields.change_counter)
  end,
}

test "burst.events.off" {
  title = "An event that is turned off is not published",
  spec = "HCF_SPEC-151 7.85",
  needs = needs(HEARD),
  run = function(dut)
    local timing = events.arm(dut, {})
    writes.send(dut, 118, bytes { 0, burst.OFF })
    events.raise(dut, timing, true)
    check(#notifications(dut, 1.5 * timing.retry), "the number of notifications"):equals(0)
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
  title = "An event can be acknowledged while the device is write protected",
  spec = "HCF_SPEC-151 7.86",
  needs = needs { fixture = { "write_protect" } },
  run = function(dut)
    events.raise(dut, events.arm(dut, {}), true)
    dut:fixture("write_protect", true)
    local event = events.latched(dut)
    check(dut:send(119, event.data)):succeeds()
    check(events.summary(dut).fields.event_time, "the time of the pending event"):differs_from(event.fields.event_time)
  end,
}
