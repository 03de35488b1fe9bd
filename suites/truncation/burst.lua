-- The forms of the burst commands that a HART 5 or 6 master sends. They all mean burst message 0.
local indices = require "indices"
local requests = require "requests"
local variables = require "variables"

local NOT_USED, PV, LOOP_CURRENT = 250, 246, 245
local CONTINUOUS, WINDOW = 0, 1
local INVALID_SELECTION = 2

local function needs(number)
  return { revision = 7, level = catalogue.get(number).effect, commands = { 105, number } }
end

local function message(dut, number)
  return dut:read(105, bytes { number })
end

local function leaving_last_message_alone(dut, action)
  local messages = indices.present(dut, "message")
  local last = messages[#messages]
  local before = message(dut, last).data
  action()
  if last > 0 then
    check(message(dut, last), "burst message " .. last):has_data(before)
  end
end

test "truncation.cmd105.empty" {
  title = "An empty command 105 gives message 0, with the command number in byte 1",
  spec = "HCF_SPEC-151 7.72.1",
  needs = needs(105),
  run = function(dut)
    local whole = message(dut, 0)
    check(whole:u8(1), "byte 1 of the answer to a whole request"):equals(31)
    check(dut:send(105)):succeeds():has_data(bytes.replace(whole.data, 1, whole:slice(13, 1)))
  end,
}

for count = 1, 4 do
  test(("truncation.cmd107.slots-%d"):format(count)) {
    title = ("Command 107 with %d variable codes sets those slots of message 0 and empties the rest"):format(count),
    spec = "HCF_SPEC-151 7.74.1",
    needs = needs(107),
    run = function(dut)
      local codes, slots = variables.codes(dut), {}
      expect(#codes, "the number of variables that command 9 shows", "HCF_SPEC-127 6.10"):is_at_least(1)
      for slot = 1, count do
        slots[slot] = codes[(count - slot + 1) % #codes + 1]
      end
      requests.carry_out(dut, 107, bytes { bytes.fill(8, codes[1]), 0 })
      local expected = bytes { bytes(slots), bytes.fill(8 - count, NOT_USED) }
      leaving_last_message_alone(dut, function()
        local reply = dut:send(107, bytes(slots))
        expect(reply):has_code(0):echoes()
        check(reply):has_data((expected .. "\0"):sub(1, #reply.data))
      end)
      check(message(dut, 0):slice(2, 8), "the slots of message 0"):equals(expected)
    end,
  }
end

test "truncation.cmd108.one-byte" {
  title = "A one-byte command 108 sets the command of message 0 and gets one byte back",
  spec = "HCF_SPEC-151 7.75.1",
  needs = needs(108),
  run = function(dut)
    requests.carry_out(dut, 108, (requests.usual(dut, 108)))
    for _, command in ipairs { 2, 3 } do
      leaving_last_message_alone(dut, function()
        expect(dut:send(108, bytes { command })):has_code(0):has_data(bytes { command })
      end)
      check(message(dut, 0):u16(12), "the command of message 0"):equals(command)
      check(dut:read(105):u8(1), "the command that an empty command 105 shows"):equals(command)
    end
  end,
}

-- Sets message 0 to publish the PV with command 9 whenever it moves.
local function trigger_on_pv(dut)
  local pv = variables.read(dut, PV) or skip "command 9 does not show the PV"
  requests.carry_out(dut, 108, bytes { bytes.u16(9), 0 })
  requests.carry_out(dut, 107, bytes { PV, bytes.fill(7, NOT_USED), 0 })
  requests.carry_out(dut, 104, bytes { 0, WINDOW, pv.classification, pv.units, bytes.float(1) })
  return pv
end

local function test_conflict(number, request, classification_after)
  test(("truncation.cmd%d.trigger"):format(number)) {
    title = ("A short command %d resets a trigger that no longer fits, without a warning"):format(number),
    spec = number == 107 and "HCF_SPEC-151 7.74.1" or "HCF_SPEC-151 7.75.1",
    needs = { revision = 7, level = catalogue.get(number).effect, commands = { 104, 105, 107, 108 } },
    run = function(dut)
      if trigger_on_pv(dut).classification == classification_after(dut) then
        skip "the PV has the same classification as the new source of the trigger"
      end
      expect(dut:send(number, request)):has_code(0)
      check(message(dut, 0):u8(22), "the trigger mode"):equals(CONTINUOUS)
    end,
  }
end

test_conflict(107, bytes { LOOP_CURRENT }, function(dut)
  return (variables.read(dut, LOOP_CURRENT) or skip "command 9 does not show the loop current").classification
end)
test_conflict(108, bytes { 2 }, function() return 0 end)

test "truncation.cmd109.one-byte" {
  title = "A one-byte command 109 switches message 0 on and off",
  spec = "HCF_SPEC-151 7.76.1",
  needs = needs(109),
  run = function(dut)
    requests.carry_out(dut, 109, (requests.usual(dut, 109)))
    for _, control in ipairs { 1, 0 } do
      leaving_last_message_alone(dut, function()
        local reply = dut:send(109, bytes { control })
        if reply.code == INVALID_SELECTION and dut:send(109, bytes { control, 0 }).code == INVALID_SELECTION then
          skip "the device has no token-passing link to burst on"
        end
        expect(reply):succeeds()
        check(reply):has_data(bytes { control, 0 }:sub(1, math.max(#reply.data, 1)))
      end)
      check(message(dut, 0):u8(0), "the control code of message 0"):equals(control)
    end
  end,
}

test "truncation.cmd109.newer-control" {
  title = "A one-byte command 109 with a control code above 1 gives code 5",
  spec = "HCF_SPEC-151 7.76.1",
  needs = needs(109),
  run = function(dut)
    requests.carry_out(dut, 109, (requests.usual(dut, 109)))
    local before = message(dut, 0).data
    for _, control in ipairs { 2, 3, 4, 255 } do
      check(dut:send(109, bytes { control }), "control code " .. control):has_code(5)
    end
    check(message(dut, 0)):has_data(before)
  end,
}
