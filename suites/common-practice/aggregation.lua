local burst = require "burst"
local requests = require "requests"

local INVALID_SELECTION, INVALID_COMMAND, TRUNCATED, BUSY = 2, 9, 30, 32

local function aggregate(reads)
  local request = bytes { #reads }
  for _, read in ipairs(reads) do
    local data = read[2] or ""
    request = request .. bytes { bytes.u16(read[1]), #data, data }
  end
  return request
end

local function check_answer(answer, alone)
  local what, known = "the data of command " .. answer.command, catalogue.get(answer.command):response(7).lengths
  check(answer.code, "the response code of command " .. answer.command):equals(alone.code)
  -- What later revisions have added to the end is not at hand.
  local length = alone.ok and #answer.data >= known[1] and math.min(#answer.data, #alone.data) or #alone.data
  if check(answer.data:sub(1, length), what):equals(alone.data:sub(1, length)).ok then
    should(answer.data, what):equals(alone.data)
  end
end

-- Checks the answers against those of the same reads sent alone, and returns how many there are.
local function check_answers(dut, reply, reads)
  local answers, alone = burst.unpack_aggregated(reply.data), {}
  for i, answer in ipairs(answers) do
    expect(answer.command, ("the command of answer %d"):format(i)):equals(reads[i] and reads[i][1])
    alone[reads[i]] = alone[reads[i]] or dut:send(table.unpack(reads[i]))
    if answer.code ~= BUSY then
      check_answer(answer, alone[reads[i]])
    end
  end
  return #answers
end

test "common-practice.cmd78.aggregate" {
  title = "Command 78 gives the answers that its reads give alone",
  spec = "HCF_SPEC-151 addendum 7.46",
  needs = { revision = 7, commands = { 78 } },
  run = function(dut)
    local reads = { { 16 }, { 7 } }
    local reply = dut:send(78, aggregate(reads))
    expect(reply):has_code(0):has { command_count = #reads }
    check(check_answers(dut, reply, reads), "the number of answers"):equals(#reads)
    check(reply):has { extended_status = dut:read(0).fields.extended_status }
  end,
}

-- Those that find a device or carry other commands, and those that the other tests here carry.
local LEFT_OUT = {
  [0] = true, [11] = true, [21] = true, [75] = true, [77] = true, [78] = true, [7] = true, [16] = true, [20] = true,
}
local READS_AT_ONCE = 6

local function steady_reads(dut)
  local reads = {}
  for _, entry in ipairs(requests.commands()) do
    local number = entry.number
    local is_steady = entry.effect == "read" and not requests.form(number).live and not LEFT_OUT[number]
    local request = is_steady and dut:supports(number) and requests.harmless(dut, number)
    reads[#reads + 1] = request and { number, request } or nil
  end
  return reads
end

test "common-practice.cmd78.settings" {
  title = "Every setting reads the same inside command 78 as alone",
  spec = "HCF_SPEC-151 7.46",
  needs = { revision = 7, commands = { 78 } },
  run = function(dut)
    local reads = steady_reads(dut)
    for first = 1, #reads, READS_AT_ONCE do
      local some = { table.unpack(reads, first, math.min(first + READS_AT_ONCE - 1, #reads)) }
      local reply = dut:send(78, aggregate(some))
      if reply.code ~= INVALID_SELECTION and reply.code ~= INVALID_COMMAND then
        expect(reply):succeeds()
        local count = check_answers(dut, reply, some)
        check(count == #some or reply.code == TRUNCATED, "every read is answered, or there is a warning"):is_true()
      end
    end
  end,
}

test "common-practice.cmd78.truncated" {
  title = "Answers that do not fit in command 78 are left out, with a warning",
  spec = "HCF_SPEC-151 7.46",
  needs = { revision = 7, commands = { 78 } },
  run = function(dut)
    local long_tag = { 20 }
    local reads = { long_tag, long_tag, long_tag, long_tag, long_tag, long_tag, long_tag, long_tag }
    local reply = dut:send(78, aggregate(reads))
    if reply.code == INVALID_SELECTION then
      skip "the device takes fewer commands than it needs to fill an answer"
    end
    expect(reply):has_code(TRUNCATED)
    local count = check_answers(dut, reply, reads)
    -- The table calls it the number requested; a host needs the number that came.
    check(reply.fields.command_count, "the number of commands"):is_one_of(count, #reads)
  end,
}
