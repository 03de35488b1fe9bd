-- Commands 0, 11 and 21.
local live = require "live"
local masters = require "masters"
local multidrop = require "multidrop"
local requests = require "requests"
local silence = require "silence"
local writes = require "writes"

local BROADCAST = { address = "broadcast" }
local LAST_SERIAL_SIGNALING = 3
local DEVICE_PROFILES = { 1, 2, 3, 4, 14, 65, 66, 67, 68, 129, 130, 131, 132, 140, 141, 142, 144 }

-- `send` is repeated if the answers differ, as the extended status in them may just have changed.
local function check_is_identity(dut, what, send)
  local _, pair = live.settles(function()
    local reply, identity = send(), dut:read(0)
    return reply.data == identity.data, { reply, identity }
  end)
  check(pair[1], what, "HCF_SPEC-99 10.1"):has_code(0):has_data(pair[2].data)
  return pair[1]
end

test "universal.cmd0.values" {
  title = "The identity holds no reserved or impossible value",
  spec = "HCF_SPEC-127 6.1",
  run = function(dut)
    local identity = dut:read(0).fields
    check(identity.expansion_code, "byte 0"):equals(254)
    check(identity.universal_revision, "the protocol revision"):is_at_least(5)
    should(identity.universal_revision, "the protocol revision"):is_at_most(7)
    -- Radio and Ethernet have no preambles.
    local has_preambles = identity.signaling <= LAST_SERIAL_SIGNALING
    if has_preambles then
      should(identity.request_preambles, "the request preambles"):is_between(2, 20)
    end
    if has_preambles and dut.revision >= 6 then
      writes.must_from(dut, 7)(identity.response_preambles, "the response preambles", "HCF_SPEC-151 7.27")
        :is_between(5, 20)
    end
    if dut.revision >= 6 then
      check(identity.software_revision, "the software revision"):is_at_most(253)
      check(identity.hardware_revision, "the hardware revision"):is_at_most(30)
      should(identity.signaling, "the physical signaling code"):is_one_of(0, 1, 2, 3, 4, 6)
      check(identity.last_variable, "the last device variable code"):is_at_most(250)
    end
    if dut.revision >= 7 then
      should(identity.device_profile, "the device profile"):is_one_of(table.unpack(DEVICE_PROFILES))
      should(identity.manufacturer_id, "the manufacturer"):is_between(1, 0xFFFE)
      should(identity.distributor, "the private label distributor"):is_between(1, 0xFFFE)
    end
  end,
}

test "universal.cmd0.short-frame" {
  title = "Command 0 gives each master the same identity at the polling address and at the long address",
  spec = "HCF_SPEC-127 6.1",
  run = function(dut)
    local address = multidrop.own_address(dut)
    masters.each(dut, function(options)
      local short = { master = options.master, address = { poll = address } }
      check_is_identity(dut, "the answer to a short frame", function() return dut:send(0, nil, short) end)
    end)
  end,
}

test "universal.cmd0.only-short-frame" {
  title = "No command but 0 is answered at the polling address",
  spec = "HCF_SPEC-127 6.1",
  needs = { revision = 6 },
  run = function(dut)
    local reply = silence.try(dut, 1, nil, { address = { poll = multidrop.own_address(dut) } })
    check(reply.ok, "command 1 in a short frame is carried out"):is_false()
    should(reply):is_silent()
  end,
}

local function check_found(dut, number, tag, what)
  return check_is_identity(dut, what, function() return dut:send(number, tag, BROADCAST) end)
end

local function flipped(tag, at)
  return bytes.replace(tag, at, bytes { tag:byte(at + 1) ~ 0x01 })
end

local function test_found_by_tag(number, name, since, spec)
  local function declare(id, title, level, run)
    test(("universal.cmd%d.%s"):format(number, id)) {
      title = title:format(number, name),
      spec = spec,
      needs = { revision = since, level = level },
      run = function(dut) run(dut, (requests.usual(dut, number))) end,
    }
  end

  declare("identity", "Command %d with the %s gives the identity, at the address of the request", "read",
    function(dut, tag)
      check_is_identity(dut, "the answer at the long address", function() return dut:send(number, tag) end)
      local reply = check_found(dut, number, tag, "the answer to a broadcast")
      check(reply.address, "the address in the answer to a broadcast"):equals(0)
    end)

  declare("other-tag", "Command %d gets no answer unless the whole %s matches", "read", function(dut, tag)
    silence.check(dut, "with another first byte", number, flipped(tag, 0))
    -- One at a time, as any byte that is compared would hide one that is not.
    local briefly = silence.briefly(dut)
    for at = 1, #tag - 2 do
      silence.check(dut, ("with another byte %d"):format(at), number, flipped(tag, at), briefly)
    end
    silence.check(dut, "with another last byte", number, flipped(tag, #tag - 1), BROADCAST)
    local short = silence.try(dut, number, tag:sub(1, -2))
    check(short.ok, "a request without the last byte is carried out"):is_false()
  end)

  declare("other-address", "Command %d with the %s gets no answer at another device's address", "read",
    function(dut, tag)
      silence.check(dut, "at another address", number, tag, { address = { long = dut.address ~ 0x800000 } })
    end)
end

test_found_by_tag(11, "tag", 5, "HCF_SPEC-127 6.11")
test_found_by_tag(21, "long tag", 6, "HCF_SPEC-127 6.21")

test "universal.cmd11.new-tag" {
  title = "Command 11 finds the device by a new tag at once, and no longer by the old one",
  spec = "HCF_SPEC-127 6.11",
  needs = { level = "write" },
  run = function(dut)
    local old = requests.usual(dut, 18)
    local new = requests.altered(18, old)
    requests.carry_out(dut, 18, new)
    check_found(dut, 11, new:sub(1, 6), "the answer to the new tag")
    silence.check(dut, "the old tag", 11, old:sub(1, 6))
  end,
}

local MIXED_CASE = "hartcheck-Tag-that-fills-32-byte"

test "universal.cmd21.new-tag" {
  title = "Command 21 finds the device by a new long tag at once, and no longer by the old one",
  spec = "HCF_SPEC-127 6.21",
  needs = { revision = 6, level = "write" },
  run = function(dut)
    local old = requests.usual(dut, 22)
    local new = old == MIXED_CASE and MIXED_CASE:upper() or MIXED_CASE
    requests.carry_out(dut, 22, new)
    check_found(dut, 21, new, "the answer to the new long tag")
    silence.check(dut, "the old long tag", 21, old)
  end,
}

test "universal.cmd21.case" {
  title = "Command 21 tells capital letters from small ones",
  spec = "HCF_SPEC-127 6.21",
  needs = { revision = 6 },
  run = function(dut)
    local tag = requests.usual(dut, 21)
    if not tag:find "%a" then
      tag = requests.carry_out(dut, 22, MIXED_CASE).data
    end
    local other_case = tag:gsub("%a", function(letter) return string.char(letter:byte() ~ 0x20) end)
    silence.check(dut, "the long tag in the other case", 21, other_case)
  end,
}
