#!/bin/bash
# Runs that Ctrl-C, a kill or a lost link cuts off, and the restore command.
source "$(dirname "$0")/lib.sh"
state=$ROOT/tests/suites/state

# read_state: prints the settings of the served device.
read_state() {
    hartcheck test "$TARGET" --suite "$state/before.lua" --json state.json >state.out || fail "$(cat state.out)"
    jq -c '[.tests[0].exchanges[].response | select(.command | IN(0, 1) | not) | .data]' state.json
}

# start_upsetting: sets RUN to a run that has changed the device and now waits.
start_upsetting() {
    rm -f upset
    echo 'return { format = 1, find_button = function() io.open("upset", "w"):close() end }' >fixture.lua
    hartcheck test "$TARGET" --allow disrupt --suite "$state/upset.lua" --param ending=never --fixture fixture.lua \
        --json report.json "$@" >run.out 2>run.err &
    RUN=$!
    wait_for test -e upset
}

expect_run_ends() {
    local status=0
    wait "$RUN" 2>/dev/null || status=$?
    expect_equal "$status" "$1"
}

snapshots() {
    find "$XDG_STATE_HOME" -type f
}

for profile in hart7 hart5; do
    start_emulator --profile "$profile" --listen tcp://127.0.0.1:0
    before=$(read_state)

    start_upsetting
    kill -INT "$RUN"
    expect_run_ends 130
    expect_json report.json '(.complete | not) and (.incomplete_reason | contains("interrupted"))'
    expect_equal "$(read_state)" "$before"
    expect_equal "$(snapshots)" ""

    start_upsetting
    kill -KILL "$RUN"
    expect_run_ends 137
    snapshot=$(snapshots)
    expect_text run.err "hartcheck restore $TARGET $snapshot"
    expect_exit 0 hartcheck restore "$TARGET" "$snapshot"
    expect_text out "put back: the polling address"
    expect_equal "$(read_state)" "$before"
    expect_exit 0 hartcheck restore "$TARGET" "$snapshot"
    expect_no_text out "polling address"
    expect_exit 0 hartcheck test "$TARGET" --allow write --suite "$state/before.lua"
    expect_text err "an earlier run may have left this device changed"
    mv "$snapshot" "$profile.json"
    stop_emulator
done

start_emulator --listen tcp://127.0.0.1:0 --control control
expect_exit 2 hartcheck restore "$TARGET" hart5.json --timeout 0.5 --record refused.pcap
expect_text err "another device"
hartcheck decode refused.pcap --format jsonl >frames.jsonl
expect_json -s frames.jsonl 'all(.command | IN(null, 0))'
jq '.format = 2' hart7.json >newer.json
expect_exit 2 hartcheck restore "$TARGET" newer.json
expect_text err "format 2 is newer"
expect_exit 2 hartcheck test "$TARGET" --snapshot hart7.json
expect_text err "hart7.json exists"

# What cannot be put back is named, and can be put back later.
before=$(read_state)
start_upsetting --snapshot killed.json
kill -KILL "$RUN"
expect_run_ends 137
echo "write-protect on" >control
expect_exit 3 hartcheck restore "$TARGET" killed.json
expect_text out "NOT put back: the final assembly number"
expect_text out "code 7"
echo "write-protect off" >control
expect_exit 0 hartcheck restore "$TARGET" killed.json
expect_equal "$(read_state)" "$before"

# A lost link keeps the snapshot.
start_upsetting --snapshot lost.json
stop_emulator
expect_run_ends 3
expect_json report.json '.tests[0].verdict == "fail" and (.complete | not) and .snapshot == "lost.json" and
    any(.not_restored[]; contains("polling address"))'
expect_json lost.json '.format == 1'
