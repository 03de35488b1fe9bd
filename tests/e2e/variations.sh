#!/usr/bin/env bash
# No suite fails a conforming device, whichever legal choices it takes. $SEEDS picks the devices.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"

# Between them: all revisions, I/O systems, actuators, a voltage output, write protect and multidrop.
seeds=${SEEDS:-1 2 4 6 9 14 15 17 19 20 27 34 43 60 68 93 97 114 121 127 266 299}

failed=()
for seed in $seeds; do
    lua5.4 "$ROOT/scripts/vary-profile.lua" "$seed" >varied.lua
    rm -f report.json
    if hartcheck test emu:varied.lua --json report.json >out 2>err; then
        expect_json report.json '.summary.pass > 0'
        continue
    fi
    failed+=("$seed")
    sed "s/^/seed $seed: /" err
    [ ! -f report.json ] || jq -r --arg seed "$seed" '.tests[] | select(.verdict == "fail" or .verdict == "error")
        | "seed \($seed): \(.verdict) \(.id): \(.reason)"' report.json
done
[ ${#failed[@]} = 0 ] || fail "conforming devices failed; seeds: ${failed[*]}"
