-- A good request is carried out, and its answer is true in every part.
local masters = require "masters"
local requests = require "requests"
local steady = require "steady"

-- These are guided by another command, but write nothing that it shows.
local NOT_READ_BACK = { [66] = true, [67] = true, [68] = true, [82] = true, [83] = true }
-- Warning 8 of these says that a value was changed to fit.
local ADJUSTS = { [34] = true, [35] = true, [55] = true, [59] = true, [64] = true, [65] = true, [92] = true,
  [97] = true, [103] = true, [117] = true }

local function check_readable(dut, entry, form)
  if dut.revision >= 6 and form.from and not NOT_READ_BACK[entry.number] and dut:supports(entry.number) then
    local sentence = ("command %d is there to read what command %d writes"):format(form.from, entry.number)
    check(dut:supports(form.from), sentence, "HCF_SPEC-99 7.3.2"):is_true()
  end
end

local function check_write(dut, entry, reply)
  requests.check_echo(dut, reply, reply.request)
  if reply.code == 8 and ADJUSTS[entry.number] then
    should(reply.data, "the data that come with a warning of an adjusted value"):differs_from(reply.request)
  end
end

local function run(dut, entry)
  local form, options = requests.form(entry.number), masters.other_if_possible(dut)
  local is_read = requests.level(entry) == "read"
  if not is_read then
    check_readable(dut, entry, form)
  end
  local data, index = requests.usual(dut, entry.number)
  requests.prepare(dut, entry.number, index)
  local function send() return requests.carry_out(dut, entry.number, data, options) end
  local reply = send()
  if is_read then
    requests.check_as_before(dut, reply)
  elseif not form.live then
    check_write(dut, entry, reply)
  end
  steady.check_answer(dut, reply, send, options)
end

for _, entry in ipairs(requests.commands()) do
  test(("response-codes.cmd%d.valid"):format(entry.number)) {
    title = entry.name .. " carries out a valid request, with a true code and device status",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut) run(dut, entry) end,
  }
end
