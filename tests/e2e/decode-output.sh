# The filters and formats of decode.
source "$(dirname "$0")/lib.sh"

generate_traffic tcp 58 2 1 >two-devices.pcap

expect_exit 0 hartcheck decode two-devices.pcap --format jsonl
expect_json -s out 'length == 58 and (.[0] | has("command") | not) and .[0].hartip.id == 0'

expect_exit 0 hartcheck decode two-devices.pcap --format jsonl --command 3 --command 13 --address e0f1000002
expect_json -s out '(map(.command) | unique) == [3, 13] and all(.address == "20f1000002")'
expect_exit 2 hartcheck decode two-devices.pcap --address 64
expect_text err "--address takes 10 hex digits or a polling address"

expect_exit 0 hartcheck decode two-devices.pcap --format csv --command 1
expect_equal "$(awk -F, '{ print NF }' out | sort -u)" 16
expect_text out ',"pv_units",7,,"bar"'

# One unreadable file among several costs only itself.
expect_exit 2 hartcheck decode two-devices.pcap missing.pcap two-devices.pcap --format jsonl
expect_json -s out 'length == 116 and all(.file == "two-devices.pcap")'

echo 'FF FF 02 80 00 00 83' >damaged.txt
expect_exit 0 hartcheck decode - <damaged.txt
expect_text out "wrong check byte 0x83 (should be 0x82)"
expect_text err "1 of 1 frames damaged (100%)"

expect_exit 0 hartcheck send emu:example 130 --record declared.log --profile example
expect_exit 0 hartcheck decode declared.log --profile example
expect_text out "130 Read Filling"
expect_exit 0 hartcheck decode declared.log
expect_text out "130 Device-Specific Command: data"
