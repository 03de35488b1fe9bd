local clock = require "clock"
local forcing = require "forcing"
local indices = require "indices"
local process = require "process"
local variables = require "variables"
local writes = require "writes"

local OFF, SINGLE_POINTS = 0, 1
local NOT_ACTIVE, INVALID_TREND, TOO_SMALL = 8, 11, 4
local SAMPLES, TWO_HOURS, TICKS = 12, 7200, 32000
local EMPTY = bytes { bytes.NOT_USED, 0x30 }

local function sample(reply, age)
  return reply:slice(15 + 5 * age, 5)
end

-- Checks that the empty samples are exact and come last, and returns how many others there are.
local function count_samples(reply)
  local count = 0
  while count < SAMPLES and reply:float(15 + 5 * count) == reply:float(15 + 5 * count) do
    count = count + 1
  end
  for age = count, SAMPLES - 1 do
    check(sample(reply, age), ("sample %d, which has not been taken,"):format(age), "HCF_SPEC-151 6.11"):equals(EMPTY)
  end
  return count
end

local function for_each_trend(dut, run)
  for _, trend in ipairs(indices.present(dut, "trend")) do
    step("trend " .. trend, function() run(trend) end)
  end
end

local function check_describes(dut, reply, code)
  local reading = variables.read(dut, code)
  if reading then
    check(reply):has { classification = reading.classification, units = reading.units }
  end
  return reading
end

test "common-practice.cmd91.trends" {
  title = "Command 91 gives possible settings for as many trends as it says there are",
  spec = "HCF_SPEC-151 7.59, 6.11.2",
  needs = { revision = 7, commands = { 91 } },
  run = function(dut)
    local count = dut:read(91, bytes { 0 }).fields.trend_count
    expect(count, "the number of trends"):is_at_least(1)
    for_each_trend(dut, function(trend)
      local reply = dut:send(91, bytes { trend })
      expect(reply):succeeds():has { trend = trend, trend_count = count }
      check(reply.fields.trend_control, "the control code"):is_between(0, 3)
      check(reply.fields.sample_period / TICKS, "the sample period"):is_at_most(TWO_HOURS)
      if reply.fields.trend_control ~= OFF then
        check(variables.read(dut, reply.fields.variable) ~= nil, "the variable of a running trend exists"):is_true()
      end
    end)
    check(dut:send(91, bytes { count }), "the first trend that does not exist"):has_code(INVALID_TREND)
  end,
}

test "common-practice.cmd93.contents" {
  title = "Command 93 agrees with the settings of its trend, and marks samples that were not taken",
  spec = "HCF_SPEC-151 7.61",
  needs = { revision = 7, commands = { 93, 91 } },
  run = function(dut)
    for_each_trend(dut, function(trend)
      local settings, reply = dut:read(91, bytes { trend }).fields, dut:send(93, bytes { trend })
      expect(reply):has_code(settings.trend_control == OFF and NOT_ACTIVE or 0)
      check(reply):has { trend = trend, variable = settings.variable, sample_period = settings.sample_period }
      local reading = check_describes(dut, reply, settings.variable)
      if (not reading or process.is_finite(reading.value)) and count_samples(reply) > 0 then
        clock.instant(reply, 4, "the newest sample")
      end
    end)
  end,
}

-- Starts a trend at the shortest period that the device takes from those given, and returns that period.
local function start(dut, trend, code, periods)
  for _, period in ipairs(periods) do
    local reply = writes.offer(dut, 92, bytes { trend, SINGLE_POINTS, code, bytes.time(period) }, { TOO_SMALL })
    if reply then
      return reply.fields.sample_period / TICKS
    end
  end
  skip "the device samples too slowly to be watched"
end

local function fast_periods(dut)
  return dut.link.wire and { 0.25, 1, 2, 8 } or { 0.1, 0.25, 0.5, 1, 2, 8 }
end

