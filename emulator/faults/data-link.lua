-- Mistakes in the token-passing data link layer.

local PARITY, FRAMING, CHECK_BYTE, OVERFLOW = 0x40, 0x10, 0x08, 0x02

local function is_error_report(frame)
  return (frame:u8(0) or 0) & 0x80 ~= 0
end

-- A listener may miss what the device heard, so a recording cannot show that such a frame was no request.
local LENIENT = { visible = false }

local function on_wire(name, description, traits, entry)
  entry.description, entry.link, entry.visible, entry.warns = description, "wire", traits.visible, traits.warns
  fault(name)(entry)
end

local function setting(name, description, settings, traits)
  on_wire(name, description, traits or {}, { settings = settings })
end

setting("needs-long-preamble", "Needs more preambles than command 0 asks for", { min_preambles = 8 })
setting("no-preamble-to-spare", "Needs all five preambles to be sound", { min_preambles = 5 }, { warns = true })
setting("long-preamble-missed", "Misses a request with more than 20 preambles", { max_preambles = 20 })
setting("gap-too-strict", "Drops a frame after a tenth of a character of idle time", { gap_ms = 1 })
setting("one-preamble-enough", "Starts a frame after a single preamble", { min_preambles = 1 }, LENIENT)
setting("damaged-start-accepted", "Overlooks errors in preambles and delimiter", { damaged_start = true })
setting("any-frame-type", "Takes a delimiter of an undefined type for a request", { any_frame_type = true }, LENIENT)
setting("gap-ignored", "Waits through any gap for the rest of a frame", { gap_ms = 200 }, { warns = true })

local function overlooks(name, description, reason, traits)
  on_wire(name, description, traits or {}, { receive = function(frame) frame.ignored[reason] = nil end })
end

overlooks("broadcast-any-command", "Answers any command at the broadcast address", "broadcast")
overlooks("damaged-broadcast-answered", "Reports an error in a broadcast", "broadcast_error", { warns = true })
overlooks("damaged-address-answered", "Answers although the address has a character error", "address_error")
overlooks("damaged-count-answered", "Answers although the byte count has a character error", "count_error")
overlooks("answers-responses", "Takes a response or a burst frame for a request", "not_request", LENIENT)
overlooks("expansion-accepted", "Answers a frame with expansion bytes", "expansion", { warns = true })
overlooks("unfinished-frame-answered", "Answers a frame that ended early", "incomplete")

fault "address-byte-ignored" {
  description = "Does not compare byte {byte} of the long address",
  args = { { byte = 4 } },
  link = "wire",
  receive = function(frame, self)
    local compared = ~(0xFF << 8 * (4 - self.byte))
    if frame.long and frame.address & compared == frame.own_address & compared then frame.ignored.address = nil end
  end,
}

fault "polling-address-4-bits" {
  description = "Compares only the four bits that a HART 5 polling address has",
  link = "wire",
  receive = function(frame)
    if not frame.long and frame.address & 0x0F == frame.own_polling_address & 0x0F then frame.ignored.address = nil end
  end,
}

fault "burst-bit-copied" {
  description = "Copies the burst bit from the request into the answer",
  visible = false,
  link = "wire",
  transmit = function(frame, request)
    if request then frame.burst_mode = frame.burst_mode or request.burst_mode end
  end,
}

fault "always-primary" {
  description = "Sets the primary master's bit in every answer",
  transmit = function(frame, request)
    if request then frame.primary = true end
  end,
}

fault "short-frame-answered-long" {
  description = "Answers a short frame with the long address",
  transmit = function(frame, request)
    if request and not request.long then frame.long, frame.address = true, request.own_address end
  end,
}

fault "restarts-inside-data" {
  description = "Loses a frame that has preambles and a delimiter among its data",
  visible = false,
  receive = function(frame)
    if frame.data:find("\xFF\xFF\x82", 1, true) then frame.ignored.restarted = true end
  end,
}

local function unnoticed(name, description, bit)
  on_wire(name, description, {}, { receive = function(frame) frame.errors = frame.errors & ~bit end })
end

unnoticed("check-byte-unchecked", "Carries out a request with a wrong check byte", CHECK_BYTE)
unnoticed("parity-unchecked", "Carries out a request with a parity error", PARITY)
unnoticed("framing-unchecked", "Carries out a request with a framing error", FRAMING)

fault "communication-error-unnamed" {
  description = "Reports every communication error as an overrun",
  transmit = function(frame)
    if is_error_report(frame) then frame:set_u8(0, 0xA0) end
  end,
}

fault "communication-error-reserved-bit" {
  description = "Sets a reserved bit in the report of a communication error",
  transmit = function(frame)
    if is_error_report(frame) then frame:set_bits(0, 0x04) end
  end,
}

fault "communication-error-with-data" {
  description = "Adds a data byte to the report of a communication error",
  transmit = function(frame)
    if is_error_report(frame) then frame:append "\0" end
  end,
}

fault "communication-error-without-status" {
  description = "Gives 0 for the device status with a communication error",
  visible = false,
  link = "wire",
  transmit = function(frame)
    if is_error_report(frame) then frame:set_u8(1, 0) end
  end,
}

fault "overflow-unreported" {
  description = "Stays silent when a request does not fit its 200-byte buffer",
  link = "wire",
  settings = { receive_buffer = 200 },
  receive = function(frame)
    if frame.errors & OVERFLOW ~= 0 then frame.ignored.overflow = true end
  end,
}

fault "answer-preambles" {
  description = "Sends {count} preambles, whatever command 0 states",
  visible = false,
  args = { { count = 3 } },
  link = "wire",
  transmit = function(frame, _, self) frame.preambles = self.count end,
}

fault "slow-answer" {
  description = "Starts its answer {milliseconds} ms after the request",
  args = { { milliseconds = 280 } },
  link = "wire",
  transmit = function(frame, request, self)
    if request then frame.delay_ms = self.milliseconds end
  end,
}

fault "dribble" {
  description = "Sends three stray bytes after the check byte",
  link = "wire",
  warns = true,
  transmit = function(frame) frame.dribble = "\0\0\0" end,
}

local function every_nth(name, description, spoil)
  fault(name) {
    description = description,
    args = { { every = 13 } },
    transmit = function(frame, request, self)
      if not request then return end
      self.count = (self.count or 0) + 1
      if self.count % self.every == 0 then return spoil(frame) end
    end,
  }
end

every_nth("answer-lost", "Loses one answer in {every}", function() return false end)
every_nth("answer-check-byte-wrong", "Gets the check byte of one answer in {every} wrong",
  function(frame) frame.check_xor = 0x01 end)
