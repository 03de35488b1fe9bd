# `emulate` on every kind of listener at once, with good and bad clients.
source "$(dirname "$0")/lib-emulate.sh"

PREAMBLES='ff ff ff ff ff'
READ_ASSEMBLY='82 a3 92 00 00 01 10 00 a2'

# Mistakes in what it is asked to serve.
expect_exit 2 hartcheck emulate
expect_text err --listen
expect_exit 2 hartcheck emulate --listen http://127.0.0.1:0
expect_exit 2 hartcheck emulate --listen tcp://127.0.0.1:0 --fault no-such-fault
expect_text err 'list faults'
printf 'return {\n  format = 1,\n  identity = { tagg = "X" },\n}\n' >bad.lua
expect_exit 2 hartcheck emulate --listen tcp://127.0.0.1:0 --profile bad.lua
expect_text err 'bad.lua:3: identity.tagg: unknown key'
echo precious >file
expect_exit 2 hartcheck emulate --listen tcp://127.0.0.1:0 --listen pty:file
expect_no_text out listening
expect_exit 2 hartcheck emulate --listen tcp://127.0.0.1:0 --control file
expect_text file precious

start_emulator --profile cmsh --listen tcp://127.0.0.1:0 --listen udp://127.0.0.1:0 \
    --listen pty:wire --listen pty:tap --control control --record all.log
expect_exit 2 hartcheck emulate --listen "$TARGET"
expect_text err 'in use'

# What one listener writes, the others read.
connect 3 "${TARGETS[0]}"
connect 4 "${TARGETS[1]}"
exec 5<>wire 6<tap
exchange 3 "$INITIATE" "$INITIATED"
exchange 4 "$INITIATE" "$INITIATED"
exchange 3 '01 00 03 00 00 02 00 14 82 a3 92 00 00 01 13 03 01 02 03 a2' \
    '01 01 03 00 00 02 00 16 86 a3 92 00 00 01 13 05 00 60 01 02 03 c0'
exchange 4 "01 00 03 00 00 02 00 11 $READ_ASSEMBLY" \
    '01 01 03 00 00 02 00 16 86 a3 92 00 00 01 10 05 00 40 01 02 03 e3'
exchange 5 "$PREAMBLES $READ_ASSEMBLY" "$PREAMBLES 86 a3 92 00 00 01 10 05 00 40 01 02 03 e3"
expect_bytes 6 "$PREAMBLES $READ_ASSEMBLY $PREAMBLES 86 a3 92 00 00 01 10 05 00 40 01 02 03 e3"

# A control acts before the next request, and a bad one does no harm.
printf 'explode\ndevice 1 diagnostic 0 0 on\n' >control
exchange 4 "01 00 03 00 00 03 00 11 $READ_ASSEMBLY" \
    '01 01 03 00 00 03 00 16 86 a3 92 00 00 01 10 05 00 50 01 02 03 f3'

# The pseudo-terminal can be opened again, and what was left unread is gone.
exchange 5 "$PREAMBLES $READ_ASSEMBLY" "$PREAMBLES"
wait_for has_lines all.log ' frame .* 86 A3 92 00 00 01 10 05 00 50' 1
exec 5>&-
exchange 4 "$KEEP_ALIVE" "$KEPT_ALIVE"
exec 5<>wire
exchange 5 "$PREAMBLES $READ_ASSEMBLY" "$PREAMBLES 86 a3 92 00 00 01 10 05 00 50 01 02 03 f3"

hartcheck decode all.log --format jsonl >all.jsonl
expect_json -s all.jsonl 'map(select(.command == 16)) | length == 10'
stop_emulator
[ ! -L wire ] && [ ! -e control ] || fail 'it left its files behind'
exec 3>&- 4>&- 5>&- 6<&-

# Clients that send nonsense, stop halfway, never read or never speak disturb nobody.
start_emulator --listen tcp://127.0.0.1:0
connect 3 "$TARGET"
exchange 3 "$INITIATE" "$INITIATED"
connect 4 "$TARGET"
bytes_of '01 00 00 00 00 01 00 03' >&4
expect_equal "$(timeout 10 cat <&4 | wc -c)" 0
connect 5 "$TARGET"
exchange 5 "$INITIATE 01 00 02" "$INITIATED"
connect 6 "$TARGET"
exchange 6 "$INITIATE" "$INITIATED"
bytes_of '01 00 05 00 00 02 00 0a 00 11' >flood
for _ in $(seq 18); do cat flood flood >twice && mv twice flood; done
cat flood >&6 2>/dev/null &
for descriptor in $(seq 20 120); do connect "$descriptor" "$TARGET"; done
exchange 3 "$KEEP_ALIVE" "$KEPT_ALIVE"
exchange 5 '00 00 09 00 08' "$KEPT_ALIVE"
connect 7 "$TARGET"
exchange 7 "$INITIATE" "$INITIATED"
stop_emulator

# A multidrop loop, and a UDP session that moves to another port.
start_emulator --profile hart7 --profile hart5 --profile hart7 --udp-port-change \
    --listen udp://127.0.0.1:0 --record moved.log
hartcheck scan "$TARGET" --range 0-3 --format jsonl >found.jsonl
expect_json -s found.jsonl 'map(.address) == ["39a7070001", "39a5050001", "39a7070002"]'
stop_emulator
expect_equal "$(grep -o '127\.0\.0\.1:[0-9]*' moved.log | sort -u | wc -l)" 3

# `serial:` opens a port that is there already: here, one on another emulator's loop.
start_emulator --profile hart5 --listen pty:near --listen pty:far
loop=$EMULATOR
sed 's/revision = 7,/& polling_address = 3,/' "$ROOT/emulator/profiles/example.lua" >third.lua
start_emulator --profile third.lua --listen serial:far
hartcheck scan serial:near --poll 3 --format jsonl >found.jsonl
expect_json found.jsonl '.tag == "LT-101"'
kill "$loop"
status=0
wait "$EMULATOR" || status=$?
expect_equal $status 3

# A broken fault stops the emulator, and is not taken for a silent device.
printf 'fault "broken" {\n  description = "d",\n  hartip_request = function() error "oops" end,\n}\n' >broken.lua
start_emulator --fault broken.lua --listen udp://127.0.0.1:0 2>broken.err
connect 3 "$TARGET"
bytes_of "$INITIATE" >&3
status=0
wait "$EMULATOR" || status=$?
expect_equal $status 2
expect_text broken.err 'broken.lua:3: oops'

hartcheck list profiles --format jsonl >profiles.jsonl
expect_json -s profiles.jsonl 'map(.name) | contains(["hart5", "hart6", "hart7", "cmsh", "iosystem"])'
hartcheck list faults --format jsonl >faults.jsonl
expect_json -s faults.jsonl 'any(.name == "short-answer" and .arguments[0] == {name: "command", default: "13"})'

if grep -qs '^0\{31\}1 ' /proc/net/if_inet6; then
    start_emulator --listen 'tcp://[::1]:0' --listen 'udp://[::1]:0'
    for target in "${TARGETS[@]}"; do
        connect 3 "$target"
        exchange 3 "$INITIATE" "$INITIATED"
    done
    stop_emulator
fi
