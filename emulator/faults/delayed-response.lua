-- Mistakes in the delayed response mechanism.

local BUSY, INITIATED, RUNNING, DEAD, CONFLICT = 32, 33, 34, 35, 36

local function recode(from, to)
  return function(answer) answer.code = answer.code == from and to or answer.code end
end

-- Keeps `self.pending`, the request of the delayed response that is under way.
local function track(self, request, answer)
  local pending = self.pending
  if answer and answer.code == INITIATED then
    self.pending = pending or request:copy()
  elseif answer and answer.code ~= RUNNING and pending and pending.primary == request.primary
    and (request.command == 106 or request.command == pending.command and request.data == pending.data) then
    self.pending = nil
  end
  return answer
end

local function while_pending(misbehave)
  return function(request, device, self)
    return self.pending and misbehave(request, device, self.pending) or track(self, request, device:send(request))
  end
end

fault "initiated-skipped" {
  description = "A delayed response starts with Running, and never says Initiated",
  answer = recode(INITIATED, RUNNING),
}

fault "running-says-initiated" {
  description = "A delayed response that is under way keeps saying Initiated",
  answer = recode(RUNNING, INITIATED),
}

fault "never-ends" {
  description = "The delayed response of command {command} runs for ever",
  args = { { command = 22 } },
  answer = function(answer)
    if answer:ok() then
      answer:fail(RUNNING)
    end
  end,
}

fault "dead-from-field-device" {
  description = "A device that is no bridge ends the delayed response of command {command} with Dead",
  args = { { command = 22 } },
  answer = function(answer)
    if answer:ok() then
      answer:fail(DEAD)
    end
  end,
}

fault "buffer-never-freed" {
  description = "After its result has been fetched, the same request is answered Running",
  exchange = function(request, device, self)
    if self.last and request.command == self.last.command and request.data == self.last.data then
      self.last = nil
      return device:reply(request, RUNNING, "")
    end
    local was_pending = self.pending
    local answer = track(self, request, device:send(request))
    self.last = not self.pending and was_pending or nil
    return answer
  end,
}

fault "busy-while-delaying" {
  description = "Command {blocked} is answered Busy until the result of a delayed response has been fetched",
  args = { { blocked = 0 } },
  exchange = function(request, device, self)
    if self.pending and request.command == self.blocked then
      return device:reply(request, BUSY, "")
    end
    return track(self, request, device:send(request))
  end,
}

fault "repeat-not-compared" {
  description = "Any request with the same command number is taken for a repeat of the delayed one",
  exchange = function(request, device, self)
    local pending = self.pending
    if pending and request.command == pending.command and request.primary == pending.primary then
      request = pending
    end
    return track(self, request, device:send(request))
  end,
}

fault "conflict-says-running" {
  description = "Another command that needs the buffer is answered Running",
  exchange = while_pending(function(request, device, pending)
    local code = request.command ~= pending.command and device:try(request).code
    return code and code >= BUSY and code <= CONFLICT and device:reply(request, RUNNING, "")
  end),
}

fault "result-to-either-master" {
  description = "The result of a delayed response goes to whichever master sends the command next",
  exchange = function(request, device, self)
    local pending = self.pending
    request = pending and request.command == pending.command and pending or request
    return track(self, request, device:send(request))
  end,
}

fault "secondary-never-delayed" {
  description = "The secondary master gets Conflict for every command that has to be delayed",
  exchange = function(request, device)
    if not request.primary and device:try(request).code == INITIATED then
      return device:reply(request, CONFLICT, "")
    end
    return device:send(request)
  end,
}

fault "flush-keeps-buffer" {
  description = "Command 106 reports success, and the delayed response goes on running",
  exchange = function(request, device, self)
    if request.command == 106 then
      self.is_stuck = self.pending ~= nil
      return device:reply(request, 0, "")
    elseif self.is_stuck and request.command == self.pending.command then
      self.is_stuck = false
      return device:reply(request, RUNNING, "")
    end
    return track(self, request, device:send(request))
  end,
}

fault "flush-clears-both-masters" {
  description = "Command 106 also drops the delayed response in the other master's buffer",
  visible = false,
  command = 106,
  exchange = function(request, device)
    device:send(106, "", not request.primary)
    return device:send(request)
  end,
}

fault "delayed-where-not-allowed" {
  description = "Command {command} is delayed, which its table or its text does not allow",
  args = { { command = 35 } },
  exchange = function(request, device, self)
    self.is_started = not self.is_started
    return self.is_started and device:reply(request, INITIATED, "") or device:send(request)
  end,
}

fault "dead-says-device-error" {
  description = "A bridge gives a device-specific error, and not Dead, for a sub-device that is silent",
  profile = "iosystem",
  answer = recode(DEAD, 6),
}

fault "bridge-results-crossed" {
  description = "With two requests under way, a bridge gives each the result of the first",
  profile = "iosystem",
  command = 77,
  exchange = function(request, device, self)
    local pending = self.pending
    if pending and pending.data ~= request.data and device:try(request):ok() then
      device:send(request)
      local saved = device:save()
      local crossed = device:force(pending)
      device:restore(saved)
      return crossed
    end
    return track(self, request, device:send(request))
  end,
}

fault "running-says-busy" {
  description = "A delayed response that is under way says Busy, and never Running",
  link = "hart-ip",
  visible = false,
  answer = recode(RUNNING, BUSY),
}

fault "flush-only-for-primary" {
  description = "Command 106 from the secondary master reports success and drops nothing",
  link = "hart-ip",
  visible = false,
  command = 106,
  exchange = function(request, device) return request.primary and device:send(request) or device:reply(request, 0) end,
}
