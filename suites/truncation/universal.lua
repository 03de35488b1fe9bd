-- The short forms of commands 6, 38 and 48.
local multidrop = require "multidrop"
local masters = require "masters"
local requests = require "requests"
local writes = require "writes"

local INVALID_MODE = 12

test "truncation.cmd6.one-byte" {
  title = "A one-byte command 6 with an address other than 0 turns the loop current off",
  spec = "HCF_SPEC-127 6.7.1",
  needs = { revision = 6, level = "disrupt" },
  run = function(dut)
    local address = multidrop.free_address(dut, 5)
    writes.offer(dut, 6, bytes { dut:read(7):u8(0), 1 }, { INVALID_MODE })
    expect(dut:send(6, bytes { address })):has_data(bytes { address, 0 })
    check(dut:send(7)):has_data(bytes { address, 0 })
    check(dut:send(0, nil, { address = { poll = address } })):has { device_id = dut.identity.fields.device_id }
    multidrop.check_parked(dut, dut:read(2))
  end,
}

test "truncation.cmd6.one-byte-zero" {
  title = "A one-byte command 6 with address 0 turns the loop current on",
  spec = "HCF_SPEC-127 6.7.1",
  needs = { revision = 6, level = "disrupt" },
  run = function(dut)
    if multidrop.is_taken(dut, 0) then
      skip "another device of the loop has polling address 0"
    end
    local was_fixed = dut:read(0):has_status "loop_current_fixed"
    requests.carry_out(dut, 6, bytes { multidrop.free_address(dut, 5), 0 })
    expect(dut:send(6, bytes { 0 })):has_data(bytes { 0, 1 })
    check(dut:send(7)):has_data(bytes { 0, 1 })
    if not was_fixed then
      check(dut:send(0, nil, { address = { poll = 0 } })):lacks_status "loop_current_fixed"
    end
  end,
}

test "truncation.cmd38.empty" {
  title = "An empty command 38 clears Configuration Changed and gets the counter back",
  spec = "HCF_SPEC-99 6",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    requests.carry_out(dut, 19, requests.altered(19, requests.usual(dut, 19)))
    local counter = dut:read(0):slice(14, 2)
    expect(dut:send(38)):has_data(counter)
    local identity = dut:read(0)
    check(identity):lacks_status "configuration_changed"
    check(identity:slice(14, 2), "the change counter"):equals(counter)
    if dut.link.both_masters then
      -- FieldComm Group's reference device clears both bits.
      should(dut:send(0, nil, masters.OTHER), "the other master's answer"):has_status "configuration_changed"
    end
  end,
}

test "truncation.cmd48.empty" {
  title = "An empty command 48 gives the status, and leaves More Status Available as it is",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 7 },
  run = function(dut)
    local before = dut:read(0)
    check(dut:send(48)):succeeds():has_code(0, 8)
    if before:has_status "more_status_available" then
      check(dut:send(0)):has_status "more_status_available"
    end
  end,
}

test "truncation.cmd48.short" {
  title = "Command 48 with only a part of the status gives code 5",
  spec = "HCF_SPEC-307 6.6",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    local status = dut:read(48).data
    for length = 1, #status - 1 do
      check(dut:send(48, status:sub(1, length)), ("%d bytes"):format(length)):has_code(5)
    end
  end,
}
