-- Compares readings of a process that may be moving or noisy.
local live = {}

-- With this many rounds, pure noise keeps two readings of one quantity apart once in 12,000 times.
local ROUNDS = 8
local ROUNDING = 1e-5

local function widen(ranges, values)
  for name, value in pairs(values) do
    local range = ranges[name] or { low = math.huge, high = -math.huge }
    if value ~= value then
      range.saw_nan = true
    else
      range.low, range.high = math.min(range.low, value), math.max(range.high, value)
    end
    range.last = value
    ranges[name] = range
  end
end

local function overlap(a, b, tolerance)
  if a.low > a.high or b.low > b.high then
    return a.saw_nan and b.saw_nan
  end
  local size = math.min(math.abs(a.low), math.abs(b.low))
  local slack = tolerance + (size < math.huge and ROUNDING * size or 0)
  return a.low <= b.high + slack and b.low <= a.high + slack
end

local function names_apart(expected, actual, tolerance)
  local names = {}
  for name, range in pairs(actual) do
    if expected[name] and not overlap(expected[name], range, tolerance) then
      names[#names + 1] = name
    end
  end
  table.sort(names)
  return names
end

---Checks that two ways of reading the same quantities agree. They are read in turn until the values of one lie
---among those of the other, so only a lasting difference is reported.
---@param judge function `expect`, `check` or `should`
---@param reference fun(): table<string, number> the quantities by name
---@param subject fun(): table<string, number> the same quantities, read in the way under test
---@param tolerance number? how far apart they may stay
function live.agree(judge, reference, subject, tolerance)
  local expected, actual, apart = {}, {}, nil
  widen(expected, reference())
  for _ = 1, ROUNDS do
    widen(actual, subject())
    if #names_apart(expected, actual, tolerance or 0) > 0 then
      widen(expected, reference())
    end
    apart = names_apart(expected, actual, tolerance or 0)
    if #apart == 0 then
      judge(true, "the readings agree"):is_true()
      return
    end
  end
  for _, name in ipairs(apart) do
    judge(actual[name].last, name):equals(expected[name].last)
  end
end

---Checks something that a change of the process may upset for a moment.
---@param holds fun(): boolean, any
---@return boolean held, any detail the results of the first try that held, or else of the last
function live.settles(holds)
  local held, detail
  for _ = 1, 3 do
    held, detail = holds()
    if held then
      break
    end
  end
  return held, detail
end

return live
