#!/bin/bash
# HART-IP version 2 with OpenSSL's own server as the other side.
source "$(dirname "$0")/lib.sh"
command -v openssl >/dev/null || skip "the openssl program is not installed"

key=00112233445566778899aabbccddeeff
echo "bench-client:$key" >keys

# start_server SCHEME S_SERVER_OPTION...: sets TARGET. What is written to descriptor 3 is sent.
start_server() {
    local scheme=$1
    shift
    rm -f input server.log relay.log
    mkfifo input
    exec 3<>input
    openssl s_server -accept 127.0.0.1:0 -naccept 1 "$@" <input >server.log 2>&1 &
    wait_for grep -q '^ACCEPT' server.log
    initiate_relay "$scheme://$(awk '/^ACCEPT/ { print $2; exit }' server.log)" >relay.log &
    wait_for test -s relay.log
    TARGET=$scheme://127.0.0.1:$(cat relay.log)
}

server_got_request() {
    od -An -v -tx1 server.log | tr -d ' \n' | grep -q 020003000002000d0280000082
}

exchanges_with() {
    start_server "$@" -nocert -psk $key -psk_identity bench-client
    hartcheck send "$TARGET" 0 --to poll --key-file keys --timeout 10 --format jsonl >out &
    local client=$!
    wait_for server_got_request
    printf '\x02\x01\x03\x00\x00\x02\x00\x0f\x06\x80\x00\x02\x10\x00\x94' >&3
    wait $client || fail "no exchange with s_server $*"
    expect_json -s out 'last.response_code == 16'
}

for suite in PSK-AES128-GCM-SHA256 PSK-AES128-CBC-SHA256 PSK-AES128-CCM; do
    exchanges_with tcp -tls1_2 -cipher $suite
    expect_text server.log "CIPHER is $suite"
done
exchanges_with tcp -tls1_3
expect_text server.log "CIPHER is TLS_AES_128_GCM_SHA256"
exchanges_with udp -dtls1_2 -cipher PSK-AES128-GCM-SHA256

is_refused_by() {
    start_server "$@"
    expect_exit 3 hartcheck send "$TARGET" 0 --to poll --key-file keys --record sent.log
    expect_text err "no secure session"
    expect_no_text err $key
    expect_exit 0 hartcheck decode sent.log --format jsonl
    expect_json -s out 'all(.command == null)'
}

is_refused_by tcp -nocert -psk ff$key -psk_identity bench-client
# A server that shows a certificate has not shown that it has the key.
openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test \
    -keyout server.pem -out server.pem 2>/dev/null
is_refused_by tcp -tls1_3 -cert server.pem
