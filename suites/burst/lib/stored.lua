-- The settings of burst messages and events, in the form that settings.lua takes.
local burst = require "burst"
local indices = require "indices"
local settings = require "settings"
local variables = require "variables"

local ADJUSTED = 8
local CONFIGURATION_CHANGED = 0x40

-- Before HART 7 there is one message, and its number is not sent.
local function messages(dut)
  return dut.revision >= 7 and indices.present(dut, "message") or { false }
end

local function by_revision(newer, older)
  return function(dut, message) return (dut.revision >= 7 and newer or older)(dut, message) end
end

-- A new command or first variable may reset the trigger, which lies at the end of the answer.
local function before_trigger(offset, count)
  return function(dut, message)
    local value, rest = settings.field(105, offset, count)(dut, message)
    return value, rest:sub(1, 22 - count)
  end
end

-- Only what follows the time of the event stays put.
local function event_field(offset, count)
  return function(dut, event)
    local reply = dut:read(115, bytes { event })
    local value = reply:slice(offset, count or #reply.data - offset)
    return value, bytes { reply.fields.event_control, reply:slice(7, offset - 7), reply.data:sub(offset + #value + 1) }
  end
end

local function times(...)
  local data = ""
  for _, seconds in ipairs { ... } do
    data = data .. bytes.time(seconds)
  end
  return data
end

local function check_times_answer(_, reply, sent, used)
  if reply.code == ADJUSTED then
    should(used, "times from table 1 that were adjusted", "HCF_SPEC-151 6.9.2"):equals(sent)
  else
    check(used, "the times in the answer"):equals(sent)
  end
end

local function commands(dut)
  local list = {}
  for _, command in ipairs { 3, 2, 9, 48, 33, 1 } do
    local is_required = command <= 3 or command == 9 and dut.revision >= 6
      or dut.revision >= 7 and (command == 48 or dut:supports(command))
    list[#list + 1] = is_required and (dut.revision >= 7 and bytes.u16(command) or bytes { command }) or nil
  end
  return list
end

local function slots(dut)
  local codes = variables.codes(dut)
  codes = #codes > 0 and codes or { 0 }
  local falling, rising = {}, {}
  for slot = 1, 8 do
    falling[slot], rising[slot] = codes[-slot % #codes + 1], codes[slot % #codes + 1]
  end
  local few = dut.revision >= 7 and burst.slots(dut, { codes[#codes], codes[1] }) or nil
  return { burst.slots(dut, falling), burst.slots(dut, rising), few }
end

-- The classification and units have to be those of the message's source, which command 105 already shows.
local function triggers(dut, message)
  local now = burst.configuration(dut, message)
  local source = now.trigger
  if now.command == 1 or now.command == 3 then
    source = burst.pv_trigger(dut)
  elseif now.command == 2 then
    source = { classification = 0, units = 57 }
  elseif now.command == 9 or now.command == 33 then
    source = variables.read(dut, now.slots:byte(1)) or source
  end
  local list = {}
  for i, pair in ipairs { { burst.RISING, 1.2345678 }, { burst.WINDOW, 0.3456789 }, { burst.FALLING, 2 } } do
    list[i] = bytes { pair[1], source.classification, source.units, bytes.float(pair[2]) }
  end
  return list
end

local function masks(dut)
  local length = 1 + #dut:read(48).data
  local function pattern(first, rest) return (bytes { first } .. rest:rep(length)):sub(1, length) end
  return { pattern(0xD5, "\xA5\x3C\x96"), pattern(0x6A, "\x5A\xC3\x69") }
end

-- A device may drop bits that it can never set.
local function check_mask_answer(_, _, sent, used)
  if check(#used, "the length of the mask in the answer"):equals(#sent).ok then
    for i = 1, #sent do
      local allowed = sent:byte(i) | (i == 1 and CONFIGURATION_CHANGED or 0)
      check(used:byte(i) & ~allowed, ("the bits of mask byte %d that were not asked for"):format(i - 1)):equals(0)
    end
    should(used, "the mask in the answer"):equals(sent)
  end
end

local function controls(dut)
  local on_hart_ip = dut.revision >= 7 and dut.link.hart_ip and bytes { burst.ON_HART_IP } or nil
  return { bytes { burst.ON_TOKEN_PASSING }, bytes { burst.OFF }, on_hart_ip }
end

return {
  {
    needs = { 108, 105 },
    name = "the command of message",
    title = "the command of a burst message",
    spec = "HCF_SPEC-151 addendum 7.75",
    indices = messages,
    index_last = true,
    show = by_revision(before_trigger(12, 2), settings.field(105, 1, 1)),
    values = commands,
    may_warn = true,
    most = 3,
  },
  {
    needs = { 107, 105 },
    name = "the variables of message",
    title = "the variables of a burst message",
    spec = "HCF_SPEC-151 7.74",
    indices = messages,
    index_last = true,
    show = by_revision(before_trigger(2, 8), settings.field(105, 2, 4)),
    values = slots,
    may_warn = true,
  },
  {
    needs = { 103, 105 },
    name = "the periods of message",
    title = "the periods of a burst message",
    spec = "HCF_SPEC-151 7.70",
    indices = messages,
    show = settings.field(105, 14, 8),
    values = settings.always(times(8, 3600), times(61, 1234), times(4, 32), times(3599, 3599)),
    check_answer = check_times_answer,
  },
  {
    needs = { 104, 105 },
    name = "the trigger of message",
    title = "the trigger of a burst message",
    spec = "HCF_SPEC-151 7.71",
    indices = messages,
    show = settings.field(105, 22, 7),
    values = triggers,
    refusable = { 2, 3, 4, 13, 16 },
    floats = { 3 },
  },
  {
    needs = { 116, 115 },
    name = "the mask of event",
    title = "the mask of an event",
    spec = "HCF_SPEC-151 7.83",
    indices = settings.each "event",
    show = event_field(19),
    is_zero_padded = true,
    values = masks,
    check_answer = check_mask_answer,
  },
  {
    needs = { 117, 115 },
    name = "the timing of event",
    title = "the timing of an event",
    spec = "HCF_SPEC-151 7.84",
    indices = settings.each "event",
    show = event_field(7, 12),
    values = settings.always(times(8, 3600, 2), times(61, 1234, 16), times(4, 32, 1)),
    check_answer = check_times_answer,
  },
  {
    needs = { 118, 115 },
    name = "the control code of event",
    title = "the control code of an event",
    spec = "HCF_SPEC-151 7.85",
    indices = settings.each "event",
    show = function(dut, event)
      local reply = dut:read(115, bytes { event })
      return bytes { reply.fields.event_control }, reply.data:sub(8)
    end,
    values = controls,
    refusable = { 2 },
    is_uniform = true,
  },
  {
    needs = { 109, 105 },
    name = "the control code of message",
    title = "the control code of a burst message",
    spec = "HCF_SPEC-151 7.76",
    indices = messages,
    index_last = true,
    show = settings.field(105, 0, 1),
    values = controls,
    refusable = { 2 },
    is_uniform = true,
  },
}
