local burst = require "burst"
local process = require "process"
local writes = require "writes"

local SUBJECT, FILLER = 1, 0
local PV_COMMAND, FILLER_COMMAND = 1, 2
-- RT2, the burst itself and the transaction of one master, with room to spare.
local LONGEST_TURN_SECONDS = 1.5

local NEEDS = writes.needs { 109, 108, 103, 104, 105, link = { "bursts" } }

-- A token-passing device bursts at every turn, so there the message under test runs behind a faster one.
local function start(dut, plan)
  burst.stop_all(dut)
  plan.command, plan.period = PV_COMMAND, plan.period or (dut.link.wire and 2 or burst.FAST)
  local period, maximum = burst.configure(dut, SUBJECT, plan)
  if burst.start(dut, SUBJECT) == burst.ON_TOKEN_PASSING then
    if period <= burst.FAST then
      plan.period, plan.maximum = 2, math.max(maximum, 2)
      period, maximum = burst.configure(dut, SUBJECT, plan)
    end
    burst.configure(dut, FILLER, { command = FILLER_COMMAND })
    burst.start(dut, FILLER)
  end
  return period, maximum
end

local function check_interval(dut, period, count)
  local messages = burst.await(dut, PV_COMMAND, count + 1, period)
  -- A message waits for the end of the one before it.
  local slack = dut.link.resolution + (dut.link.wire and 0.4 or 0.25) / count + 0.05 * period
  check((messages[count + 1].time - messages[1].time) / count, "the seconds between messages"):is_near(period, slack)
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

test "burst.update-period" {
  title = "A continuous message is published at its update period",
  spec = "HCF_SPEC-151 6.9.2, 7.70",
  needs = NEEDS,
  run = function(dut)
    local period = start(dut, { period = dut.link.wire and 2 or 1, maximum = 60 })
    check_interval(dut, period, dut.link.wire and 4 or 2)
  end,
}

-- A trigger on the PV whose level is a part of the transducer's span away from it. Also returns the limits.
local function trigger_beside_pv(dut, mode, part)
  local limits = process.limits(dut)
  local trigger, pv, pv_units = burst.pv_trigger(dut), process.pv(dut)
  if pv_units ~= limits.units then
    skip "the PV and its limits are in different units"
  end
  trigger.mode, trigger.level = mode, (mode == burst.WINDOW and 0 or pv) + part * limits.span
  return trigger, limits, pv
end

local function set_trigger(dut, trigger)
  writes.send(dut, 104, burst.trigger_request(SUBJECT, trigger), { 3, 4 })
end

local function check_quiet(dut, period, what)
  -- A message may go out once when it is set up.
  check(#burst.only(burst.listen(dut, 2.2 * period), PV_COMMAND), "the number of messages " .. what):is_at_most(1)
end

test "burst.maximum-period" {
  title = "A message whose trigger does not hold is published at its maximum period",
  spec = "HCF_SPEC-151 7.70, 7.71",
  needs = NEEDS,
  run = function(dut)
    local trigger = trigger_beside_pv(dut, burst.WINDOW, 0.5)
    local _, maximum = start(dut, { trigger = trigger, maximum = dut.link.wire and 8 or 1 })
    check_interval(dut, maximum, 1)
  end,
}

for _, kind in ipairs { { "rising", burst.RISING, 1, "above" }, { "falling", burst.FALLING, -1, "below" } } do
  local name, mode, sign, side = table.unpack(kind)
  test("burst.trigger." .. name) {
    title = ("With a %s trigger a message is published only while the PV is %s the level"):format(name, side),
    spec = "HCF_SPEC-151 7.71",
    needs = NEEDS,
    run = function(dut)
      local period = start(dut, { maximum = burst.HOUR })
      set_trigger(dut, (trigger_beside_pv(dut, mode, sign * 0.1)))
      check_quiet(dut, period, "while the trigger does not hold")
      set_trigger(dut, (trigger_beside_pv(dut, mode, -sign * 0.1)))
      burst.await(dut, PV_COMMAND, 2, period)
    end,
  }
end

test "burst.trigger.window" {
  title = "With a window trigger a message is published when the PV has left the window",
  spec = "HCF_SPEC-151 7.71",
  needs = NEEDS,
  run = function(dut)
    local trigger, limits = trigger_beside_pv(dut, burst.WINDOW, 0.2)
    process.move_pv(dut, limits.lower + 0.25 * limits.span, limits)
    local period = start(dut, { trigger = trigger, maximum = burst.HOUR })
    check_quiet(dut, period, "while the PV stays put")
    local moved = limits.lower + 0.75 * limits.span
    process.apply_pv(dut, moved, limits)
    local messages = burst.await(dut, PV_COMMAND, 1, period)
    check(string.unpack(">f", messages[1].data, 2), "the PV in the message")
      :is_between(limits.lower + 0.44 * limits.span, moved + 0.02 * limits.span)
  end,
}
