local command_sets = require "command_sets"
local counter = require "counter"
local sub_devices = require "sub_devices"

local NONE, NOT_USED = 251, 250
local LAST_POLLING_ADDRESS = 63

local function for_each_sub_device(dut, run)
  for _, device in ipairs(sub_devices.require(dut)) do
    step("sub-device " .. device.index, function() run(device) end)
  end
end

test "io-system.bridge-flag" {
  title = "A device with command 74 says in its identity that it is a bridge",
  spec = "HCF_SPEC-151 7.42; HCF_SPEC-99 10.2",
  needs = { revision = 6, commands = { 74 } },
  run = function(dut)
    check(sub_devices.is_bridge(dut), "the bridge flag is set"):is_true()
  end,
}

test "io-system.command-set" {
  title = "A bridge has the commands of an I/O system",
  spec = "HCF_SPEC-151 6.12, 6.12.1",
  needs = { revision = 6 },
  run = function(dut)
    if not sub_devices.is_bridge(dut) then
      skip "the device is not a bridge"
    end
    local set = dut.revision >= 7 and { 74, 75, 77 } or { 74, 75 }
    if dut.revision >= 7 and dut:supports(74) and dut:read(74).fields.master_mode ~= NOT_USED then
      set = { 74, 75, 77, 84, 85, 86, 87, 88, 94 }
    end
    command_sets.check_all(dut, check, set, "the bridge flag")
  end,
}

test "io-system.cmd74.capabilities" {
  title = "Command 74 gives capabilities within their ranges",
  spec = "HCF_SPEC-151 7.42",
  needs = { revision = 6, commands = { 74 } },
  run = function(dut)
    local fields = dut:read(74).fields
    for _, name in ipairs { "max_cards", "max_channels", "max_sub_devices" } do
      check(fields[name], name):is_at_least(1)
    end
    if dut.revision >= 7 then
      check(fields.devices_detected, "devices_detected")
        :is_at_most(1 + fields.max_cards * fields.max_channels * fields.max_sub_devices)
      check(fields.max_delayed_responses, "max_delayed_responses"):is_at_least(2)
      if fields.master_mode == NOT_USED then
        check(fields.retry_count, "the retry count of a system with no HART channels"):equals(NOT_USED)
      else
        check(fields.master_mode, "master_mode"):is_one_of(0, 1)
        check(fields.retry_count, "retry_count"):is_between(2, 5)
      end
    end
  end,
}

local function unpack_text(packed)
  local text = ""
  for at = 1, #packed - 2, 3 do
    local group = string.unpack(">I3", packed, at)
    for shift = 18, 0, -6 do
      local code = group >> shift & 0x3F
      text = text .. string.char(code < 0x20 and code + 0x40 or code)
    end
  end
  return text
end

local function trimmed(text)
  return (text:gsub("[ \0]+$", ""))
end

local function check_summary(summary, identity, tag)
  local revision = identity:byte(5)
  check(summary):has { universal_revision = revision }
  check(summary:slice(6, 5), "the device type and ID"):equals(identity:sub(2, 3) .. identity:sub(10, 12))
  check(summary:slice(4, 2), "the manufacturer")
    :equals(revision >= 7 and identity:sub(18, 19) or "\0" .. identity:sub(2, 2))
  check(trimmed(summary:slice(12, 32)), "the long tag"):equals(trimmed(tag))
  if summary:field "device_revision" then
    should(summary):has { device_revision = identity:byte(6) }
  end
end

test "io-system.cmd84.self" {
  title = "Index 0 of command 84 is the I/O system itself",
  spec = "HCF_SPEC-151 7.52",
  needs = { revision = 7, commands = { 84 } },
  run = function(dut)
    local summary = dut:send(84, bytes.u16(0))
    expect(summary):succeeds():starts_with(bytes { 0, 0, NONE, NONE })
    check_summary(summary, dut.identity.data, dut:read(20).data)
  end,
}

