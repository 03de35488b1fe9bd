# Wherever tshark decodes a value, ours at the same place is equal, also in our own recordings.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

# One object for each field: its packet, name, offset in the command's data, size, hex and value.
tshark_fields() {
    tshark -n -r "$1" -Y 'hart_ip && !icmp' -T pdml 2>/dev/null | jq -Rnc '
        def attribute($name): capture(" \($name)=\"(?<text>[^\"]*)\"").text
            | gsub("&quot;"; "\"") | gsub("&#x27;"; "\u0027") | gsub("&lt;"; "<") | gsub("&gt;"; ">")
            | gsub("&amp;"; "&");
        foreach (inputs | select(test("<field name=\"(frame\\.number|hart_ip\\.)"))) as $line ({};
            .name = ($line | attribute("name") | ltrimstr("hart_ip.") | ltrimstr("pt."))
            | .show = ($line | attribute("show"))
            | .hex = ($line | attribute("value") // "")
            | .size = ($line | attribute("size") | tonumber)
            | .pos = ($line | attribute("pos") | tonumber)
            | if .name == "frame.number" then .packet = (.show | tonumber)
              elif .name == "length" or .name == "device_status" then .data_pos = .pos + 1
              else . end;
            select(.name != "frame.number") | .offset = .pos - (.data_pos // 0))'
}

COMPARE='
    def number: explode | reduce .[] as $digit (0; . * 16 + $digit - if $digit > 57 then 87 else 48 end);
    def header($ours): {
        version: $ours.hartip.version, message_type: $ours.hartip.type, message_id: $ours.hartip.id,
        status: $ours.hartip.status, transaction_id: $ours.hartip.sequence,
        msg_length: $ours.hartip.length, length: $ours.byte_count,
        command: (if $ours.command > 255 then 31 else $ours.command end),
        response_code: ($ours.response_code // $ours.communication_error),
        device_status: $ours.device_status,
        "session_init.master_type": $ours.fields.host_type.value,
        "session_init.inactivity_close_timer": $ours.fields.inactivity_time.value};
    def same_value($field):
        if $field.value == null then .show | test("nan|inf")
        elif $field.value | type == "string" then
            (.show | sub(" +$"; "")) == $field.value or .hex == $field.value
        elif .size == 4 and (.show | test(":|^0x") | not) then
            ((.show | tonumber) - $field.value | fabs) <= ($field.value | fabs) / 1e5
        else (.hex | number) == $field.value end;
    # true, false, or nothing where the two do not cut the bytes alike.
    def agrees($ours):
        . as $theirs
        | if header($ours) | has($theirs.name) then (.hex | number) == header($ours)[.name]
          elif .name == "long_address" then (.hex | number) % 274877906944 == ($ours.address | number)
          elif .name | startswith("rsp.") | not then empty
          elif $ours.command > 255 or $ours.data == "" then empty
          # tshark reads the tag in these two requests as if it were the identity in their answers.
          elif $ours.direction == "request" and ($ours.command | IN(11, 21)) then empty
          elif .name | test("day|month|year") then
              $ours.fields.date.value // empty | split("-") | map(tonumber)
              | {"rsp.year": (.[0] - 1900), "rsp.month": .[1], "rsp.day": .[2]}[$theirs.name]
                  == ($theirs.hex | number)
          elif .name == "rsp.hardrev_and_physical_signal" then
              (.hex | number) == $ours.fields.hardware_revision.value * 8 + $ours.fields.signaling.value
          else [$ours.fields[] | select(.offset == $theirs.offset and .length == $theirs.size)] as $found
              | if $found == [] then "unmatched" else same_value($found[0]) end
          end;
    ($frames | INDEX(.packet)) as $by_packet
    | [$fields[] | . + {agrees: agrees($by_packet[.packet | tostring])}]
    | {compared: length,
       same_packets: (($frames | map(select(.hartip.id < 4).packet)) - map(.packet) == []),
       disagreements: map(select(.agrees != true))}'

compare() {
    tshark_fields "$1" >fields
    hartcheck decode --format jsonl --show-secrets "$1" >frames 2>/dev/null
    jq -n --slurpfile fields fields --slurpfile frames frames "$COMPARE" >result
    [ "$(jq '.same_packets and .disagreements == [] and .compared > 50' result)" = true ] ||
        fail "$1: $(jq -c '.disagreements |= .[:5]' result)"
    echo "${1##*/}: $(jq .compared result) values agree"
}

for capture in "$SHARED"/captures/*.pcap* "$ROOT/captures/healthy.pcap"; do
    compare "$capture"
done

# A serial line and TCP over IPv6, with the universal reads that the captures above lack.
cp "$ROOT/captures/healthy.log" requests.log
for command in 7 8 14 16; do
    printf 'untimed frame : 82 B9 A7 07 00 01 %02X 00 %02X\n' $command $((0x9A ^ command)) >>requests.log
done
start_emulator --listen 'tcp://[::1]:0'
for target in emu:hart7 "$TARGET"; do
    hartcheck replay requests.log "$target" --record recorded.pcap >/dev/null
    compare recorded.pcap
    expect_json -s frames 'any(.command == 14 and .response_code == 0)'
    tshark -r recorded.pcap -o ip.check_checksum:TRUE -o udp.check_checksum:TRUE -o tcp.check_checksum:TRUE \
        -Y '_ws.expert.severity >= warning' >complaints 2>/dev/null
    expect_equal "$(cat complaints)" ""
done
