-- Changes much at once, and then ends as --param ending says.
local function upset(dut)
  dut:send(19, bytes.u24(0xABCDEF))
  dut:send(18, bytes { bytes.packed("UPSET", 6), bytes.packed("BY A TEST", 12), bytes.date(2001, 2, 3) })
  dut:send(44, bytes { dut:read(1):u8(0) == 7 and 12 or 7 })
  dut:send(34, bytes.float(7))
  dut:send(40, bytes.float(12))
  dut:send(109, bytes { 1 })
  if dut.revision >= 6 then
    dut:send(51, bytes { 1, 0 })
    dut:send(34, bytes.float(9))
  end
  dut:send(6, bytes { 9 })
  if dut.revision >= 6 then
    dut:exchange(22, bytes.latin1("never collected", 32))
    dut:wait(1)
  end
end

test "state.upset" {
  needs = { level = "disrupt" },
  run = function(dut)
    upset(dut)
    if dut.revision >= 6 then dut:send(71, bytes { 2 }, { master = "other" }) end
    expect(dut:send(16)):has_data "\xAB\xCD\xEF"
    if parameters.ending == "error" then error "on purpose" end
    if parameters.ending == "failure" then fail "on purpose" end
    if parameters.ending == "never" then
      dut:fixture "find_button"
      -- Only a request notices a lost session.
      for _ = 1, 600 do
        dut:wait(0.1)
        dut:send(0)
      end
    end
  end,
}
