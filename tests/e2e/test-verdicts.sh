#!/bin/bash
# Verdicts, exit codes and the choice of tests.
source "$(dirname "$0")/lib.sh"
verdicts=$ROOT/tests/suites/verdicts

expect_exit 1 hartcheck test emu:hart7 --suite "$verdicts" --json report.json
expect_equal "$(jq -r '.tests[] | . as $test
    | select(.verdict != (.id | split(".")[0]) or (.reason | contains($test.title) | not))
    | "\(.id): \(.verdict): \(.reason)"' report.json)" ""
expect_json report.json '.complete and (.tests | length) > 35 and all(.tests[]; .id != "left-out")'
expect_json report.json '.summary.fail == ([.tests[] | select(.verdict == "fail")] | length)'
expect_json report.json '.tests[] | select(.id == "fail.check-goes-on") | [.findings[] | [.message, .spec]] ==
    [["first: expected 2, got 1", "its own section"], ["label: not so: second", "the test'\''s section"],
     ["third", "the test'\''s section"]]'
expect_json report.json '.tests[] | select(.id == "fail.expect-stops") | (.findings | length) == 1'
expect_json report.json '.device.commands | any(.command == 74 and (.implemented | not)) and
    any(.command == 1 and .response_length == 5) and all(.command != 42)'
expect_no_text out $'\e'

expect_exit 0 hartcheck test emu:hart7 --suite "$verdicts" --test 'pass.*' --test 'warn.*' --test 'skip.*'
expect_exit 2 hartcheck test emu:hart7 --suite "$verdicts" --test error.raised
expect_exit 2 hartcheck test emu:hart7 --suite "$verdicts" --test 'left*'
expect_text err "no test matches 'left*'"
expect_exit 1 hartcheck test emu:hart7 --suite "$verdicts" --fail-fast --json report.json
expect_json report.json '(.complete | not) and .summary.fail == 1 and .tests[-1].verdict == "fail"'

expect_exit 0 hartcheck list tests --suite "$verdicts" --format jsonl
expect_json -s out 'any(.id == "left-out" and .opt_in and .suite == "verdicts")'

# The rulebook judges exchanges that the test itself does not look at.
echo 'test "t" { run = function(dut) dut:send(13) expect(1):equals(1) end }' >careless.lua
expect_exit 1 hartcheck test emu:hart7,fault=short-answer:13 --suite careless.lua --json report.json
expect_json report.json '.tests[0] | .findings[0].rule != null and .exchanges[.findings[0].exchange].response.command == 13'
for fault in silent:13 always-busy:13; do
    expect_exit 1 hartcheck test "emu:hart7,fault=$fault" --suite careless.lua --suite "$verdicts" \
        --test t --test pass.helper --json report.json
    expect_json report.json '[.tests[].verdict] == ["fail", "pass"]'
done

# A device that hangs is revived if its power may be cycled, and is lost if not.
cat >hangs.lua <<'LUA'
fault "hangs" {
  description = "Hangs after its second command 13",
  exchange = function(request, device, self)
    self.count = (self.count or 0) + (request.command == 13 and 1 or 0)
    if self.count ~= 2 then return device:send(request) end
  end,
  control = function(_, _, self) self.count = 3 end,
}
LUA
echo 'test "t" { run = function(dut) expect(dut:exchange(13)):answers() end }' >once.lua
hanging=(hartcheck test emu:hart7,fault=./hangs.lua --suite once.lua --suite "$verdicts" --test t --test pass.helper)
expect_exit 1 "${hanging[@]}" --json report.json
expect_json report.json '.complete and [.tests[].verdict] == ["fail", "pass"]'
expect_exit 3 "${hanging[@]}" --allow write --json report.json
expect_json report.json '(.incomplete_reason | contains("lost")) and [.tests[].verdict] == ["fail"]'

# A device that does not show the old value fails a test that would write it, and is not written to.
echo 'test "t" { run = function(dut) expect(dut:send(19, "abc")):succeeds() end }' >writer.lua
expect_exit 1 hartcheck test emu:hart7,fault=silent:16 --suite writer.lua --json report.json
expect_json report.json '.tests[0] | .exchanges == [] and (.reason | contains("old value cannot be read"))'

# expect_broken SOURCE MESSAGE
expect_broken() {
    printf '\n%s\n' "$1" >broken.lua
    expect_exit 2 hartcheck test emu:hart7 --suite broken.lua
    expect_equal "$(wc -l <err) $(wc -c <out)" "1 0"
    expect_text err "$2"
}
expect_broken 'test "t" { run = function( }' 'broken.lua:2:'
expect_broken 'test "t" { title = "no run" }' "broken.lua:2: test 't': it has no run function"
expect_broken 'test "t" { run = error, needs = { revison = 6 } }' "'revison' is not a need"
expect_broken 'test "t" { run = error } test "t" { run = error }' "there is already a test 't'"
expect_broken 'test "t"' "has no table"
expect_broken 'while true do end' "instructions"
expect_broken 'require "../secret"' "not the name of a helper"
expect_broken 'declare { command = 17, effect = "read" }' "cannot be declared"
expect_broken 'local nothing' "no test to run"
expect_exit 2 hartcheck test emu:hart7 --suite missing.lua
expect_text err missing.lua
expect_exit 2 hartcheck test emu:hart7 --suite univrsal
expect_text err universal
expect_exit 2 hartcheck test emu:hart7 --json missing/report.json
expect_equal "$(wc -c <out)" 0

# A port that was ours a moment ago, so that nothing listens on it.
start_emulator --listen tcp://127.0.0.1:0
stop_emulator
expect_exit 3 hartcheck test "$TARGET" --suite careless.lua --json report.json
expect_json report.json '(.complete | not) and .tests == []'
