-- Command 6.
local changes = require "changes"
local multidrop = require "multidrop"
local percent = require "percent"
local process = require "process"
local silence = require "silence"
local writes = require "writes"

local MILLIAMPS = 39

local function poll(address)
  return { address = { poll = address } }
end

test "universal.cmd6.address" {
  title = "The device answers at the polling address that was written, and no longer at the one before",
  spec = "HCF_SPEC-127 6.7",
  needs = { level = "disrupt" },
  run = function(dut)
    local mode = dut.revision >= 6 and dut:read(7):slice(1, 1) or ""
    local addresses = {}
    for i, wanted in ipairs(dut.revision >= 6 and { 10, 5, 48, 63 } or { 5, 10, 15 }) do
      addresses[i] = multidrop.free_address(dut, wanted)
    end
    for i, address in ipairs(addresses) do
      local request = bytes { address, mode }
      -- Only HART 7 is known to have addresses above 15.
      local refusable = dut.revision == 6 and address > 15 and { 2 } or nil
      local function write() return writes.offer(dut, 6, request, refusable) end
      local reply = i == 2 and changes.check_counted(dut, write) or write()
      if reply then
        check(reply):has_data(request)
        check(dut:send(0, nil, poll(address))):has { device_id = dut.identity.fields.device_id }
        if dut.revision >= 6 then
          check(dut:send(7)):has_data(request)
        end
      else
        warn(("polling address %d is refused"):format(address))
      end
    end
    silence.check(dut, "an earlier address", 0, nil, poll(addresses[1]))
  end,
}

test "universal.cmd6.current-off" {
  title = "With the loop current off it rests at its minimum and is flagged as fixed, while the percent goes on",
  spec = "HCF_SPEC-127 6.7",
  needs = { level = "disrupt" },
  run = function(dut)
    multidrop.switch_off(dut)
    local reply = dut:read(2)
    multidrop.check_parked(dut, reply)
    if dut.revision >= 6 then
      check(dut:send(7)):has { loop_current_mode = 0 }
    end
    if process.is_actuator(dut) or process.signal(dut).units ~= MILLIAMPS then
      return
    end
    if process.is_finite(reply.fields.loop_current) then
      -- The minimum is what the device needs to run on, which may be above 4 mA.
      should(reply.fields.loop_current, "the parked current"):is_at_most(4.5)
      local dynamic = dut:read(3)
      check(dynamic):has { loop_current = near(reply.fields.loop_current, 0.02) }
      multidrop.check_parked(dut, dynamic)
    end
    step("in multidrop", function() percent.check(dut) end)
  end,
}

test "universal.cmd6.current-on" {
  title = "The loop current can be on at a polling address other than 0",
  spec = "HCF_SPEC-127 6.7",
  needs = { revision = 6, level = "disrupt" },
  run = function(dut)
    local was_held = process.loop_is_active(dut) and dut:read(0):has_status "loop_current_fixed"
    local has_current = process.is_finite(dut:read(2).fields.loop_current)
    local address = multidrop.free_address(dut, 10)
    writes.send(dut, 6, bytes { address, 0 })
    check(writes.send(dut, 6, bytes { address, 1 }, not has_current and { 12 } or nil)):has_data(bytes { address, 1 })
    check(dut:send(7)):has_data(bytes { address, 1 })
    if not was_held then
      check(dut:send(2)):lacks_status "loop_current_fixed"
    end
  end,
}
