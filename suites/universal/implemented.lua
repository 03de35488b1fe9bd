-- Every universal command is there, and the reads only read.
local counter = require "counter"
local masters = require "masters"
local requests = require "requests"

local function is_universal(dut, entry)
  local is_mandatory = entry.number < 31 or dut.revision >= 7 and (entry.number == 38 or entry.number == 48)
  return is_mandatory and entry.since <= dut.revision
end

local function each_universal(dut, wants_reads, run)
  for _, entry in ipairs(requests.commands()) do
    if is_universal(dut, entry) and (requests.level(entry) == "read") == wants_reads then
      step("command " .. entry.number, function() run(entry.number) end)
    end
  end
end

test "universal.implemented.reads" {
  title = "Every universal read is implemented, and none counts as a change",
  spec = "HCF_SPEC-127 1",
  run = function(dut)
    local mark = counter.mark(dut)
    each_universal(dut, true, function(number)
      check(dut:send(number, number == 9 and bytes { 0 } or requests.usual_if_any(dut, number) or nil)):succeeds()
    end)
    counter.check_still(dut, mark, check)
  end,
}

test "universal.implemented.writes" {
  title = "Every universal write is implemented",
  spec = "HCF_SPEC-127 1",
  needs = { level = "write" },
  run = function(dut)
    each_universal(dut, false, function(number)
      if dut:allows(catalogue.get(number).effect) then
        check(dut:send(number, (requests.usual(dut, number))).code, "the response code"):differs_from(64)
      end
    end)
  end,
}

local SETTINGS = { 7, 8, 12, 13, 14, 15, 16, 20 }

local function read_settings(dut, options)
  local settings = {}
  for _, number in ipairs(SETTINGS) do
    if catalogue.get(number).since <= dut.revision then
      settings[number] = dut:read(number, nil, options).data
    end
  end
  return settings
end

test "universal.reads.steady" {
  title = "The settings read the same each time, and for both masters",
  spec = "HCF_SPEC-99 7.3.1",
  run = function(dut)
    local first = read_settings(dut)
    for number, data in pairs(read_settings(dut, masters.other_if_possible(dut))) do
      check(data, "the data of command " .. number):equals(first[number])
    end
  end,
}
