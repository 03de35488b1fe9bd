local hartip = require "hartip"

local EVERY_DEVICE = bytes.fill(5, 0)
local PROCESS_DATA = 0x0001
local ON_HART_IP, ON_TOKEN_PASSING = 4, 1
local PERIOD_SECONDS = 0.5
-- After the delimiter, the address, command 31, the count, the status bytes and the command number.
local EXTENDED_DATA_AT = 12

local function subscribe(dut, connection, flags)
  local request = EVERY_DEVICE .. bytes.u16(flags)
  local answer = hartip.ask(dut, connection, hartip.command(dut, 533, request))
  if not hartip.is_success(answer) or bytes.slice(answer.body, EXTENDED_DATA_AT, #request) ~= request then
    skip "the server takes no subscription for all devices (command 533)"
  end
end

test "hart-ip.subscription.read-back" {
  title = "Command 532 shows the subscription of the session that asks",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "write", commands = { 532 } },
  run = function(dut)
    local connection = hartip.open(dut)
    for _, flags in ipairs { PROCESS_DATA, 0 } do
      subscribe(dut, connection, flags)
      local answer = hartip.ask(dut, connection, hartip.command(dut, 532, EVERY_DEVICE))
      hartip.expect_response(connection, answer, hartip.TOKEN_PASSING, "command 532")
      should(bytes.slice(answer.body, EXTENDED_DATA_AT + #EVERY_DEVICE, 2), "the flags"):equals(bytes.u16(flags))
    end
  end,
}

local function start_publishing(dut)
  local period = bytes.time(PERIOD_SECONDS)
  local started = dut:send(108, bytes { bytes.u16(1), 0 }).ok and dut:send(103, bytes { 0, period, period })
  if not (started and started.ok) then skip "the device cannot publish command 1" end
  if not (dut:send(109, bytes { ON_HART_IP, 0 }).ok or dut:send(109, bytes { ON_TOKEN_PASSING, 0 }).ok) then
    skip "the device does not turn burst mode on"
  end
  local seconds = started:u32(1) / 32000
  if seconds > 10 then skip "the device publishes no faster than every 10 s" end
  return seconds
end

local PUBLISHING = { level = "disrupt", revision = 7, commands = { 532, 103, 108, 109 } }

test "hart-ip.publish.form" {
  title = "A publish carries a burst frame, and its sequence number counts up",
  spec = hartip.SPEC,
  needs = hartip.needs(PUBLISHING),
  run = function(dut)
    local connection = hartip.open(dut)
    subscribe(dut, connection, PROCESS_DATA)
    local period = start_publishing(dut)
    local previous
    for _ = 1, 3 do
      local message = connection:receive(3 * period + 1)
      if not should(message ~= nil and not message.garbled, "a publish comes"):is_true().ok then return end
      check(message.type, "its message type"):equals(hartip.PUBLISH)
      should(message.id, "its message id"):equals(hartip.TOKEN_PASSING)
      should(message.body:byte(1), "its delimiter"):equals(0x81)
      if previous then should(message.sequence, "its sequence number"):equals((previous + 1) & 0xFFFF) end
      previous = message.sequence
    end
  end,
}

test "hart-ip.publish.only-subscribed" {
  title = "A session that has cancelled its subscription gets no publishes",
  spec = hartip.SPEC,
  needs = hartip.needs(PUBLISHING),
  run = function(dut)
    local connection = hartip.open(dut)
    subscribe(dut, connection, PROCESS_DATA)
    subscribe(dut, connection, 0)
    local period = start_publishing(dut)
    should(connection:receive(1.5 * period) == nil, "nothing comes"):is_true()
  end,
}
