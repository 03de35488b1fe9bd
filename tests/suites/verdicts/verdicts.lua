-- Each test's id starts with the verdict that it has to get on emu:hart7, and its title is a part of
-- the reason.
local function case(id, reason, run, needs)
  test(id) { title = reason, spec = "the test's section", needs = needs, run = run }
end

case("pass.values", "", function()
  expect(0 / 0):equals(0 / 0)
  expect((string.unpack(">f", bytes.float(0.1)))):equals(0.1)
  expect({ 1, { a = 2.00001 } }):equals { 1, { a = near(2) } }
  expect(5):is_between(5, 5):is_one_of(4, 5):differs_from(6):is_near(5.4, 0.5):is_at_least(5):is_at_most(5)
end)
case("pass.bytes", "", function()
  expect(bytes { 1, bytes.u16(0x0203), bytes.float(0 / 0) }):equals(bytes.from_hex "01 0203 7fa00000")
  expect(bytes.packed("ABCD", 3) .. bytes.latin1("é", 2)):equals "\x04\x20\xC4\xE9\0"
  expect(bytes.date(2001, 2, 3) .. bytes.time(1)):equals "\3\2\101\0\0\x7D\0"
  expect(bytes.replace("abcd", 1, "XY") .. bytes.slice("abcd", 2, 1) .. bytes.to_hex "\1\xAB"):equals "aXYdc01 ab"
end)
case("pass.fields", "", function(dut)
  local reply = dut:send(19, { assembly_number = 0x010203 })
  expect(reply):succeeds():echoes():has_data "\1\2\3":has_length(3):has { assembly_number = 0x010203 }
  expect(reply.fields.assembly_number):equals(reply:u24(0))
end)
case("pass.helper", "", function(dut) expect(dut:send(require("helper").COMMAND)):succeeds() end)
case("pass.delayed", "", function(dut)
  local tag = bytes.latin1("new", 32)
  expect(dut:exchange(22, tag)):has_code(33)
  expect(dut:send(22, tag)):succeeds():echoes()
end)
case("pass.other-master", "", function(dut)
  expect(dut:send(0, nil, { master = "other" }).master):equals "secondary"
end)
case("pass.skip-before-matcher", "", function()
  step("a", function() expect(true):equals(skip "no value") end)
  expect(1):equals(1)
end)
case("pass.clock", "", function(dut)
  local before = dut:now()
  dut:wait(3600)
  expect(dut:now() - before):is_near(3600, 0.001)
end)
case("pass.listen-held-up", "", function(dut)
  dut:read(109, bytes { 1, 0 })
  local heard = dut:listen(2, function(_, all)
    if #all == 1 then dut:wait(5) end
  end)
  expect(#heard, "the bursts, with those that came while the script was held up"):is_at_least(5)
end)
case("pass.supports", "", function(dut)
  expect({ dut:supports(33), dut:supports(53), (dut:supports(74)) }):equals { true, true, false }
  expect((dut:supports(42))):equals(nil)
  expect(dut:read(0)):lacks_status "cold_start"
end)
case("pass.fact", "", function(dut)
  local calls = 0
  for _ = 1, 2 do dut:fact("key", function() calls = calls + 1 end) end
  expect(calls):equals(1)
end)
case("pass.skipped-step", "", function()
  expect(step("part", function() skip "not this part" end)):is_false()
end)

case("fail.expect-stops", "expected 2, got 1", function()
  expect(1):equals(2)
  error "not reached"
end)
case("fail.check-goes-on", "first", function()
  check(1, "first", "its own section"):equals(2):equals(3)
  step("label", function() expect(false, "second"):is_true() end)
  fail "third"
end)
case("fail.then-skip", "expected 2", function()
  check(1):equals(2)
  skip "too late"
end)
case("fail.caught", "expected 2", function() pcall(function() expect(1):equals(2) end) end)
case("fail.nan-is-not-near", "got NaN", function() expect(0 / 0):is_near(1, 1e30) end)
case("fail.silence", "gave no answer", function(dut) dut:send(1, nil, { address = { long = 5 } }) end)
case("fail.field-of-error", "lacks the field pv", function(dut) return dut:exchange(1, nil, { cut = 2 }).fields.pv end)
case("fail.past-the-end", "lacks byte 5", function(dut) dut:send(1):u8(5) end)
case("fail.nil-from-answer", "could not go on", function(dut) return dut:send(74).data:byte(1) + 1 end)
case("fail.hostile-text", "\u{FFFD}", function() fail "\xFF<b>\27[2J" end)

case("warn.should", "expected 2", function() should(1):equals(2) end)
case("warn.plain", "just so", function() warn "just so" end)

case("skip.nothing", "nothing was checked", function(dut) dut:read(0) end)
case("skip.no-matcher", "nothing was checked", function(dut) expect(dut:send(0)) end)
case("skip.every-step", "no such part", function() step("part", function() skip "no such part" end) end)
case("skip.revision", "up to HART 6", error, { max_revision = 6 })
case("skip.command", "does not implement command 74", error, { commands = { 74 } })
case("skip.link", "HART-IP link", error, { link = { "hart_ip" } })
case("skip.profile", "--profile", error, { profile = true })
case("skip.undeclared", "command 200", function(dut) expect(dut:send(200)):answers() end)

case("error.raised", "on purpose", function() error "on purpose" end)
case("error.nil", "nil value", function(dut) return dut:send(0).communication_error + 1 end)
case("error.field-as-member", "no member 'pv'; write reply.fields.pv", function(dut)
  expect(dut:send(1).pv):is_near(12.5)
end)
case("error.member-of-refusal", "no member 'cod'", function(dut) expect(dut:send(74).cod):equals(64) end)
case("error.field-name", "no field named 'nonsense'", function(dut) return dut:send(1).fields.nonsense end)
case("error.own-line", "verdicts.lua:", function(dut) dut:send(19, 5) end)
case("error.own-line-in-step", "verdicts.lua:", function() step("a", function() bytes { 300 } end) end)
case("error.dot", "dut:send with a colon", function(dut) dut.send(0) end)
case("error.dot-in-chain", ":succeeds with a colon", function(dut) expect(dut:send(0)).succeeds() end)
case("error.reply-as-value", "applies to a value", function(dut) expect(dut:send(0)):equals(0) end)
case("error.bare-condition", ":is_true()", function(dut) expect(dut:send(0)):succeeds() expect(1 == 2) end)
case("error.after-wanted-refusal", "nil value", function(dut)
  expect(dut:send(74)):is_refused()
  return dut.nothing.at_all
end)
case("error.pattern", "could take more", function() string.rep("a", 9000):find ".-.-.-b" end)
case("error.option", "'mastr' is not an option", function(dut) dut:send(0, nil, { mastr = "other" }) end)
case("error.cleanup", "cleanup: ", function(dut)
  dut:cleanup(function() error "broken" end)
  expect(1):equals(1)
end)
case("error.spins", "instructions", function()
  while true do pcall(function() while true do math.abs(1) end end) end
end)
case("error.talks-for-ever", "limit of", function(dut)
  while true do dut:wait(0) end
end)
case("error.memory", "memory", function()
  local hoard = {}
  for i = 1, math.huge do hoard[i] = bytes.fill(1 << 20) .. i end
  return hoard
end)
case("error.files", "global 'io'", function() io.open "anything" end)

case("pass.after-all-that", "", function(dut) expect(dut:send(0)):succeeds() end)
case("left-out", "", error, { opt_in = true })
