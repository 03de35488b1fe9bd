-- Mistakes in what the common practice commands mean.

local function shift_counter(shift)
  return function(request, device, self)
    local answer = device:send(request)
    self.offset = self.offset or 0
    if answer and answer:ok() and request.command == self.counted then
      self.offset = self.offset + shift
    elseif answer and request.command == 0 and answer:u16(14) then
      answer:set_u16(14, (answer:u16(14) + self.offset) & 0xFFFF)
    end
    return answer
  end
end

local function unshift_counter(request, self)
  if request.command == 38 and request:u16(0) then
    request:set_u16(0, (request:u16(0) - (self.offset or 0)) & 0xFFFF)
  end
end

fault "change-not-counted" {
  description = "Command {counted} does not move the configuration change counter",
  args = { { counted = 35 } },
  request = unshift_counter,
  exchange = shift_counter(-1),
}

fault "action-counted" {
  description = "Command {counted} moves the configuration change counter once too often",
  args = { { counted = 40 } },
  request = unshift_counter,
  exchange = shift_counter(1),
}

fault "index-ignored" {
  description = "Command {command} always writes to index 0, and echoes the index that it was sent",
  args = { { command = 55 } },
  exchange = function(request, device)
    local answer = device:send(request:copy():set_u8(0, 0))
    return answer and answer:set_u8(0, request:u8(0) or 0)
  end,
}

fault "damping-lost-at-restart" {
  description = "The damping of the PV is kept in RAM only",
  reset = function(device) device:send(34, bytes.float(0.5)) end,
}

