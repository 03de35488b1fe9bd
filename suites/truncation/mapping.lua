-- The short forms of command 51.
local requests = require "requests"
local variables = require "variables"

local NOT_USED = 250

local function check_mapped(dut, request, original)
  local reply = requests.carry_out(dut, 51, request)
  expect(reply):echoes()
  check(dut:send(50), "the mapping read back"):starts_with(reply:slice(0, 4))
  for slot = #request, 3 do
    local valid = original:byte(slot + 1) == NOT_USED and { NOT_USED } or variables.codes(dut)
    check(reply:u8(slot), ("the variable in slot %d, which was left out"):format(slot)):is_one_of(table.unpack(valid))
  end
end

-- A device may keep a dynamic variable to certain device variables, so the whole request shows what it takes.
local function other_mapping(dut, original, slot)
  for _, code in ipairs(variables.codes(dut)) do
    local mapping = bytes.replace(original, slot, bytes { code })
    if mapping ~= original and dut:send(51, mapping).ok then
      dut:read(51, original)
      return mapping
    end
  end
end

for count = 1, 3 do
  test(("truncation.cmd51.slots-%d"):format(count)) {
    title = ("Command 51 with %d variable codes maps those and answers all four"):format(count),
    spec = "HCF_SPEC-151 7.19.1",
    needs = { revision = 6, level = catalogue.get(51).effect, commands = { 50, 51 } },
    run = function(dut)
      local original = requests.usual(dut, 51)
      check_mapped(dut, original:sub(1, count), original)
      local other = original:byte(count) ~= NOT_USED and other_mapping(dut, original, count - 1)
      if other then
        step("with another variable", function() check_mapped(dut, other:sub(1, count), original) end)
      end
    end,
  }
end
