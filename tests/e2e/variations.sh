#!/usr/bin/env bash
# No suite fails a conforming device, whichever legal choices it takes. $SEEDS picks the devices.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"

failed=()
for seed in ${SEEDS:-$(seq 1 24)}; do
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