fault "rounding-not-flagged" {
  description = "Command 34 rounds the damping to whole seconds with no warning",
  command = 34,
  request = function(request) request:set_float(0, (request:float(0) or 0) // 1) end,
}

fault "preambles-fixed" {
  description = "Answers have five preambles, whatever command 59 has set",
  link = "wire",
  transmit = function(frame) frame.preambles = 5 end,
}

fault "unsupported-variable-zero" {
  description = "Command 33 gives 0.0 for a variable that the device lacks",
  command = 33,
  answer = function(answer)
    for at = 0, answer:length() - 6, 6 do
      if answer:u8(at + 1) == 250 then
        answer:set_float(at + 2, 0)
      end
    end
  end,
}

fault "slots-swapped" {
  description = "Command {command} fills the values of slots 1 and 2 the wrong way round",
  args = { { command = 33 } },
  answer = function(answer) answer:swap(7, 13, 5) end,
}

fault "last-analog-channel-refused" {
  description = "Command 60 is off by one in its check of the channel number, and refuses channel 1",
  visible = false,
  command = 60,
  exchange = function(request, device)
    return request:u8(0) == 1 and device:reply(request, 2, "") or device:send(request)
  end,
}

fault "variable-limits-swapped" {
  description = "Command 54 has the upper and lower limit the wrong way round",
  command = 54,
  answer = function(answer) answer:swap(5, 9, 4) end,
}

fault "variables-never-updated" {
  description = "The time stamp of command 9 is that of the first measurement",
  visible = false,
  command = 9,
  answer = function(answer) answer:set_u32(math.max(answer:length() - 4, 0), 32000) end,
}

fault "limits-not-converted" {
  description = "Command {command} shows new units beside the limits in the old ones",
  visible = false,
  args = { { command = 54 }, { offset = 5 } },
  answer = function(answer, request, self)
    self[request.data] = self[request.data] or answer:get(self.offset, 8)
    answer:set(self.offset, self[request.data] or "")
  end,
}

fault "units-of-write-ignored" {
  description = "Command {command} takes its value to be in the variable's own units, whatever byte {offset} says",
  visible = false,
  args = { { command = 35 }, { offset = 0 } },
  exchange = function(request, device, self)
    local answer = device:send(request:copy():set_u8(self.offset, device:send(1, ""):u8(0)))
    return answer and answer:set_u8(self.offset, request:u8(self.offset) or 0)
  end,
}

fault "range-units-not-echoed" {
  description = "Command 65 answers with the range in the variable's units, and not in those that it was sent",
  command = 65,
  exchange = function(request, device)
    local answer = device:send(request)
    return answer:ok() and answer:set(1, device:send(63, request:get(0, 1)):get(3, 9)) or answer
  end,
}

fault "forced-value-not-flagged" {
  description = "Command {command} gives no Update Failure for a forced value",
  visible = false,
  args = { { command = 33 } },
  answer = function(answer) answer.code = answer.code == 8 and 0 or answer.code end,
}

local function ignoring(is_ignored)
  return function(request, device)
    if is_ignored(request) then
      return device:try(request)
    end
    return device:send(request)
  end
end

fault "forced-value-stays" {
  description = "Command 79 can force a variable, but not let it go",
  command = 79,
  exchange = ignoring(function(request) return request:u8(1) == 0 end),
}

fault "fixed-current-stays" {
  description = "A level of 0 does not end fixed current mode",
  command = 40,
  exchange = ignoring(function(request) return request:float(0) == 0 end),
}

fault "fixed-channel-needs-units" {
  description = "Not-a-number ends the fixed mode of a channel only if it comes with the channel's units",
  visible = false,
  command = 66,
  exchange = ignoring(function(request) return request:u8(1) == 250 end),
}

fault "fixed-current-survives-restart" {
  description = "Fixed current mode is stored with the configuration",
  answer = function(answer, request, self)
    self.level = request.command == 40 and answer:ok() and request.data or self.level
  end,
  reset = function(device, _, self)
    if self.level then
      device:force(40, self.level)
    end
  end,
}

fault "percent-of-first-range" {
  description = "The percent of range in command 2 keeps to the range that the device started with",
  visible = false,
  command = 2,
  answer = function(answer, _, self)
    self.percent = self.percent or answer:float(4)
    answer:set_float(4, self.percent or 0)
  end,
}

fault "square-root-not-applied" {
  description = "The loop current of command 2 stays linear, whatever the transfer function",
  visible = false,
  command = 2,
  exchange = function(request, device)
    local saved = device:save()
    device:send(47, bytes(0))
    local linear = device:send(2, ""):get(0, 4)
    device:restore(saved)
    return device:send(request):set(0, linear)
  end,
}

fault "zero-keeps-upper-value" {
  description = "Command 37 moves the lower range value alone, and so changes the span",
  visible = false,
  command = 37,
  exchange = function(request, device)
    local range, pv = device:send(15, ""), device:send(1, "")
    return device:reply(request, device:send(35, range:get(2, 5) .. pv:get(1, 4)).code, "")
  end,
}

fault "trim-in-any-mode" {
  description = "Command {command} does not look at the level that the output is fixed to",
  args = { { command = 45 } },
  exchange = function(request, device)
    local answer = device:send(request)
    return answer.code == 9 and device:reply(request, 0, request.data) or answer
  end,
}

fault "trim-limits-not-checked" {
  description = "Command 82 reports success for a point outside the limits of command 81",
  command = 82,
  exchange = function(request, device)
    local answer = device:force(request)
    return (answer.code == 3 or answer.code == 4) and device:reply(request, 0, request.data) or answer
  end,
}

fault "trim-dropped" {
  description = "Command {command} reports success at once, and trims nothing",
  args = { { command = 82 } },
  exchange = function(request, device)
    local saved = device:save()
    local answer = device:force(request)
    device:restore(saved)
    return answer
  end,
}

fault "untrimmable-limits-zero" {
  description = "Command {command} gives 0.0 for a trim point that the variable lacks",
  args = { { command = 81 } },
  answer = function(answer) answer.data = answer.data:gsub("\x7F\xA0\0\0", "\0\0\0\0") end,
}

fault "eeprom-restore-loads-defaults" {
  description = "Restoring the shadow RAM loads the factory tag",
  command = 39,
  exchange = function(request, device)
    if request:u8(0) == 1 then
      device:send(18, device:send(13, ""):set(0, bytes.hex "82 08 20 82 08 20").data)
    end
    return device:send(request)
  end,
}

fault "self-test-blocks-identity" {
  description = "The first command 0 after command 41 is answered Busy",
  answer = function(answer, request, self)
    if request.command == 0 and self.is_testing then
      answer:fail(32)
    end
    self.is_testing = request.command == 41
  end,
}

fault "squawks-once" {
  description = "Each second command 72 is refused, because the display is still squawking",
  visible = false,
  command = 72,
  answer = function(answer, _, self)
    if self.is_squawking then
      answer:fail(9)
    end
    self.is_squawking = not self.is_squawking
  end,
}

fault "find-device-always-armed" {
  description = "Command 73 is answered whether or not the button has been pressed",
  visible = false,
  command = 73,
  exchange = function(request, device) return device:reply(request, 0, device:send(0, "").data) end,
}

fault "lock-owner-not-shown" {
  description = "Command 76 never says that the primary master holds the lock",
  command = 76,
  answer = function(answer) answer:clear_bits(0, 0x04) end,
}

fault "anyone-unlocks" {
  description = "Command 71 lets either master lift a lock",
  command = 71,
  exchange = function(request, device)
    local answer = device:send(request)
    return answer:ok() and answer or device:send(71, request.data, not request.primary)
  end,
}

fault "permanent-lock-lost" {
  description = "A permanent lock ends at a restart, like a temporary one",
  reset = function(device)
    device:force(71, bytes(0), true)
    device:force(71, bytes(0), false)
  end,
}

fault "aggregate-count-wrong" {
  description = "Command 78 counts its answers from zero, and so announces one too few",
  command = 78,
  answer = function(answer) answer:add(1, -1) end,
}

fault "truncation-not-flagged" {
  description = "Command 78 drops the answers that do not fit, with no warning",
  command = 78,
  answer = function(answer) answer.code = answer.code == 30 and 0 or answer.code end,
}

fault "count-stuck" {
  description = "The 16-bit count at byte {offset} of command {command} never moves",
  visible = false,
  args = { { command = 95 }, { offset = 2 } },
  answer = function(answer, _, self) answer:set_u16(self.offset, 1000) end,
}

fault "clock-stopped" {
  description = "The time of day in command 90 stands still",
  command = 90,
  answer = function(answer) answer:set_u32(3, 0) end,
}

fault "clock-keeps-date" {
  description = "At midnight the time of day wraps, and the date stays",
  visible = false,
  command = 90,
  answer = function(answer) answer:set(0, answer:get(7, 3) or "") end,
}

fault "time-set-code-ignored" {
  description = "Command 89 sets the clock even when it is only asked for the time",
  command = 89,
  exchange = function(request, device)
    return device:send(request:u8(0) == 0 and request:copy():set_u8(0, 1) or request):set_u8(0, request:u8(0) or 0)
  end,
}

fault "trend-oldest-first" {
  description = "Command 93 gives the samples oldest first",
  visible = false,
  command = 93,
  answer = function(answer)
    for age = 0, 5 do
      answer:swap(15 + 5 * age, 15 + 5 * (11 - age), 5)
    end
  end,
}

fault "trend-not-cleared" {
  description = "A trend keeps its old samples when it is set up anew",
  visible = false,
  command = { 92, 93 },
  exchange = function(request, device, self)
    if request.command == 92 then
      self.old = device:send(93, request:get(0, 1) or ""):get(15, 55)
      return device:send(request)
    end
    local answer = device:send(request)
    return answer:get(20, 4) == "\x7F\xA0\0\0" and self.old and answer:set(20, self.old) or answer
  end,
}

fault "action-always-one-shot" {
  description = "A daily action is stored as a one-shot action",
  command = 97,
  request = function(request) request:set_bits(1, 0x10) end,
}

fault "action-always-daily" {
  description = "A one-shot action is stored as a daily action, which ignores its date",
  command = 97,
  request = function(request) request:clear_bits(1, 0x10) end,
}

fault "unit-tag-not-padded" {
  description = "Command 520 leaves old bytes behind the end of the tag",
  command = 520,
  warns = true,
  answer = function(answer) answer:set(30, "\0x") end,
}

fault "unit-date-unset" {
  description = "Command 57 gives a date of all zeros",
  visible = false,
  command = 57,
  warns = true,
  answer = function(answer) answer:set(18, bytes(0, 0, 0)) end,
}
