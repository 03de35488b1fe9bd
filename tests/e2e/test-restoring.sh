#!/bin/bash
# The device is as it was after a run, however that ends.
source "$(dirname "$0")/lib.sh"
state=$ROOT/tests/suites/state

suites=()
for suite in "$ROOT"/suites/*/; do suites+=(--suite "$(basename "$suite")"); done
for profile in hart7 hart6 hart5 cmsh iosystem; do
    expect_exit 0 hartcheck test "emu:$profile" --allow disrupt --suite "$state/before.lua" "${suites[@]}" \
        --suite "$state/after.lua" --json report.json
    expect_json report.json '.tests[-1] | .id == "state.after" and .verdict != "skip"'
    expect_json report.json '.not_restored == []'
done

for profile in hart7 hart6 hart5; do
    for ending in pass:0 failure:1 error:2; do
        expect_exit "${ending#*:}" hartcheck test "emu:$profile" --param "ending=${ending%:*}" --json report.json \
            --suite "$state/before.lua" --suite "$state/upset.lua" --suite "$state/after.lua"
        expect_json report.json '.tests[2].verdict == "pass" and .not_restored == []'
    done
done
[ ! -e "$XDG_STATE_HOME" ] || fail "an emu: target left files behind"

# A read that gives nonsense is not written into the device.
cat >erratic.lua <<'LUA'
fault "erratic" {
  description = "Shows another final assembly number each time",
  exchange = function(request, device, self)
    local answer = device:send(request)
    if request.command == 16 then
      self.count = (self.count or 0) + 1
      answer.data = string.pack(">I3", self.count)
    end
    return answer
  end,
}
LUA
echo 'test "t" { run = function(dut) expect(dut:send(19, "abc")):succeeds() end }' >writer.lua
start_emulator --fault ./erratic.lua --listen tcp://127.0.0.1:0
expect_exit 1 hartcheck test "$TARGET" --allow write --suite writer.lua --json report.json
expect_json report.json '.tests[0] | .exchanges == [] and (.reason | contains("disagree"))'

# A lock that the device only claims stops no test, and is not written back.
cat >claims.lua <<'LUA'
fault "claims" {
  description = "Always shows as locked",
  exchange = function(request, device)
    local answer = device:send(request)
    if request.command == 76 then answer.data = "\5" end
    return answer
  end,
}
LUA
cat >locker.lua <<'LUA'
test "lock" { run = function(dut) expect(dut:send(71, "\2")):succeeds() end }
test "free" { run = function(dut) expect(dut:send(19, "abc", { master = "other" })):succeeds() end }
LUA
expect_exit 0 hartcheck test emu:hart7,fault=./claims.lua --suite locker.lua --json report.json
expect_json report.json '.summary.skip == 0 and .not_restored == []'

# A read that reverses the bytes does not leave them reversed in the device.
cat >reverses.lua <<'LUA'
fault "reverses" {
  description = "Shows the final assembly number backwards",
  exchange = function(request, device)
    local answer = device:send(request)
    if request.command == 16 then answer.data = answer.data:reverse() end
    return answer
  end,
}
LUA
expect_exit 0 hartcheck test emu:hart7,fault=./reverses.lua --suite writer.lua --json report.json
expect_json report.json '.summary.pass == 1 and .not_restored == []'
