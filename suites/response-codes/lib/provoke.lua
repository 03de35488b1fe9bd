-- Sends requests that the device has to refuse, and checks that they leave no trace.
local refusals = require "refusals"
local requests = require "requests"
local steady = require "steady"
local writes = require "writes"

local provoke = {}

local NO_EFFECT = "HCF_SPEC-307 5.1"
local ACCESS_RESTRICTED = 16

---@class Case
---@field label string
---@field data string
---@field codes integer[] the right ones
---@field tolerated integer[]? codes that only warn
---@field accepted fun(reply: table)? judges a success; without it one fails
---@field excused integer[]? codes with which the device may refuse before it looks at the bad value

local function contains(list, wanted)
  for _, value in ipairs(list or {}) do
    if value == wanted then
      return true
    end
  end
  return false
end

-- Access is not restricted if the valid request gets through. A trim is not sent just to find that out.
local function is_falsely_restricted(dut, entry, reply, usual)
  return reply.code == ACCESS_RESTRICTED and usual and entry.effect ~= "calibrate" and dut:send(entry.number, usual).ok
end

local function judge_refusal(dut, entry, reply, case, usual)
  local is_expected = contains(case.codes, reply.code) or contains(case.tolerated, reply.code)
  if not is_expected and not is_falsely_restricted(dut, entry, reply, usual) then
    refusals.skip_if_excused(dut, reply, case.excused)
  end
  local must = entry.number < 32 and check or writes.must_from(dut, 6)
  if must(reply):is_refused().ok then
    local judge = contains(case.tolerated, reply.code) and should or must
    judge(reply):has_code(table.unpack(case.codes))
    check(reply):has_length(0)
  end
end

---Checks that what a write would have changed still has its value.
---@param dut table
---@param number integer
---@param usual string the result of `requests.usual`
---@param index integer?
function provoke.check_setting_kept(dut, number, usual, index)
  local form = requests.form(number)
  if not form.live and not (number == 6 and dut.revision < 6) then
    check(requests.harmless(dut, number, index), "the setting after a refusal", NO_EFFECT):equals(usual)
  end
end

---Sends each case. Unless the device had the right to accept one, nothing may have changed.
---@param dut table
---@param entry table of the catalogue
---@param cases Case[] with `are_malformed` if they are refused before any value is looked at. To save time
---  on the wire, the change counter is then read only after the universal commands
---@param usual string? the result of `requests.usual`, if the setting can be read back
---@param index integer?
function provoke.cases(dut, entry, cases, usual, index)
  local refused, was_accepted = {}, false
  for _, case in ipairs(cases) do
    step(case.label, function()
      local reply = dut:send(entry.number, case.data)
      was_accepted = was_accepted or reply.ok
      if reply.ok and case.accepted then
        case.accepted(reply)
      else
        judge_refusal(dut, entry, reply, case, usual)
        refused[#refused + 1] = reply
      end
    end)
  end
  if not was_accepted and #refused > 0 then
    local is_write = requests.level(entry) ~= "read"
    local saves_time = cases.are_malformed and dut.link.wire and entry.class ~= "universal"
    steady.check_refusals(dut, refused, is_write and not saves_time)
    if usual and is_write then
      provoke.check_setting_kept(dut, entry.number, usual, index)
    end
  end
end

---Declares a test that sends requests derived from a valid one.
---@param number integer
---@param name string the last part of the id
---@param definition { title: string, revision: integer?,
---  cases: fun(dut: table, usual: string, index: integer?): Case[] }
function provoke.test(number, name, definition)
  local entry = catalogue.get(number)
  local needs = requests.needs(entry)
  needs.revision = math.max(needs.revision, definition.revision or 0)
  test(("response-codes.cmd%d.%s"):format(number, name)) {
    title = entry.name .. " " .. definition.title,
    spec = entry.spec,
    needs = needs,
    run = function(dut)
      local usual, index = requests.usual(dut, number)
      provoke.cases(dut, entry, definition.cases(dut, usual, index), usual, index)
    end,
  }
end

return provoke
