-- What the running test has found, and the ways in which it can end early.
local native = require "hartcheck.native"

local outcome = {}

-- Early ends travel as errors with this metatable.
local Ending = {}

local state

--- Forgets the previous test.
function outcome.begin()
  state = { checks = 0, prefix = "", bare_conditions = {} }
end

---@return { checks: integer, prefix: string, bare_conditions: table, skipped: string? }
function outcome.state()
  return state or error("this can be used only while a test runs", 3)
end

function outcome.count_check()
  outcome.state().checks = state.checks + 1
end

---@param severity "fail"|"warn"
---@param finding { message: string, spec: string?, expected: string?, actual: string?, exchange: integer? }
function outcome.record(severity, finding)
  finding.message = outcome.state().prefix .. tostring(finding.message)
  native.record(severity == "fail", finding)
end

---@param kind "stop"|"skip"|"halt" a halt ends the test even from inside a step
---@param reason? string
function outcome.leave(kind, reason)
  outcome.state()
  error(setmetatable({ kind = kind, reason = reason }, Ending))
end

---@param value any what pcall caught
---@return { kind: string, reason: string? }|nil
function outcome.as_ending(value)
  return getmetatable(value) == Ending and value or nil
end

---@param message string
---@param spec? string
function outcome.fail(message, spec)
  outcome.record("fail", { message = message, spec = spec })
  outcome.leave("stop")
end

---@param message string
---@param spec? string
function outcome.warn(message, spec)
  outcome.count_check()
  outcome.record("warn", { message = message, spec = spec })
end

---@param reason string what would let the test run
function outcome.skip(reason)
  outcome.leave("skip", tostring(reason or error("skip needs a reason", 2)))
end

--- As pcall, but a message starts with the script's own line, and not with one inside this API.
---@param body function
---@return boolean finished
---@return any raised
function outcome.try(body, ...)
  local finished, raised, place = native.try(body, ...)
  if not finished and place and type(raised) == "string" then
    raised = raised:gsub("^[^:]*hartcheck/%l+%.lua:%d+: ", "")
    if not raised:find("^[^:]+:%d+: ") then raised = place .. raised end
  end
  return finished, raised
end

---@param label string
---@param body function
---@return boolean passed
function outcome.step(label, body)
  local outer, failures = outcome.state().prefix, native.failures()
  state.prefix = ("%s%s: "):format(outer, label)
  local finished, raised = outcome.try(body)
  state.prefix = outer
  if not finished then
    local ending = outcome.as_ending(raised)
    if not ending or ending.kind == "halt" then error(raised, 0) end
    state.skipped = state.skipped or ending.reason
  end
  return finished and native.failures() == failures
end

return outcome
