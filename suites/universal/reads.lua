-- Every universal command is there, and the reads only read.
local counter = require "counter"
local masters = require "masters"
local requests = require "requests"
local steady = require "steady"

-- A universal write that is missing fails the tests that use it.
test "universal.reads.implemented" {
  title = "Every universal read is implemented and gives the device status, and none counts as a change",
  spec = "HCF_SPEC-127 1",
  run = function(dut)
    local mark = counter.mark(dut)
    steady.forget(dut)
    for _, entry in ipairs(requests.commands()) do
      if entry.required.always and entry.required.since <= dut.revision and requests.level(entry) == "read" then
        step("command " .. entry.number, function()
          local function send() return dut:send(entry.number, (requests.usual(dut, entry.number))) end
          local reply = send()
          expect(reply):succeeds()
          steady.check_answer(dut, reply, send)
        end)
      end
    end
    counter.check_still(dut, mark, check)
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
