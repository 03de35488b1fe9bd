-- The lengths of every standard command that the device has.
local indices = require "indices"
local masters = require "masters"
local requests = require "requests"

-- Every revision has to take a data field this long. A longer one may overflow the device's buffer.
local SMALLEST_BUFFER = 24

local function send_usual(dut, entry, surplus, options)
  local data, index = requests.usual(dut, entry.number)
  requests.prepare(dut, entry.number, index)
  return requests.carry_out(dut, entry.number, data .. surplus, options)
end

local function check_legal_length(dut, entry, reply)
  local lengths = entry:response(dut.revision).lengths
  -- Later revisions of the common practice commands may have added to the end.
  local may_be_newer = dut.revision >= 7 and entry.number > 31 and #reply.data > lengths[#lengths]
  local judge = may_be_newer and should or check
  judge(reply):has_length(table.unpack(lengths))
end

local function check_same_answer(entry, reply, first)
  if requests.form(entry.number).live then
    check(reply):has_length(#first.data)
  else
    check(reply):has_data(first.data)
  end
end

local function test_length(entry)
  test(("byte-counts.cmd%d.length"):format(entry.number)) {
    title = entry.name .. " answers with a legal length that does not change",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut)
      local first = send_usual(dut, entry, "")
      check_legal_length(dut, entry, first)
      if requests.level(entry) == "read" then
        step("asked again", function()
          check_same_answer(entry, send_usual(dut, entry, "", masters.other_if_possible(dut)), first)
        end)
      end
    end,
  }
end

-- A request whose usual form can be longer has to be made whole before a byte is surplus.
local COMPLETIONS = {
  [48] = function(dut) return dut.revision >= 7 and dut:read(48).data or "" end,
  [72] = function() return bytes { 2 } end,
  [116] = function(_, usual) return bytes.fill(27 - #usual, 0) end,
  [119] = function() return bytes.fill(32, 0) end,
}

local function surplus_counts(entry, length)
  if requests.level(entry) ~= "read" or length + 2 > SMALLEST_BUFFER then
    return { 1 }
  end
  return { 1, SMALLEST_BUFFER - length }
end

local function test_surplus(entry)
  local needs = requests.needs(entry)
  needs.level = COMPLETIONS[entry.number] and entry.effect or needs.level
  test(("byte-counts.cmd%d.surplus"):format(entry.number)) {
    title = entry.name .. " ignores surplus request bytes",
    spec = "HCF_SPEC-99 6",
    needs = needs,
    run = function(dut)
      local usual = requests.usual(dut, entry.number)
      local completion = COMPLETIONS[entry.number] and COMPLETIONS[entry.number](dut, usual) or ""
      local plain = send_usual(dut, entry, completion)
      for _, count in ipairs(surplus_counts(entry, #plain.request)) do
        step(("%d surplus bytes"):format(count), function()
          check_same_answer(entry, send_usual(dut, entry, completion .. bytes.fill(count, 0xA5)), plain)
        end)
      end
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
          local data = requests.harmless(dut, entry.number, index) or skip "no valid request can be made"
          local reply = requests.carry_out(dut, entry.number, data)
          length = length or #reply.data
          if not form.length_varies then
            check(reply):has_length(length)
          end
          if form.index ~= "message" or dut.revision >= 7 then
            check(reply:u8(form.echo_at or form.index_at or 0), "the index in the answer"):equals(index)
          end
        end)
      end
    end,
  }
end

for _, entry in ipairs(requests.commands()) do
  local form = requests.form(entry.number)
  test_length(entry)
  test_surplus(entry)
  if form.index and entry.effect ~= "calibrate" then
    test_every_index(entry, form)
  end
end
