-- Mistakes in how a request is checked: its number, its length, its values, and who may send it.

local TOO_FEW_BYTES, WRITE_PROTECTED, MULTIDROP, ACCESS_RESTRICTED, NOT_IMPLEMENTED = 5, 7, 11, 16, 64

local function code_if_sent(device, request)
  local answer = device:try(request)
  return answer and answer.code
end

-- What a device answers when it skips a check: success, and the request for data.
local function accepted(answer, request)
  answer.code, answer.data = 0, request.data
  return answer
end

fault "byte-count-unset" {
  description = "The answer to command {command} has no data where it needs some, and a byte where it needs none",
  args = { { command = 16 } },
  answer = function(answer)
    if answer:ok() then answer.data = answer:length() == 0 and "\0" or "" end
  end,
}

fault "exact-length-demanded" {
  description = "Command {command} gives code 5 if the last byte of the request makes no difference to it",
  args = { { command = 12 } },
  exchange = function(request, device)
    local whole = device:try(request)
    local shorter = request:length() > 0 and device:try(request:copy():cut(request:length() - 1))
    local is_surplus = whole and shorter and shorter.code == whole.code and shorter.data == whole.data
    return is_surplus and device:reply(request, TOO_FEW_BYTES) or device:send(request)
  end,
}

fault "error-without-status-byte" {
  description = "An error answer ends after the response code",
  transmit = function(frame)
    if frame:length() == 2 and frame:u8(0) == TOO_FEW_BYTES then frame:cut(1) end
  end,
}

fault "status-counted-twice" {
  description = "The byte count of the answer to command 12 includes the status bytes twice",
  transmit = function(frame)
    if frame.command == 12 then frame.byte_count = frame:length() + 2 end
  end,
}

fault "range-in-own-units" {
  description = "Command 35 answers in pascals, whatever units it was sent",
  command = 35,
  answer = function(answer) answer:set_u8(0, 11) end,
}

fault "index-not-echoed" {
  description = "The answer to command {command} has something else where the index belongs, at byte {offset}",
  args = { { command = 54 }, { offset = 0 } },
  answer = function(answer, _, self) answer:flip_bits(self.offset, 0x01) end,
}

fault "fewer-variables-in-multidrop" {
  description = "Command 3 leaves out its last variable while the loop current is fixed",
  command = 3,
  answer = function(answer)
    if answer.status & STATUS.loop_fixed ~= 0 then answer:cut(-5) end
  end,
}

fault "later-read-other-layout" {
  description = "Command 516 gives a location without its altitude",
  command = 516,
  warns = true,
  exchange = function(request, device) return device:reply(request, 0, bytes(0):rep(9)) end,
}

fault "length-off-by-one" {
  description = "Command {command} takes a request that lacks its last byte",
  args = { { command = 19 } },
  exchange = function(request, device)
    if code_if_sent(device, request) == TOO_FEW_BYTES then request:append "\0" end
    return device:send(request)
  end,
}

fault "stored-before-length-check" {
  description = "Command {command} copies a short request over the stored value, and then gives code 5",
  args = { { command = 17 }, { read = 12 } },
  exchange = function(request, device, self)
    local answer = device:send(request)
    if answer.code == TOO_FEW_BYTES then
      device:force(self.command, request.data .. device:send(self.read):get(request:length()))
    end
    return answer
  end,
}

fault "value-not-checked" {
  description = "Command {command} reports success for a value that it cannot take",
  args = { { command = 34 } },
  exchange = function(request, device)
    local answer = device:force(request)
    return answer.code ~= 0 and answer.code ~= TOO_FEW_BYTES and accepted(answer, request) or answer
  end,
}

fault "every-error-alike" {
  description = "Command {command} gives code 6 whatever is wrong with a value",
  args = { { command = 35 } },
  exchange = function(request, device)
    local answer = device:force(request)
    return not answer:ok() and answer.code ~= TOO_FEW_BYTES and answer:fail(6) or answer
  end,
}

local OTHER_END = { [9] = 11, [10] = 12, [11] = 9, [12] = 10 }

