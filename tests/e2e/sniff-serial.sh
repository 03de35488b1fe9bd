source "$(dirname "$0")/lib-sniff.sh"

# The test is the loop, at the other end of a pair of pseudo-terminals.
socat pty,link=loop,raw,echo=0 pty,link=modem,raw,echo=0 &
WIRE=$!
wait_for test -e loop -a -e modem
cat loop >transmitted 2>/dev/null &
speak() {
    printf '\x1c\xff\xff\xff\xff\xff\x02\x80\x00\x00\x82' >loop
    printf '\xff\xff\xff\xff\xff\xff\x06\x80\x00\x02\x40\x00\xc4' >loop
}
has_frames() {
    [ "$(hartcheck decode --format jsonl "$1" | grep -c '"command"')" -ge "$2" ]
}

start_sniffer serial:modem --count 2 --record loop.log
speak
wait "$SNIFFER"
expect_json -s heard.jsonl 'map(select(.command == 0).direction) == ["request", "response"]'
expect_text loop.log " : 1C"
expect_text loop.log " : FF FF FF FF FF FF 06 80 00 02 40 00 C4"

for recording in killed.log killed.pcap; do
    start_sniffer serial:modem --record $recording
    speak
    wait_for has_lines heard.jsonl '"command"' 2
    kill -KILL "$SNIFFER"
    wait "$SNIFFER" 2>/dev/null || true
    has_frames $recording 2 || fail "$recording did not survive the kill"
done

# Wireshark's side of extcap.
expect_exit 0 hartcheck extcap --install .
expect_exit 0 ./hartcheck-extcap --extcap-interfaces --extcap-version=4.0
expect_text out "interface {value=hart-modem}"
expect_exit 0 ./hartcheck-extcap --extcap-config --extcap-interface hart-modem
expect_text out "{call=--port}"
mkfifo fifo
./hartcheck-extcap --capture --extcap-interface hart-modem --fifo fifo --port modem &
EXTCAP=$!
cat fifo >wireshark.pcap &
speak_and_see() { speak && has_frames wireshark.pcap 2; }
wait_for speak_and_see
kill "$EXTCAP"
wait "$EXTCAP"

expect_exit 2 hartcheck sniff serial:modem --record /dev/full
expect_text err "No space left"
expect_exit 2 hartcheck sniff emu:hart7
expect_equal "$(wc -c <transmitted)" 0

start_sniffer serial:modem
kill "$WIRE"
status=0
wait "$SNIFFER" || status=$?
expect_equal $status 3
