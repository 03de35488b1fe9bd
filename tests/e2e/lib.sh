# Shared by the end-to-end tests. Each runs in a scratch folder of its own, and stops at its first
# failure. $ROOT is the checkout; hartcheck and the test tools of $BUILD are on the PATH.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
BUILD=$(cd "${BUILD:-$ROOT/build}" && pwd)
PATH=$BUILD:$PATH
SCRATCH=$(mktemp -d)
cd "$SCRATCH"
export XDG_STATE_HOME=$SCRATCH/state

clean_up() {
    local pid
    for pid in $(jobs -p); do kill "$pid" 2>/dev/null || true; done
    wait 2>/dev/null || true
    rm -rf "$SCRATCH"
}
trap clean_up EXIT
trap 'echo "FAILED at line $LINENO: $BASH_COMMAND" >&2' ERR

fail() {
    echo "FAILED at ${BASH_SOURCE[-1]##*/}:${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

skip() {
    echo "SKIPPED: $*"
    exit 77
}

# expect_exit CODE COMMAND...: runs it, and leaves its output in the files out and err.
expect_exit() {
    local expected=$1 actual=0
    shift
    "$@" >out 2>err || actual=$?
    [ "$actual" = "$expected" ] || fail "'$*' exited $actual, not $expected: $(tail -n 40 out err)"
}

# expect_text FILE TEXT
expect_text() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(head -n 40 "$1")"
}

# expect_no_text FILE TEXT
expect_no_text() {
    [ -f "$1" ] || fail "there is no $1"
    ! grep -qF -- "$2" "$1" || fail "$1 holds '$2': $(grep -F -m 5 -- "$2" "$1")"
}

# expect_equal ACTUAL EXPECTED
expect_equal() {
    [ "$1" = "$2" ] || fail "got '$1', expected '$2'"
}

# expect_json FILE CONDITION: the jq condition holds. For JSON Lines, give -s first.
expect_json() {
    local slurp=()
    [ "$1" != -s ] || { slurp=(-s); shift; }
    [ "$(jq "${slurp[@]}" "$2" "$1")" = true ] || fail "not true of $1: $2"
}

# wait_for COMMAND...: retries for up to 20 seconds.
wait_for() {
    local _
    for _ in $(seq 400); do
        if "$@" 2>/dev/null; then return; fi
        sleep 0.05
    done
    fail "gave up waiting for: $*"
}

has_lines() {
    [ "$(grep -c -- "$2" "$1")" -ge "$3" ]
}

# start_emulator ARGUMENT...: sets EMULATOR (its pid), TARGETS (one a --listen) and TARGET (the first).
start_emulator() {
    local log listeners
    log=$(mktemp "$SCRATCH/emulator.XXXXXX")
    listeners=$(printf '%s\n' "$@" | grep -c '^--listen')
    hartcheck emulate "$@" >"$log" &
    EMULATOR=$!
    wait_for has_lines "$log" '^listening on' "$listeners"
    mapfile -t TARGETS < <(awk '/^listening on/ { sub(/^pty:/, "serial:", $3); print $3 }' "$log")
    TARGET=${TARGETS[0]}
}

stop_emulator() {
    kill "$EMULATOR"
    wait "$EMULATOR" || fail "the emulator did not exit cleanly"
}
