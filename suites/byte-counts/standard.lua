-- The lengths of every standard command that the device has.
local indices = require "indices"
local masters = require "masters"
local requests = require "requests"
local steady = require "steady"

local SURPLUS = bytes { 0xA5 }

local function check_legal_length(dut, entry, reply)
  -- Command 75 answers with the identity of a sub-device, which has a revision of its own.
  local lengths = entry:response(entry.number == 75 and reply:u8(4) or dut.revision).lengths
  -- Later revisions of the common practice commands may have added to the end.
  local may_be_newer = dut.revision >= 7 and entry.number > 31 and #reply.data > lengths[#lengths]
  local judge = may_be_newer and should or check
  return judge(reply):has_length(table.unpack(lengths)).ok
end

-- A request whose usual form can be longer has to be made whole before a byte is surplus.
local COMPLETIONS = {
  [48] = function(dut) return dut.revision >= 7 and dut:read(48).data or "" end,
  [72] = function() return bytes { 2 } end,
  [116] = function(_, usual) return bytes.fill(27 - #usual, 0) end,
  [119] = function() return bytes.fill(32, 0) end,
}

local function send_with_surplus(dut, number, data, options)
  local completion = COMPLETIONS[number] and COMPLETIONS[number](dut, data) or ""
  return requests.carry_out(dut, number, data .. completion .. SURPLUS, options)
end

local function check_read(dut, entry, data)
  local function send() return requests.carry_out(dut, entry.number, data) end
  local plain = send()
  check_legal_length(dut, entry, plain)
  requests.check_as_before(dut, plain)
  steady.check_answer(dut, plain, send)
  step("with a surplus byte", function()
    local reply = send_with_surplus(dut, entry.number, data, masters.other_if_possible(dut))
    if requests.form(entry.number).live then
      check(reply, nil, "HCF_SPEC-99 6"):has_length(#plain.data)
    else
      requests.check_same_data(reply, plain, "HCF_SPEC-99 6")
    end
  end)
end

local function check_write(dut, entry, data)
  local options = masters.other_if_possible(dut)
  local function send() return send_with_surplus(dut, entry.number, data, options) end
  step("with a surplus byte", function()
    local reply = send()
    if not check_legal_length(dut, entry, reply) and reply.data:sub(-1) == SURPLUS then
      check(reply, "the answer, against one to the plain request", "HCF_SPEC-99 6")
        :has_length(#requests.carry_out(dut, entry.number, data, options).data)
    end
    if not requests.form(entry.number).live then
      requests.check_echo(dut, reply, data)
    end
    steady.check_answer(dut, reply, send, options)
  end)
end

local function test_length(entry)
  test(("byte-counts.cmd%d.length"):format(entry.number)) {
    title = entry.name .. " answers with a legal length, and ignores a surplus request byte",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut)
      local data, index = requests.usual(dut, entry.number)
      requests.prepare(dut, entry.number, index)
      local check_command = requests.level(entry) == "read" and check_read or check_write
      check_command(dut, entry, data)
    end,
  }
end

local function test_every_index(entry, form)
  test(("byte-counts.cmd%d.every-index"):format(entry.number)) {
    title = ("%s has one layout for every %s, and says which one it answers for"):format(entry.name, form.index),
    spec = "HCF_SPEC-99 7.3.3",
    needs = requests.needs(entry),
    run = function(dut)
      local length
      for _, index in ipairs(indices.present(dut, form.index)) do
        step(("%s %d"):format(form.index, index), function()
          local data = requests.harmless(dut, entry.number, index) or skip "the command is not for this one"
          local reply = requests.carry_out(dut, entry.number, data)
          length = not form.length_varies and length or #reply.data
          check(reply):has_length(length)
          if form.index ~= "message" or dut.revision >= 7 then
            check(reply:u8(form.echo_at or 0), "the index in the answer"):equals(index)
          end
        end)
      end
    end,
  }
end

for _, entry in ipairs(requests.commands()) do
  local form = requests.form(entry.number)
  test_length(entry)
  -- The writes meet every index in the suites that read them back, and the rulebook judges their layout there.
  if form.index and requests.level(entry) == "read" then
    test_every_index(entry, form)
  end
end
