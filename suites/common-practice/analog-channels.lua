local channels = require "channels"
local live = require "live"
local process = require "process"
local readings = require "readings"
local variables = require "variables"
local writes = require "writes"

local function level_of(dut, channel)
  local fields = dut:read(60, bytes { channel }).fields
  return fields.units, fields.level
end

test "common-practice.cmd60.loop-current" {
  title = "Channel 0 is the loop current of command 2",
  spec = "HCF_SPEC-151 7.28",
  needs = { commands = { 60 } },
  run = function(dut)
    local function quantities(units, level, percent)
      return readings.add({ ["the percent of range"] = percent }, "channel 0", units, level)
    end
    live.agree(check, function()
      local fields = dut:read(2).fields
      return quantities(process.signal(dut).units, fields.loop_current, fields.percent_of_range)
    end, function()
      local reply = dut:send(60, bytes { 0 })
      expect(reply):succeeds():has { analog_channel = 0 }
      return quantities(reply.fields.units, reply.fields.level, reply.fields.percent_of_range)
    end)
  end,
}

test "common-practice.cmd60.channels" {
  title = "The level and percent of each channel follow from its variable, range and endpoints",
  spec = "HCF_SPEC-151 7.28",
  needs = { commands = { 60, 63, 70 } },
  run = function(dut)
    channels.for_each(dut, function(channel)
      local signal = channels.signal(dut, channel)
      check(dut:send(60, bytes { channel })):succeeds():has { analog_channel = channel, units = signal.endpoints.units }
      channels.check_level(dut, signal)
      channels.check_percent(dut, signal)
    end)
  end,
}

test "common-practice.channels" {
  title = "The commands that read analog channels know the same ones",
  spec = "HCF_SPEC-151 6.14",
  needs = { commands = { 60 } },
  run = function(dut)
    local all = variables.channels(dut)
    local next_one = all[#all] + 1
    for _, command in ipairs { 63, 70 } do
      if dut:supports(command) then
        check(dut:send(command, bytes { next_one }), ("channel %d, which command 60 refuses"):format(next_one))
          :is_refused()
      end
    end
  end,
}

test "common-practice.cmd62.levels" {
  title = "Command 62 gives each channel, in any slot, as command 60 does",
  spec = "HCF_SPEC-151 7.30",
  needs = { commands = { 62, 60 } },
  run = function(dut)
    for _, four in ipairs(readings.in_fours(variables.channels(dut))) do
      live.agree(check, function()
        local quantities = {}
        for slot, channel in ipairs(four) do
          readings.add(quantities, ("channel %d in slot %d"):format(channel, slot - 1), level_of(dut, channel))
        end
        return quantities
      end, function() return readings.slots(dut, 62, four, "channel") end)
    end
  end,
}

test "common-practice.cmd63.primary" {
  title = "Command 63 describes channel 0 as command 15 does",
  spec = "HCF_SPEC-151 7.31",
  needs = { commands = { 63 } },
  run = function(dut)
    local reply, information = dut:send(63, bytes { 0 }), dut:read(15).fields
    expect(reply):succeeds()
    local flags = dut.revision >= 6 and "channel_flags" or nil
    for _, name in ipairs { "alarm_selection", "transfer_function", "units", "upper", "lower", flags } do
      check(reply):has { [name] = information[name] }
    end
  end,
}

test "common-practice.cmd63.channels" {
  title = "Command 63 gives possible settings for each channel",
  spec = "HCF_SPEC-151 7.31",
  needs = { commands = { 63 } },
  run = function(dut)
    local dynamic = variables.dynamic(dut:read(3))
    channels.for_each(dut, function(channel)
      local reply = dut:send(63, bytes { channel })
      expect(reply):succeeds():has { analog_channel = channel }
      local fields = reply.fields
      readings.check_numbers(writes.must_from(dut, 6), reply, "upper", "lower", "damping")
      if fields.damping == fields.damping then
        check(fields.damping, "the damping"):is_at_least(0)
      end
      if fields.upper == fields.upper then
        should(fields.upper, "the upper range value"):differs_from(fields.lower)
      end
      should(fields.alarm_selection <= 1 or fields.alarm_selection >= 239, "the alarm selection is known"):is_true()
      if dynamic[channel + 1] then
        should(fields.units, "the units of the range"):equals(dynamic[channel + 1].units)
      end
    end)
  end,
}

test "common-practice.cmd70.endpoints" {
  title = "Each channel has endpoints, and those of the loop current are 4 and 20 mA",
  spec = "HCF_SPEC-151 7.38",
  needs = { commands = { 70 } },
  run = function(dut)
    channels.for_each(dut, function(channel)
      local reply = dut:send(70, bytes { channel })
      expect(reply):succeeds():has { analog_channel = channel }
      check(reply.fields.upper_endpoint > reply.fields.lower_endpoint, "the endpoints are in order"):is_true()
      if channel == 0 then
        local signal = process.signal(dut)
        -- Voltage signals come in several ranges.
        local judge = signal.lower == 4 and check or should
        judge(reply, "the loop", "HCF_SPEC-99 7.4.3")
          :has { units = signal.units, lower_endpoint = signal.lower, upper_endpoint = signal.upper }
      end
    end)
  end,
}