fault "range-errors-swapped" {
  description = "The codes for an upper and a lower range value out of limits are the wrong way round",
  command = { 35, 65 },
  visible = false,
  answer = function(answer) answer.code = OTHER_END[answer.code] or answer.code end,
}

fault "bad-date-half-stored" {
  description = "Command 18 stores the tag and descriptor before it finds the date impossible",
  command = 18,
  exchange = function(request, device)
    if request:length() < 21 or request:u8(18) <= 31 and request:u8(19) <= 12 then return device:send(request) end
    device:force(18, request:get(0, 18) .. device:send(13):get(18))
    return device:reply(request, 9)
  end,
}

fault "multidrop-not-checked" {
  description = "Command {command} reports success while the loop current is off",
  args = { { command = 40 } },
  answer = function(answer, request)
    if answer.code == MULTIDROP then accepted(answer, request) end
  end,
}

fault "write-protect-forgotten" {
  description = "Command {command} is carried out while the device is write protected",
  args = { { command = 19 } },
  exchange = function(request, device)
    if code_if_sent(device, request) ~= WRITE_PROTECTED then return device:send(request) end
    device:control "write-protect off"
    local answer = device:force(request)
    device:control "write-protect on"
    return answer
  end,
}

fault "write-protect-blocks-read" {
  description = "Command 12 is refused while the device is write protected",
  command = 12,
  visible = false,
  exchange = function(request, device)
    return device:try(15):u8(15) == 1 and device:reply(request, ACCESS_RESTRICTED) or device:send(request)
  end,
}

fault "secondary-cannot-write" {
  description = "Command 19 from the secondary master is refused as write protected",
  command = 19,
  exchange = function(request, device)
    return request.primary and device:send(request) or device:reply(request, WRITE_PROTECTED)
  end,
}

fault "lock-forgotten" {
  description = "Command {command} is carried out for the master that is locked out",
  args = { { command = 17 } },
  exchange = function(request, device)
    if code_if_sent(device, request) == ACCESS_RESTRICTED then request.primary = not request.primary end
    return device:force(request)
  end,
}

fault "lock-blocks-read" {
  description = "Command 13 is refused while the device is locked",
  command = 13,
  visible = false,
  exchange = function(request, device)
    return device:try(76):u8(0) & 0x01 ~= 0 and device:reply(request, ACCESS_RESTRICTED) or device:send(request)
  end,
}

fault "reserved-command-used" {
  description = "Command {command}, whose number is reserved, is a debugging aid that was left in",
  args = { { command = 127 } },
  exchange = function(request, device) return device:reply(request, 0, "OK") end,
}

fault "expansion-not-implemented" {
  description = "Command 31 without a whole extended number gives code 64",
  command = 31,
  answer = function(answer) answer:fail(NOT_IMPLEMENTED) end,
}

fault "low-extended-number-runs" {
  description = "Command 31 carries out a command below 256",
  profile = "hart6",
  exchange = function(request, device)
    if not request.extended or request.command > 255 then return device:send(request) end
    return device:reply(request, 0, device:send(request.command, request.data).data)
  end,
}

fault "unknown-command-checks-data" {
  description = "A command that is not implemented gives code 2 if its request has four bytes or more",
  answer = function(answer, request)
    if answer.code == NOT_IMPLEMENTED and request:length() >= 4 then answer:fail(2) end
  end,
}

fault "code-replaced" {
  description = "Command {command} gives code {to} in place of {from}, unless its request is empty",
  args = { { command = 18 }, { from = TOO_FEW_BYTES }, { to = ACCESS_RESTRICTED } },
  visible = false,
  answer = function(answer, request, self)
    if answer.code == self.from and request:length() > 0 then answer.code = self.to end
  end,
}

fault "empty-request-unknown" {
  description = "Command {command} gives code 64, and not 5, for a request without data",
  args = { { command = 34 } },
  visible = false,
  answer = function(answer, request)
    if request:length() == 0 then answer:fail(NOT_IMPLEMENTED) end
  end,
}

fault "surplus-echoed" {
  description = "Command {command} answers with its whole request, surplus bytes included",
  args = { { command = 34 } },
  visible = false,
  answer = function(answer, request)
    if answer:ok() then answer.data = request.data end
  end,
}