test "io-system.cmd84.list" {
  title = "Command 84 lists each sub-device once, as that describes itself",
  spec = "HCF_SPEC-151 7.52",
  needs = { revision = 7, commands = { 84, 74, 77 } },
  run = function(dut)
    local limits, seen = dut:read(74).fields, {}
    -- The count may or may not include the I/O system.
    local count = limits.devices_detected
    check(dut:send(84, bytes.u16(math.max(count - 1, 0))), "an index within the count of command 74"):succeeds()
    check(dut:send(84, bytes.u16(count + 1)), "an index past the count of command 74"):is_refused()
    for_each_sub_device(dut, function(device)
      check(device.summary):echoes()
      expect(device.card, "the card"):is_at_most(limits.max_cards - 1)
      expect(device.channel, "the channel"):is_at_most(limits.max_channels - 1)
      check(seen[device.address], "the index at which the same device was listed before"):equals(nil)
      seen[device.address] = device.index
      local identity = sub_devices.send(dut, device, 0).data
      expect(#identity, "the length of its identity"):is_at_least(12)
      local tag = identity:byte(5) >= 6 and sub_devices.send(dut, device, 20).data
        or unpack_text(sub_devices.send(dut, device, 12).data)
      check_summary(device.summary, identity, tag)
    end)
  end,
}

test "io-system.cmd75.polling" {
  title = "Command 75 finds each sub-device at its polling address",
  spec = "HCF_SPEC-151 7.43; HCF_SPEC-99 10.3.2",
  needs = { revision = 7, commands = { 75, 77, 84 } },
  run = function(dut)
    for_each_sub_device(dut, function(device)
      local address = sub_devices.polling_address(dut, device)
      expect(address ~= nil, "it is found at some polling address"):is_true()
      check(dut:send(75, bytes { device.card, device.channel, address })):succeeds()
        :has_data(sub_devices.send(dut, device, 0).data)
    end)
  end,
}

-- The highest polling address on the first channel at which no listed sub-device is.
local function empty_address(dut)
  local taken = {}
  for _, device in ipairs(sub_devices.list(dut)) do
    if device.card == 0 and device.channel == 0 and device.revision >= 6 then
      taken[sub_devices.polling_address(dut, device)] = true
    end
  end
  local address = LAST_POLLING_ADDRESS
  while taken[address] do
    address = address - 1
  end
  return address
end

test "io-system.cmd75.empty-address" {
  title = "Polling an address at which there is no device says so",
  spec = "HCF_SPEC-151 7.43",
  needs = { revision = 6, commands = { 75 } },
  run = function(dut)
    local reply = dut:send(75, bytes { 0, 0, empty_address(dut) })
    if check(reply):is_refused().ok then
      should(reply):has_code(sub_devices.NOT_FOUND, 2)
    end
  end,
}

test "io-system.counter.polling" {
  title = "Talking to sub-devices does not count as a change of configuration",
  spec = "HCF_SPEC-151 addendum 7.52, annex",
  needs = { revision = 7, commands = { 75, 77, 84 } },
  run = function(dut)
    local device = sub_devices.require(dut)[1]
    local mark = counter.mark(dut)
    dut:send(75, bytes { device.card, device.channel, sub_devices.polling_address(dut, device) or 0 })
    sub_devices.send(dut, device, 0)
    counter.check_still(dut, mark)
  end,
}

test "io-system.routing" {
  title = "A request to the unique address of a sub-device reaches it",
  spec = "HCF_SPEC-99 10.2",
  needs = { revision = 6, commands = { 75 } },
  run = function(dut)
    local device = sub_devices.list(dut)[1] or { card = 0, channel = 0 }
    local address = device.address and sub_devices.polling_address(dut, device) or 0
    local polled = dut:send(75, bytes { device.card, device.channel, address })
    if not polled.ok then
      skip "there is no sub-device to address"
    end
    local long = string.unpack(">I5", sub_devices.address(polled:slice(1, 2) .. polled:slice(9, 3)))
    local reply = dut:send(0, nil, { address = { long = long }, may_be_silent = true })
    if reply.silent and dut.revision >= 7 then
      skip "the I/O system is reached only through command 77, which HART 7 added for this"
    end
    check(reply):succeeds():has_data(polled.data)
  end,
}
