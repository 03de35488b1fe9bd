-- Sends requests, and turns each way in which that can go wrong into its verdict.
local native = require "hartcheck.native"
local outcome = require "hartcheck.outcome"
local replies = require "hartcheck.reply"

local conversation = {}

local NOT_IMPLEMENTED = 64

local function set_of(names)
  local set = {}
  for name in names:gmatch("%S+") do set[name] = true end
  return set
end

local SEND_OPTIONS = set_of "master address extended may_be_silent may_stay_busy timeout"
local DAMAGE_OPTIONS = set_of [[preambles delimiter burst_bit expansion byte_count bad_check_byte cut leading trailing
  parity_error framing_error gap]]

local needed_commands, last_reply

---@param commands? integer[] the test skips if one of them turns out not to be implemented
function conversation.begin(commands)
  needed_commands, last_reply = {}, nil
  for _, command in ipairs(commands or {}) do needed_commands[command] = true end
end

---@return table|nil reply the latest of this test
function conversation.last_reply() return last_reply end

--- Ends the test if the engine would not or could not do what was asked.
---@param result string
---@param reason? string
function conversation.go_on_after(result, reason)
  if result == "refused" or result == "unsupported" then
    outcome.skip(reason)
  elseif result == "stopped" then
    outcome.leave("halt", reason)
  elseif result == "lost" then
    outcome.record("fail", { message = reason })
    outcome.leave("halt")
  end
end

---@param command integer
---@param request? string|table
---@return string
function conversation.encode(command, request)
  return type(request) == "table" and native.encode(command, request) or request or ""
end

local function checked(options, may_damage)
  for name in pairs(options or {}) do
    if not (SEND_OPTIONS[name] or may_damage and DAMAGE_OPTIONS[name]) then
      error(("'%s' is not an option of %s"):format(name, may_damage and "exchange" or "send"), 0)
    end
  end
  return options or {}
end

local function take(result, reason, members)
  conversation.go_on_after(result, reason)
  last_reply = replies.new(members)
  -- From a command that has shown that it is there, code 64 is a wrong answer like any other.
  local command = last_reply.asked
  if last_reply.code == NOT_IMPLEMENTED and needed_commands[command] and not native.implements(command) then
    outcome.skip(("the device does not implement command %d"):format(command))
  end
  return last_reply
end

---@param command integer
---@param request? string|table
---@param options? table
---@return table reply
function conversation.exchange(command, request, options)
  return take(native.exchange(command, conversation.encode(command, request), checked(options, true)))
end

---@param frame string
---@param options? table
---@return table reply
function conversation.raw(frame, options)
  return take(native.raw(frame, checked(options, true)))
end

local function trouble_with(reply, result, options)
  if result == "busy" or result == "unfinished" then
    if options.may_stay_busy then return nil end
    return result == "busy" and ("stayed Busy for %d requests"):format(reply.busy) or "never ended its delayed response"
  elseif not reply.code and not (reply.silent and options.may_be_silent) then
    return ("gave %s in %d attempts"):format(reply:describe(), reply.retries + 1)
  end
end

---@param command integer
---@param request? string|table
---@param options? table
---@return table reply
function conversation.send(command, request, options)
  options = checked(options, false)
  local result, reason, members = native.transact(command, conversation.encode(command, request), options)
  local reply = take(result, reason, members)
  local trouble = trouble_with(reply, result, options)
  if trouble then
    outcome.record("fail", {
      message = ("command %d: the device %s"):format(command, trouble),
      expected = "a final answer",
      actual = reply:describe(),
    })
    -- Going on with further steps would only wait out the same time again.
    outcome.leave("halt")
  end
  return reply
end

return conversation
