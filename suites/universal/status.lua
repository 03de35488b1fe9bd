-- The device status byte, against what the other commands say.
local live = require "live"
local masters = require "masters"
local process = require "process"
local restarts = require "restarts"
local variables = require "variables"
local writes = require "writes"

local SPEC = "HCF_SPEC-99 7.4.3"
local MILLIAMPS = 39
local PER_MASTER_BITS = 0x70

local function has_something_to_say(dut)
  return dut:read(48).data:find "[^\0]" ~= nil
end

-- `contradicts` reads the device afresh each time, since a status may be caught just as it changes.
local function check_never(judge, sentence, contradicts)
  judge(not live.settles(function() return not contradicts() end), sentence):is_false()
end

test "universal.status.both-masters" {
  title = "Both masters see the same status, but for the bits that each has for itself",
  spec = SPEC,
  needs = { link = { "both_masters" } },
  run = function(dut)
    live.agree(check, function() return { ["the device status"] = dut:read(0).status & ~PER_MASTER_BITS } end,
      function() return { ["the device status"] = dut:read(0, nil, masters.OTHER).status & ~PER_MASTER_BITS } end)
  end,
}

test "universal.status.extended" {
  title = "Commands 0, 9 and 48 show the same extended device status",
  spec = SPEC,
  needs = { revision = 6 },
  run = function(dut)
    local function from(command, request, at)
      local name = "the extended status"
      return function() return { [name] = dut:read(command, request):u8(at) } end
    end
    step("command 9", function() live.agree(check, from(0, nil, 16), from(9, bytes { 0 }, 0)) end)
    if dut:supports(48) then
      step("command 48", function() live.agree(check, from(0, nil, 16), from(48, nil, 6)) end)
    end
  end,
}

test "universal.status.malfunction" {
  title = "A device that reports a malfunction gives the details in command 48",
  spec = SPEC,
  needs = { commands = { 48 } },
  run = function(dut)
    check_never(writes.must_from(dut, 6), "Device Malfunction is set while command 48 is all zeros", function()
      return dut:read(0):has_status "malfunction" and not has_something_to_say(dut)
    end)
  end,
}

test "universal.status.more-status" {
  title = "More Status Available is set only while command 48 has something to say",
  spec = SPEC,
  run = function(dut)
    masters.each(dut, function(options)
      -- In HART 7 the bit stays set after a condition has gone, until the master acknowledges the new status.
      local can_acknowledge = dut.revision >= 7 and dut:allows "write"
      local judge = (dut.revision == 6 or can_acknowledge) and check or should
      check_never(judge, "More Status Available is set with nothing to read in command 48", function()
        if not dut:read(0, nil, options):has_status "more_status_available" then
          return false
        elseif not dut:supports(48) then
          return true
        elseif has_something_to_say(dut) then
          return false
        elseif can_acknowledge then
          dut:send(48, dut:read(48).data, options)
        end
        return dut:read(0, nil, options):has_status "more_status_available"
      end)
    end)
  end,
}

local function follows_percent(reply)
  return math.abs(reply.fields.loop_current - (4 + 0.16 * reply.fields.percent_of_range)) < 0.001
end

test "universal.status.fixed" {
  title = "Loop Current Fixed is set in multidrop, and not while the current follows the process",
  spec = SPEC,
  run = function(dut)
    local first = dut:read(2)
    if not process.is_finite(first.fields.loop_current) then
      skip "the device has no loop current"
    elseif dut.revision >= 6 and not process.loop_is_active(dut) then
      check(first, "the answer in multidrop", "HCF_SPEC-127 6.7"):has_status "loop_current_fixed"
      return
    end
    local function contradicts(reply) return reply:has_status "loop_current_fixed" and follows_percent(reply) end
    local later = first
    if contradicts(first) and not process.is_actuator(dut) then
      dut:wait(1)
      later = dut:read(2)
    end
    -- A current that stands still may be that of a simulated PV.
    local judge = math.abs(later.fields.loop_current - first.fields.loop_current) > 0.002 and check or should
    judge(later ~= first and contradicts(later), "Loop Current Fixed is set while the current follows the PV")
      :is_false()
  end,
}

test "universal.status.saturated" {
  title = "Loop Current Saturated is not set while the current is well inside its range",
  spec = SPEC,
  run = function(dut)
    if process.signal(dut).units ~= MILLIAMPS then
      skip "the device has no 4 to 20 mA signal"
    end
    check_never(check, "Loop Current Saturated is set between 5 and 19 mA", function()
      local reply = dut:read(2)
      local is_held = reply:has_status "loop_current_fixed" or reply:has_status "malfunction"
      return reply:has_status "loop_current_saturated" and not is_held and math.abs(reply.fields.loop_current - 12) < 7
    end)
  end,
}

-- -1 well outside the limits, 1 well inside, 0 near one or not known.
local function position(value, lower, upper)
  local margin = (upper - lower) / 100
  if value < lower - margin or value > upper + margin then
    return -1
  end
  return value > lower + margin and value < upper - margin and 1 or 0
end

local function pv_position(dut, reply)
  local transducer = dut:read(14).fields
  return transducer.units == reply.fields.pv_units
    and position(reply.fields.pv, transducer.lower_limit, transducer.upper_limit) or 0
end

local function all_variables_inside(dut)
  for _, variable in ipairs(variables.list(dut)) do
    local reading = variable.upper_limit and variables.read(dut, variable.code)
    if not reading or position(reading.value, variable.lower_limit, variable.upper_limit) ~= 1 then
      return false
    end
  end
  return #variables.list(dut) > 0
end

test "universal.status.limits" {
  title = "The out-of-limits bits agree with the readings and their transducer limits",
  spec = SPEC,
  run = function(dut)
    check_never(writes.must_from(dut, 6), "the PV is outside its limits while PV Out of Limits is clear", function()
      local reply = dut:read(1)
      return not reply:has_status "pv_out_of_limits" and pv_position(dut, reply) == -1
    end)
    -- A limit may also be mechanical, or belong to a variable that the device does not show.
    check_never(should, "PV Out of Limits is set while the PV is inside its limits", function()
      local reply = dut:read(1)
      return reply:has_status "pv_out_of_limits" and pv_position(dut, reply) == 1
    end)
    check_never(should, "Non-PV Out of Limits is set while every variable is inside its limits", function()
      return dut:read(1):has_status "non_pv_out_of_limits" and all_variables_inside(dut)
    end)
  end,
}

test "universal.cold-start.once" {
  title = "Cold Start is gone after a master's first command",
  spec = SPEC,
  run = function(dut)
    masters.each(dut, function(options)
      dut:read(0, nil, options)
      check(dut:send(0, nil, options)):lacks_status "cold_start"
    end)
  end,
}

for _, kind in ipairs(restarts.KINDS) do
  test("universal.cold-start." .. kind.name) {
    title = ("After %s each master sees Cold Start, once"):format(kind.event),
    spec = SPEC,
    needs = writes.needs(kind.needs),
    run = function(dut)
      local judge = writes.must_from(dut, 6)
      dut:read(0, nil, masters.other_if_possible(dut))
      judge(kind.run(dut), "the first answer"):has_status "cold_start"
      check(dut:send(1), "the second answer"):lacks_status "cold_start"
      if dut.link.both_masters then
        judge(dut:send(1, nil, masters.OTHER), "the other master's first answer"):has_status "cold_start"
        check(dut:send(0, nil, masters.OTHER), "the other master's second answer"):lacks_status "cold_start"
      end
    end,
  }
end
