source "$(dirname "$0")/lib-network.sh"

ip link add near type veth peer name far 2>err || skip "no veth pair can be made: $(cat err)"
ip link set near up
ip link set far up

# inject FILE [OPTION]...: leaves what the far end heard in heard.pcap.
inject() {
    start_sniffer iface:far --record heard.pcap
    expect_exit 0 hartcheck replay "$1" iface:near "${@:2}"
    stop_sniffer
}

inject "$ROOT/captures/healthy.pcap"
expect_text out "packets injected, 0 withheld"
expect_equal "$(contents heard.pcap)" "$(contents "$ROOT/captures/healthy.pcap")"

# A read, a write, and a reset inside command 77.
cat >requests.txt <<'END'
FF FF 02 80 00 00 82
FF FF 82 80 00 00 00 01 13 03 00 00 07 14
FF FF 82 80 00 00 00 01 4D 0B 00 00 05 82 80 00 00 00 02 2A 00 6A
END
start_emulator --listen tcp://127.0.0.1:0
hartcheck replay requests.txt "$TARGET" --allow disrupt --record requests.pcap >/dev/null 2>&1

for file in requests.txt requests.pcap; do
    for allowed in 'read [0]' 'write [0,19]' 'disrupt [0,19,77]'; do
        inject $file --allow "${allowed% *}"
        expect_json -s heard.jsonl "[.[] | select(.direction == \"request\").command // empty] | unique == ${allowed#* }"
    done
done
inject requests.pcap
expect_text err "withheld: command 19 (Write Final Assembly Number) needs --allow write"
expect_exit 1 hartcheck replay requests.pcap iface:near --strict

# The start of a request could be completed by anything.
printf '# hartcheck recording, format 1\nuntimed hart-ip : 01 00 03 00 00 01 00 0D 02 80\n' >half.log
expect_exit 0 hartcheck replay half.log iface:near --allow disrupt
expect_text out "0 packets injected, 1 withheld"

expect_exit 2 hartcheck replay - iface:near <requests.pcap
expect_text err "from a pipe"
