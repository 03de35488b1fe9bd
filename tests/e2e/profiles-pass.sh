#!/usr/bin/env bash
# Every shipped profile passes every suite, in process and over HART-IP.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"

PROFILES=(hart5 hart6 hart7 cmsh iosystem)

expect_no_failure() {
    local report=$1 least_passes=$2
    expect_equal "$(jq -r '.tests[] | select(.verdict == "fail" or .verdict == "error") | "\(.id): \(.reason)"' "$report")" ""
    expect_json "$report" ".complete and .not_restored == [] and .summary.pass >= $least_passes"
}

# These wait on the real clock, so they run side by side.
runs=()
for profile in "${PROFILES[@]}"; do
    start_emulator --profile "$profile" --listen tcp://127.0.0.1:0
    hartcheck test "$TARGET" --allow calibrate --profile "$profile" --json "$profile-tcp.json" >"$profile.out" 2>&1 &
    runs+=($!)
done

for profile in "${PROFILES[@]}" example; do
    hartcheck test "emu:$profile" --profile "$profile" --json "$profile.json" >out 2>err || true
    expect_no_failure "$profile.json" 150
done
expect_json hart7.json '.summary.warn == 0 and .wire_seconds < 40 * 60'

wait "${runs[@]}" || true
for profile in "${PROFILES[@]}"; do
    expect_no_failure "$profile-tcp.json" 150
done

# Over HART-IP only what needs the wire or a pair of hands may drop out.
expect_equal "$(jq -rn --slurpfile here hart7.json --slurpfile there hart7-tcp.json '
    ($here[0].tests | map(select(.verdict == "pass") | {(.id): true}) | add) as $passes
    | $there[0].tests[] | select(.verdict == "skip" and $passes[.id] and (.reason | test("fixture|link") | not))
    | "\(.id): \(.reason)"')" ""
