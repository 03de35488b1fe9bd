local burst = require "burst"
local live = require "live"
local statistics = require "statistics"
local variables = require "variables"
local writes = require "writes"

local UPDATE_FAILURE = 8
-- The device status bits that are the same for both masters, to whom bursts go in turn.
local SHARED_STATUS = 0x8F

local function needs(...)
  return writes.needs { 109, 108, link = { "bursts" }, ... }
end

local function every(first, step_size, length)
  local offsets = {}
  for offset = first, length - 4, step_size do
    offsets[#offsets + 1] = offset
  end
  return offsets
end

-- Where the floats lie in an answer of some length.
local FLOATS = {
  [1] = function() return { 1 } end,
  [2] = function() return { 0, 4 } end,
  [3] = function(length) return { 0, table.unpack(every(5, 5, length)) } end,
  [9] = function(length) return every(4, 8, length) end,
  [33] = function(length) return every(2, 6, length) end,
  [48] = function() return {} end,
}

-- Takes an answer apart into floats and single bytes, leaving out the time stamp of command 9.
local function quantities(command, code, status, data)
  -- Whether a reading is new depends on when it was last read.
  local found = { ["the response code"] = code == UPDATE_FAILURE and 0 or code }
  -- Command 48 may end at any byte past its first nine.
  found["the length"] = command ~= 48 and #data or nil
  found["the device status"] = status & SHARED_STATUS
  local length = command == 9 and #data - (#data - 1) % 8 or #data
  for offset = 0, length - 1 do
    found["byte " .. offset] = data:byte(offset + 1)
  end
  for _, offset in ipairs(FLOATS[command](length)) do
    if offset + 4 <= length then
      for inside = offset, offset + 3 do
        found["byte " .. inside] = nil
      end
      found["the float at byte " .. offset] = string.unpack(">f", data, offset + 1)
    end
  end
  return found
end

local function check_same_as_answer(dut, command, request, period)
  live.agree(check, function()
    local reply = dut:read(command, request)
    return quantities(command, reply.code, reply.status, reply.data)
  end, function()
    local message = burst.await(dut, command, 1, period)[1]
    return quantities(command, message.code, message.frame.status, message.data)
  end)
end

local function chosen_variables(dut, count)
  local codes, chosen = variables.codes(dut), {}
  if #codes == 0 then
    skip "the device shows no device variables"
  end
  for slot = 1, count do
    chosen[slot] = codes[-slot % #codes + 1]
  end
  return chosen
end

for _, command in ipairs { 1, 2, 3, 48 } do
  test("burst.content.cmd" .. command) {
    title = ("A burst of command %d holds what its answer does"):format(command),
    spec = "HCF_SPEC-151 6.9.1",
    needs = writes.needs { 109, 108, link = { "bursts" }, revision = command == 48 and 7 or 5 },
    run = function(dut)
      burst.stop_all(dut)
      local period = burst.configure(dut, 0, { command = command })
      burst.start(dut, 0)
      check_same_as_answer(dut, command, nil, period)
    end,
  }
end

test "burst.content.cmd9" {
  title = "A burst of command 9 holds the variables of command 107, up to the first unused slot",
  spec = "HCF_SPEC-151 7.74",
  needs = needs(107, 9),
  run = function(dut)
    burst.stop_all(dut)
    -- A device may answer fewer slots than it is asked for.
    local slots = variables.slots(dut:read(9, bytes(chosen_variables(dut, 8))))
    local all = chosen_variables(dut, math.max(#slots, 4))
    local period = burst.configure(dut, 0, { command = 9, variables = all })
    burst.start(dut, 0)
    step("every slot", function() check_same_as_answer(dut, 9, bytes(all), period) end)
    if dut.revision >= 7 then
      burst.set_variables(dut, 0, { all[2], all[1], burst.NOT_USED, all[3] })
      -- One more message may have the old variables.
      burst.await(dut, 9, 1, period)
      step("two slots", function() check_same_as_answer(dut, 9, bytes { all[2], all[1] }, period) end)
    end
  end,
}

test "burst.content.cmd33" {
  title = "A burst of command 33 holds the first four variables of command 107",
  spec = "HCF_SPEC-151 7.74",
  needs = needs(107, 33),
  run = function(dut)
    burst.stop_all(dut)
    local all = chosen_variables(dut, 8)
    if dut.revision < 7 then
      burst.set_command(dut, 0, 33, { 2 })
    end
    local period = burst.configure(dut, 0, { command = 33, variables = all })
    burst.start(dut, 0)
    check_same_as_answer(dut, 33, bytes(all):sub(1, 4), period)
  end,
}

test "burst.cmd109.on-off" {
  title = "Command 109 starts and stops the bursts, and the burst bit shows it",
  spec = "HCF_SPEC-151 7.76",
  needs = needs(),
  run = function(dut)
    burst.stop_all(dut)
    local period = burst.configure(dut, 0, { command = 1 })
    local control = burst.start(dut, 0)
    if control == burst.ON_TOKEN_PASSING then
      -- A gateway may make up the address of its answers.
      local judge = dut.link.wire and check or should
      judge(dut:read(0).burst_mode, "the burst bit of an answer in burst mode"):equals(true)
    end
    burst.await(dut, 1, 2, period)
    check(burst.stop(dut, 0)):has { burst_control = burst.OFF }
    -- One may already have been on its way.
    check(#burst.listen(dut, 2.2 * period), "the number of bursts after it was turned off"):is_at_most(1)
    check(dut:read(0).burst_mode, "the burst bit of an answer out of burst mode"):equals(false)
  end,
}

test "burst.change-while-on" {
  title = "After command 108 at most one more burst has the old command",
  spec = "HCF_SPEC-151 6.9.1",
  needs = needs(),
  run = function(dut)
    burst.stop_all(dut)
    local period = burst.configure(dut, 0, { command = 1 })
    burst.start(dut, 0)
    burst.await(dut, 1, 1, period)
    burst.set_command(dut, 0, 2)
    local _, heard = burst.await(dut, 2, 1, 2 * period)
    check(#burst.only(heard, 1), "the number of bursts of the old command"):is_at_most(1)
  end,
}

test "burst.several-messages" {
  title = "Three messages are published side by side, and each can be stopped alone",
  spec = "HCF_SPEC-151 6.9",
  needs = needs(103, 105),
  run = function(dut)
    burst.stop_all(dut)
    -- On the wire three messages take longer than the shortest period.
    local period = dut.link.wire and 2 or burst.FAST
    for message = 0, 2 do
      period = burst.configure(dut, message, { command = message + 1, period = period })
      burst.start(dut, message)
    end
    local function has_each(heard)
      return #burst.only(heard, 1) > 0 and #burst.only(heard, 2) > 0 and #burst.only(heard, 3) > 0
    end
    local heard = burst.listen(dut, 2 * period + 2, has_each)
    if #heard == 0 then
      burst.skip_if_not_passed_on(dut)
    end
    check(has_each(heard), "commands 1, 2 and 3 are all published"):is_true()
    for _, message in ipairs(burst.only(heard, 1)) do
      check(message.is_aggregated, "message 0 is aggregated", "HCF_SPEC-151 7.46"):is_false()
    end
    burst.stop(dut, 1)
    local _, later = burst.await(dut, 3, 2, period)
    check(#burst.only(later, 2), "the number of bursts of the message that was stopped"):is_at_most(1)
  end,
}

test "burst.cmd95.counts" {
  title = "Command 95 counts the bursts",
  spec = "HCF_SPEC-151 7.63",
  needs = needs(95),
  run = function(dut)
    burst.stop_all(dut)
    local period = burst.configure(dut, 0, { command = 1 })
    burst.start(dut, 0)
    local before = dut:read(95)
    local heard = #burst.await(dut, 1, 2, period)
    -- Those that go out while our requests are under way are counted, and not heard.
    statistics.check_rise(before, dut:read(95), "back_count", heard - 1, 8)
  end,
}
