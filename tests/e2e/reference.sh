# The command and rule references are those of this build.
source "$(dirname "$0")/lib.sh"

HARTCHECK=$BUILD/hartcheck expect_exit 0 "$ROOT/scripts/reference" --check

expect_exit 0 hartcheck list commands --format jsonl
expect_json -s out 'map(.command) | contains([0, 1, 2, 3, 6, 7, 8, 9] + [range(11; 23)]
    + [range(33; 100)] + [range(101; 120)] + [range(512; 535)] + [range(538; 548)] + [552, 553])'
expect_json -s out 'map(select(.command == 35))[0] | [.request[0].fields[].name] == ["units", "upper", "lower"]'
expect_exit 0 hartcheck list commands --profile example
expect_text out 'Read Tank (profile)'
expect_exit 2 hartcheck list commands --profile missing.lua

expect_exit 0 hartcheck list rules --format jsonl
expect_json -s out '(map(.id) | unique | length) == length and all(.spec != "" and .cause != "")'
