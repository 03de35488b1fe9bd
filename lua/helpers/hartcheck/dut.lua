-- The device under test, as a test sees it.
local catalogue = require "hartcheck.catalogue"
local connection = require "hartcheck.connection"
local conversation = require "hartcheck.conversation"
local native = require "hartcheck.native"
local outcome = require "hartcheck.outcome"
local replies = require "hartcheck.reply"

local Dut = {}
Dut.__index = Dut

local LEVELS = { read = 1, write = 2, disrupt = 3, calibrate = 4 }
local NOT_IMPLEMENTED = 64
-- These stay silent unless the tag matches or the device is armed.
local SILENT_COMMANDS = { [11] = true, [21] = true, [73] = true }
local AWAIT_SECONDS = 60
local AWAIT_PAUSE_SECONDS = 0.05
local MOST_PILED_UP = 100

for _, name in ipairs { "send", "exchange", "raw" } do
  Dut[name] = function(_, ...) return conversation[name](...) end
end

---@param command integer
---@param request? string|table
---@param options? table
---@return table reply
function Dut:read(command, request, options)
  local reply = self:send(command, request, options)
  if not reply.ok then
    outcome.record("fail", {
      message = ("command %d: expected success, got %s"):format(command, reply:describe()),
      expected = "success",
      actual = reply:describe(),
    })
    outcome.leave("stop")
  end
  return reply
end

---@param command integer
---@param request? string|table
---@param options? table
---@return string frame
function Dut.frame(_, command, request, options)
  return native.frame(command, conversation.encode(command, request), options or {})
end

---@param level string
---@return boolean
function Dut:allows(level)
  return (LEVELS[level] or error(("'%s' is not an access level"):format(level), 2)) <= LEVELS[self.level]
end

---@param command integer
---@return boolean|nil implemented
---@return string|nil reason why it cannot be found out
function Dut.supports(_, command)
  local known = native.implements(command)
  if known ~= nil then return known end
  local entry = catalogue.get(command)
  if not entry then return nil, ("nothing declares what command %d does"):format(command) end
  if entry.acts_at_once then return nil, ("command %d would act at once"):format(command) end
  local allowed, reason = native.allows(command, "")
  if not allowed then return nil, reason end
  local reply = conversation.send(command, nil, { may_be_silent = SILENT_COMMANDS[command] })
  if reply.silent then native.note_implemented(command) end
  return reply.code ~= NOT_IMPLEMENTED
end

---@generic T
---@param key string
---@param discover fun(dut: table): T
---@return T
function Dut:fact(key, discover)
  self.facts[key] = self.facts[key] or table.pack(discover(self))
  return table.unpack(self.facts[key], 1, self.facts[key].n)
end

---@param variable { code: integer, classification: integer?, family: integer? }
function Dut.report_variable(_, variable)
  native.report_variable(variable.code, variable.classification or 0, variable.family or -1)
end

---@return number seconds since the run began, on the link's clock
function Dut.now() return native.now() end

---@param seconds number
function Dut.wait(_, seconds) conversation.go_on_after(native.wait(math.max(seconds, 0))) end

---@param seconds number
---@param enough? integer|fun(reply: table, all: table[]): boolean a count, or a test of each reply
---@param provoke? function runs first, and what comes meanwhile is heard too
---@return table[] replies
function Dut:listen(seconds, enough, provoke)
  conversation.go_on_after(native.begin_listening())
  if provoke then provoke() end
  local heard, deadline, overdue = {}, self:now() + seconds, 0
  -- Past the deadline nothing is waited for, but what piled up while we were held up is still read.
  while #heard ~= enough and overdue < MOST_PILED_UP do
    local left = deadline - self:now()
    overdue = overdue + (left <= 0 and 1 or 0)
    local result, reason, members = native.listen(left)
    conversation.go_on_after(result, reason)
    if result == "silent" then break end
    if result == "answered" then
      heard[#heard + 1] = replies.new(members)
      if type(enough) == "function" and enough(heard[#heard], heard) then break end
    end
  end
  return heard
end

---@param seconds? number
---@return table reply the first answer to command 0
function Dut:await(seconds)
  local deadline = self:now() + (seconds or AWAIT_SECONDS)
  repeat
    local result, reason, members = native.exchange(0, "", { may_be_silent = true })
    if result == "lost" then
      native.reconnect()
    else
      conversation.go_on_after(result, reason)
      if members.ok then return replies.new(members) end
    end
    self:wait(AWAIT_PAUSE_SECONDS)
  until self:now() >= deadline
  outcome.record("fail", { message = ("the device did not answer again within %g s"):format(seconds or AWAIT_SECONDS) })
  outcome.leave("halt")
end

---@param name string
---@param value? boolean|number
function Dut.fixture(_, name, value)
  conversation.go_on_after(native.fixture(name, value == true and 1 or value or 0))
end

---@param name string
---@return boolean possible
---@return string|nil reason
function Dut.has_fixture(_, name) return native.has_fixture(name) end

---@param fraction number of this test that is done, from 0 to 1
function Dut.progress(_, fraction) native.progress(fraction) end

---@param action fun(dut: table)
function Dut:cleanup(action) table.insert(self.cleanups, action) end

function Dut.restore() conversation.go_on_after(native.restore()) end

---@return table|nil connection
---@return string|nil reason
function Dut:connect() return connection.open(not self.link.tcp) end

for name, method in pairs(Dut) do
  if type(method) == "function" then
    Dut[name] = function(self, ...)
      if getmetatable(self) ~= Dut then error(("write dut:%s with a colon"):format(name), 2) end
      return method(self, ...)
    end
  end
end

return {
  LEVELS = LEVELS,
  ---@return table dut
  new = function()
    local dut = native.device()
    dut.identity, dut.facts, dut.cleanups = replies.new(dut.identity), {}, {}
    return setmetatable(dut, Dut)
  end,
}
