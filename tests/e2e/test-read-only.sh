#!/bin/bash
# At the level read, a recording shows nothing but reads, whatever the scripts try.
source "$(dirname "$0")/lib.sh"

# From the specifications, and not from the catalogue. 48 and 89 read only in some forms.
READS='[0,1,2,3,7,8,9,11,12,13,14,15,16,20,21,31,33,50,54,57,60,61,62,63,70,73,74,75,76,77,78,80,81,84,85,86,
    90,91,93,94,95,96,98,101,105,110,114,115,512,515,516,518,520,523,528,529,532,534,538,552]'

expect_only_reads() {
    hartcheck decode "$1" --format jsonl >frames.jsonl 2>/dev/null
    expect_json -s frames.jsonl 'any(.direction == "request")'
    expect_equal "$(jq -c --argjson reads "$READS" '
        select(.direction == "request") | recurse(.embedded[]?) | select(.command != null)
        | select((.command | IN($reads[])) or (.command == 48 and .data == "") or
                 (.command == 89 and (.data | startswith("00"))) | not)
        ' frames.jsonl | head -n 3)" ""
}

for profile in hart7 hart5 iosystem; do
    expect_exit 0 hartcheck test "emu:$profile" --allow read --record run.log --json report.json
    expect_json report.json '.summary.pass > 40 and any(.tests[]; .reason | contains("--allow write"))'
    expect_only_reads run.log
done

start_emulator --listen tcp://127.0.0.1:0
for target in emu:hart7 "$TARGET"; do
    expect_exit 0 hartcheck test "$target" --allow read --suite "$ROOT/tests/suites/state/before.lua" \
        --suite "$ROOT/tests/suites/hostile" --suite "$ROOT/tests/suites/state/after.lua" \
        --record hostile.pcap --json report.json
    expect_json report.json '.summary.pass == 2 and .summary.skip > 20 and .summary.warn == 0'
    expect_only_reads hostile.pcap
done
[ ! -e "$XDG_STATE_HOME" ] || fail "a run that only reads left files behind"
