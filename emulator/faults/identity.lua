-- Mistakes in the identity commands, and in the texts and address that identify a device.

local function stored_tag(device, command)
  return command == 11 and device:try(13):get(0, 6) or device:try(20).data
end

fault "software-revision-reserved" {
  description = "The identity gives software revision 255, the value of erased flash",
  command = { 0, 11, 21 },
  answer = function(answer) answer:set_u8(6, 255) end,
}

fault "short-frame-old-identity" {
  description = "Command 0 in a short frame comes from a copy of the identity whose counter is never updated",
  command = 0,
  answer = function(answer, request)
    if request.form == "short" then answer:set_u16(14, 0xFFFF) end
  end,
}

fault "polled-command-runs" {
  description = "Command 1 is carried out at the polling address, as in HART 4",
  receive = function(frame)
    if frame.command == 1 then frame.ignored.short_address = nil end
  end,
}

fault "tag-identity-differs" {
  description = "Command {command} has its own copy of the identity, with another device revision",
  args = { { command = 11 } },
  answer = function(answer) answer:add(5, 1) end,
}

fault "tag-prefix-matches" {
  description = "Command {command} compares only the first {count} bytes of the tag",
  args = { { command = 11 }, { count = 5 } },
  exchange = function(request, device, self)
    return device:send(request:set(self.count, stored_tag(device, self.command):sub(self.count + 1)))
  end,
}

fault "tag-byte-ignored" {
  description = "Command {command} leaves byte {at} of the tag out of the comparison",
  args = { { command = 11 }, { at = 2 } },
  exchange = function(request, device, self)
    return device:send(request:set_u8(self.at, stored_tag(device, self.command):byte(self.at + 1)))
  end,
}

fault "tag-overrides-address" {
  description = "Commands 11 and 21 are answered at any long address",
  receive = function(frame)
    if frame.command == 11 or frame.command == 21 then frame.ignored.address = nil end
  end,
}

fault "old-tag-still-answers" {
  description = "The device goes on answering command {number} for the tag that it had at first",
  args = { { number = 11 } },
  exchange = function(request, device, self)
    self.first = self.first or stored_tag(device, self.number)
    if request.command == self.number and request.data == self.first then
      request.data = stored_tag(device, self.number)
    end
    return device:send(request)
  end,
}

fault "long-tag-ignores-case" {
  description = "Command 21 does not tell capital letters from small ones",
  command = 21,
  exchange = function(request, device)
    local stored = stored_tag(device, 21)
    if request.data:lower() == stored:lower() then request.data = stored end
    return device:send(request)
  end,
}

fault "last-variable-too-low" {
  description = "The identity gives the last device variable code of an older firmware",
  command = { 0, 11, 21 },
  answer = function(answer) answer:add(13, -1) end,
}

fault "read-counts-as-change" {
  description = "Command {command} saves the configuration, and so counts as a change",
  args = { { command = 13 } },
  exchange = function(request, device)
    device:force(19, device:send(16).data)
    return device:send(request)
  end,
}

fault "message-per-master" {
  description = "The secondary master reads the message from a buffer whose last byte is never filled",
  command = 12,
  answer = function(answer, request)
    if not request.primary then answer:flip_bits(23, 0x20) end
  end,
}

fault "date-month-first" {
  description = "Command 13 gives the month before the day",
  command = 13,
  warns = true,
  visible = false,
  answer = function(answer) answer:set_u8(18, 12):set_u8(19, 31) end,
}

fault "long-tag-one-zero" {
  description = "The long tag ends with a single zero, and old text follows it",
  command = 20,
  warns = true,
  answer = function(answer) answer:set(29, "\0ld") end,
}

fault "last-byte-not-stored" {
  description = "Command {command} answers with all its data, and stores all but the last byte",
  args = { { command = 17 }, { read = 12 } },
  exchange = function(request, device, self)
    local old = device:send(self.read).data
    local answer = device:force(request:copy():set(#old - 1, old:sub(-1)))
    return answer:ok() and answer:set(0, request:get(0, #old)) or answer
  end,
}

fault "long-tag-seven-bit" {
  description = "The long tag loses the top bit of each character",
  command = 22,
  request = function(request)
    for at = 0, request:length() - 1 do
      request:clear_bits(at, 0x80)
    end
  end,
}

fault "long-tag-overwrites-tag" {
  description = "Command 22 also writes the start of the long tag into the tag",
  command = 22,
  exchange = function(request, device)
    local answer = device:force(request)
    if answer:ok() then device:force(18, request:get(0, 3) .. device:send(13):get(3)) end
    return answer
  end,
}

local COUNTER_AT = { [0] = 14, [11] = 14, [21] = 14, [38] = 0, [119] = 5 }

local function narrowed(count, self)
  return (count + self.start) & 0xFF
end

local function narrow_counter(message, _, self)
  local at = COUNTER_AT[message.command]
  if at and message:u16(at) then message:set_u16(at, narrowed(message:u16(at), self)) end
end

fault "counter-high-byte-stuck" {
  description = "The change counter is one byte wide, and starts {start} ahead",
  args = { { start = 255 } },
  exchange = function(request, device, self)
    local at = COUNTER_AT[request.command]
    if (request.command == 38 or request.command == 119) and request:u16(at) then
      local count = device:try(0):u16(14)
      request:set_u16(at, (request:u16(at) - narrowed(count, self) + count) & 0xFFFF)
    end
    return device:send(request)
  end,
  answer = narrow_counter,
  burst = narrow_counter,
}

fault "change-counted-twice" {
  description = "Command {command} moves the change counter by two",
  args = { { command = 18 } },
  exchange = function(request, device)
    local answer = device:force(request)
    return answer:ok() and device:force(request) or answer
  end,
}

fault "message-lost-at-restart" {
  description = "The message is kept in RAM only",
  reset = function(device) device:force(17, bytes(0xFF):rep(24)) end,
}

fault "self-test-wipes-assembly-number" {
  description = "The memory test of command 41 overwrites the final assembly number",
  command = 41,
  exchange = function(request, device)
    device:force(19, bytes(0x55, 0xAA, 0x55))
    return device:send(request)
  end,
}

fault "polling-address-four-bits" {
  description = "Only the low four bits of the polling address are stored, as in HART 5",
  command = 6,
  exchange = function(request, device)
    local address = request:u8(0)
    if not address or address > 63 then return device:send(request) end
    return device:send(request:clear_bits(0, 0x30)):set_u8(0, address)
  end,
}

fault "current-mode-from-address" {
  description = "Command 6 sets the loop current mode from the address, even when it is given one",
  command = 6,
  request = function(request) request:cut(1) end,
}
