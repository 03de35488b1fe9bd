#!/bin/bash
# The data-link and hart-ip suites over real sockets, and a server that drops its session.
source "$(dirname "$0")/lib.sh"

start_emulator --listen tcp://127.0.0.1:0 --listen udp://127.0.0.1:0
for target in "${TARGETS[@]}"; do
    expect_exit 0 hartcheck test "$target" --allow disrupt --suite data-link --suite hart-ip --json report.json
    expect_json report.json '.summary.warn == 0 and .summary.pass > 25 and
        all(.tests[] | select(.suite == "hart-ip" and (.id | contains(".tcp.") | not)); .verdict == "pass")'
done
stop_emulator

# A network that repeats datagrams is no fault of the server.
cat >twice.lua <<'LUA'
fault "twice" { description = "Repeats answers", hartip_answer = function(message) message.copies = 2 end }
LUA
start_emulator --fault twice.lua --listen udp://127.0.0.1:0
expect_exit 0 hartcheck test "$TARGET" --suite hart-ip --test 'hart-ip.[hts]*'
stop_emulator

start_emulator --fault session-dropped:16 --listen tcp://127.0.0.1:0
cat >suite.lua <<'LUA'
for _, command in ipairs { 16, 15 } do
  test("cmd" .. command) { run = function(dut) expect(dut:send(command)):succeeds() end }
end
LUA
expect_exit 1 hartcheck test "$TARGET" --suite suite.lua --json report.json
expect_json report.json '.complete and [.tests[].verdict] == ["fail", "pass"]'

expect_exit 0 "$ROOT/scripts/soak" emu:hart7 100000
