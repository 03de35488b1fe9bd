source "$(dirname "$0")/lib-network.sh"

start_emulator --udp-port-change --listen udp://127.0.0.1:5094 --listen 'tcp://[::1]:0'

# A UDP session that moves to another port, and a TCP one away from port 5094.
for target in "${TARGETS[@]}"; do
    for interface in lo any; do
        start_sniffer iface:$interface --record heard.pcap
        expect_exit 0 hartcheck replay "$ROOT/captures/healthy.pcap" "$target" --record sent.log
        wait_for grep -q '"response","name":"Session Close"' heard.jsonl
        stop_sniffer
        expect_text heard.err "0 packets dropped"
        expect_json -s heard.jsonl 'any(.command == 1 and .fields.pv.units == "bar")'
        expect_equal "$(contents heard.pcap)" "$(contents sent.log)"
    done
    [[ $target != udp* ]] || expect_json -s heard.jsonl '.[0].server != .[-1].server'
done

start_sniffer iface:lo --count 3
hartcheck replay "$ROOT/captures/healthy.pcap" "$TARGET" >/dev/null
wait "$SNIFFER"
expect_json -s heard.jsonl 'length == 3'

# More than the kernel can keep arrives while the sniffer is stopped.
start_sniffer iface:lo
kill -STOP "$SNIFFER"
exec 3>/dev/udp/127.0.0.1/9
for _ in $(seq 1000); do head -c 60000 /dev/zero >&3 2>/dev/null || true; done
kill -CONT "$SNIFFER"
stop_sniffer
grep -qE ' [1-9][0-9]* packets dropped' heard.err || fail "no drops were reported: $(cat heard.err)"

expect_exit 0 hartcheck sniff iface:lo --duration 0.1
expect_exit 2 hartcheck sniff iface:lo --filter 'not a filter'
expect_text err "cannot use the filter"
expect_exit 3 hartcheck sniff iface:nothing0
expect_text err "no such interface; these are up:"
expect_exit 3 setpriv --bounding-set -net_raw --inh-caps -net_raw hartcheck sniff iface:lo
expect_text err "permission denied"
