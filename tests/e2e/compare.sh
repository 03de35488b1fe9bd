# Firmware versions are made from profiles and faults, tested, and compared.
source "$(dirname "$0")/lib.sh"

# version NAME DEVICE_REVISION COMMANDS CLASSIFICATION STATUS_LENGTH [,fault=NAME]
version() {
    cat >"$1.lua" <<LUA
return {
  format = 1,
  identity = { device_revision = $2 },
  implements = { $3 },
  variables = { { classification = $4, units = 7 } },
  choices = { status_length = $5 },
}
LUA
    hartcheck test "emu:./$1.lua${6:-}" --suite byte-counts --json "$1.json" >/dev/null || [ $? = 1 ]
}

version base 1 "33, 34, 54" 65 14
expect_exit 0 hartcheck compare base.json base.json
expect_text out "NO BREAKS: breaks 0, fixed 0, notes 0"

version less 2 "34, 54" 64 9
expect_exit 1 hartcheck compare base.json less.json --json changes.json
expect_text out "command 33 was removed (HCF_SPEC-99 6, rule 3)"
expect_text out "command 48 answers with 9 data bytes in place of 14"
expect_text out "the classification of device variable 0 changed from 65 to 64"
expect_json changes.json '.format == 1 and .summary.break == 3'

version more 1 "33, 34, 44, 54" 65 25
expect_exit 1 hartcheck compare base.json more.json
expect_text out "command 44 was added, without a new device revision"
expect_text out "25 data bytes in place of 14, without a new device revision"
version revised 2 "33, 34, 44, 54" 65 25
expect_exit 0 hartcheck compare base.json revised.json
expect_text out "NOTE   command 44 was added"

version faulty 1 "33, 34, 54" 65 14 ,fault=always-busy:12
expect_exit 1 hartcheck compare base.json faulty.json
expect_text out "now fails"
expect_exit 0 hartcheck compare faulty.json base.json
expect_text out "no longer fails"

hartcheck test emu:hart5 --test 'universal.cmd0.*' --json other.json >/dev/null
expect_exit 2 hartcheck compare base.json other.json
expect_text err "only within one type"
jq '.format = 2' base.json >newer.json
expect_exit 2 hartcheck compare base.json newer.json
expect_text err "needs a newer hartcheck"
expect_exit 2 hartcheck compare base.json base.lua
expect_text err "base.lua:1: not a JSON report"
