source "$(dirname "$0")/lib.sh"

# The bytes of a troubled loop, as the real dump tools write them.
sed -n 's/.* : //p' "$ROOT/captures/troubled.log" | sed 's/![a-z]*//g' | xxd -r -p >raw
frames() {
    hartcheck decode --format jsonl "$@" 2>/dev/null | jq -c 'select(.command) | [.command, .data, .checksum_ok]'
}
expected=$(frames "$ROOT/captures/troubled.log")
[ "$(wc -l <<<"$expected")" -gt 30 ] || fail "the sample has too few frames"
for tool in cat gzip xxd 'xxd -p' 'xxd -i' 'xxd -g1 -u' 'xxd -c 7' 'od -Ax -tx1' 'od -tx1' 'od -Ad -tx1z' \
    'od -An -v -tx1' 'od -An -v -tu1' 'od -x' hexdump 'hexdump -C' 'hexdump -x'; do
    $tool <raw >dump
    [ "$(frames - <dump)" = "$expected" ] || fail "the output of '$tool' reads differently"
done
socat -u -b 9 -x -v OPEN:raw /dev/null 2>dump
expect_equal "$(frames dump)" "$expected"

# A pipe is decoded as it arrives.
mkfifo pipe
for sample in raw dump "$ROOT/captures/healthy.pcap"; do
    hartcheck decode - <pipe >live 2>&1 &
    exec 3>pipe
    cat "$sample" >&3
    wait_for has_lines live 'Read Primary Variable' 2
    exec 3>&-
    wait $!
done

head -c -30 "$ROOT/captures/healthy.pcap" >cut.pcap
expect_exit 0 hartcheck decode cut.pcap
expect_text out "Read Primary Variable"
expect_text err "cut.pcap: it is cut short inside packet"
expect_exit 2 hartcheck decode "$BUILD/hartcheck"
expect_text err "it looks like a program"
expect_exit 2 hartcheck decode .
expect_text err "directory"
