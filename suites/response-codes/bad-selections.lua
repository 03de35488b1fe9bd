-- Codes that no common table has, and units of the wrong kind.
local provoke = require "provoke"
local requests = require "requests"
local variables = require "variables"

-- The tables grow, so this is far from any defined code, and below those left to makers.
local RESERVED = { 200 }
local DEGREES_TWADDELL, REVOLUTIONS_PER_MINUTE = 100, 119

local function with_each(data, at, values, row)
  local cases = {}
  for i, value in ipairs(values) do
    cases[i] = {
      label = ("%s %d"):format(row.item or "units", value),
      data = bytes.replace(data, at, bytes { value }),
      codes = row.codes,
      tolerated = row.tolerated,
      excused = row.excused,
    }
  end
  return cases
end

local SELECTIONS = {
  { 39, "bad-control", item = "control code", at = 0, codes = { 2 }, values = { 2 } },
  { 47, "bad-function", item = "transfer function", at = 0, codes = { 2 } },
  { 69, "bad-function", item = "transfer function", at = 1, codes = { 13 } },
  { 71, "bad-lock", item = "lock code", at = 0, codes = { 10 } },
  { 79, "bad-mode", item = "write code", at = 1, codes = { 10 }, excused = { 19 } },
  { 82, "bad-point", item = "trim point", at = 1, codes = { 2 } },
  { 87, "bad-mode", item = "master mode", at = 0, codes = { 2 }, values = { 2 } },
  { 89, "bad-mode", item = "time-set code", at = 0, codes = { 2 } },
  { 92, "bad-control", item = "control code", at = 1, codes = { 2 } },
  { 104, "bad-mode", item = "trigger mode", at = 1, codes = { 13, 2 } },
  { 107, "bad-variable", item = "variable code", at = 0, codes = { 2 }, values = { 255 } },
  { 109, "bad-control", item = "control code", at = 0, codes = { 2 } },
  { 113, "bad-mode", item = "capture mode", at = 1, codes = { 10 }, excused = { 19 } },
  { 118, "bad-control", item = "control code", at = 1, codes = { 2 }, values = { 15 } },
  { 513, "bad-restriction", item = "SI units code", at = 2, codes = { 2 } },
}

for _, row in ipairs(SELECTIONS) do
  provoke.test(row[1], row[2], {
    title = ("refuses a reserved %s"):format(row.item),
    cases = function(_, usual) return with_each(usual, row.at, row.values or RESERVED, row) end,
  })
end

-- `in_use` makes a request in which the units matter, where the usual one leaves them idle.
local UNITS = {
  { 35, at = 0, codes = { 18, 2 } },
  { 44, at = 0, codes = { 2 } },
  { 53, at = 1, codes = { 12 }, excused = { 11 } },
  { 65, at = 1, codes = { 28 } },
  { 66, at = 1, codes = { 12 }, excused = { 11 },
    in_use = function(dut, usual) return usual:sub(1, 2) .. dut:read(70, usual:sub(1, 1)):slice(6, 4) end },
  { 67, at = 1, codes = { 12 }, excused = { 9, 11 } },
  { 68, at = 1, codes = { 12 }, excused = { 9, 11 } },
  { 79, at = 2, codes = { 18 }, excused = { 19 },
    in_use = function(_, usual) return bytes.replace(usual, 1, "\1") end },
  { 82, at = 2, codes = { 18 } },
}

local function foreign_units(present)
  local is_density = present >= 90 and present <= 109 or present == 160
  return is_density and REVOLUTIONS_PER_MINUTE or DEGREES_TWADDELL
end

for _, row in ipairs(UNITS) do
  provoke.test(row[1], "bad-units", {
    title = "refuses reserved units, and those of another kind of quantity",
    cases = function(dut, usual, index)
      requests.prepare(dut, row[1], index)
      local data = row.in_use and row.in_use(dut, usual) or usual
      return with_each(data, row.at, { foreign_units(data:byte(row.at + 1)), 255 }, row)
    end,
  })
end

provoke.test(6, "bad-mode", {
  title = "refuses a reserved loop current mode",
  revision = 6,
  cases = function(dut, usual)
    -- Two HART 7 stacks give code 2, and that revision's table is not at hand.
    local tolerated = dut.revision >= 7 and { 2 } or nil
    return with_each(usual, 1, { 2, 255 }, { item = "loop current mode", codes = { 12 }, tolerated = tolerated })
  end,
})

provoke.test(6, "bad-address", {
  title = "refuses a polling address that does not fit a short frame",
  cases = function(_, usual) return with_each(usual, 0, { 64, 255 }, { item = "address", codes = { 2 } }) end,
})

provoke.test(18, "bad-date", {
  title = "either stores an impossible date or refuses it with code 9",
  cases = function(dut, usual)
    local function stored(reply) check(dut:send(13)):has_data(reply.data) end
    local data = requests.altered(18, usual):sub(1, 18)
    return {
      { label = "day 32", data = data .. bytes { 32, 1, 120 }, codes = { 9 }, accepted = stored },
      { label = "month 13", data = data .. bytes { 1, 13, 120 }, codes = { 9 }, accepted = stored },
    }
  end,
})

provoke.test(38, "bad-counter", {
  title = "refuses a change counter that is not its own",
  revision = 7,
  cases = function(_, usual)
    return with_each(usual, 1, { usual:byte(2) ~ 0x80 }, { item = "low byte", codes = { 9 } })
  end,
})

provoke.test(108, "bad-command", {
  title = "refuses a command that cannot be burst",
  cases = function(dut, usual)
    local reserved = dut.revision >= 7 and bytes.u16(127) or bytes { 127 }
    return { { label = "command 127", data = bytes.replace(usual, 0, reserved), codes = { 2 } } }
  end,
})

provoke.test(92, "bad-variable", {
  title = "refuses to trend a variable that does not exist",
  cases = function(dut, usual)
    local data = bytes { usual:byte(1), 1, variables.absent(dut), bytes.time(60) }
    return { { label = "variable " .. data:byte(3), data = data, codes = { 17 } } }
  end,
})

provoke.test(97, "bad-setting", {
  title = "refuses an impossible date or time, and a variable or command that the device lacks",
  cases = function(dut, _, action)
    local SAMPLE_ONCE, RUN_ONCE, NONE = 0x90, 0x91, 251
    local variable, date, noon = variables.codes(dut)[1] or 0, bytes.date(2150, 1, 1), bytes.time(12 * 3600)
    local function sample(...) return bytes { action, SAMPLE_ONCE, ... } end
    return {
      { label = "month 13", data = sample(variable, bytes.u16(0xFFFF), 1, 13, 250, noon), codes = { 10 } },
      { label = "hour 25", data = sample(variable, bytes.u16(0xFFFF), date, bytes.time(25 * 3600)), codes = { 11 } },
      { label = "variable", data = sample(variables.absent(dut), bytes.u16(0xFFFF), date, noon), codes = { 12 } },
      { label = "command 127", data = bytes { action, RUN_ONCE, NONE, bytes.u16(127), date, noon }, codes = { 13 } },
    }
  end,
})

provoke.test(104, "bad-units", {
  title = "refuses a trigger whose classification or units do not suit its source",
  cases = function(_, usual)
    local WINDOW = 1
    local classification, units = usual:byte(3, 4)
    local function trigger(...) return bytes { usual:byte(1), WINDOW, bytes { ... }, bytes.float(1) } end
    return {
      { label = "classification 255", data = trigger(255, units), codes = { 11, 12 } },
      { label = "units 255", data = trigger(classification, 255), codes = { 12, 11 } },
    }
  end,
})
