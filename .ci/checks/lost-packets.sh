# A HART-IP capture of the honest emulator has no error, whichever packets editcap takes out of it.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

start_emulator --listen udp://127.0.0.1:0 --listen tcp://127.0.0.1:0
for target in "${TARGETS[@]}"; do
    expect_exit 0 hartcheck test "$target" --allow calibrate --record whole.pcap \
        --suite universal --suite truncation --suite response-codes --suite delayed-response
    expect_exit 0 hartcheck analyze whole.pcap
    count=$(capinfos -TrcM whole.pcap | cut -f 2)
    for seed in 1 2 3 4 5 6; do
        mapfile -t lost < <(awk -v seed="$seed" -v count="$count" 'BEGIN {
            srand(seed)
            for (i = 0; i < 80 * seed; i++) { at = 1 + int(rand() * count); print at "-" at + int(rand() * seed) }
        }')
        editcap whole.pcap lossy.pcap "${lost[@]}"
        expect_exit 0 hartcheck analyze lossy.pcap
    done
    rm whole.pcap
done
