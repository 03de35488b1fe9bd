-- expect, check and should: chains of matchers that record what does not hold.
local matchers = require "hartcheck.matchers"
local outcome = require "hartcheck.outcome"
local replies = require "hartcheck.reply"

local Chain = {}
Chain.__index = Chain

local function message_for(chain, expected, actual)
  if not expected then return "not so: " .. (chain.what or "a condition of the test") end
  local name = chain.what or (chain.on_reply and "command " .. chain.subject.command) or "a value"
  return ("%s: expected %s, got %s"):format(name, expected, actual)
end

local function add_matcher(name, matcher, needs_reply)
  Chain[name] = function(chain, ...)
    if getmetatable(chain) ~= Chain then error(("write :%s with a colon"):format(name), 2) end
    outcome.state().bare_conditions[chain] = nil
    if needs_reply and not chain.on_reply then error(name .. " applies to a reply", 2) end
    if chain.on_reply and not needs_reply and type((...)) == "number" then
      error(name .. " applies to a value, such as reply.code or reply.fields.NAME", 2)
    end
    if not chain.ok then return chain end
    local holds, expected, actual = matcher(chain.subject, ...)
    outcome.count_check()
    if holds then return chain end
    chain.ok = false
    outcome.record(chain.severity, {
      message = message_for(chain, expected, actual),
      spec = chain.spec,
      expected = expected,
      actual = actual,
      exchange = chain.on_reply and chain.subject.exchange or nil,
    })
    if chain.stops then outcome.leave("stop") end
    return chain
  end
end

for name, matcher in pairs(matchers.on_reply) do add_matcher(name, matcher, true) end
for name, matcher in pairs(matchers.on_value) do add_matcher(name, matcher, false) end

---@param severity "fail"|"warn"
---@param stops boolean
---@return fun(subject: any, what: string?, spec: string?): table
local function flavour(severity, stops)
  return function(subject, what, spec)
    local chain = setmetatable({
      ok = true,
      subject = subject,
      on_reply = replies.is_reply(subject),
      what = what,
      spec = spec,
      severity = severity,
      stops = stops,
    }, Chain)
    if chain.on_reply then subject.was_checked = true end
    -- Whoever knows assert will write expect(a == b), which checks nothing.
    if type(subject) == "boolean" then outcome.state().bare_conditions[chain] = true end
    return chain
  end
end

return { expect = flavour("fail", true), check = flavour("fail", false), should = flavour("warn", false) }
