-- The commands that read a list of slots, with each number of slots.
local live = require "live"
local variables = require "variables"
local writes = require "writes"

local TRUNCATED = 30

-- Descending codes, so that a device that answers from an old request or counts up is found out.
local function codes_for(dut, count)
  local codes, request = variables.codes(dut), {}
  for slot = 1, count do
    request[slot] = codes[(count - slot) % math.max(#codes, 1) + 1] or 0
  end
  return request
end

local function units_of(dut, code)
  for _, variable in ipairs(variables.list(dut)) do
    if variable.code == code then
      return variable.units
    end
  end
  return 250
end

-- Where the first value lies in an answer, and how far apart the values are.
local VALUES = { [9] = { at = 4, size = 8 }, [33] = { at = 2, size = 6 }, [62] = { at = 2, size = 6 } }

local function values_in(reply, count)
  local layout, values = VALUES[reply.command], {}
  for slot = 0, count - 1 do
    values["the value in slot " .. slot] = reply:float(layout.at + slot * layout.size)
  end
  return values
end

-- A short request gives the values that a whole one does.
local function check_values(dut, reply)
  local command, request, count = reply.command, reply.request, #reply.request
  local function next_reply()
    local latest = reply or dut:read(command, request)
    reply = nil
    return latest
  end
  live.agree(check, function() return values_in(dut:read(command, request:rep(4):sub(1, 4)), count) end,
    function() return values_in(next_reply(), count) end)
end

for count = 1, 8 do
  test(("truncation.cmd9.slots-%d"):format(count)) {
    title = ("Command 9 with %d variable codes answers those slots and no more"):format(count),
    spec = "HCF_SPEC-127 6.10",
    needs = { revision = count > 4 and 7 or 6 },
    run = function(dut)
      local codes = codes_for(dut, count)
      local reply = dut:send(9, bytes(codes))
      expect(reply):succeeds()
      local slots = variables.slots(reply)
      if reply.code == TRUNCATED then
        check(#slots, "the number of slots with warning 30"):is_between(4, count - 1)
      end
      local answered = reply.code == TRUNCATED and #slots or count
      expect(reply):has_length(1 + 8 * answered + (dut.revision >= 7 and 4 or 0))
      for i, slot in ipairs(slots) do
        check(slot.code, ("the code in slot %d"):format(i - 1)):equals(codes[i])
        check(slot.units, ("the units in slot %d"):format(i - 1)):equals(units_of(dut, codes[i]))
      end
      if count < 4 then
        check_values(dut, reply)
      end
    end,
  }
end

for count = 1, 4 do
  test(("truncation.cmd33.slots-%d"):format(count)) {
    title = ("Command 33 with %d variable codes answers those slots and no more"):format(count),
    spec = "HCF_SPEC-151 7.1",
    needs = { commands = { 33 } },
    run = function(dut)
      local codes = codes_for(dut, count)
      local reply = dut:send(33, bytes(codes))
      local judge = writes.must_from(dut, count == 4 and 5 or 6)
      if judge(reply):succeeds():has_length(6 * count).ok then
        for i, code in ipairs(codes) do
          check(reply:u8(6 * i - 6), ("the code in slot %d"):format(i - 1)):equals(code)
          check(reply:u8(6 * i - 5), ("the units in slot %d"):format(i - 1)):equals(units_of(dut, code))
        end
        check_values(dut, reply)
      end
    end,
  }
end

local function channel_units(dut, channel)
  return dut:fact("units of channel " .. channel, function() return dut:read(62, bytes.fill(4, channel)):u8(1) end)
end

for count = 1, 3 do
  test(("truncation.cmd62.slots-%d"):format(count)) {
    title = ("Command 62 with %d channel numbers answers all four slots"):format(count),
    spec = "HCF_SPEC-151 7.30.1",
    needs = { revision = 6, commands = { 62 } },
    run = function(dut)
      local channels, asked = variables.channels(dut), {}
      for slot = 1, count do
        asked[slot] = channels[#channels - (slot - 1) % #channels]
      end
      local reply = dut:send(62, bytes(asked))
      expect(reply):succeeds():has_length(24)
      for slot = 0, 3 do
        local channel, name = reply:u8(6 * slot), "the channel in slot " .. slot
        if check(channel, name):is_one_of(table.unpack(slot < count and { asked[slot + 1] } or channels)).ok then
          check(reply:u8(6 * slot + 1), "the units in slot " .. slot):equals(channel_units(dut, channel))
        end
      end
      check_values(dut, reply)
    end,
  }
end
