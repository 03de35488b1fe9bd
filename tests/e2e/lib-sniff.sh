source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# start_sniffer ARGUMENT...: sets SNIFFER (its pid). It writes the files heard.jsonl and heard.err.
start_sniffer() {
    rm -f heard.err
    hartcheck sniff --format jsonl "$@" >heard.jsonl 2>heard.err &
    SNIFFER=$!
    wait_for grep -q 'listening on' heard.err
}

stop_sniffer() {
    kill -INT "$SNIFFER"
    wait "$SNIFFER" || fail "the sniffer did not exit cleanly: $(cat heard.err)"
}

# contents FILE: what its frames and messages hold, without their times and places.
contents() {
    hartcheck decode --format jsonl "$1" | jq -c '[.direction, .address, .command, .data, .hartip.id]'
}
