-- Requests that are carried out with a deviation, which gives a warning and the data that are in use.
local writes = require "writes"

local ADJUSTED, STATUS_MISMATCH = 8, 14

test "response-codes.cmd48.warning" {
  title = "Command 48 with a status that is not the present one gives warning 14, with data",
  spec = "HCF_SPEC-307 5.1",
  needs = { revision = 7, level = "write" },
  run = function(dut)
    local status = dut:read(48)
    check(dut:send(48, bytes.replace(status.data, 0, status:u8(0) ~ 0x80))):has_code(STATUS_MISMATCH)
      :has_length(#status.data)
  end,
}

test "response-codes.cmd103.warning" {
  title = "Command 103 with a period that is not allowed gives warning 8, with the period that it uses",
  spec = "HCF_SPEC-151 6.9.2",
  needs = writes.needs { 103 },
  run = function(dut)
    local reply = writes.send(dut, 103, bytes { 0, bytes.time(3), bytes.time(3600) })
    check(reply):has_code(ADJUSTED)
    check(reply:slice(1, 4), "the period in the answer"):differs_from(bytes.time(3))
  end,
}
