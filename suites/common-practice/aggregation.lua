local burst = require "burst"
local variables = require "variables"

local TRUNCATED = 30

local function aggregate(reads)
  local request = bytes { #reads }
  for _, read in ipairs(reads) do
    local data = read[2] or ""
    request = request .. bytes { bytes.u16(read[1]), #data, data }
  end
  return request
end

-- Checks the answers against those of the same reads sent alone, and returns how many there are.
local function check_answers(dut, reply, reads)
  local answers, alone = burst.unpack_aggregated(reply.data), {}
  for i, answer in ipairs(answers) do
    expect(answer.command, ("the command of answer %d"):format(i)):equals(reads[i] and reads[i][1])
    alone[reads[i]] = alone[reads[i]] or dut:send(table.unpack(reads[i]))
    check(answer.code, ("the response code of command %d"):format(answer.command)):equals(alone[reads[i]].code)
    check(answer.data, ("the data of command %d"):format(answer.command)):equals(alone[reads[i]].data)
  end
  return #answers
end

test "common-practice.cmd78.aggregate" {
  title = "Command 78 gives the answers that its reads give alone",
  spec = "HCF_SPEC-151 addendum 7.46",
  needs = { revision = 7, commands = { 78 } },
  run = function(dut)
    local reads = { { 16 }, { 7 }, { 8 } }
    local codes = variables.codes(dut)
    reads[#reads + 1] = dut:supports(54) and #codes > 0 and { 54, bytes { codes[#codes] } } or nil
    reads[#reads + 1] = dut:supports(512) and { 512 } or nil
    for _, list in ipairs { reads, { { 13 } } } do
      local reply = dut:send(78, aggregate(list))
      expect(reply):has_code(0):has { command_count = #list }
      check(check_answers(dut, reply, list), "the number of answers"):equals(#list)
      check(reply):has { extended_status = dut:read(0).fields.extended_status }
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
    if reply.code == 2 then
      skip "the device takes fewer commands than it needs to fill an answer"
    end
    expect(reply):has_code(TRUNCATED)
    local count = check_answers(dut, reply, reads)
    -- The table calls it the number requested; a host needs the number that came.
    check(reply.fields.command_count, "the number of commands"):is_one_of(count, #reads)
  end,
}
