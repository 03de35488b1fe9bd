# Recordings of the honest emulator have no error, whatever a capture loses; a fault's recording has.
source "$(dirname "$0")/lib.sh"

has_error() {
    expect_json "$1" "any(.findings[]; .rule == \"$2\" and .severity == \"error\")"
}

for profile in hart7 hart6 hart5 cmsh iosystem; do
    expect_exit 0 hartcheck test "emu:$profile" --record "$profile.log"
    expect_exit 0 hartcheck analyze "$profile.log"
done
expect_exit 0 hartcheck test emu:hart7 --record wire.pcap
expect_exit 0 hartcheck analyze wire.pcap

# lose PERCENT SEED: the recording with that share of its frames left out.
lose() {
    awk -v share="$1" -v seed="$2" 'BEGIN { srand(seed) } NR == 1 || rand() * 100 >= share'
}
for profile in hart7 iosystem; do
    for share in 1 10 50; do
        lose "$share" "$share" <"$profile.log" >lossy.log
        expect_exit 0 hartcheck analyze lossy.log
    done
    for start in 1000 2001 3002; do
        sed "2,${start}d" "$profile.log" >late.log
        expect_exit 0 hartcheck analyze late.log
    done
done

start_emulator --listen tcp://127.0.0.1:0
expect_exit 0 hartcheck test "$TARGET" --suite universal --suite truncation --allow disrupt --record session.pcap
stop_emulator
expect_exit 0 hartcheck analyze session.pcap --json report.json
expect_json report.json '.complete and (.devices | map(select(.responses > 0)) | length) == 1
    and .hosts[0].name == "127.0.0.1"'
expect_json report.json '.devices[0] | .revision == 7 and .response_time.p50 > 0
    and any(.variables[]; .name == "PV" and .units == "bar")
    and any(.timeline[]; .event == "write" and (.text | test("Message .* \\(was ")))'

expect_exit 1 hartcheck test emu:hart7,fault=write-ignored --test universal.cmd17.stored --record fault.pcap
expect_exit 1 hartcheck analyze fault.pcap --json report.json
has_error report.json history.read-back
expect_text out 'HCF_SPEC-99 7.3.2'

# A profile adds the maker's commands to what is judged, for that maker's device only.
echo 'FF FF FF FF FF 86 B9 E0 00 00 42 82 03 00 00 2D 31' >short.log
expect_exit 0 hartcheck analyze short.log
expect_exit 1 hartcheck analyze short.log --profile example --json report.json
has_error report.json response.byte-count
echo 'FF FF FF FF FF 86 B9 E1 00 00 42 82 03 00 00 2D 30' >other.log
expect_exit 0 hartcheck analyze other.log --profile example

# Files are separate stories, and one that cannot be read costs only itself.
expect_exit 0 hartcheck analyze hart7.log hart7.log
expect_exit 2 hartcheck analyze missing.pcap
expect_text err missing.pcap
expect_exit 2 hartcheck analyze missing.pcap fault.pcap --json report.json
expect_json report.json '.complete == false and .summary.error > 0'
expect_exit 2 hartcheck analyze hart7.log --json nowhere/report.json

# An interrupted run reports what it has read.
mkfifo pipe
hartcheck analyze pipe --json report.json >out 2>err &
analyzer=$!
exec 3>pipe
cat hart7.log >&3
kill -TERM "$analyzer"
exec 3>&-
status=0
wait "$analyzer" || status=$?
expect_equal "$status" 130
expect_json report.json '.complete == false and .incomplete_reason == "interrupted" and .frames > 0'

# Every one of many devices is listed, and the limit on detail is stated.
generate_traffic tcp 100000 10000 1000 >many.pcap
expect_exit 0 hartcheck analyze many.pcap --json report.json
expect_json report.json '(.devices | length) == 10000 and .findings == []
    and any(.not_checked[]; test("after the first 128"))'

# Stray bytes after a short answer belong to the device that it identifies.
expect_exit 1 hartcheck analyze "$ROOT/captures/troubled.log" --json dribble.json
expect_json dribble.json '[.findings[] | select(.rule == "wire.dribble") | .address] == ["39a7070001"]'
