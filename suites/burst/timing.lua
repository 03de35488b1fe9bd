local burst = require "burst"
local live = require "live"
local process = require "process"
local writes = require "writes"

local SUBJECT, FILLER = 1, 0
local PV_COMMAND, FILLER_COMMAND = 1, 2
-- RT2, the burst itself and the transaction of one master, with room to spare.
local LONGEST_TURN_SECONDS = 1.5

local NEEDS = writes.needs { 109, 108, 103, 104, 105, link = { "bursts" } }

-- A token-passing device bursts at every turn, so there the message under test runs behind a faster one.
local function has_filler(dut)
  return not dut.link.hart_ip or dut:fact("bursts on a loop behind the HART-IP server", function()
    local control = burst.start(dut, SUBJECT)
    burst.stop(dut, SUBJECT)
    return { control == burst.ON_TOKEN_PASSING }
  end)[1]
end

local function start(dut, plan)
  burst.stop_all(dut)
  plan.command, plan.period = PV_COMMAND, has_filler(dut) and 1 or burst.FAST
  local period, maximum = burst.configure(dut, SUBJECT, plan)
  if has_filler(dut) then
    burst.configure(dut, FILLER, { command = FILLER_COMMAND })
    burst.start(dut, FILLER)
  end
  burst.start(dut, SUBJECT)
  return period, maximum
end

-- Returns the mean time between messages, and how far that may be from their period. A busy host or network may
-- hold one message up, so a time that is off is measured again.
local function measure_interval(dut, period, count)
  -- A message waits for the end of the one before it.
  local slack = dut.link.resolution + (dut.link.wire and 0.4 or 0.25) / count + 0.05 * period
  local _, interval = live.settles(function()
    local messages = burst.await(dut, PV_COMMAND, count + 1, period)
    local mean = (messages[count + 1].time - messages[1].time) / count
    return math.abs(mean - period) <= slack, mean
  end)
  return interval, slack
end

test "burst.every-turn" {
  title = "On the wire a burst goes out at every turn, however long its period",
  spec = "HCF_SPEC-151 6.9.2",
  needs = writes.needs { 109, 108, link = { "bursts", "wire" } },
  run = function(dut)
    burst.stop_all(dut)
    burst.configure(dut, 0, { command = PV_COMMAND, period = 60 })
    burst.start(dut, 0)
    local heard = burst.listen(dut, 4 * LONGEST_TURN_SECONDS, function(so_far) return #so_far == 4 end)
    check(#heard, "the number of bursts in four turns"):is_at_least(4)
  end,
}

-- A continuous trigger on the PV, with the limits and the value of the PV in the same units.
local function pv_trigger(dut)
  local limits, trigger = process.limits(dut), burst.pv_trigger(dut)
  if trigger.units ~= limits.units then
    skip "the PV and its limits are in different units"
  end
  return trigger, limits, (process.pv(dut))
end

local function set_trigger(dut, trigger, mode, level)
  trigger.mode, trigger.level = mode, level
  writes.send(dut, 104, burst.trigger_request(SUBJECT, trigger), { 3, 4 })
end

local function check_quiet(dut, period, what)
  -- A message may go out once when it is set up.
  check(#burst.only(burst.listen(dut, 2.2 * period), PV_COMMAND), "the number of messages " .. what):is_at_most(1)
end

test "burst.trigger.level" {
  title = "A rising trigger publishes only while the PV is above its level, and a falling one only below",
  spec = "HCF_SPEC-151 7.71",
  needs = NEEDS,
  run = function(dut)
    local trigger, limits, pv = pv_trigger(dut)
    local period = start(dut, { maximum = burst.HOUR })
    for _, kind in ipairs { { "rising", burst.RISING, 1 }, { "falling", burst.FALLING, -1 } } do
      step(kind[1], function()
        local offset = kind[3] * 0.1 * limits.span
        set_trigger(dut, trigger, kind[2], pv + offset)
        check_quiet(dut, period, "while the trigger does not hold")
        set_trigger(dut, trigger, kind[2], pv - offset)
        burst.await(dut, PV_COMMAND, 2, period)
      end)
    end
  end,
}

test "burst.periods" {
  title = "A message is published at its update period, or at its maximum period if its trigger does not hold",
  spec = "HCF_SPEC-151 6.9.2, 7.70",
  needs = NEEDS,
  run = function(dut)
    local period, maximum = start(dut, { maximum = has_filler(dut) and 2 or 1 })
    step("continuous", function()
      local interval, slack = measure_interval(dut, period, 3)
      check(interval, "the seconds between messages"):is_near(period, slack)
    end)
    step("inside a window", function()
      local trigger, limits = pv_trigger(dut)
      set_trigger(dut, trigger, burst.WINDOW, 0.5 * limits.span)
      local interval, slack = measure_interval(dut, maximum, 1)
      check(interval, "the seconds between messages"):is_at_most(maximum + slack)
    end)
  end,
}

local function has_pv(heard)
  return #burst.only(heard, PV_COMMAND) > 0
end

test "burst.trigger.window" {
  title = "With a window trigger a message is published when the PV has left the window",
  spec = "HCF_SPEC-151 7.71",
  needs = NEEDS,
  run = function(dut)
    local trigger, limits = pv_trigger(dut)
    trigger.mode, trigger.level = burst.WINDOW, 0.2 * limits.span
    process.move_pv(dut, limits.lower + 0.25 * limits.span, limits)
    local period = start(dut, { trigger = trigger, maximum = burst.HOUR })
    check_quiet(dut, period, "while the PV stays put")
    local heard = burst.listen(dut, 2 * period + 3, has_pv, function()
      process.apply_pv(dut, limits.lower + 0.75 * limits.span, limits)
    end)
    if #heard == 0 then
      burst.skip_if_not_passed_on(dut)
    end
    expect(has_pv(heard), "a message is published when the PV moves by half of its span"):is_true()
    local published = string.unpack(">f", burst.only(heard, PV_COMMAND)[1].data, 2)
    check(published, "the PV in that message"):is_at_least(limits.lower + 0.43 * limits.span)
  end,
}
