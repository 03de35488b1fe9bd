-- A good request is carried out, and its answer is true in every part.
local live = require "live"
local masters = require "masters"
local requests = require "requests"
local variables = require "variables"
local writes = require "writes"

-- These are guided by another command, but write nothing that it shows.
local NOT_READ_BACK = { [66] = true, [67] = true, [68] = true, [82] = true, [83] = true }
-- Warning 8 of these says that a value was changed to fit.
local ADJUSTS = { [34] = true, [35] = true, [55] = true, [59] = true, [64] = true, [65] = true, [92] = true,
  [97] = true, [103] = true, [117] = true }

local function check_readable(dut, entry, form)
  if form.from and not NOT_READ_BACK[entry.number] and dut:supports(entry.number) then
    local sentence = ("command %d is there to read what command %d writes"):format(form.from, entry.number)
    writes.must_from(dut, 6)(dut:supports(form.from), sentence, "HCF_SPEC-99 7.3.2"):is_true()
  end
end

local function check_echo(dut, entry, reply)
  for _, field in ipairs(entry:request(dut.revision).fields) do
    local sent = bytes.slice(reply.request, field.offset, math.min(field.length, #reply.request - field.offset))
    local echoed = reply:slice(field.offset, #sent)
    local is_rounded = field.type == "float" and variables.close(string.unpack(">f", sent), reply:float(field.offset))
    check(is_rounded and sent or echoed, field.name .. " in the answer", "HCF_SPEC-99 7.3.2"):equals(sent)
  end
end

local function check_write(dut, entry, reply)
  if reply.code == 0 then
    check_echo(dut, entry, reply)
  elseif reply.code == 8 and ADJUSTS[entry.number] then
    should(reply.data, "the data that come with a warning of an adjusted value"):differs_from(reply.request)
  end
end

-- The status may change while we look, so each bit has to be as it was just before or just after.
local function send_between_identities(dut, entry, data, options)
  local before = dut:read(0, nil, options)
  local reply = requests.carry_out(dut, entry.number, data, options)
  local after = dut:read(0, nil, options)
  local stray_bits = (reply.status ~ before.status) & (reply.status ~ after.status)
  return stray_bits == 0, { before = before, reply = reply, after = after }
end

local function run(dut, entry)
  local form = requests.form(entry.number)
  local is_read = requests.level(entry) == "read"
  if not is_read then
    check_readable(dut, entry, form)
  end
  local data, index = requests.usual(dut, entry.number)
  requests.prepare(dut, entry.number, index)
  local status_agrees, seen = live.settles(function()
    return send_between_identities(dut, entry, data, masters.other_if_possible(dut))
  end)
  if not status_agrees then
    check(seen.reply.status, "the device status", "HCF_SPEC-99 7.4.3"):equals(seen.after.status)
  end
  if is_read and dut.revision >= 6 then
    check(seen.after:u16(14), "the change counter after a read", "HCF_SPEC-99 7.3.2"):equals(seen.before:u16(14))
  elseif not is_read and not form.live then
    check_write(dut, entry, seen.reply)
  end
end

for _, entry in ipairs(requests.commands()) do
  test(("response-codes.cmd%d.valid"):format(entry.number)) {
    title = entry.name .. " carries out a valid request, with a true code and device status",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut) run(dut, entry) end,
  }
end
