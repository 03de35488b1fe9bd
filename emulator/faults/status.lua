-- Mistakes in the device status, and in commands 38 and 48.

local function for_both_masters(request, device)
  device:send(request.command, request.data, not request.primary)
  return device:send(request)
end

fault "status-per-master-stale" {
  description = "The secondary master is sent a status in which PV Out of Limits was never cleared",
  visible = false,
  answer = function(answer, request)
    if not request.primary then answer:set_status(STATUS.pv_out_of_limits) end
  end,
}

fault "status-not-filled-in" {
  description = "The answer to command {command} has a device status from an unset variable",
  args = { { command = 14 } },
  answer = function(answer) answer:set_status(STATUS.malfunction) end,
}

fault "error-without-status" {
  description = "An error answer has a device status from an unset variable",
  answer = function(answer)
    if not answer:ok() then answer:set_status(STATUS.malfunction) end
  end,
}

fault "extended-status-differs" {
  description = "Command 9 has its own extended status, with Maintenance Required left set",
  command = 9,
  visible = false,
  answer = function(answer) answer:set_bits(0, 0x01) end,
}

fault "cold-start-shared" {
  description = "There is one Cold Start bit, which the first command of either master clears",
  exchange = function(request, device)
    local answer = device:send(request)
    if answer and answer.status & STATUS.cold_start ~= 0 then device:send(0, "", not request.primary) end
    return answer
  end,
}

fault "configuration-changed-shared" {
  description = "Command 38 clears Configuration Changed for both masters",
  command = 38,
  exchange = for_both_masters,
}

fault "counter-low-byte-compared" {
  description = "Command 38 compares only the low byte of the change counter",
  command = 38,
  exchange = function(request, device)
    if request:length() >= 2 then request:set_u8(0, device:try(0):u8(14)) end
    return device:send(request)
  end,
}

fault "operating-mode-used" {
  description = "Byte 7 of command 48, which is reserved, holds a mode of the maker's own",
  command = 48,
  answer = function(answer) answer:set_u8(7, 1) end,
}

fault "additional-status-per-master" {
  description = "The secondary master reads an old copy of the additional status",
  command = 48,
  visible = false,
  answer = function(answer, request)
    if not request.primary then answer:flip_bits(0, 0x04) end
  end,
}

fault "status-never-matches" {
  description = "Command 48 compares the request with a buffer that is never filled",
  command = 48,
  request = function(request) request:flip_bits(0, 0x80) end,
}

fault "status-always-matches" {
  description = "Command 48 takes any request for the present status",
  command = 48,
  exchange = function(request, device)
    return device:send(request:set(0, device:try(48).data:sub(1, request:length())))
  end,
}

fault "more-status-shared" {
  description = "Command 48 clears More Status Available for both masters",
  command = 48,
  visible = false,
  exchange = for_both_masters,
}

fault "additional-status-frozen" {
  description = "Command 48 keeps giving the status that it gave first",
  command = 48,
  visible = false,
  answer = function(answer, _, self)
    if answer:ok() then
      self.first = self.first or answer.data
      answer.data = self.first
    end
  end,
}
