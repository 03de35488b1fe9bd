#!/bin/bash
# The HART-IP client against the emulator.
source "$(dirname "$0")/lib.sh"

reads_pv() {
    expect_exit 0 hartcheck send "$1" 1 --format jsonl "${@:2}"
    expect_json -s out 'last | .command == 1 and .response_code == 0'
}

listeners=(--listen udp://127.0.0.1:0 --listen tcp://127.0.0.1:0)
if grep -qs '^0*1 ' /proc/net/if_inet6; then
    listeners+=(--listen 'udp://[::1]:0' --listen 'tcp://[::1]:0')
fi
start_emulator "${listeners[@]}"
for target in "${TARGETS[@]}"; do
    reads_pv "$target"
done
reads_pv "${TARGET/127.0.0.1/localhost}" --master secondary

# A real target is read-only unless told otherwise.
expect_exit 2 hartcheck send "$TARGET" 19 --data 000001
expect_text err "needs --allow write"
expect_exit 2 hartcheck send "$TARGET" 1 --damage preambles=3
expect_text err "this link cannot"

# Keep-alives carry one session through a pause longer than its inactivity time.
reads_pv "$TARGET" --inactivity 2 --repeat 2 --interval 3 --record idle.pcap
expect_exit 0 hartcheck decode idle.pcap --format jsonl
expect_json -s out 'map(select(.hartip.type == 0).hartip.id) | .[0] == 0 and last == 1'
expect_json -s out 'map(select(.hartip.type == 0).hartip.id) | indices(0) == [0] and any(. == 2)'

# An interrupted scan keeps what it found, and closes its session.
hartcheck scan "$TARGET" --timeout 1 --record cut.pcap >found 2>err &
scan=$!
wait_for has_lines found . 2
kill $scan
status=0
wait $scan || status=$?
expect_equal $status 130
expect_exit 0 hartcheck decode cut.pcap --format jsonl
expect_json -s out 'last.hartip.id == 1'

echo "bench-client:00112233445566778899aabbccddeeff" >keys
expect_exit 3 hartcheck send "$TARGET" 1 --key-file keys
expect_text err "nothing is sent in clear"

stop_emulator
for target in "${TARGETS[@]:0:2}"; do
    expect_exit 3 hartcheck send "$target" 1
    expect_text err "nothing listens on that port"
done

start_emulator --key-file keys --listen udp://127.0.0.1:0 --listen tcp://127.0.0.1:0
echo "bench-client:ff112233445566778899aabbccddeeff" >wrong
for target in "${TARGETS[@]}"; do
    reads_pv "$target" --key-file keys
    expect_exit 3 hartcheck send "$target" 1 --key-file wrong
    expect_text err "no secure session"
    expect_exit 3 hartcheck send "$target" 1
    expect_text err "needs --key-file"
done
stop_emulator

# A request that ends the session every time is named; a scan fails, and a replay goes on.
start_emulator --fault session-dropped:13 --listen tcp://127.0.0.1:0
expect_exit 3 hartcheck scan "$TARGET" --poll 0
expect_text err "at command 13"
expect_exit 0 hartcheck replay "$ROOT/captures/healthy.log" "$TARGET" --format jsonl
expect_json -s out 'length == 10 and (map(select(.reason).command) == [13])'
stop_emulator

start_emulator --profile iosystem --listen tcp://127.0.0.1:0
reads_pv "$TARGET" --sub-device 2
stop_emulator
