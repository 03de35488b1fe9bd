# `scan --save-profile` and `analyze --save-profile`: a clone answers its reads as the original does.
source "$(dirname "$0")/lib.sh"

# answers_in LOG: without the time stamp of command 9, and without clocks and message counts.
answers_in() {
    hartcheck decode "$1" --format jsonl | jq -r 'select(.direction == "response")
        | select([.command] | inside([85, 86, 90, 94, 95]) | not)
        | "\(.command) \(.response_code) \(if .fields.time_stamp then .data[:-8] else .data end)"'
}

# read_all TARGET NAME: leaves NAME.lua, NAME.log and NAME.answers.
read_all() {
    expect_exit 0 hartcheck scan "$1" --poll 0 --save-profile "$2.lua" --record "$2.log"
    answers_in "$2.log" >"$2.answers"
}

sed 's/swing = 0.5/swing = 0/' "$ROOT/emulator/profiles/hart7.lua" >steady.lua
for original in cmsh hart5 hart6 steady.lua steady.lua,fault=short-answer:13,fault=patch-byte:0:3:1; do
    read_all "emu:$original" original
    [ "$(wc -l <original.answers)" -gt 40 ] || fail "too few reads of $original"
    read_all emu:original.lua scanned
    diff original.answers scanned.answers || fail "the scanned clone of $original differs"

    hartcheck analyze original.log --save-profile captured.lua >/dev/null 2>err || [ $? = 1 ]
    expect_text err 'wrote captured.lua'
    read_all emu:captured.lua again
    diff original.answers again.answers || fail "the captured clone of $original differs"
done

# Cloning only reads, whatever is allowed.
expect_exit 0 hartcheck scan emu:hart7 --poll 0 --allow calibrate --save-profile hart7.lua --record hart7.log
hartcheck list commands --format jsonl | jq -s 'map(select(.effect == "read").command)' >reads.json
hartcheck decode hart7.log --format jsonl >hart7.jsonl
expect_json -s hart7.jsonl "map(.command) - $(cat reads.json) == []"

# A clone is a device, and not a list of answers: it passes a suite that writes to it.
expect_exit 0 hartcheck test emu:hart7.lua --suite universal

# Foreign text stays text, and an impossible date is kept until it is overwritten.
cat >odd.lua <<'LUA'
return { format = 1, fixed_status = 0x80,
  identity = { tag = '"\\]]', long_tag = '" os.exit() --\n\27[2J \u{e9}' },
  answers = { { command = 13, data = "89 c7 5d 82 08 20 82 08 20 82 08 20 82 08 20 82 08 20 00 00 00" } } }
LUA
read_all emu:odd.lua odd-clone
expect_no_text odd-clone.lua $'\e'
read_all emu:odd-clone.lua again
diff odd-clone.answers again.answers || fail 'the odd clone differs'
hartcheck send emu:odd-clone.lua 0 --format jsonl >status.jsonl
expect_json -s status.jsonl 'last.device_status >= 128'
expect_text odd-clone.lua instead_of

# Several devices, no device, and nowhere to write.
hartcheck scan emu:hart7,profile=hart5 --range 0-1 --record two.log >/dev/null
expect_exit 0 hartcheck analyze two.log --save-profile chosen.lua --address 39a5050001
expect_text chosen.lua 'tag = "PT-501"'
expect_exit 0 hartcheck analyze two.log --save-profile busiest.lua
expect_text err '2 devices answered'
expect_exit 2 hartcheck analyze two.log --save-profile none.lua --address 0102030405
[ ! -e none.lua ] || fail 'a profile was written for no device'
expect_exit 2 hartcheck scan emu:hart7 --save-profile missing/folder.lua
expect_text err missing/folder.lua
