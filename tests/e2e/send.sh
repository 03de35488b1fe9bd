#!/bin/bash
# send: fields, bytes, damage, repeats and the access level.
source "$(dirname "$0")/lib.sh"

send() {
    expect_exit 0 hartcheck send "$@" --format jsonl
}
answer() {
    expect_json -s out "last | .direction == \"response\" and ($1)"
}

send emu:hart7 1
expect_json -s out 'map([.direction, .command]) == [["request", 1], ["response", 1]]'
send emu:hart7 35 units=bar upper=10 lower=0 --allow write
answer '.response_code == 0 and .data == "074120000000000000"'
send emu:hart7 35 --data 07
answer '.response_code == 5'
send emu:hart7 520
answer '.command == 520 and .response_code == 0'
send emu:hart7 0 --to poll --master secondary
answer '.address == "00" and .master == "secondary"'
send emu:hart7 --frame "ff ff 02 80 00 00 82"
answer '.command == 0'
send emu:iosystem 0 --sub-device 3
answer '.command == 0 and .data[8:10] == "05"'

send emu:hart7 1 --damage check-byte
answer '.communication_error == 136'
send emu:hart7 1 --data 00 --damage parity=8
answer '.communication_error == 192'
for damage in gap=4 cut=1 preambles=1 framing=2; do
    send emu:hart7 1 --damage $damage
    expect_json -s out 'map(.direction) == ["request"]'
    expect_text err "no answer to the damaged request"
done

send emu:hart7 2 --repeat 3 --interval 60
expect_json -s out 'map(select(.direction == "request").time) | length == 3 and (.[2] - .[0] | round) == 120'

# What the level forbids is not in the recording.
refused() {
    local reason=$1
    shift
    expect_exit 2 hartcheck send emu:hart7 "$@" --record sent.log
    expect_text err "$reason"
    expect_exit 0 hartcheck decode sent.log --format jsonl
    expect_json -s out 'all(.command == 0)'
}
refused "needs --allow write" 35 units=bar upper=10 lower=0 --allow read
refused "needs --allow disrupt" 42 --damage check-byte --allow write
refused "needs --allow disrupt" 78 --data 01002a00 --allow read
refused "needs --allow calibrate" 200 --allow disrupt
refused "needs --allow disrupt" 42 --effect read --allow read
send emu:hart7 200 --effect read --allow read
answer '.response_code == 64'

expect_exit 2 hartcheck send emu:hart7 35 colour=red
expect_text err "colour"
for mistake in "" "65536" "1 --data 0" "1 --data zz" "35 units=bar --data 00" "1 07" \
    "1 --damage everything" "1 --damage parity=99" "200 level=1" "1 --frame 0280000082"; do
    # shellcheck disable=SC2086
    expect_exit 2 hartcheck send emu:hart7 $mistake
done

# A communication error is no answer to a sound request.
cat >deaf.lua <<'LUA'
fault "deaf" {
  description = "Hears command 1 with a wrong check byte",
  answer = function(answer)
    if answer.command == 1 then answer.code, answer.data = 0x88, "" end
  end,
}
LUA
expect_exit 3 hartcheck send emu:hart7,fault=deaf.lua 1
expect_text err "was not carried out: communication error 0x88"
