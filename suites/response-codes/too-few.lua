-- Every length that is too short, for every command that needs data.
local declared = require "declared"
local provoke = require "provoke"
local requests = require "requests"

-- 11 and 21 stay silent, and the short forms of 48 depend on the device: other suites cover them.
local ELSEWHERE = { [11] = true, [21] = true, [48] = true }
local NEWEST_REVISION = 7
-- No specification at hand has this command, and its 32 lengths take long at 1200 bit/s.
local PROCESS_UNIT_TAG = 521
local WRONG_MODE, IN_MULTIDROP = 9, 11
local NEEDS_LOOP = { [40] = true, [45] = true, [46] = true, [66] = true, [67] = true, [68] = true }

local function short_lengths(entry, revision)
  local legal, short = entry:request(revision).lengths, {}
  for i, length in ipairs(legal) do
    for missing = (legal[i - 1] or -1) + 1, length - 1 do
      short[#short + 1] = missing
    end
  end
  -- HCF_SPEC-151 7.86 keeps code 5 for a request without the event number.
  return entry.number == 119 and { 0 } or short
end

-- No order of checks is laid down, so a device may find the loop in the wrong mode before it counts the bytes.
local function code_of_wrong_mode(dut, number)
  local code = NEEDS_LOOP[number] and dut:send(number).code
  return (code == WRONG_MODE or code == IN_MULTIDROP) and code or nil
end

local function cases(dut, entry, data)
  local list = { are_malformed = true }
  local lengths, tolerated = short_lengths(entry, dut.revision), { code_of_wrong_mode(dut, entry.number) }
  if entry.number == PROCESS_UNIT_TAG and dut.link.wire then
    lengths = { 0, 1, 16, 31 }
  end
  for i, length in ipairs(lengths) do
    local short = (data .. bytes.fill(length, 0)):sub(1, length)
    list[i] = { label = ("%d bytes"):format(length), data = short, codes = { 5 }, tolerated = tolerated }
  end
  return #list > 0 and list or skip "in this revision no request is too short"
end

for _, entry in ipairs(requests.commands()) do
  if not ELSEWHERE[entry.number] and #short_lengths(entry, NEWEST_REVISION) > 0 then
    test(("response-codes.cmd%d.too-few"):format(entry.number)) {
      title = entry.name .. " gives code 5 at every length that is too short, and changes nothing",
      spec = "HCF_SPEC-307 6.6",
      needs = requests.needs(entry),
      run = function(dut)
        local usual, index = requests.usual_if_any(dut, entry.number)
        local data = usual and requests.altered(entry.number, usual) or ""
        provoke.cases(dut, entry, cases(dut, entry, data), usual, index)
      end,
    }
  end
end

test "response-codes.declared.too-few" {
  title = "Each device-specific command gives code 5 at every length that is too short",
  spec = "HCF_SPEC-307 6.6",
  needs = { profile = true },
  run = function(dut)
    declared.each(dut, function(entry, data)
      provoke.cases(dut, entry, cases(dut, entry, data))
      check(declared.harmless(dut, entry), "the setting after a refusal"):equals(data)
    end)
  end,
}
