# Other people's recordings come out as the notes beside them state.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

decode() {
    expect_exit 0 hartcheck decode --format jsonl "$SHARED/captures/$1"
    mv out frames
}
holds() {
    expect_json -s frames "$1"
}

decode gateway.pcap
holds 'length == 48 and all(.hartip)'
holds 'map(select(.command)) | group_by(.command) | map([.[0].command, length]) ==
    ([0, 1, 2, 3, 9, 12, 13, 20, 48] | map([., 4]))'
holds 'map(.transport) | unique == ["tcp", "udp"]'
holds 'map(select(.transport == "udp").server[-4:]) | .[0] == "5094" and (.[1:] | unique == ["5095"])'
holds 'all(.packet != 27)'
holds 'map(.fields.expanded_device_type.value // empty) == [9806, 9806]'
holds 'map(.fields.long_tag.value // empty) == ["wihartgw", "wihartgw"]'
holds 'map(.fields.loop_current // empty) | length == 4 and all(.value == null and .text == "NaN")'
holds 'map(.fields.date // empty) | length == 2 and all(.value == null and (.text | test("day 0, month 0")))'

decode message-ids.pcapng
holds 'map([.hartip.id, .direction]) | sort == [range(6) | [., "request"], [., "response"]]'
holds 'map(.records // empty | length) == [17]'

decode commands.pcapng
holds 'length == 150'
holds 'map(select(.hartip.id == 3 and .direction == "response")) |
    length == 34 and all(.communication_error == 132 and (has("response_code") | not))'
holds 'map(select(.hartip.id == 4)) | length == 74 and all(.embedded | length > 0)'
holds '[.[].embedded[]?.response_code] | contains([8, 9, 12, 255])'
holds 'any(.[].embedded[]?.fields.date.text // ""; test("day 123"))'

decode publish.pcapng
holds 'length == 2590 and ((.[-1].time - .[0].time) / 360 | round) == 246'
holds 'map(select(.checksum_ok == false).packet) == [105]'
holds 'map(select(.direction == "response").address | select(length == 10))[0] as $own |
    map(select(.direction == "burst").address) | length == 18 and all(. == "00" + $own[2:] and . != $own)'
holds 'map(select(.hartip.id == 1).direction) == ["request"]'

decode serial.txt
holds 'length == 9 and all(.checksum_ok)'
holds 'map(select(.command == 0).fields.universal_revision.value // empty) == [5, 5, 5, 5]'
holds 'map(select(.response_code == 64).data) == [""]'
holds 'map(.communication_error // empty) == [136]'
holds 'map(.preambles) | unique == [5, 6]'
