-- Mistakes of a HART-IP server.

local RESPONSE, PUBLISH = 1, 2
local INITIATE, KEEP_ALIVE, TOKEN_PASSING, DIRECT, AUDIT_LOG = 0, 2, 3, 4, 5

local function setting(name, description, settings, visible)
  fault(name) { description = description, link = "hart-ip", settings = settings, warns = true, visible = visible }
end

setting("session-never-expires", "Keeps an idle session for ever", { timer_scale = 0 })
setting("keep-alive-ignored", "Lets the inactivity timer run on through keep-alives", { keep_alive_counts = false })
setting("close-ignored", "Goes on serving a session that was closed", { close_ends_session = false })
setting("no-reassembly", "Takes each TCP read for one message", { reassembles = false })
-- A recording may have begun after the session initiate or the subscription.
setting("session-not-needed", "Serves requests with no session initiate", { needs_session = false }, false)
setting("publishes-to-all", "Publishes to sessions that have not subscribed", { needs_subscription = false }, false)

local function on_answer(name, description, id, change, warns)
  fault(name) {
    description = description,
    link = "hart-ip",
    warns = warns,
    hartip_answer = function(message, request, self)
      if request and request.id == id then return change(message, request, self) end
    end,
  }
end

on_answer("host-type-not-repeated", "Answers a session initiate with host type 0", INITIATE,
  function(message) message:set_u8(0, 0) end)
on_answer("short-initiate-accepted", "Reports success for a session initiate that is too short", INITIATE,
  function(message, request)
    if request:length() < 5 then message.type, message.status = RESPONSE, 0 end
  end, true)
on_answer("keep-alive-with-body", "Answers a keep-alive with a body", KEEP_ALIVE,
  function(message) message:append "\0" end)
on_answer("sequence-15-bits", "Loses the top bit of the sequence number", TOKEN_PASSING,
  function(message) message.sequence = message.sequence & 0x7FFF end)
on_answer("version-unset", "Answers a keep-alive with version 0", KEEP_ALIVE,
  function(message) message.version = 0 end)
on_answer("frame-padded", "Adds a byte after the frame of a token-passing answer", TOKEN_PASSING,
  function(message) message:append "\0" end)
on_answer("answer-of-other-session", "Gives a session the answer that another is waiting for", TOKEN_PASSING,
  function(message, request, self)
    local jumped = self.sequence and math.abs(request.sequence - self.sequence) == 1000
    if jumped then message.data = self.data end
    self.sequence, self.data = request.sequence, message.data
  end)
on_answer("session-ends-after-answer", "Ends the session after each token-passing answer", TOKEN_PASSING,
  function(message) message.close = true end)
on_answer("audit-log-cut-short", "Leaves the last byte off the audit log", AUDIT_LOG,
  function(message) message:cut(-1) end, true)

fault "direct-entry-wrong" {
  description = "Gets the last byte of a direct PDU wrong",
  link = "hart-ip",
  warns = true,
  visible = false,
  hartip_answer = function(message)
    if message.id == DIRECT then message:flip_bits(message:length() - 1, 0x01) end
  end,
}

fault "undefined-id-accepted" {
  description = "Reports success for a message with an undefined id",
  link = "hart-ip",
  warns = true,
  hartip_answer = function(message, request)
    if request and request.id > AUDIT_LOG then message.type, message.status, message.data = RESPONSE, 0, "" end
  end,
}

fault "subscription-not-shown" {
  description = "Command 532 always shows no flags",
  link = "hart-ip",
  warns = true,
  command = 532,
  answer = function(answer) answer:set_u16(5, 0) end,
}

fault "publish-as-response" {
  description = "Sends publishes with the message type of a response",
  link = "hart-ip",
  hartip_answer = function(message)
    if message.type == PUBLISH then message.type = RESPONSE end
  end,
}

fault "session-dropped" {
  description = "Ends the session when it is sent command {number}",
  args = { { number = 13 } },
  link = "hart-ip",
  hartip_answer = function(message, request, self)
    local COMMAND_AT = 6
    if request and request.id == TOKEN_PASSING and request:u8(COMMAND_AT) == self.number then
      message.copies, message.close = 0, true
    end
  end,
}

fault "header-status-unset" {
  description = "The header of a good answer to command 13 has an error status",
  link = "hart-ip",
  visible = false,
  hartip_answer = function(message)
    if message.id == TOKEN_PASSING and message:u8(6) == 13 then message.status = 6 end
  end,
}
