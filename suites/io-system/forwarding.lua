local statistics = require "statistics"
local sub_devices = require "sub_devices"
local writes = require "writes"

local SHORT_ANSWER, LONG_ANSWER = 0x06, 0x86
local NOT_USED = 250
local NEEDS = { revision = 7, commands = { 74, 77, 84 } }

local function check_envelope(answer, device, command, address)
  check({ answer.card, answer.channel }, "the card and channel"):equals { device.card, device.channel }
  check(answer.delimiter & 0x87, "the delimiter"):equals(#address == 1 and SHORT_ANSWER or LONG_ANSWER)
  check(answer.address, "the address"):equals(address)
  check(answer.command, "the command"):equals(command)
  check(answer.code, "the sub-device's response code"):equals(0)
end

test "io-system.cmd77.forward" {
  title = "Command 77 passes requests on whole, and gives back the sub-device's answer",
  spec = "HCF_SPEC-151 7.45",
  needs = NEEDS,
  run = function(dut)
    for _, device in ipairs(sub_devices.require(dut)) do
      step("sub-device " .. device.index, function()
        local tagged = sub_devices.send(dut, device, 13)
        check_envelope(tagged, device, 13, device.address)
        expect(#tagged.data, "the length of the answer to command 13"):is_at_least(21)
        -- Command 11 is answered only if its data arrives intact.
        local found = sub_devices.send(dut, device, 11, { data = tagged.data:sub(1, 6) })
        check_envelope(found, device, 11, device.address)
        check(found.data:sub(10, 12), "the device ID"):equals(device.address:sub(3))
      end)
    end
    local first = sub_devices.list(dut)[1]
    local address = bytes { sub_devices.polling_address(dut, first) or 0 }
    step("a short frame", function()
      check_envelope(sub_devices.send(dut, first, 0, { address = address }), first, 0, address)
    end)
  end,
}

local function check_master_bit(dut, device)
  local mode = dut:read(74).fields.master_mode
  if mode == NOT_USED then
    skip "the I/O system has no HART channels"
  end
  local answer = sub_devices.send(dut, device, 0, { is_primary = mode == 0 })
  check(answer.is_primary, "the master bit of the sub-device's answer"):equals(mode == 1)
end

test "io-system.cmd77.master-bit" {
  title = "A request with the wrong master bit is corrected",
  spec = "HCF_SPEC-151 7.45",
  needs = NEEDS,
  run = function(dut) check_master_bit(dut, sub_devices.require(dut)[1]) end,
}

test "io-system.cmd77.few-preambles" {
  title = "A request with too few preambles is sent with enough, or refused",
  spec = "HCF_SPEC-151 7.45",
  needs = NEEDS,
  run = function(dut)
    local reply = dut:send(77, sub_devices.request(sub_devices.require(dut)[1], 0, { preambles = 0 }))
    check(reply):has_code(0, 2)
  end,
}

test "io-system.cmd87.master-bit" {
  title = "The I/O system talks as the master that command 87 names",
  spec = "HCF_SPEC-151 7.55",
  needs = writes.needs { 87, 74, 77, 84 },
  run = function(dut)
    local device = sub_devices.require(dut)[1]
    writes.send(dut, 87, bytes { dut:read(74).fields.master_mode == 1 and 0 or 1 })
    check_master_bit(dut, device)
  end,
}

test "io-system.cmd88.range" {
  title = "A retry count outside 2 to 5 is refused",
  spec = "HCF_SPEC-151 addendum 7.56",
  needs = writes.needs { 88, 74 },
  run = function(dut)
    local before = dut:read(74).fields.retry_count
    for _, case in ipairs { { count = 1, code = 4 }, { count = 6, code = 3 } } do
      local _, code = writes.offer(dut, 88, bytes { case.count }, { case.code })
      check(code, ("the response code for %d retries"):format(case.count)):equals(case.code)
    end
    check(dut:send(74)):has { retry_count = before }
  end,
}

test "io-system.cmd88.retries" {
  title = "A request that is not answered is retried as often as command 88 says",
  spec = "HCF_SPEC-151 7.45, 7.56",
  needs = writes.needs { 88, 77, 84, 85 },
  run = function(dut)
    local absent = sub_devices.absent_beside(sub_devices.require(dut)[1])
    local place = bytes { absent.card, absent.channel }
    for _, retries in ipairs { 2, 5 } do
      writes.send(dut, 88, bytes { retries })
      local before = dut:read(85, place)
      check(dut:send(77, sub_devices.request(absent, 0))):is_refused()
      statistics.check_rise(before, dut:read(85, place), "stx_count", 1 + retries)
    end
  end,
}
