#!/bin/bash
# A few tests of several suites through a pseudo-terminal, bare and behind the modem stand-in.
# scripts/serial-suites runs them all.
source "$(dirname "$0")/lib.sh"

# passes PORT TEST...: each of these tests passes, and leaves the device as it was.
passes() {
    local port=$1 name=${1##*/}
    shift
    hartcheck test "$port" --allow disrupt "${@/#/--test=}" --json "$name.json" >"$name.out" 2>&1 ||
        fail "$(cat "$name.out")"
    expect_json "$name.json" ".summary.pass == $# and .not_restored == []"
}

selection=(data-link.check-byte.reported data-link.byte-count.too-large data-link.response-time
    data-link.dribble truncation.cmd6.one-byte burst.content.cmd1)

start_emulator --profile hart6 --listen "pty:$PWD/bare"
start_emulator --profile hart6 --listen "pty:$PWD/device"
modem_stand_in device modem &
wait_for test -e modem

passes ./bare "${selection[@]}" &
bare_run=$!
passes ./modem "${selection[@]}"
wait $bare_run || fail "the run on the bare pseudo-terminal failed"
