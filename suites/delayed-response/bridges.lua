local delayed = require "delayed"
local sub_devices = require "sub_devices"

local NEEDS = { revision = 7, commands = { 77, 84 } }

test "delayed-response.bridge.dead" {
  title = "A bridge answers Dead when the sub-device never replies, and then works again",
  spec = "HCF_SPEC-99 10.6.4",
  needs = NEEDS,
  run = function(dut)
    local device = sub_devices.require(dut)[1]
    local result, seconds = delayed.run(dut, delayed.forwarding(sub_devices.absent_beside(device), 0))
    if seconds then
      check(result):has_code(delayed.DEAD)
    else
      -- It may know at once that it has no such device.
      check(result):is_refused()
    end
    local job = delayed.forwarding(device, 0)
    job.check_result((delayed.run(dut, job)))
  end,
}

test "delayed-response.bridge.two-buffers" {
  title = "Requests for two channels run side by side, and each gets its own result",
  spec = "HCF_SPEC-99 10.6 rule 7; 10.6.3",
  needs = NEEDS,
  run = function(dut)
    local list = sub_devices.require(dut)
    local near_one, far_one = list[1], list[#list]
    if near_one.card == far_one.card and near_one.channel == far_one.channel then
      skip "all sub-devices are on one channel"
    end
    local first, second = delayed.forwarding(near_one, 16), delayed.forwarding(far_one, 1)
    if delayed.ask(dut, first).code ~= delayed.INITIATED then
      skip "the bridge did not delay command 77"
    end
    -- It has at least two buffers, but may keep one for each master.
    second.options = dut.link.both_masters and { master = "other" } or nil
    local reply = dut:exchange(second.command, second.request, second.options)
    if reply.code == delayed.BUSY then
      reply = dut:exchange(second.command, second.request, second.options)
    end
    if should(reply, "a request for another channel"):has_code(delayed.INITIATED).ok then
      delayed.complete(dut, second)
    elseif reply.ok then
      second.check_result(reply)
    end
    delayed.complete(dut, first)
  end,
}
