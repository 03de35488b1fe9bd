-- The device-specific commands of the profile.
local declared = require "declared"

-- A made-up index may be refused, but the command has to be there.
local function send_valid(dut, entry, data)
  local reply = dut:send(entry.number, data)
  expect(reply.code, "the response code of a declared command"):differs_from(64)
  if not reply.ok then
    skip(("the device refuses the request with code %d"):format(reply.code))
  end
  return reply
end

test "byte-counts.declared.length" {
  title = "Each device-specific command answers with the length that its maker declares",
  spec = "HCF_SPEC-99 9.3",
  needs = { profile = true },
  run = function(dut)
    declared.each(dut, function(entry, data)
      check(send_valid(dut, entry, data)):has_length(table.unpack(entry:response(dut.revision).lengths))
    end)
  end,
}

test "byte-counts.declared.surplus" {
  title = "Each device-specific command ignores surplus request bytes",
  spec = "HCF_SPEC-99 6",
  needs = { profile = true },
  run = function(dut)
    declared.each(dut, function(entry, data)
      local plain = send_valid(dut, entry, data)
      check(dut:send(entry.number, data .. bytes { 0xA5 })):succeeds():has_length(#plain.data)
    end)
  end,
}
