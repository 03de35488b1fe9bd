-- Commands 17, 18, 19 and 22, and the reads that show what they wrote.
local changes = require "changes"
local masters = require "masters"
local multidrop = require "multidrop"
local requests = require "requests"
local restarts = require "restarts"
local writes = require "writes"

local function inverted(data)
  return (data:gsub(".", function(byte) return string.char(byte:byte() ~ 0xFF) end))
end

local FIRST_HALF = bytes.packed("@ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_", 24)
local SECOND_HALF = bytes.packed(" !\"#$%&'()*+,-./0123456789:;<=>?", 24)
local LATIN_1 = "\xC4\xD6\xDC\xE4\xF6\xFC\xDF\xE9\xFF\xA1\xB0\xB5 ~!/:;<>&\"'\\{|}_.,\xBF\xFE"

-- Between them the values of a command set and clear every bit, and no two bytes of one are alike by design.
local TEXTS = {
  { 17, read = 12, name = "message", spec = "HCF_SPEC-127 6.17",
    values = { FIRST_HALF, SECOND_HALF, inverted(SECOND_HALF), bytes.packed("", 24) } },
  { 18, read = 13, name = "tag, descriptor and date", spec = "HCF_SPEC-127 6.18",
    values = {
      SECOND_HALF:sub(7) .. bytes.date(2155, 12, 31),
      inverted(SECOND_HALF:sub(7)) .. bytes.date(1900, 1, 1),
      bytes { bytes.packed("A", 6), bytes.packed("", 12), bytes.date(2024, 2, 29) },
      FIRST_HALF:sub(1, 18) .. bytes.date(2031, 7, 16),
    } },
  { 19, read = 16, name = "final assembly number", spec = "HCF_SPEC-127 6.19",
    values = { bytes.u24(0x123456), bytes.u24(0xEDCBA9), bytes.u24(0xFFFFFF), bytes.u24(0) } },
  { 22, read = 20, name = "long tag", spec = "HCF_SPEC-127 6.22",
    values = { "abcdefghijklmnopqrstuvwxyz-01234", bytes.latin1("Z", 32), "ZYXWVUTSRQPONMLKJIHGFEDCBA-98765" },
    -- A HART-IP device makes its host name of the long tag, and refuses other characters.
    refusable_values = { LATIN_1 } },
}

local function needs(text)
  return { revision = catalogue.get(text[1]).since, level = "write" }
end

local function read_others(dut, text)
  local others = {}
  for _, other in ipairs(TEXTS) do
    if other ~= text and catalogue.get(other.read).since <= dut.revision then
      others["command " .. other.read] = dut:read(other.read).data
    end
  end
  return others
end

local function check_stored(dut, text, reply, options)
  check(reply):has_code(0):has_data(reply.request)
  check(dut:send(text.read, nil, options), "the value read back"):has_data(reply.request)
end

local function test_stored(text)
  test(("universal.cmd%d.stored"):format(text[1])) {
    title = ("The %s is stored bit for bit, counts as one change, and touches no other text"):format(text.name),
    spec = text.spec,
    needs = needs(text),
    run = function(dut)
      local others, other_master = read_others(dut, text), masters.other_if_possible(dut)
      for i, value in ipairs(text.values) do
        local writer, reader = i == 1 and other_master or nil, i == 3 and other_master or nil
        local function write() return writes.send(dut, text[1], value, nil, writer) end
        check_stored(dut, text, i == 2 and changes.check_counted(dut, write) or write(), reader)
      end
      for _, value in ipairs(text.refusable_values or {}) do
        local reply = writes.offer(dut, text[1], value, { 6 })
        if reply then
          check_stored(dut, text, reply)
        end
      end
      for name, data in pairs(read_others(dut, text)) do
        check(data, name .. " afterwards", "HCF_SPEC-127 6.13"):equals(others[name])
      end
    end,
  }
end

for _, text in ipairs(TEXTS) do
  test_stored(text)
end

local function write_everything(dut, texts)
  local written = {}
  for _, text in ipairs(texts) do
    if catalogue.get(text[1]).since <= dut.revision then
      written[text.read] = writes.send(dut, text[1], text.values[1]).data
    end
  end
  if dut.revision >= 6 and multidrop.can_poll(dut) then
    written[7] = writes.send(dut, 6, bytes { multidrop.free_address(dut, 9), 0 }).data
  end
  return written
end

local function test_retained(kind, texts)
  local test_needs = writes.needs(kind.needs)
  test_needs.level = "disrupt"
  test("universal.retained." .. kind.name) {
    title = ("What was written, the change counter and Configuration Changed outlast %s"):format(kind.event),
    spec = "HCF_SPEC-99 7.3.2",
    needs = test_needs,
    run = function(dut)
      local written = write_everything(dut, texts)
      restarts.make_lasting(dut)
      local before = dut:read(0)
      kind.run(dut)
      for number, data in pairs(written) do
        check(dut:send(number), "command " .. number):has_data(data)
      end
      masters.each(dut, function(options)
        writes.must_from(dut, 6)(dut:send(0, nil, options), nil, "HCF_SPEC-99 7.4.3"):has_status "configuration_changed"
      end)
      if dut.revision >= 6 then
        check(dut:send(0), nil, "HCF_SPEC-127 6.1"):has { change_counter = before.fields.change_counter }
      end
    end,
  }
end

-- Command 42 stands for a loss of power, so only it is tried on every text.
local ONE_TEXT = { TEXTS[3] }

for _, kind in ipairs(restarts.KINDS) do
  test_retained(kind, kind.name == "reset" and TEXTS or ONE_TEXT)
end
test_retained({
  name = "self-test",
  event = "a self test",
  needs = { 41 },
  run = function(dut) requests.carry_out(dut, 41, "") end,
}, ONE_TEXT)
