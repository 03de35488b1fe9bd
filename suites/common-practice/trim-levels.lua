local channels = require "channels"
local counter = require "counter"
local process = require "process"
local writes = require "writes"

local WRONG_MODE = 9
-- As parts of the signal's span: the error that the tests make up, and how a device may round it.
local ERROR, ROUNDING = 0.003, 0.01

local function measured(endpoints, at_end, sign)
  return endpoints[at_end] + sign * ERROR * (endpoints.upper - endpoints.lower)
end

-- A device that rounds the measured level to the endpoint has changed nothing, and need not count it.
local function send_trim(dut, command, request, endpoint)
  local mark = counter.mark(dut)
  local reply = writes.send(dut, command, request)
  if reply:float(#request - 4) ~= endpoint then
    counter.check_moved(dut, mark)
  end
  return reply
end

-- An output is told to go to its endpoint. An input has to be there already.
local function bring_loop_to(dut, at_end)
  local signal = process.signal(dut)
  if not process.is_actuator(dut) then
    channels.fix_loop(dut, signal[at_end])
  elseif not process.loop_is_active(dut) then
    skip "the loop current is switched off"
  elseif math.abs(dut:read(2).fields.loop_current - signal[at_end]) > ROUNDING * (signal.upper - signal.lower) then
    skip(("set the loop current to %g to run this test"):format(signal[at_end]))
  end
  return signal
end

local function test_loop_trim(command, at_end)
  -- The opposite error brings the output back to where it was.
  local function prepare(dut)
    local signal = bring_loop_to(dut, at_end)
    dut:cleanup(function() dut:send(command, bytes.float(measured(signal, at_end, -1))) end)
    return bytes.float(measured(signal, at_end, 1)), signal
  end

  test(("common-practice.cmd%d.trim"):format(command)) {
    title = ("The loop current can be trimmed at its %s endpoint"):format(at_end),
    spec = "HCF_SPEC-151 6.3.1",
    needs = writes.needs { command, 40 },
    run = function(dut)
      local request, signal = prepare(dut)
      local tolerance = ROUNDING * (signal.upper - signal.lower)
      check(send_trim(dut, command, request, signal[at_end]))
        :has { loop_current = near(measured(signal, at_end, 1), tolerance) }
      check(dut:send(2)):has { loop_current = near(signal[at_end], tolerance) }
    end,
  }

  test(("common-practice.cmd%d.wrong-level"):format(command)) {
    title = ("Command %d is refused unless the loop current is fixed at its %s endpoint"):format(command, at_end),
    spec = catalogue.get(command).spec,
    needs = writes.needs { command, 40 },
    run = function(dut)
      if process.is_actuator(dut) then
        skip "an actuator does not set its loop current"
      end
      local signal = process.signal(dut)
      channels.fix_loop(dut, signal[at_end == "lower" and "upper" or "lower"])
      local _, code = writes.offer(dut, command, bytes.float(signal[at_end]), { WRONG_MODE })
      writes.must_from(dut, 7)(code, "the response code at the other endpoint"):equals(WRONG_MODE)
    end,
  }
end

local function test_channel_trim(command, at_end)
  local function prepare(dut, channel)
    local endpoints = channels.endpoints(dut, channel)
    channels.fix(dut, channel, endpoints[at_end])
    dut:cleanup(function() dut:send(command, channels.request(dut, channel, measured(endpoints, at_end, -1))) end)
    return channels.request(dut, channel, measured(endpoints, at_end, 1)), endpoints
  end

  test(("common-practice.cmd%d.trim"):format(command)) {
    title = ("Each channel can be trimmed at its %s endpoint"):format(at_end),
    spec = "HCF_SPEC-151 6.14.1",
    needs = writes.needs { command, 66, 70 },
    run = function(dut)
      channels.for_each(dut, function(channel)
        local request, endpoints = prepare(dut, channel)
        local level = near(measured(endpoints, at_end, 1), ROUNDING * (endpoints.upper - endpoints.lower))
        local reply = channel == 0 and send_trim(dut, command, request, endpoints[at_end])
          or writes.send(dut, command, request)
        check(reply):has { analog_channel = channel, units = endpoints.units, level = level }
      end)
    end,
  }

  test(("common-practice.cmd%d.wrong-level"):format(command)) {
    title = ("Command %d is refused unless the channel is fixed at its %s endpoint"):format(command, at_end),
    spec = catalogue.get(command).spec,
    needs = writes.needs { command, 66, 70 },
    run = function(dut)
      channels.for_each(dut, function(channel)
        local endpoints = channels.endpoints(dut, channel)
        channels.fix(dut, channel, endpoints[at_end == "lower" and "upper" or "lower"])
        local _, code = writes.offer(dut, command, channels.request(dut, channel, endpoints[at_end]), { WRONG_MODE })
        writes.must_from(dut, 7)(code, "the response code at the other endpoint"):equals(WRONG_MODE)
      end)
    end,
  }
end

test_loop_trim(45, "lower")
test_loop_trim(46, "upper")
test_channel_trim(67, "lower")
test_channel_trim(68, "upper")
