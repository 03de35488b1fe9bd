# Real devices, with their impossible dates and NaNs, can be cloned from other people's recordings.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

last_answer() {
    jq -rs "map(., .embedded[]? | select(.command == $2 and .response_code == 0)) | last.data" "$1"
}

# expect_clone_answers CAPTURE COMMAND...
expect_clone_answers() {
    hartcheck decode "$SHARED/captures/$1" --format jsonl >original.jsonl
    rm -f clone.lua
    hartcheck analyze "$SHARED/captures/$1" --save-profile clone.lua >/dev/null 2>&1 || [ $? = 1 ]
    for command in "${@:2}"; do
        hartcheck send emu:clone.lua "$command" --format jsonl >clone.jsonl
        expect_equal "$(last_answer clone.jsonl "$command")" "$(last_answer original.jsonl "$command")"
    done
}

expect_clone_answers gateway.pcap 0 1 2 3 12 13 20 48
expect_clone_answers commands.pcapng 0 1 2 3 7 8 13 14 15
expect_clone_answers publish.pcapng 0 20
