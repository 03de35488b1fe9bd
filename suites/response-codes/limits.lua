-- Values beyond what the device can take. It refuses them, or takes the nearest that it can and says so.
local provoke = require "provoke"
local requests = require "requests"
local writes = require "writes"

local SET_TO_NEAREST, SPAN_TOO_SMALL = 8, 14

local function check_stored(dut, reply, index)
  local number = reply.command
  if not requests.form(number).live and requests.form(number).from and not requests.form(number).prepare then
    local stored = requests.harmless(dut, number, index)
    check(stored, "the stored setting", "HCF_SPEC-307 5.1"):equals(reply.data:sub(1, #stored))
  end
end

-- `has_no_bound` if no specification puts the value out of bounds.
local function adjusted(dut, index, has_no_bound)
  local must = writes.must_from(dut, 6)
  local judge = has_no_bound and should or must
  return function(reply)
    local used = reply.data:sub(1, #reply.request)
    if judge(used, "the data in use after a request out of bounds"):differs_from(reply.request).ok then
      local can_warn = catalogue.get(reply.command).codes[SET_TO_NEAREST]
      if can_warn then
        must(reply.warning, "a value that was changed to fit comes with a warning", "HCF_SPEC-307 5.1"):is_true()
      else
        should(reply):is_refused()
      end
    end
    check_stored(dut, reply, index)
  end
end

local HUGE, NEGATIVE = bytes.float(1e30), bytes.float(-1e30)
local DAMPING = { large = { HUGE }, small = { bytes.float(-1) }, no_stated_maximum = true }
local SIGNAL = { large = { HUGE, bytes.float(1e6) }, small = { NEGATIVE }, excused = { 11 } }
local TRIM = { large = { HUGE }, small = { NEGATIVE }, excused = { 9, 11 } }

local LIMITS = {
  { 34, at = 0, values = DAMPING },
  { 40, at = 0, values = { large = { HUGE, bytes.float(100) }, small = { bytes.float(-4) }, excused = { 11 } } },
  { 45, at = 0, values = TRIM },
  { 46, at = 0, values = TRIM },
  { 55, at = 1, values = DAMPING, excused = { 2 } },
  { 59, at = 0, values = { large = { "\21", "\255" }, small = { "\4", "\0" } } },
  { 64, at = 1, values = DAMPING },
  { 66, at = 2, values = SIGNAL },
  { 67, at = 2, values = TRIM },
  { 68, at = 2, values = TRIM },
  { 82, at = 3, values = { large = { HUGE }, small = { NEGATIVE }, excused = { 9, 10, 11 } } },
  { 88, at = 0, values = { large = { "\6", "\255" }, small = { "\1", "\0" } } },
  { 89, at = 0, values = { large = { bytes { 1, bytes.date(2020, 1, 1), bytes.time(25 * 3600) } } } },
  { 92, at = 3, values = { large = { bytes.time(3 * 3600) }, excused = { 17 } } },
}

local SIDES = { { name = "large", code = 3 }, { name = "small", code = 4 } }

for _, row in ipairs(LIMITS) do
  local values = row.values
  provoke.test(row[1], "out-of-range", {
    title = "does not take a value that is too large or too small",
    cases = function(dut, usual, index)
      requests.prepare(dut, row[1], index)
      local cases = {}
      for _, side in ipairs(SIDES) do
        for _, value in ipairs(values[side.name] or {}) do
          cases[#cases + 1] = {
            label = ("too %s (%s)"):format(side.name, bytes.to_hex(value)),
            data = bytes.replace(usual, row.at, value),
            codes = { side.code },
            excused = row.excused or values.excused,
            accepted = adjusted(dut, index, side.name == "large" and values.no_stated_maximum),
          }
        end
      end
      return cases
    end,
  })
end

-- Commands 35 and 65 (on channel 0) range the PV, whose limits are in command 14.
local function transducer(dut)
  local reply = dut:read(14)
  local limits = { units = reply:u8(3), upper = reply:float(4), lower = reply:float(8), minimum_span = reply:float(12) }
  local span = limits.upper - limits.lower
  if not (span > 0 and span < 1e30) then
    skip "command 14 gives no transducer limits"
  end
  limits.above, limits.below = limits.upper + 10 * span, limits.lower - 10 * span
  return limits
end

local function range_request(number, limits, upper, lower)
  return bytes { number == 65 and "\0" or "", limits.units, bytes.float(upper), bytes.float(lower) }
end

-- A device that cannot reverse its range may see a reversed one first, and give code 29.
local RANGES = {
  { "upper-too-high", upper = "above", lower = "lower", codes = { 11 } },
  { "upper-too-low", upper = "below", lower = "lower", codes = { 12, 29 } },
  { "lower-too-high", upper = "upper", lower = "above", codes = { 9, 29 } },
  { "lower-too-low", upper = "upper", lower = "below", codes = { 10 } },
  { "both-outside", upper = "above", lower = "below", codes = { 13 }, tolerated = { 10, 11 } },
}

local function test_ranges(number)
  provoke.test(number, "range-limits", {
    title = "names the range value that is far outside the transducer limits",
    cases = function(dut, _, index)
      local limits, cases = transducer(dut), {}
      for i, row in ipairs(RANGES) do
        cases[i] = {
          label = row[1]:gsub("-", " "),
          data = range_request(number, limits, limits[row.upper], limits[row.lower]),
          codes = row.codes,
          tolerated = row.tolerated,
          accepted = adjusted(dut, index),
        }
      end
      return cases
    end,
  })
end

local function test_small_span(number)
  provoke.test(number, "small-span", {
    title = "refuses a span below the minimum, or warns of it",
    cases = function(dut, _, index)
      local limits = transducer(dut)
      local function case(label, span)
        return {
          label = label,
          data = range_request(number, limits, limits.lower + span, limits.lower),
          codes = { 29 },
          tolerated = { 9, 12 },
          accepted = function(reply)
            writes.must_from(dut, 6)(reply):has_code(SPAN_TOO_SMALL, SET_TO_NEAREST)
            check_stored(dut, reply, index)
          end,
        }
      end
      local half = limits.minimum_span / 2
      return { case("no span", 0), half > 0 and case("half the minimum", half) or nil }
    end,
  })
end

for _, number in ipairs { 35, 65 } do
  test_ranges(number)
  test_small_span(number)
end
