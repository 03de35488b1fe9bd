-- Mistakes that any command can have. The first argument of each is the command, or "all".

local TOO_FEW_BYTES, BUSY, NOT_IMPLEMENTED = 5, 32, 64

fault "short-answer" {
  description = "The answer to command {command} lacks {count} of its last bytes",
  args = { { command = 13 }, { count = 1 } },
  answer = function(answer, _, self) answer:cut(math.max(answer:length() - self.count, 0)) end,
}

fault "long-answer" {
  description = "The answer to command {command} is too long by {count}",
  args = { { command = 1 }, { count = 1 } },
  answer = function(answer, _, self)
    if answer:ok() then answer:pad(answer:length() + self.count) end
  end,
}

fault "wrong-code" {
  description = "Command {command} gives error {code} in place of its own errors",
  args = { { command = 17 }, { code = 2 } },
  answer = function(answer, _, self)
    if not answer:ok() then answer:fail(self.code) end
  end,
}

fault "unlisted-code" {
  description = "Command {command} succeeds with code {code}, which its table does not list",
  args = { { command = 12 }, { code = 8 } },
  answer = function(answer, _, self)
    if answer:ok() then answer.code = self.code end
  end,
}

fault "always-error" {
  description = "Command {command} is always refused with code {code}",
  visible = false,
  args = { { command = 13 }, { code = 16 } },
  exchange = function(request, device, self) return device:reply(request, self.code) end,
}

fault "error-with-data" {
  description = "An error answer to command {command} still carries data",
  args = { { command = 17 } },
  answer = function(answer, request)
    if not answer:ok() then answer:append(request.data):pad(1) end
  end,
}

fault "warning-without-data" {
  description = "Command {command} gives warning {code}, and leaves out its data",
  args = { { command = 1 }, { code = 8 } },
  answer = function(answer, _, self)
    if answer:ok() then answer:fail(self.code) end
  end,
}

fault "patch-byte" {
  description = "Byte {offset} of the answer to command {command} is always {value}",
  args = { { command = 0 }, { offset = 0 }, { value = 253 } },
  answer = function(answer, _, self) answer:set_u8(self.offset, self.value) end,
}

fault "flip-bits" {
  description = "Byte {offset} of the answer to command {command} has the bits {mask} inverted",
  args = { { command = 16 }, { offset = 2 }, { mask = 1 } },
  answer = function(answer, _, self) answer:flip_bits(self.offset, self.mask) end,
}

fault "little-endian" {
  description = "The {count} bytes at {offset} of the answer to command {command} are in the wrong order",
  visible = false,
  args = { { command = 1 }, { offset = 1 }, { count = 4 } },
  answer = function(answer, _, self) answer:reverse(self.offset, self.count) end,
}

fault "unimplemented" {
  description = "Command {command} is not implemented",
  args = { { command = 48 } },
  exchange = function(request, device) return device:reply(request, NOT_IMPLEMENTED) end,
}

fault "silent" {
  description = "Command {command} gets no answer",
  args = { { command = 12 } },
  exchange = function() return nil end,
}

fault "always-busy" {
  description = "Command {command} is answered Busy for ever",
  args = { { command = 12 } },
  exchange = function(request, device) return device:reply(request, BUSY) end,
}

fault "write-ignored" {
  description = "Command {command} reports success and stores nothing",
  args = { { command = 17 } },
  exchange = function(request, device)
    local before <close> = device:save()
    local answer = device:force(request)
    device:restore(before)
    return answer
  end,
}

fault "wrong-echo" {
  description = "The answer to command {command} carries the next command number",
  args = { { command = 16 } },
  answer = function(answer) answer.command = answer.command + 1 end,
}

fault "short-request-accepted" {
  description = "Command {command} fills a short request with zeros, and does not refuse it",
  args = { { command = 17 } },
  exchange = function(request, device)
    local answer = device:try(request)
    if answer and answer.code == TOO_FEW_BYTES then request:pad(64) end
    return device:send(request)
  end,
}

fault "surplus-refused" {
  description = "Command {command} refuses a request of more than {length} bytes",
  args = { { command = 1 }, { length = 0 } },
  exchange = function(request, device, self)
    if request:length() > self.length then return device:reply(request, TOO_FEW_BYTES) end
    return device:send(request)
  end,
}

fault "status-stuck" {
  description = "The device status bits {mask} are always set",
  args = { { command = "all" }, { mask = STATUS.config_changed } },
  answer = function(answer, _, self) answer:set_status(self.mask) end,
}

fault "status-missing" {
  description = "The device status bits {mask} are never set",
  args = { { command = "all" }, { mask = STATUS.config_changed } },
  answer = function(answer, _, self) answer:clear_status(self.mask) end,
}
