#!/bin/bash
# The device is as it was after a run, however that ends.
source "$(dirname "$0")/lib.sh"
state=$ROOT/tests/suites/state

suites=()
for suite in "$ROOT"/suites/*/; do suites+=(--suite "$(basename "$suite")"); done
for profile in hart7 hart6 hart5 cmsh iosystem; do
    expect_exit 0 hartcheck test "emu:$profile" --allow disrupt --suite "$state/before.lua" "${suites[@]}" \
        --suite "$state/after.lua" --json report.json
    expect_json report.json '.tests[-1] | .id == "state.after" and .verdict != "skip"'
    expect_json report.json '.not_restored == []'
done

for profile in hart7 hart6 hart5; do
    for ending in pass:0 failure:1 error:2; do
        expect_exit "${ending#*:}" hartcheck test "emu:$profile" --param "ending=${ending%:*}" --json report.json \
            --suite "$state/before.lua" --suite "$state/upset.lua" --suite "$state/after.lua"
        expect_json report.json '.tests[2].verdict == "pass" and .not_restored == []'
    done
done
[ ! -e "$XDG_STATE_HOME" ] || fail "an emu: target left files behind"
