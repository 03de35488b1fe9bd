#!/bin/bash
# Waivers, fixtures, and the examples of the Lua guide.
source "$(dirname "$0")/lib.sh"

# examples PAGE: writes its Lua blocks to PAGE-1.lua, PAGE-2.lua and so on.
examples() {
    awk -v page="$1" '/^```/ { file = $0 == "```lua" ? page "-" ++count ".lua" : ""; next } file { print >file }' \
        "$ROOT/docs/$1.md"
}

examples lua
for example in lua-*.lua; do
    expect_exit 0 hartcheck test emu:hart7 --suite "$example" --json report.json
    expect_json report.json '.summary.pass > 0 and .summary.pass == (.tests | length)'
done

cat >suite.lua <<'LUA'
test "mine.own" { run = function() fail "its own" end }
test "mine.ruled" { run = function(dut) expect(dut:send(15)):answers() end }
test "mine.sound" { run = function() expect(1):equals(1) end }
LUA
run_waived() {
    echo "return { format = 1, $2 }" >waivers.lua
    expect_exit "$1" hartcheck test emu:hart7,fault=short-answer:15 --suite suite.lua --waivers waivers.lua \
        --json report.json "${@:3}"
}
run_waived 0 '{ test = "mine.*", reason = "known" }'
expect_json report.json '[.tests[].verdict] == ["warn", "warn", "pass"] and .summary.waived == 2 and
    .tests[0].waiver == "known" and .stale_waivers == []'
expect_text out known
run_waived 1 '{ rule = "response.byte-count", command = 15, reason = "known" }'
expect_json report.json '[.tests[].verdict] == ["fail", "warn", "pass"]'
run_waived 1 '{ rule = "response.byte-count", command = 14, reason = "another" }'
expect_json report.json '.summary.fail == 2'
run_waived 1 '{ test = "mine.sound", reason = "long fixed" }'
expect_json report.json '.stale_waivers == [{ test: "mine.sound", reason: "long fixed" }]'
run_waived 0 '{ test = "mine.*", reason = "needed elsewhere" }' --test mine.sound
expect_json report.json '.stale_waivers == []'
run_waived 2 $'{ test = "a", reason = "b" },\n{ test = "mine.own" }'
expect_text err "waivers.lua:2: a waiver needs a reason"
run_waived 2 '{ rule = "nonsense", reason = "r" }'
echo 'return { format = 2 }' >newer.lua
for option in --waivers --fixture; do
    expect_exit 2 hartcheck test emu:hart7 --suite suite.lua "$option" newer.lua
    expect_text err "format 2 is newer"
done

examples lab
expect_exit 0 hartcheck test emu:hart7,fault=slow-answer --test data-link.response-time \
    --fixture lab-1.lua --waivers lab-2.lua

start_emulator --listen tcp://127.0.0.1:0 --control control
cat >fixture.lua <<'LUA'
local function work(line)
  for _, path in ipairs { "control", "steps" } do
    assert(io.open(path, "a")):write(line, "\n"):close()
  end
  os.execute "sleep 0.2"
end
return { format = 1, write_protect = function(on) work("write-protect " .. (on and "on" or "off")) end }
LUA
expect_exit 0 hartcheck test "$TARGET" --allow write --suite lua-3.lua --json report.json </dev/null
expect_json report.json '.tests[0] | .verdict == "skip" and (.reason | contains("write_protect"))'
expect_exit 0 hartcheck test "$TARGET" --allow write --suite lua-3.lua --fixture fixture.lua --json report.json
expect_json report.json '.summary.pass == 1'
expect_equal "$(cat steps)" $'write-protect on\nwrite-protect off'

echo 'return { format = 1, write_protect = function(on) return not on, "relay stuck" end }' >fixture.lua
expect_exit 2 hartcheck test "$TARGET" --allow write --suite lua-3.lua --fixture fixture.lua
expect_text out "relay stuck"
echo 'return { format = 1, powr_cycle = print }' >fixture.lua
expect_exit 2 hartcheck test "$TARGET" --suite lua-3.lua --fixture fixture.lua
expect_text err "'powr_cycle' is not a step"

# On a terminal a person is asked, and may decline.
if command -v script >/dev/null; then
    echo s | script -qec "hartcheck test $TARGET --allow write --suite lua-3.lua --json report.json" terminal >/dev/null
    expect_text terminal "Turn write protection on, then press Enter"
    expect_json report.json '.summary.skip == 1'
fi
