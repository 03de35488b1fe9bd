-- Commands 38 and 48, with which a master acknowledges what the device status told it.
local live = require "live"
local masters = require "masters"
local requests = require "requests"
local variables = require "variables"
local writes = require "writes"

local MISMATCH_38, MISMATCH_48 = 9, 14
-- Of standardized status 1, 2 and 3.
local UNDEFINED_BITS = 0xE0

local function change_something(dut)
  writes.send(dut, 19, requests.altered(19, requests.usual(dut, 19)))
end

local function acknowledge_change(dut, options)
  return writes.send(dut, 38, (requests.usual(dut, 38)), nil, options)
end

test "universal.cmd38.clears" {
  title = "Command 38 clears Configuration Changed, and does not count as a change",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { level = "write", commands = { 38 } },
  run = function(dut)
    change_something(dut)
    local before = dut:read(0)
    expect(before):has_status "configuration_changed"
    local reply = acknowledge_change(dut)
    check(reply):has_data(reply.request)
    local after = dut:read(0)
    check(after):lacks_status "configuration_changed"
    if dut.revision >= 6 then
      check(after):has { change_counter = before.fields.change_counter }
    end
  end,
}

test "universal.cmd38.per-master" {
  title = "Command 38 clears the bit of the master that sends it, and no other",
  spec = "HCF_SPEC-99 6",
  needs = { revision = 6, level = "write", commands = { 38 }, link = { "both_masters" } },
  run = function(dut)
    masters.each(dut, function(options)
      local bystander = { master = options.master == "primary" and "secondary" or "primary" }
      writes.send(dut, 19, requests.altered(19, dut:read(16).data), nil, options)
      acknowledge_change(dut, options)
      check(dut:send(0, nil, options), "the sender's next answer"):lacks_status "configuration_changed"
      check(dut:send(0, nil, bystander), "the other master's answer"):has_status "configuration_changed"
    end)
  end,
}

test "universal.cmd38.mismatch" {
  title = "Command 38 with another counter gives code 9 and clears nothing",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    change_something(dut)
    local count = dut:read(0).fields.change_counter
    for _, wrong in ipairs { (count - 1) & 0xFFFF, (count + 1) & 0xFFFF, count ~ 0x0100 } do
      check(dut:send(38, bytes.u16(wrong)), ("counter %d in place of %d"):format(wrong, count)):has_code(MISMATCH_38)
    end
    check(dut:send(0)):has_status("configuration_changed"):has { change_counter = count }
  end,
}

test "universal.cmd48.values" {
  title = "Command 48 uses its standard bytes as defined",
  spec = "HCF_SPEC-99 6",
  needs = { revision = 6, commands = { 48 } },
  run = function(dut)
    local reply, channels = dut:read(48), variables.channels(dut)
    check(reply:u8(7), "the operating mode, which is reserved"):equals(0)
    if dut.revision < 7 then
      return
    end
    if #channels > 1 then
      should(#reply.data, "the length on a device with several analog channels"):is_at_least(14)
    end
    for _, at in ipairs { 9, 11, 12 } do
      should((reply.data:byte(at + 1) or 0) & UNDEFINED_BITS, ("the undefined bits of byte %d"):format(at)):equals(0)
    end
    local absent = 0xFF
    for i = 2, #channels do
      absent = absent & ~(1 << (channels[i] - 1))
    end
    for at, name in pairs { [10] = "saturated", [13] = "fixed" } do
      local stray = (reply.data:byte(at + 1) or 0) & absent
      should(stray, ("the %s bits of channels that do not exist"):format(name)):equals(0)
    end
  end,
}

test "universal.cmd48.both-masters" {
  title = "Both masters read the same additional status",
  spec = "HCF_SPEC-99 7.3.1",
  needs = { commands = { 48 }, link = { "both_masters" } },
  run = function(dut)
    local _, pair = live.settles(function()
      local own, other = dut:read(48), dut:read(48, nil, masters.OTHER)
      return own.data == other.data, { own, other }
    end)
    check(pair[2]):has_data(pair[1].data)
  end,
}

-- The status may change between reading it and sending it back.
local function acknowledge_status(dut, options)
  local _, reply = live.settles(function()
    local answer = dut:send(48, dut:read(48, nil, options).data, options)
    return answer.code == 0, answer
  end)
  return reply
end

test "universal.cmd48.match" {
  title = "Command 48 with the present status succeeds, and leaves More Status Available clear",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    masters.each(dut, function(options)
      local reply = acknowledge_status(dut, options)
      expect(reply):has_code(0):has_data(reply.request)
      check(dut:send(0, nil, options)):lacks_status "more_status_available"
    end)
  end,
}

test "universal.cmd48.mismatch" {
  title = "Command 48 with any other status gives warning 14 and the present status",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    local status = dut:read(48).data
    for _, at in ipairs { 0, 6, 8, #status - 1 } do
      local wrong = bytes.replace(status, at, bytes { (status:byte(at + 1) or 0) ~ 0x01 })
      local reply = dut:send(48, wrong)
      if check(reply, ("with another byte %d"):format(at)):has_code(MISMATCH_48).ok and reply.data ~= status then
        check(reply, "the status with warning 14"):has_data(dut:read(48).data)
      end
    end
  end,
}

test "universal.cmd48.acknowledge" {
  title = "A new condition sets More Status Available until each master sends the new status back",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 7, level = "disrupt", fixture = { "diagnostic" } },
  run = function(dut)
    masters.each(dut, function(options) acknowledge_status(dut, options) end)
    local healthy = dut:read(48).data
    dut:fixture("diagnostic", true)
    expect(dut:read(48).data, "the status with the condition raised"):differs_from(healthy)
    expect(dut:send(0), "the answer after an empty command 48"):has_status "more_status_available"
    check(dut:send(48, healthy)):has_code(MISMATCH_48)
    check(dut:send(0), "the answer after an old status was sent"):has_status "more_status_available"
    expect(acknowledge_status(dut)):has_code(0)
    check(dut:send(0), "the answer after the new status was sent"):lacks_status "more_status_available"
    if dut.link.both_masters then
      check(dut:send(0, nil, masters.OTHER), "the other master's answer"):has_status "more_status_available"
    end
  end,
}