-- Long enough to fill the trend, if that does not take long, and otherwise for a few samples.
local function wait_for_samples(dut, period)
  dut:wait(period <= 0.25 and (SAMPLES + 1) * period or 2.5 * period)
end

local function first_variable(dut)
  return variables.list(dut)[1] or skip "the device shows no device variables"
end

test "common-practice.cmd93.samples" {
  title = "A trend takes a sample of its variable in each period, and gives the newest first",
  spec = "HCF_SPEC-151 6.11, 7.61",
  needs = writes.needs { 92, 93, 91 },
  run = function(dut)
    local variable, all = first_variable(dut), indices.present(dut, "trend")
    local trend = all[#all]
    local earliest = dut:now()
    local period = start(dut, trend, variable.code, fast_periods(dut))
    local latest = dut:now()
    local values = { forcing.value(dut, variable) }
    wait_for_samples(dut, period)
    local asked = dut:now()
    local reply = dut:read(93, bytes { trend })
    local least, most = (asked - latest) // period - 1, (dut:now() - earliest) // period + 2
    check(reply):has_code(0):has { variable = variable.code, sample_period = math.floor(period * TICKS + 0.5) }
    check_describes(dut, reply, variable.code)
    local count = count_samples(reply)
    check(count, "the number of samples"):is_between(math.min(least, SAMPLES), most)
    if dut:supports(90) then
      check(clock.read(dut) - clock.instant(reply, 4, "the newest sample"), "the age of the newest sample")
        :is_between(-1, period + 1 + dut:now() - asked)
    end
    local reading = variables.read(dut, variable.code)
    values[2] = reading.value
    local span = variable.upper_limit and variable.upper_limit - variable.lower_limit
    local slack = math.abs(values[2] - values[1]) + 0.1 * (process.is_finite(span) and span or math.abs(values[1]))
    for age = 0, count - 1 do
      should(reply:float(15 + 5 * age), "sample " .. age):is_near(values[2], slack)
      should(reply:u8(19 + 5 * age), "the status of sample " .. age):equals(reading.status)
    end
  end,
}

test "common-practice.cmd93.order" {
  title = "A step in the variable shows in the newest samples of its trend",
  spec = "HCF_SPEC-151 7.61",
  needs = writes.needs { 92, 93, 79 },
  run = function(dut)
    local old = forcing.force_one(dut)
    local period = start(dut, 0, old.variable.code, fast_periods(dut))
    local request, _, tolerance = forcing.request(dut, old.variable)
    wait_for_samples(dut, period)
    local changed = dut:now()
    local new = writes.send(dut, 79, request).fields
    dut:wait(1.5 * period)
    local reply = dut:read(93, bytes { 0 })
    local expected = new.value
    for age = 0, math.max(count_samples(reply), 2) - 1 do
      local value = reply:float(15 + 5 * age)
      if age > 0 and math.abs(value - old.value) <= tolerance then
        expected = old.value
      end
      check(value, "sample " .. age):is_near(expected, tolerance / 100)
      check(reply:u8(19 + 5 * age), "the status of sample " .. age):equals(reply:u8(19))
    end
    if dut:now() - changed < (SAMPLES - 1) * period then
      check(expected, "the oldest sample"):equals(old.value)
    end
    check(reply:u8(19), "the status of the samples"):equals(variables.read(dut, old.variable.code).status)
  end,
}

test "common-practice.cmd92.clears" {
  title = "A change of configuration empties the trend",
  spec = "HCF_SPEC-151 7.60",
  needs = writes.needs { 92, 93 },
  run = function(dut)
    local code = first_variable(dut).code
    dut:wait(2.5 * start(dut, 0, code, fast_periods(dut)))
    start(dut, 0, code, { 3600 })
    -- The first sample may be taken at once.
    check(count_samples(dut:read(93, bytes { 0 })), "the number of samples"):is_at_most(1)
  end,
}
