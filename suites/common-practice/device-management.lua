local channels = require "channels"
local counter = require "counter"
local forcing = require "forcing"
local process = require "process"
local restarts = require "restarts"
local variables = require "variables"
local writes = require "writes"

local BUSY, NOT_IMPLEMENTED, UNABLE_TO_SQUAWK = 32, 64, 9
-- Twice the time in which a device has to answer.
local SILENCE_SECONDS = 0.5
local BURN, RESTORE = 0, 1
local LOCK_TEMPORARILY = 1

-- The bytes of an identity that no command changes by the way.
local function identity_of(reply)
  return reply:slice(0, 12) .. reply.data:sub(18)
end

test "common-practice.cmd39.burn" {
  title = "Burning the EEPROM and reading it back changes nothing",
  spec = "HCF_SPEC-151 7.7",
  needs = writes.needs { 39 },
  run = function(dut)
    local tag, mark = dut:read(13), counter.mark(dut)
    for _, code in ipairs { BURN, RESTORE } do
      check(writes.send(dut, 39, bytes { code })):echoes()
      restarts.await_idle(dut)
    end
    check(dut:send(13)):has_data(tag.data)
    counter.check_still(dut, mark)
  end,
}

test "common-practice.cmd41.self-test" {
  title = "During a self test the device goes on answering, and identity commands succeed",
  spec = "HCF_SPEC-151 6.4.1",
  needs = writes.needs { 41 },
  run = function(dut)
    local judge = writes.must_from(dut, 6)
    local tag = dut:read(13):slice(0, 6)
    local mark = counter.mark(dut)
    writes.send(dut, 41)
    local function check_identity(command, request)
      local reply = dut:exchange(command, request)
      if judge(reply, "during the self test"):has_code(0).ok then
        check(identity_of(reply), "the identity"):equals(identity_of(dut.identity))
      end
    end
    check_identity(0)
    judge(dut:exchange(1), "during the self test"):answers()
    check_identity(11, tag)
    restarts.await_idle(dut)
    check(dut:send(dut:supports(48) and 48 or 1), "after the self test"):succeeds()
    counter.check_still(dut, mark)
  end,
}

test "common-practice.cmd42.restart" {
  title = "After a reset each master sees Cold Start once, and the change counter is as it was",
  spec = "HCF_SPEC-151 7.10",
  needs = writes.needs { 42 },
  run = function(dut)
    local judge, spec = writes.must_from(dut, 6), "HCF_SPEC-99 7.4.3"
    local mark = counter.mark(dut)
    local identity = restarts.reset(dut)
    judge(identity, "the first answer", spec):has_status "cold_start"
    check(identity_of(identity), "the identity"):equals(identity_of(dut.identity))
    judge(dut:send(0), "the second answer", spec):lacks_status "cold_start"
    if dut.revision >= 6 and dut.link.both_masters then
      check(dut:send(0, nil, { master = "other" }), "the other master's first answer", spec):has_status "cold_start"
    end
    counter.check_still(dut, mark)
  end,
}

local function can_use(dut, command)
  return dut.revision >= catalogue.get(command).since and dut:supports(command)
end

-- Each enters a mode that must not outlast a restart, and returns the check that it has ended.
local TEMPORARY_MODES = {
  { 79, function(dut)
    local forced = forcing.force_one(dut)
    return function() forcing.check_free(dut, forced) end
  end },
  { 40, function(dut)
    channels.fix_loop(dut, process.signal(dut).upper)
    return function() check(dut:send(0)):lacks_status "loop_current_fixed" end
  end },
  { 66, function(dut)
    local all = variables.channels(dut)
    local channel = all[#all]
    channels.fix(dut, channel, channels.endpoints(dut, channel).upper)
    return function() check(channels.is_fixed(dut, channel) or false, "the channel is fixed"):is_false() end
  end },
  { 71, function(dut)
    writes.send(dut, 71, bytes { LOCK_TEMPORARILY }, { 11 })
    return function() check(dut:send(76)):has { lock_status = 0 } end
  end },
}

for _, kind in ipairs(restarts.KINDS) do
  test("common-practice.temporary." .. kind.name) {
    title = ("Forced values, fixed levels and a temporary lock end with %s"):format(kind.event),
    spec = "HCF_SPEC-151 7.8, 7.34, 7.39, 7.47",
    needs = writes.needs(kind.needs),
    run = function(dut)
      local entered = {}
      for _, mode in ipairs(TEMPORARY_MODES) do
        local command, enter = table.unpack(mode)
        step("command " .. command, function()
          entered[#entered + 1] = can_use(dut, command) and { command = command, check_ended = enter(dut) } or nil
        end)
      end
      if #entered == 0 then
        skip "the device has no such mode"
      end
      kind.run(dut)
      for _, mode in ipairs(entered) do
        step("command " .. mode.command, mode.check_ended)
      end
    end,
  }
end

test "common-practice.cmd72.squawk" {
  title = "Squawk can be sent again and again, with the same outcome",
  spec = "HCF_SPEC-151 7.40",
  needs = writes.needs { 72 },
  run = function(dut)
    local mark = counter.mark(dut)
    local _, refusal = writes.offer(dut, 72, nil, { UNABLE_TO_SQUAWK })
    check(dut:send(72)):has_code(refusal or 0)
    counter.check_still(dut, mark)
  end,
}

local function skip_without_find_device(dut)
  local reply = dut:exchange(73, nil, { timeout = SILENCE_SECONDS })
  if reply.code == NOT_IMPLEMENTED then
    skip "command 73 is not implemented"
  end
  return reply
end

test "common-practice.cmd73.unarmed" {
  title = "Find Device is not answered unless the device has been armed",
  spec = "HCF_SPEC-151 7.41",
  needs = { revision = 6 },
  run = function(dut)
    local reply = skip_without_find_device(dut)
    -- Someone may have left it armed, which is good for one answer.
    if not reply.silent then
      check(reply):has_code(0, BUSY)
      check(dut:exchange(73, nil, { timeout = SILENCE_SECONDS }), "the second time"):is_silent()
    end
    check(dut:exchange(73, nil, { address = "broadcast", timeout = SILENCE_SECONDS }), "broadcast"):is_silent()
  end,
}

test "common-practice.cmd73.armed" {
  title = "An armed device answers Find Device once, with its identity",
  spec = "HCF_SPEC-151 7.41; HCF_SPEC-99 10.3.4",
  needs = { revision = 6, fixture = { "find_button" } },
  run = function(dut)
    skip_without_find_device(dut)
    for _, options in ipairs { { address = "broadcast" }, {} } do
      dut:fixture "find_button"
      check(dut:exchange(73, nil, options)):has_code(0):has_data(dut:read(0).data)
      check(dut:exchange(73, nil, options), "the second time"):is_silent()
    end
  end,
}
