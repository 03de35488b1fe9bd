source "$(dirname "$0")/lib.sh"

mkdir samples
BUILD=$BUILD "$ROOT/captures/record" samples
expect_equal "$(ls samples)" "$(cd "$ROOT/captures" && ls -- *.log *.pcap)"

# The same device differs only in Cold Start and in what moves with time. Another is readdressed.
expect_exit 0 hartcheck replay samples/healthy.log emu:hart7 --format jsonl
expect_json -s out 'length == 10 and [.[].differences[]] == ["device_status", "qv", "time_stamp"]'
expect_exit 1 hartcheck replay samples/healthy.pcap emu:hart5 --strict --format jsonl
expect_json -s out 'all(.captured.address != .target.address or .command == 0)'
expect_json -s out 'any(.command == 20 and .target.response_code == 64 and .differences[0] == "response_code")'
expect_exit 0 hartcheck replay samples/healthy.log emu:hart7,fault=current-in-amperes:3
expect_text out "command 3 Read Dynamic Variables And Loop Current: differs in loop_current"
expect_text out "command 2 Read Loop Current And Percent Of Range: same answer"

# A write, a request for another device, a reset in a direct PDU, and a command that nothing knows.
cat >requests.txt <<'END'
FF FF 82 80 00 00 00 01 13 03 00 00 07 14
FF FF 82 80 00 00 00 02 01 00 01
01 00 04 00 00 01 00 10 00 00 00 02 00 00 2A 00
FF FF 82 80 00 00 00 01 C8 00 CB
END
for allowed in 'read [0,2]' 'write [0,2,19]' 'disrupt [0,2,19,42]' 'calibrate [0,2,19,42,200]'; do
    start_emulator --listen udp://127.0.0.1:0 --record received.log
    expect_exit 0 hartcheck replay requests.txt "$TARGET" --allow "${allowed% *}"
    stop_emulator
    hartcheck decode --format jsonl received.log >received.jsonl
    expect_json -s received.jsonl "[.[].command // empty] | unique == ${allowed#* }"
done
expect_text err "for other devices (see --from): 1"
expect_text err "has not been restored"
expect_exit 0 hartcheck replay requests.txt emu:hart7 --from 0000000002 --allow read
expect_text out "command 1 Read Primary Variable"
expect_text out "withheld: command 42 (Perform Device Reset) needs --allow disrupt"

# Direct PDUs have no address, so their server tells whose they are.
cat >servers.log <<'END'
# hartcheck recording, format 1
untimed hart-ip udp=1 client=10.0.0.1:1 server=10.0.0.2:5094 : 01 00 04 00 00 01 00 0D 00 00 00 01 00
untimed hart-ip udp=2 client=10.0.0.1:1 server=10.0.0.3:5094 : 01 00 04 00 00 01 00 0D 00 00 00 2A 00
END
expect_exit 0 hartcheck replay servers.log emu:hart7 --format jsonl
expect_json -s out 'map(.command) == [1]'

expect_exit 3 hartcheck replay requests.txt "$TARGET" --timeout 0.1 --retries 0
echo "no frames here" >empty.txt
expect_exit 2 hartcheck replay empty.txt emu:hart7
expect_exit 2 hartcheck replay requests.txt emu:hart7 --record requests.txt
expect_text requests.txt "FF FF 82"

# One request that is ignored is a difference; a target that stays silent is lost.
expect_exit 0 hartcheck replay samples/healthy.log emu:hart7,fault=silent:12
expect_text out "no answer to command 12"
cat >dies.lua <<'LUA'
fault "dies" {
  description = "Answers three requests",
  answer = function(_, _, self)
    self.count = (self.count or 0) + 1
    if self.count > 3 then return false end
  end,
}
LUA
expect_exit 3 hartcheck replay samples/healthy.log emu:hart7,fault=dies.lua
expect_text err "the target no longer answers"
