-- Command numbers that are reserved or not implemented, and the extension of command 31.
local masters = require "masters"
local requests = require "requests"
local steady = require "steady"
local writes = require "writes"

local NOT_IMPLEMENTED = 64

local function check_not_implemented(dut, numbers, judge)
  local before, replies = dut:read(0), {}
  for i, number in ipairs(numbers) do
    replies[i] = dut:send(number)
    judge(replies[i], "reserved command " .. number):has_code(NOT_IMPLEMENTED):has_length(0)
  end
  steady.check_refusals_since(dut, replies, before)
end

test "response-codes.reserved.one-byte" {
  title = "The reserved commands below 256 give code 64",
  spec = "HCF_SPEC-99 7.1",
  needs = { level = "disrupt" },
  run = function(dut)
    check_not_implemented(dut, { 4, 5, 127, 254, 255 }, writes.must_from(dut, 6))
  end,
}

test "response-codes.reserved.extended" {
  title = "The reserved extended commands give code 64",
  spec = "HCF_SPEC-99 7.1",
  needs = { revision = 6, level = "disrupt" },
  run = function(dut)
    check_not_implemented(dut, { 33792, 49152, 65024, 65535 }, check)
  end,
}

test "response-codes.cmd31.too-few" {
  title = "Command 31 without a whole extended number gives code 5",
  spec = "HCF_SPEC-99 7.2.2",
  needs = { revision = 6 },
  run = function(dut)
    check(dut:send(31), "with no data"):has_code(5):has_length(0)
    check(dut:send(31, bytes { 2 }), "with one byte"):has_code(5):has_length(0)
  end,
}

test "response-codes.cmd31.low-number" {
  title = "An extended command number below 512 gives code 20",
  spec = "HCF_SPEC-99 7.2.2",
  needs = { revision = 6 },
  run = function(dut)
    local judge = dut.revision == 6 and check or should
    for _, number in ipairs { 0, 1, dut:allows "disrupt" and 511 or nil } do
      judge(dut:send(number, nil, { extended = true }), "extended number " .. number):has_code(20):has_length(0)
    end
  end,
}

-- A write is sent only with the values that the device has now.
local function whole_request(dut, entry)
  if entry.effect == "read" then
    return bytes.fill(4, 0)
  end
  return not entry.acts_at_once and dut:allows(entry.effect) and requests.usual_if_any(dut, entry.number)
end

test "response-codes.not-implemented.always" {
  title = "A command that gives code 64 without data gives it with data too, and to the other master",
  spec = "HCF_SPEC-307 5.2",
  run = function(dut)
    local found = false
    for _, entry in ipairs(requests.commands()) do
      local data = entry.since <= dut.revision and dut:supports(entry.number) == false and whole_request(dut, entry)
      if data then
        found = true
        step("command " .. entry.number, function()
          check(dut:send(entry.number, data, masters.other_if_possible(dut))):has_code(NOT_IMPLEMENTED):has_length(0)
        end)
      end
    end
    if not found then
      skip "the device implements every command that was tried"
    end
  end,
}
