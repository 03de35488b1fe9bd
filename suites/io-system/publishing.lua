local burst = require "burst"
local indices = require "indices"
local sub_devices = require "sub_devices"
local writes = require "writes"

local IS_EVENT = 0x80
local LOST = 0xFFFF

test "io-system.cmd101.map" {
  title = "Each burst message belongs to the I/O system or to a listed sub-device",
  spec = "HCF_SPEC-151 addendum 7.68",
  needs = { revision = 7, commands = { 101, 84 } },
  run = function(dut)
    for _, message in ipairs(indices.present(dut, "message")) do
      step("message " .. message, function()
        local reply = dut:send(101, bytes { message })
        expect(reply):succeeds():echoes()
        if reply.fields.sub_device ~= LOST then
          check(dut:send(84, bytes.u16(reply.fields.sub_device)), "its sub-device"):succeeds()
        end
      end)
    end
  end,
}

test "io-system.cmd102.events" {
  title = "With the top bit set, commands 101 and 102 map an event and not a burst message",
  spec = "HCF_SPEC-151 addendum 7.68, 7.69",
  needs = writes.needs { 102, 101, 84, 115 },
  run = function(dut)
    local message, event = dut:read(101, bytes { 0 }), dut:send(101, bytes { IS_EVENT })
    expect(event):succeeds():echoes()
    local index = event.fields.sub_device == 0 and #sub_devices.require(dut) or 0
    local request = bytes { IS_EVENT, bytes.u16(index) }
    check(writes.send(dut, 102, request)):echoes()
    check(dut:send(101, bytes { IS_EVENT })):has_data(request)
    check(dut:send(101, bytes { 0 }), "burst message 0"):has_data(message.data)
  end,
}

test "io-system.burst" {
  title = "The burst message of a sub-device is published inside command 77",
  spec = "HCF_SPEC-151 6.12.2",
  needs = writes.needs { 102, 84, 108, 109, link = { "bursts" } },
  run = function(dut)
    local list = sub_devices.require(dut)
    local device = list[#list]
    burst.stop_all(dut)
    writes.send(dut, 102, bytes { 0, bytes.u16(device.index) })
    local period = burst.configure(dut, 0, { command = 1 })
    burst.start(dut, 0)
    local inside = sub_devices.unpack(burst.await(dut, 77, 1, period)[1].data)
    check({ inside.card, inside.channel }, "the card and channel"):equals { device.card, device.channel }
    check(inside.address, "the address"):equals(device.address)
    check(inside.command, "the command"):equals(1)
    local answer = sub_devices.send(dut, device, 1).data
    check({ #inside.data, inside.data:byte(1) }, "the length and the units"):equals { #answer, answer:byte(1) }
  end,
}
