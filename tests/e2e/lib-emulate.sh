# Talks to a served emulator in raw bytes, with none of hartcheck's own client code.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

INITIATE='01 00 00 00 00 01 00 0d 01 00 00 75 30'
INITIATED='01 01 00 00 00 01 00 0d 01 00 00 75 30'
KEEP_ALIVE='01 00 02 00 00 09 00 08'
KEPT_ALIVE='01 01 02 00 00 09 00 08'

# bytes_of HEX: in one write, so that it makes one datagram.
bytes_of() {
    printf '%b' "$(sed -E 's/ *([0-9a-f]{2}) */\\x\1/g' <<<"$1")" >bytes
    cat bytes
}

# connect DESCRIPTOR TARGET
connect() {
    local address=${2#*://}
    local host=${address%:*}
    eval "exec $1<>/dev/${2%%:*}/${host//[][]/}/${address##*:}"
}

# expect_bytes DESCRIPTOR HEX: exactly these come next.
expect_bytes() {
    local count
    count=$(wc -w <<<"$2")
    expect_equal "$(timeout 10 dd bs="$count" count=1 iflag=fullblock status=none <&"$1" |
        od -An -v -tx1 | xargs)" "$2"
}

# exchange DESCRIPTOR REQUEST ANSWER
exchange() {
    bytes_of "$2" >&"$1"
    expect_bytes "$1" "$3"
}
