-- How to make a valid request for each standard command, from the device's own present values. A command that is
-- not listed takes no data.
--
--   index    the kind of index that it takes (see indices.lua); `index_at` is its offset, 0 by default
--   from     the read that shows its setting; by default the answer to that is the request
--   build    function(now, index, dut), where `now` is the answer to `from`; nil if this index will not do
--   prepare  function(dut, index): a step that has to come first; returns its reply
--   excused  codes with which a good device may refuse it, because of its state or what it has left out
--   free_at  a byte that may hold any letter
--   live     the answer holds readings, times or counts
--   echo_at  where the answer has the index, if not where the request has it
--   only_reads, length_varies   this request only reads, though others may write; each index has its own length
local variables = require "variables"

local NOT_USED, VARIABLE_NOT_ALLOWED = 250, 19

local function part(offset, count)
  return function(now) return now:slice(offset, count) end
end

local function indexed_part(offset, count)
  return function(now, index) return bytes { index, now:slice(offset, count or #now.data - offset) } end
end

-- A damping that is marked as not used cannot be written back.
local function damping_at(offset)
  return function(now, index)
    return now:slice(offset, 4) ~= bytes.NOT_USED and bytes { index, now:slice(offset, 4) } or nil
  end
end

local function fixed(list)
  return function() return bytes(list) end
end

local function repeated(count)
  return function(_, index) return bytes.fill(count, index) end
end

local function command_9(_, _, dut)
  local codes, request = variables.codes(dut), {}
  for slot = 1, dut.revision >= 7 and 8 or 4 do
    request[slot] = codes[(slot - 1) % math.max(#codes, 1) + 1] or 0
  end
  return bytes(request)
end

local function command_6(_, _, dut)
  if dut.revision >= 6 then
    return dut:read(7):slice(0, 2)
  end
  return dut.polling_address and bytes { dut.polling_address }
end

local function current_trim(level)
  return {
    build = fixed { bytes.float(level) },
    prepare = function(dut) return dut:supports(40) and dut:send(40, bytes.float(level)) end,
    excused = { 9, 11 },
  }
end

local function channel_trim(endpoint_at)
  local function at_endpoint(now, channel) return bytes { channel, now:u8(1), now:slice(endpoint_at, 4) } end
  return {
    index = "channel",
    from = 70,
    build = at_endpoint,
    prepare = function(dut, channel) return dut:send(66, at_endpoint(dut:read(70, bytes { channel }), channel)) end,
    excused = { 9, 11 },
  }
end

local function present_units(_, code, dut)
  local variable = variables.read(dut, code) or variables.information(dut, code)
  return variable and variable.units ~= NOT_USED and bytes { code, variable.units } or nil
end

local function not_forced(_, code, dut)
  local reading = variables.read(dut, code)
  return reading and bytes { code, 0, reading.units, reading.value_bytes, (reading.status or 0) & 0xF0 }
end

-- For a read that a device may keep to some of its variables.
local function if_answered(command)
  return function(_, code, dut)
    local function is_allowed() return dut:send(command, bytes { code }).code ~= VARIABLE_NOT_ALLOWED end
    return dut:fact(("command %d takes variable %d"):format(command, code), is_allowed) and bytes { code } or nil
  end
end

local function if_trimmable(guidelines, code)
  return guidelines:u8(1) ~= 0 and bytes { code } or nil
end

local function trim_to_present_value(guidelines, code, dut)
  local reading, points = variables.read(dut, code), guidelines:u8(1)
  if reading and points ~= 0 then
    local is_upper = points == 2 or (points == 3 and reading.value > guidelines:float(7))
    return bytes { code, is_upper and 2 or 1, reading.units, reading.value_bytes }
  end
end

-- Before HART 7 there is one burst message, and its number is not sent.
local function burst_setting(offset, count, older_offset, older_count, excused)
  return {
    index = "message",
    index_at = count,
    from = 105,
    excused = excused,
    build = function(now, message, dut)
      if dut.revision < 7 then
        return now:slice(older_offset, older_count)
      end
      return bytes { now:slice(offset, count), message }
    end,
  }
end

return {
  [1] = { live = true },
  [2] = { live = true },
  [3] = { live = true },
  [6] = { build = command_6 },
  [9] = { build = command_9, live = true },
  [11] = { from = 13, build = part(0, 6) },
  [17] = { from = 12, free_at = 0 },
  [18] = { from = 13, free_at = 0, excused = { 9 } },
  [19] = { from = 16, free_at = 0 },
  [21] = { from = 20, build = part(0, 32) },
  [22] = { from = 20, free_at = 0, excused = { 6 } },
  [33] = { index = "variable", build = repeated(4), live = true },
  [34] = { from = 15, build = part(11, 4) },
  [35] = { from = 15, build = part(2, 9) },
  [36] = { excused = { 9, 10, 29 } },
  [37] = { excused = { 9, 10, 29 } },
  [38] = { from = 0, build = function(now, _, dut) return dut.revision >= 7 and now:slice(14, 2) or "" end },
  [39] = { build = fixed { 0 } },
  [40] = { build = fixed { bytes.float(0) }, excused = { 11 }, live = true },
  [43] = { excused = { 9, 10 } },
  [44] = { from = 1, build = part(0, 1) },
  [45] = current_trim(4),
  [46] = current_trim(20),
  [47] = { from = 15, build = part(1, 1) },
  [48] = { live = true, only_reads = true },
  [49] = { from = 14, build = part(0, 3), free_at = 0 },
  [51] = { from = 50, build = function(now) return now.data:sub(1, 4) end },
  [52] = { index = "variable", excused = { 2, 9, 10 } },
  [53] = { index = "variable", build = present_units, excused = { 11 } },
  [54] = { index = "variable" },
  [55] = { index = "variable", from = 54, build = damping_at(13), excused = { 2 } },
  [56] = { index = "variable", from = 54, build = indexed_part(1, 3), excused = { 2 }, free_at = 1 },
  [58] = { from = 57, free_at = 0 },
  [59] = { from = 0, build = function(now, _, dut) return dut.revision >= 6 and now:slice(12, 1) or nil end },
  [60] = { index = "channel", live = true },
  [61] = { live = true },
  [62] = { index = "channel", build = repeated(4), live = true },
  [63] = { index = "channel" },
  [64] = { index = "channel", from = 63, build = damping_at(12) },
  [65] = { index = "channel", from = 63, build = indexed_part(3, 9) },
  [66] = {
    index = "channel",
    from = 70,
    build = function(now, channel) return bytes { channel, now:u8(1), bytes.NOT_USED } end,
    excused = { 11 },
    live = true,
  },
  [67] = channel_trim(6),
  [68] = channel_trim(2),
  [69] = { index = "channel", from = 63, build = indexed_part(2, 1) },
  [70] = { index = "channel" },
  [71] = { build = fixed { 0 } },
  [72] = { excused = { 9 } },
  [75] = { build = fixed { 0, 0, 0 }, excused = { 9, 35 } },
  -- Command 0 to polling address 0 on the first channel.
  [77] = { build = fixed { 0, 0, 5, 0x02, 0x80, 0, 0 }, excused = { 2, 35 }, live = true, only_reads = true },
  [78] = { build = fixed { 1, bytes.u16(1), 0 }, live = true, only_reads = true },
  [79] = { index = "variable", build = not_forced, excused = { 19 }, live = true },
  [80] = { index = "variable", build = if_answered(80), excused = { 19 } },
  [81] = { index = "variable", build = if_answered(81), excused = { 19 } },
  [82] = {
    index = "variable",
    from = 81,
    build = trim_to_present_value,
    excused = { 3, 4, 9, 10, 11, 13 },
    live = true,
  },
  [83] = { index = "variable", from = 81, build = if_trimmable },
  [84] = { build = fixed { 0, 0 } },
  [85] = { build = fixed { 0, 0 }, live = true },
  [86] = { build = fixed { 0, 0 }, live = true },
  [87] = { from = 74, build = part(6, 1) },
  [88] = { from = 74, build = part(7, 1) },
  [89] = { build = fixed { 0, bytes.date(2020, 1, 1), bytes.time(0), 0, 0 }, live = true },
  [90] = { live = true },
  [91] = { index = "trend" },
  [92] = { index = "trend", from = 91, build = indexed_part(2, 6), excused = { 4, 17 } },
  [93] = { index = "trend", live = true },
  [94] = { live = true },
  [95] = { live = true },
  [96] = { index = "action" },
  -- An action that was never set up may hold values that cannot be written.
  [97] = { index = "action", from = 96, build = indexed_part(2, 11), excused = { 9, 10, 11, 12, 13 } },
  [98] = { index = "action", length_varies = true },
  [99] = { index = "action", from = 98, excused = { 2, 10, 13 }, length_varies = true },
  [101] = { index = "message" },
  [102] = { index = "message", from = 101, excused = { 9 } },
  [103] = { index = "message", from = 105, build = indexed_part(14, 8) },
  [104] = { index = "message", from = 105, build = indexed_part(22, 7), excused = { 11, 12 } },
  [105] = {
    index = "message",
    echo_at = 10,
    build = function(_, message, dut) return dut.revision >= 7 and bytes { message } or "" end,
  },
  [107] = burst_setting(2, 8, 2, 4, { 2 }),
  [108] = burst_setting(12, 2, 1, 1),
  [109] = burst_setting(0, 1, 0, 1),
  [110] = { live = true },
  [113] = { index = "variable", from = 114, excused = { 11, 12, 19 } },
  [114] = { index = "variable", build = if_answered(114), excused = { 19 } },
  [115] = { index = "event", live = true, length_varies = true },
  [116] = { index = "event", from = 115, build = indexed_part(19), length_varies = true },
  [117] = { index = "event", from = 115, build = indexed_part(7, 12) },
  [118] = { index = "event", from = 115, build = function(now, event) return bytes { event, now:u8(2) & 0x0F } end },
  [119] = { index = "event", live = true, only_reads = true, length_varies = true },
  -- A device that was never told its country holds none that it would take.
  [513] = { from = 512, build = function(now) return now.data:match "^%a%a." end },
  [521] = { from = 520, free_at = 0, excused = { 6 } },
}
