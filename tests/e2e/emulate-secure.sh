# HART-IP version 2 in `emulate`, with `openssl s_client` and with hartcheck as the client.
source "$(dirname "$0")/lib-emulate.sh"
command -v openssl >/dev/null || skip 'openssl is not installed'

KEY=00112233445566778899aabbccddeeff
INITIATE="02 ${INITIATE#01 }"
INITIATED="02 ${INITIATED#01 }"
READ_LOOP='02 00 04 00 00 02 00 0d 00 00 00 07 00'
LOOP_READ='02 01 04 00 00 02 00 10 00 00 00 07 03 00 00 01'

umask 077
printf 'someone-else:%s\nlab-bench:%s\n' "${KEY//0/9}" $KEY >keys
start_emulator --key-file keys --listen tcp://127.0.0.1:0 --listen udp://127.0.0.1:0 2>server.err
tcp=${TARGETS[0]}
udp=${TARGETS[1]}

# The device's own cold start is not what this is about.
echo "lab-bench:$KEY" >key
for target in "$tcp" "$udp"; do
    hartcheck scan "$target" --poll 0 --key-file key --format jsonl >found.jsonl
    expect_json found.jsonl '.tag == "PT-701"'
done

# talk_through_openssl TARGET OPTION...
talk_through_openssl() {
    rm -f to from
    mkfifo to from
    openssl s_client -quiet -connect "${1#*://}" -psk_identity lab-bench -psk $KEY "${@:2}" \
        <to >from 2>openssl.err &
    exec 3>to 4<from
    bytes_of "$INITIATE" >&3
    expect_bytes 4 "$INITIATED"
    bytes_of "$READ_LOOP" >&3
    expect_bytes 4 "$LOOP_READ"
    kill $!
    exec 3>&- 4<&-
}

for suite in PSK-AES128-GCM-SHA256 PSK-AES128-CBC-SHA256 PSK-AES128-CCM; do
    talk_through_openssl "$tcp" -tls1_2 -cipher $suite
done
talk_through_openssl "$tcp" -tls1_3
talk_through_openssl "$udp" -dtls1_2 -cipher PSK-AES128-GCM-SHA256

# A wrong key, version 1, and clear text after the initiate all get nothing.
echo "lab-bench:${KEY//1/7}" >wrong-key
expect_exit 3 hartcheck scan "$tcp" --poll 0 --key-file wrong-key
expect_exit 3 hartcheck scan "$tcp" --poll 0
expect_exit 3 hartcheck scan "$udp" --poll 0
connect 3 "$tcp"
exchange 3 "$INITIATE $READ_LOOP" "$INITIATED"
timeout 10 cat <&3 | od -An -v -tx1 >rest
expect_no_text rest '02 01 04'

# On UDP a repeated initiate is answered again, but nothing else in clear.
connect 3 "$udp"
exchange 3 "$INITIATE" "$INITIATED"
bytes_of "$READ_LOOP" >&3
exchange 3 "$INITIATE" "$INITIATED"

stop_emulator
expect_text server.err 'a client was dropped'
expect_no_text server.err $KEY
