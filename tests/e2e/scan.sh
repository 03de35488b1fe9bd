#!/bin/bash
# scan, and the options that choose a device.
source "$(dirname "$0")/lib.sh"

loop=emu:hart5,profile=hart6,profile=hart7
expect_exit 0 hartcheck scan $loop --format jsonl
expect_json -s out 'map([.polling_address, .revision]) == [[0, 5], [1, 6], [2, 7]]'
address=$(jq -r 'select(.revision == 6).address' out)
tag=$(jq -r 'select(.revision == 6).tag' out)
long_tag=$(jq -r 'select(.revision == 6).long_tag' out)

finds_only() {
    expect_exit 0 hartcheck scan "$@" --format jsonl
    expect_json -s out "map(.address) == [\"$address\"]"
}
finds_only $loop --range 1
finds_only $loop --poll 1
finds_only $loop --address "$address"
finds_only $loop --tag "${tag,,}"
finds_only $loop --long-tag "$long_tag"

expect_exit 0 hartcheck scan $loop
expect_text out "LONG TAG"
expect_text out "$long_tag"

# A gateway is followed by its sub-devices, and each way of naming one reaches it.
expect_exit 0 hartcheck scan emu:iosystem --format jsonl --sub-range 0-3
expect_json -s out '.[0].is_gateway and (.[1:] | map(.sub_device) == [1, 2, 3, 4])'
expect_json -s out '.[0].address as $gateway | .[1:] | all(.gateway == $gateway)'
jq 'select(.sub_device == 2)' out >sub
address=$(jq -r .address sub)
finds_only emu:iosystem --sub-device 2
finds_only emu:iosystem --sub-device "$(jq -r '"\(.card):\(.channel)"' sub)"
finds_only emu:iosystem --address "$address"
finds_only emu:iosystem --tag "$(jq -r .tag sub)"
finds_only emu:iosystem --long-tag "$(jq -r .long_tag sub)"

expect_exit 3 hartcheck scan emu:iosystem --sub-device 99
expect_text err "cannot reach that sub-device"
expect_exit 3 hartcheck scan emu:hart7 --sub-device 1
expect_text err "no gateway"
expect_exit 3 hartcheck scan emu:hart7 --range 5-9
expect_text err "nothing answers to polling addresses 5 to 9"
expect_exit 3 hartcheck scan emu:hart7 --tag NOBODY
expect_text err "nothing answers to the tag 'NOBODY'"

for mistake in "--range 9-5" "--range 0-64" "--poll 64" "--address 12" "--poll 1 --tag A" \
    "--sub-device 0" "--sub-device 1:2:3:4" "--tag MUCHTOOLONG"; do
    # shellcheck disable=SC2086
    expect_exit 2 hartcheck scan emu:hart7 $mistake
done

# A fixture step acts on the chosen device alone: only that one answers Find Device.
expect_exit 0 hartcheck test emu:hart7,profile=hart7 --poll 1 --suite common-practice --test '*.cmd73.armed'
expect_text out "1 passed"

expect_exit 0 hartcheck scan emu:hart7,fault=silent:13 --poll 0
expect_text err "no answer to command 13"
