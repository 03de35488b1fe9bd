-- Valid requests for the standard commands, made so that the device ends up as it was.
local forms = require "request_forms"
local indices = require "indices"
local refusals = require "refusals"
local restarts = require "restarts"
local variables = require "variables"

local requests = {}

local LAST_COMMON_PRACTICE = 513
-- 31 only carries other commands; 73 is silent until armed; the layouts of 111 and 112 are not at hand.
local NO_REQUEST = { [31] = true, [73] = true, [111] = true, [112] = true }
local IDENTITY, EXTENDED_STATUS_AT = { [0] = true, [11] = true, [21] = true, [75] = true }, 16
local ESTABLISHED_LATER = { [520] = true, [521] = true }
-- These hold the change counter and the process value, which are not put back after a test.
local GOES_STALE = { [38] = true, [82] = true }

---@param number integer
---@return table form its entry in request_forms.lua, or an empty one
function requests.form(number)
  return forms[number] or {}
end

---@return table[] entries of the catalogue for which a request can be made
function requests.commands()
  local entries = {}
  for _, entry in ipairs(catalogue.commands) do
    local is_known = entry.number <= LAST_COMMON_PRACTICE and entry.confirmed or ESTABLISHED_LATER[entry.number]
    if is_known and not NO_REQUEST[entry.number] then
      entries[#entries + 1] = entry
    end
  end
  return entries
end

---@param entry table of the catalogue
---@return string level that the command's harmless request needs
function requests.level(entry)
  return requests.form(entry.number).only_reads and "read" or entry.effect
end

---@param entry table of the catalogue
---@return table needs of a test that sends this command. The lack of a universal command is no reason to skip
function requests.needs(entry)
  local is_optional = not entry.required.always or entry.required.since > entry.since
  return { revision = entry.since, level = requests.level(entry), commands = is_optional and { entry.number } or nil }
end

local function build(dut, form, index)
  local now
  if form.from then
    local is_indexed = index and (form.index ~= "message" or dut.revision >= 7)
    now = dut:send(form.from, is_indexed and bytes { index } or nil)
    if not now.ok then
      return nil
    end
  end
  if form.build then
    return form.build(now, index, dut)
  end
  return now and now.data or bytes { index }
end

---A request that writes the present values back, or reads something that exists. Those that act at once (36, 37,
---42, 43, 52, 83) do act.
---@param dut table
---@param number integer
---@param index integer? of an indexed command; by default the first that will do
---@return string? data, string|integer|nil index_or_reason the index used, or why no request can be made
function requests.harmless(dut, number, index)
  local form = requests.form(number)
  if form.from and not dut:supports(form.from) then
    return nil, ("command %d, which would show the present values, is not implemented"):format(form.from)
  end
  local candidates = form.index and (index and { index } or indices.present(dut, form.index)) or { false }
  for _, candidate in ipairs(candidates) do
    local data = build(dut, form, candidate or nil)
    if data then
      return data, candidate or nil
    end
  end
  return nil, ("the device does not show what a valid command %d would hold"):format(number)
end

---`requests.harmless` for the device as the run found it, which saves reading it again. Call it before the test
---changes anything.
---@param dut table
---@param number integer
---@return string? data, string|integer|nil index_or_reason
function requests.usual_if_any(dut, number)
  local function make() return { requests.harmless(dut, number) } end
  local made = GOES_STALE[number] and make() or dut:fact("usual request " .. number, make)
  return made[1], made[2]
end

---As `requests.usual_if_any`, but skips if no request can be made.
---@param dut table
---@param number integer
---@return string data, integer? index
function requests.usual(dut, number)
  local data, index_or_reason = requests.usual_if_any(dut, number)
  return data or skip(index_or_reason), index_or_reason
end

---@param number integer
---@param data string a valid request
---@return string data as valid, and with another value if the command has a byte that is free to change
function requests.altered(number, data)
  local at = requests.form(number).free_at
  return at and bytes.replace(data, at, data:byte(at + 1) == 0x41 and "B" or "A") or data
end

---Takes the step that has to come before a command, such as fixing the current before a trim.
---@param dut table
---@param number integer
---@param index integer?
function requests.prepare(dut, number, index)
  local prepare = requests.form(number).prepare
  local reply = prepare and prepare(dut, index)
  if reply and not reply.ok then
    skip(("command %d has to come first, and gave code %d"):format(reply.command, reply.code))
  end
end

---Sends a valid request, which has to succeed. Skips if the device has a good reason to refuse it, and waits until
---the device is back from a self test or reset.
---@param dut table
---@param number integer
---@param data string
---@param options table? of `dut:send`
---@return table reply
function requests.carry_out(dut, number, data, options)
  local reply = dut:send(number, data, options)
  refusals.skip_if_excused(dut, reply, requests.form(number).excused)
  expect(reply, "a valid request", "HCF_SPEC-307 6.1"):succeeds()
  if number == 41 then
    restarts.await_idle(dut)
  elseif number == 42 then
    restarts.await_reset(dut)
  end
  return reply
end

---Checks that two answers to a read of settings agree. An identity's extended status may move with the process.
---@param reply table
---@param reference table
---@param spec string
function requests.check_same_data(reply, reference, spec)
  local expected = reference.data
  if IDENTITY[reply.command] and #expected > EXTENDED_STATUS_AT then
    expected = bytes.replace(expected, EXTENDED_STATUS_AT, reply:slice(EXTENDED_STATUS_AT, 1))
  end
  check(reply, nil, spec):has_data(expected)
end

---Checks the answer to a read against the first one that the run had for the same request. The length has to be the
---same. So have the data, unless they are live or have really been changed since.
---@param dut table
---@param reply table to either master
function requests.check_as_before(dut, reply)
  local key = ("first answer to %d %s"):format(reply.command, bytes.to_hex(reply.request))
  local first, form = dut:fact(key, function() return reply.data end), requests.form(reply.command)
  if not form.length_varies then
    check(reply, "the answer, against an earlier one", "HCF_SPEC-99 5"):has_length(#first)
  end
  if not form.live and reply.data ~= first then
    requests.check_same_data(reply, dut:read(reply.command, reply.request), "HCF_SPEC-99 7.3.1")
  end
end

---Checks that a write which reports plain success answers with the values that it was sent, floats but for rounding.
---@param dut table
---@param reply table
---@param data string the request, without any surplus
function requests.check_echo(dut, reply, data)
  local warning = catalogue.get(reply.command).codes[reply.code]
  if warning and warning.meaning:find "Nearest" then
    should(reply.data, "the data that come with a warning of an adjusted value"):differs_from(data)
  end
  for _, field in ipairs(reply.code == 0 and catalogue.get(reply.command):request(dut.revision).fields or {}) do
    local sent = data:sub(field.offset + 1, field.offset + field.length)
    local echoed = reply.data:sub(field.offset + 1, field.offset + #sent)
    local is_rounded = field.type == "float" and variables.close(string.unpack(">f", sent), reply:float(field.offset))
    check(is_rounded and sent or echoed, field.name .. " in the answer", "HCF_SPEC-99 7.3.2"):equals(sent)
  end
end

return requests
