-- Mistakes in burst mode and event notification.

local HALF_SECOND, HOUR = 16000, 3600 * 32000

-- The device is given a changed request, and the answer is that of the real one.
local function secretly(change)
  return function(request, device, self)
    local answer = device:try(request)
    local changed = request:copy()
    change(changed, self)
    device:send(changed)
    return answer
  end
end

fault "burst-data-corrupt" {
  description = "A burst of command {command} has a wrong byte at {offset}, though the answer is right",
  visible = false,
  args = { { command = 1 }, { offset = 1 } },
  burst = function(message, _, self) message:flip_bits(self.offset, 0x01) end,
}

fault "burst-bit-missing" {
  description = "Burst messages do not have the burst bit set in their address",
  link = "wire",
  warns = true,
  transmit = function(frame, request) frame.burst_mode = frame.burst_mode and request ~= nil end,
}

fault "burst-never-sent" {
  description = "Command {command} is accepted as a burst command, and never published",
  args = { { command = 3 } },
  burst = function() return false end,
}

fault "burst-cannot-stop" {
  description = "Command 109 reports that a message is off, and it goes on",
  command = 109,
  exchange = function(request, device)
    return request:u8(0) == 0 and device:try(request) or device:send(request)
  end,
}

fault "burst-command-latched" {
  description = "A new burst command is ignored while burst mode is on",
  command = 108,
  exchange = function(request, device)
    local is_on = device:send(105, request:get(2, 1) or ""):u8(0) ~= 0
    return is_on and device:try(request) or device:send(request)
  end,
}

fault "burst-lost-at-restart" {
  description = "Burst mode is off after a restart",
  reset = function(device) device:force(109, bytes(0, 0)) end,
}

fault "burst-command-lost-at-restart" {
  description = "Burst message 0 is back at command 1 after a restart",
  reset = function(device) device:send(108, bytes(0, 1, 0)) end,
}

fault "burst-waits-for-period" {
  description = "On the wire the device bursts only once in each update period",
  visible = false,
  link = "wire",
  burst = function(message, device, self)
    if message.time < (self.due or 0) then
      return false
    end
    self.due = message.time + device:try(105, bytes(0)):u32(14) / 32000
  end,
}

fault "burst-period-doubled" {
  description = "Messages are published at twice the periods that command 103 reports",
  command = 103,
  exchange = secretly(function(request)
    for at = 1, 5, 4 do
      request:set_u32(at, math.min(2 * (request:u32(at) or 0), HOUR))
    end
  end),
}

fault "period-silently-adjusted" {
  description = "Command {command} corrects a period with no warning",
  args = { { command = 103 } },
  answer = function(answer) answer.code = answer.code == 8 and 0 or answer.code end,
}

fault "conflict-not-flagged" {
  description = "Command {command} resets the trigger with no warning",
  visible = false,
  args = { { command = 107 } },
  answer = function(answer) answer.code = answer.code == 8 and 0 or answer.code end,
}

fault "trigger-ignored" {
  description = "Command 104 reports any trigger, and the message stays continuous",
  visible = false,
  command = 104,
  exchange = secretly(function(request) request:set_u8(1, 0) end),
}

fault "trigger-not-checked" {
  description = "Command 104 stores a trigger that makes no sense, and command 105 shows it",
  command = { 104, 105 },
  exchange = function(request, device, self)
    local answer = device:send(request)
    if request.command == 105 then
      return self.trigger and answer:u8(10) == 0 and answer:set(22, self.trigger) or answer
    end
    self.trigger = not answer:ok() and request:u8(0) == 0 and request:get(1, 7) or nil
    return self.trigger and device:reply(request, 0, request.data) or answer
  end,
}

fault "event-time-zero" {
  description = "Command 115 gives a time of 0, and not all ones, while no event is pending",
  command = 115,
  answer = function(answer)
    if answer:u32(3) == 0xFFFFFFFF then
      answer:set_u32(3, 0)
    end
  end,
}

fault "event-time-moves" {
  description = "Command 119 gives the time of the request, and not that of the event",
  visible = false,
  command = 119,
  answer = function(answer, request)
    if request:length() == 1 and answer:u32(1) ~= 0xFFFFFFFF then
      answer:set_u32(1, math.floor(request.time * 32000))
    end
  end,
}

fault "acknowledgement-counted" {
  description = "Command 119 is treated as a write, and sets Configuration Changed",
  command = 119,
  exchange = function(request, device)
    if request:length() > 1 then
      device:send(19, device:send(16, ""):flip_bits(2, 1).data)
    end
    return device:send(request)
  end,
}

fault "acknowledgement-not-compared" {
  description = "Command 119 clears the event whatever data it is sent",
  visible = false,
  command = 119,
  exchange = function(request, device)
    local latched = request:length() > 1 and device:send(119, request:get(0, 1))
    return latched and latched:ok() and device:send(119, latched.data) or device:send(request)
  end,
}

fault "acknowledgement-clears-all" {
  description = "Acknowledging the oldest event throws the later ones away",
  visible = false,
  command = 119,
  exchange = function(request, device)
    local answer = device:send(request)
    for _ = 1, request:length() > 1 and answer.code == 8 and 8 or 0 do
      answer.code = device:send(119, device:send(119, request:get(0, 1)).data).code
    end
    return answer
  end,
}

fault "acknowledgement-write-protected" {
  description = "Command 119 is refused while the device is write protected",
  command = 119,
  exchange = function(request, device)
    local is_protected = device:send(15, ""):u8(15) == 1
    return is_protected and request:length() > 1 and device:reply(request, 6, "") or device:send(request)
  end,
}

fault "event-mask-ignored" {
  description = "Every bit of the device status raises an event, whatever command 116 has set",
  visible = false,
  command = 116,
  exchange = secretly(function(request) request:set_u8(1, 0xFF) end),
}

fault "configuration-event-not-flagged" {
  description = "Command 115 never flags a configuration event",
  visible = false,
  command = 115,
  answer = function(answer) answer:clear_bits(2, 0x10) end,
}

fault "debounce-ignored" {
  description = "The de-bounce interval is stored, and not used",
  command = 117,
  exchange = secretly(function(request) request:set_u32(9, HALF_SECOND // 5) end),
}

fault "events-cannot-stop" {
  description = "Command 118 reports that an event is off, and it goes on",
  visible = false,
  command = 118,
  exchange = function(request, device)
    return request:u8(1) == 0 and device:try(request) or device:send(request)
  end,
}

fault "events-start-burst-mode" {
  description = "Turning an event on also turns burst mode on",
  command = 118,
  exchange = function(request, device)
    device:send(109, bytes(request:u8(1) or 0, 0))
    return device:send(request)
  end,
}
