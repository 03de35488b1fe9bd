-- Gives test files their globals, collects their tests, and runs one at a time for the C side.
local checks = require "hartcheck.checks"
local conversation = require "hartcheck.conversation"
local duts = require "hartcheck.dut"
local native = require "hartcheck.native"
local needs = require "hartcheck.needs"
local outcome = require "hartcheck.outcome"

local engine = {}

local TEST_KEYS = { title = "string", spec = "string", needs = "table", run = "function" }

local tests, seen_ids = {}, {}
local unfinished_id, dut

local function mistake_in(test)
  if type(test) ~= "table" then return "a table has to follow the id" end
  for key, value in pairs(test) do
    if not TEST_KEYS[key] then return ("'%s' is not a key of a test"):format(key) end
    if type(value) ~= TEST_KEYS[key] then return ("%s has to be a %s"):format(key, TEST_KEYS[key]) end
  end
  if not test.run then return "it has no run function" end
  return needs.mistake_in(test.needs or {})
end

---@param id string
---@return fun(test: table)
local function declare_test(id)
  if type(id) ~= "string" or not id:find("^[%w._-]+$") then
    error("a test's id is made of letters, digits, '.', '-' and '_'", 2)
  end
  if dut then error("tests are declared while their file loads", 2) end
  if seen_ids[id] then error(("there is already a test '%s'"):format(id), 2) end
  engine.check_loaded()
  seen_ids[id], unfinished_id = true, id
  return function(test)
    local mistake = mistake_in(test)
    if mistake then error(("test '%s': %s"):format(id, mistake), 2) end
    test.needs, unfinished_id = test.needs or {}, nil
    tests[#tests + 1] = test
    native.add_test(id, test.title or id, test.spec or "", test.needs.level or "read", test.needs.opt_in or false)
  end
end

---@param command { command: integer, effect: string, read: integer? }
local function declare_command(command)
  native.declare(command.command, command.effect, command.read or -1)
end

function engine.check_loaded()
  if unfinished_id then error(("test '%s' has no table after its id"):format(unfinished_id), 0) end
end

-- A script that trips over a missing value straight after a refusal that it did not expect was let down by the device.
local function is_due_to_device(message)
  local reply = conversation.last_reply()
  local tripped = message:find("nil") or message:find("data string too short")
  local is_typo = message:find("global") or message:find("attempt to call")
  return reply and not reply.ok and not reply.was_checked and tripped and not is_typo
end

---@return "done"|"skip"|"raised"|"broken" ending
---@return string|nil reason
local function protected(body)
  local finished, raised = outcome.try(body, dut)
  if finished then return "done" end
  local ending = outcome.as_ending(raised)
  if ending then
    return ending.kind == "skip" and "skip" or ending.reason and "broken" or "done", ending.reason
  end
  local message = tostring(raised)
  if not is_due_to_device(message) then return "raised", message end
  local reply = conversation.last_reply()
  outcome.record("fail", {
    message = ("command %d gave %s, so the test could not go on (%s)"):format(reply.command, reply:describe(), message),
  })
  return "done"
end

---@param index integer from 1, in the order of declaration
---@return "done"|"skip"|"raised"|"broken" ending
---@return string|nil reason
function engine.run(index)
  local test = tests[index]
  dut = dut or duts.new()
  dut.cleanups = {}
  outcome.begin()
  conversation.begin(test.needs.commands)
  local ending, reason = protected(function()
    needs.demand(test.needs, dut)
    test.run(dut)
    -- A step may have skipped between an expect and its matcher.
    if next(outcome.state().bare_conditions) and not outcome.state().skipped then
      error("a condition was not checked: add :is_true() to it", 0)
    end
  end)
  if ending == "done" and outcome.state().checks == 0 then
    return "skip", outcome.state().skipped or "nothing was checked"
  end
  return ending, reason
end

---@return "done"|"broken" ending
---@return string|nil reason
function engine.clean_up()
  local first_error
  conversation.begin()
  outcome.state().prefix = "cleanup: "
  for i = #dut.cleanups, 1, -1 do
    local ending, reason = protected(dut.cleanups[i])
    first_error = first_error or ending ~= "skip" and reason or nil
  end
  return first_error and "broken" or "done", first_error
end

engine.globals = {
  parameters = {},
  test = declare_test,
  declare = declare_command,
  expect = checks.expect,
  check = checks.check,
  should = checks.should,
  near = require("hartcheck.values").near,
  step = outcome.step,
  fail = outcome.fail,
  warn = outcome.warn,
  skip = outcome.skip,
  bytes = require "hartcheck.bytes",
  catalogue = require "hartcheck.catalogue",
}

return engine
