# What `analyze` finds in other people's recordings, in full. Each finding is explained beside it.
source "$(dirname "$0")/../../tests/e2e/lib.sh"

# finds FILE EXIT [FINDING]...: these are all, as "severity rule command count first-packet".
finds() {
    expect_exit "$2" hartcheck analyze "$SHARED/captures/$1" --json report.json
    expect_equal "$(jq -r '.findings[] | "\(.severity) \(.rule) \(.command) \(.count) \(.packets[0])"' report.json)" \
        "$(printf '%s\n' "${@:3}")"
}

finds message-ids.pcapng 0

# The gateway repeats its device status, 0xd0, where the extended status belongs. Its date is 0/0.
finds gateway.pcap 0 \
    'warning response.reserved-bits 0 2 4' \
    'warning status.malfunction null 1 4' \
    'note response.date 13 2 16'

# Burst frames lack the device type bits. The client sends command 54 without a variable code,
# and hangs up 2 ms after its close.
finds publish.pcapng 1 \
    'error burst.address 9 18 56' \
    'error frame.check-byte 543 1 105' \
    'warning request.byte-count 54 3 28' \
    'note hart-ip.last-close null 1 5181'

# The client uses a wrong address, which the server answers with 0x84: bit 0x04 is reserved
# (HCF_SPEC-99 7.4.1), and it puts the primary's bit on answers to the secondary master. In direct
# PDUs, command 79 gives code 0xFF with data, and 104 gives code 8, which HCF_SPEC-151 7.71 lacks.
# Command 48 succeeds, though the request is all zeros and the device's status is not.
finds commands.pcapng 1 \
    'error response.master-bit null 34 11' \
    'error response.communication-status null 34 11' \
    'error response.error-data 79 1 137' \
    'error response.reserved-code 79 1 137' \
    'error response.code 104 1 141' \
    'warning link.communication-error null 34 11' \
    'warning response.comparison 48 1 85' \
    'note host.no-retry null 33 16' \
    'note response.date 13 1 73' \
    'note response.date 18 1 127'

# Frames of two projects, so two devices answer at polling address 0.
finds serial.txt 0 \
    'warning history.shared-address 0 1 6' \
    'warning link.communication-error null 1 9'
