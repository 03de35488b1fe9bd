local statistics = require "statistics"
local sub_devices = require "sub_devices"

local FORWARDED = 2
local MOST_CHANNELS_TRIED = 16

-- Reads counts before and after some requests to a sub-device.
local function around_traffic(dut, device, command, request)
  local before = dut:read(command, request)
  for _ = 1, FORWARDED do
    sub_devices.send(dut, device, 0)
  end
  local after = dut:send(command, request)
  expect(after):succeeds():echoes()
  return before, after
end

local function check_only_rises(before, after, ...)
  for _, name in ipairs { ... } do
    statistics.check_rise(before, after, name, 0, 100)
  end
end

test "io-system.cmd85.channels" {
  title = "A card that is present has every channel that command 74 announces",
  spec = "HCF_SPEC-151 7.42, 7.53",
  needs = { revision = 7, commands = { 74, 84, 85 } },
  run = function(dut)
    local card, count = sub_devices.require(dut)[1].card, dut:read(74).fields.max_channels
    for channel = math.max(count - MOST_CHANNELS_TRIED, 0), count - 1 do
      check(dut:send(85, bytes { card, channel }), "channel " .. channel):succeeds():echoes()
    end
    check(dut:send(85, bytes { card, count }), "the first channel that does not exist"):is_refused()
  end,
}

test "io-system.cmd85.counts" {
  title = "Command 85 counts the requests and answers on a channel",
  spec = "HCF_SPEC-151 7.53",
  needs = { revision = 7, commands = { 77, 84, 85 } },
  run = function(dut)
    local list = sub_devices.require(dut)
    local device = list[#list]
    local before, after = around_traffic(dut, device, 85, bytes { device.card, device.channel })
    statistics.check_rise(before, after, "stx_count", FORWARDED)
    statistics.check_rise(before, after, "ack_count", FORWARDED)
    check_only_rises(before, after, "other_stx_count", "other_ack_count", "back_count")
  end,
}

test "io-system.cmd86.counts" {
  title = "Command 86 counts the requests and answers of a sub-device",
  spec = "HCF_SPEC-151 7.54",
  needs = { revision = 7, commands = { 77, 84, 86 } },
  run = function(dut)
    local list = sub_devices.require(dut)
    local before, after = around_traffic(dut, list[#list], 86, bytes.u16(#list))
    statistics.check_rise(before, after, "stx_count", FORWARDED)
    statistics.check_rise(before, after, "ack_count", FORWARDED)
    check_only_rises(before, after, "back_count")
    check(dut:send(86, bytes.u16(0)), "for the I/O system itself"):succeeds():echoes()
  end,
}

test "io-system.cmd94.counts" {
  title = "Command 94 counts the host's messages, and those that are passed on",
  spec = "HCF_SPEC-151 addendum 7.62",
  needs = { revision = 7, commands = { 77, 84, 94 } },
  run = function(dut)
    local before = dut:read(94)
    dut:exchange(0)
    local after = dut:exchange(94)
    expect(after):succeeds()
    statistics.check_rise(before, after, "messages_received", 2)
    statistics.check_rise(before, after, "messages_returned", 2)
    before, after = around_traffic(dut, sub_devices.require(dut)[1], 94)
    statistics.check_rise(before, after, "requests_forwarded", FORWARDED)
    statistics.check_rise(before, after, "responses_returned", FORWARDED)
  end,
}
