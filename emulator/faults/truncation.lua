-- Mistakes with the short requests of older masters.

local TOO_FEW_BYTES = 5

fault "short-form-refused" {
  description = "Command {command} gives code 5 for a request of {length} bytes",
  args = { { command = 9 }, { length = 2 } },
  exchange = function(request, device, self)
    return request:length() == self.length and device:reply(request, TOO_FEW_BYTES) or device:send(request)
  end,
}

fault "short-form-zero-filled" {
  description = "Command {command} takes the bytes that are left out, up to {length}, for zeros",
  args = { { command = 33 }, { length = 4 } },
  request = function(request, self)
    request:pad(self.length)
  end,
}

fault "short-form-answer-cut" {
  description = "The answer to command {command} has only as many slots of {size} bytes as the request",
  args = { { command = 62 }, { size = 6 } },
  answer = function(answer, request, self) answer:cut(request:length() * self.size) end,
}

fault "short-form-ignored" {
  description = "Command {command} answers a request of {length} bytes rightly, and does not carry it out",
  args = { { command = 108 }, { length = 1 } },
  exchange = function(request, device, self)
    return request:length() == self.length and device:try(request) or device:send(request)
  end,
}

fault "short-form-keeps-current-mode" {
  description = "A one-byte command 6 leaves the loop current mode as it was",
  command = 6,
  exchange = function(request, device)
    if request:length() == 1 then request:append(device:try(7):get(1, 1)) end
    return device:send(request)
  end,
}

fault "short-form-keeps-slots" {
  description = "A short command 107 leaves the other slots as they were",
  command = 107,
  exchange = function(request, device)
    local count = request:length()
    if count < 1 or count > 4 then return device:send(request) end
    local answer = device:try(request)
    device:send(107, request.data .. device:send(105, "\0"):get(2 + count, 8 - count) .. "\0")
    return answer
  end,
}

fault "short-form-warns-of-conflict" {
  description = "A short command 107 or 108 gives the warning Burst Condition Conflict, which an older master lacks",
  command = { 107, 108 },
  visible = false,
  exchange = function(request, device)
    local function trigger_mode() return device:try(105, "\0"):u8(22) end
    local before = trigger_mode()
    local answer = device:send(request)
    if trigger_mode() ~= before then answer.code = 8 end
    return answer
  end,
}

fault "event-mask-keeps-tail" {
  description = "A short event mask leaves the rest of the mask as it was",
  command = 116,
  visible = false,
  exchange = function(request, device)
    local answer = device:try(request)
    if answer:ok() then
      device:send(116, request.data .. (device:send(115, request:get(0, 1)):get(18 + request:length()) or ""))
    end
    return answer
  end,
}

fault "short-form-without-values" {
  description = "With fewer than four codes, command {command} leaves the value at byte {offset} zero",
  args = { { command = 33 }, { offset = 2 } },
  visible = false,
  answer = function(answer, request, self)
    if request:length() < 4 then answer:set_float(self.offset, 0) end
  end,
}

fault "short-form-invalid" {
  description = "Command {command} gives code {code} for a request of one byte",
  args = { { command = 109 }, { code = 2 } },
  visible = false,
  exchange = function(request, device, self)
    return request:length() == 1 and device:reply(request, self.code) or device:send(request)
  end,
}
