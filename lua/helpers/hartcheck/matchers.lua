-- Each matcher returns whether it holds, then what was expected and what came, in words.
local replies = require "hartcheck.reply"
local values = require "hartcheck.values"

local on_reply, on_value = {}, {}

local COMMUNICATION_BITS = { parity = 0x40, overrun = 0x20, framing = 0x10, check_byte = 0x08, buffer_overflow = 0x02 }

local function is_among(actual, choices)
  for _, choice in ipairs(choices) do
    if values.match(actual, choice) then return true end
  end
  return false
end

local function show_data(reply)
  return (reply.ok or #reply.data > 0) and values.show_bytes(reply.data) or reply:describe()
end

function on_reply.answers(reply) return reply.code ~= nil, "an answer", reply:describe() end
function on_reply.is_silent(reply) return reply.silent, "no answer", reply:describe() end
function on_reply.succeeds(reply) return reply.ok, "success", reply:describe() end

function on_reply.is_refused(reply)
  return reply.code ~= nil and not reply.ok, "an error code", reply:describe()
end

function on_reply.has_code(reply, ...)
  local wanted = values.show_choices({ ... }, function(code) return replies.show_code(reply.command, code) end)
  return is_among(reply.code, { ... }), "response code " .. wanted, reply:describe()
end

function on_reply.has(reply, fields)
  local names, expected, actual = {}, {}, {}
  for name in pairs(fields) do names[#names + 1] = name end
  if #names == 0 then error("has needs at least one field", 0) end
  table.sort(names)
  for _, name in ipairs(names) do
    local field = reply:field(name)
    if not (field and values.match(field.value, fields[name])) then
      expected[#expected + 1] = ("%s = %s"):format(name, values.show(fields[name]))
      actual[#actual + 1] = field and ("%s = %s"):format(name, values.show(field.value)) or "no " .. name
    end
  end
  return #expected == 0, table.concat(expected, ", "), reply.ok and table.concat(actual, ", ") or reply:describe()
end

function on_reply.has_data(reply, data)
  return reply.code ~= nil and reply.data == data, values.show_bytes(data), show_data(reply)
end

function on_reply.starts_with(reply, data)
  local holds = reply.code ~= nil and reply.data:sub(1, #data) == data
  return holds, "data that begins " .. values.show_bytes(data), show_data(reply)
end

function on_reply.echoes(reply)
  local holds = reply.ok and reply.data:sub(1, #reply.request) == reply.request
  return holds, "the request's data, " .. values.show_bytes(reply.request), show_data(reply)
end

function on_reply.has_length(reply, ...)
  return reply.code ~= nil and is_among(#reply.data, { ... }), values.show_choices { ... } .. " data bytes",
    (reply.ok or #reply.data > 0) and #reply.data .. " data bytes" or reply:describe()
end

local function status_matcher(wanted, word)
  return function(reply, name)
    return reply.code ~= nil and reply:has_status(name) == wanted, ("%s to be %s"):format(name, word),
      reply.code and ("device status 0x%02X"):format(reply.status) or reply:describe()
  end
end
on_reply.has_status = status_matcher(true, "set")
on_reply.lacks_status = status_matcher(false, "clear")

function on_reply.has_communication_error(reply, name)
  local bit = name and (COMMUNICATION_BITS[name] or error(("'%s' is not a communication error"):format(name), 0))
  return (reply.communication_error or 0) & (bit or 0x80) ~= 0,
    bit and ("a communication error with the %s bit (0x%02X)"):format(name, bit) or "a communication error",
    reply:describe()
end

function on_value.equals(value, wanted)
  return values.match(value, wanted), values.show(wanted), values.show(value)
end

function on_value.differs_from(value, other)
  return not values.match(value, other), "anything but " .. values.show(other), values.show(value)
end

function on_value.is_one_of(value, ...)
  return is_among(value, { ... }), values.show_choices { ... }, values.show(value)
end

function on_value.is_near(value, wanted, tolerance)
  return on_value.equals(value, values.near(wanted, tolerance))
end

function on_value.is_between(value, low, high)
  return type(value) == "number" and value >= low and value <= high,
    ("%s to %s"):format(values.show(low), values.show(high)), values.show(value)
end

function on_value.is_at_least(value, low)
  return type(value) == "number" and value >= low, "at least " .. values.show(low), values.show(value)
end

function on_value.is_at_most(value, high)
  return type(value) == "number" and value <= high, "at most " .. values.show(high), values.show(value)
end

function on_value.is_true(value) return value and true or false end
function on_value.is_false(value) return not value end

return { on_reply = on_reply, on_value = on_value }
