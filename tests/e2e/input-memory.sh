source "$(dirname "$0")/lib.sh"

(ulimit -v 262144 && hartcheck --version) >/dev/null 2>&1 ||
    skip "this build needs more than a 256 MiB address space to start, as sanitizers do"
ulimit -v 262144

# peak KIND MESSAGES SESSIONS: the whole MiB that decoding them from a pipe takes.
peak() {
    generate_traffic "$1" "$2" 100 "$3" | measure hartcheck decode - | cut -d' ' -f3 | cut -d. -f1
}
for traffic in 'udp 1' 'tcp 1000' 'serial 1'; do
    small=$(peak "${traffic% *}" 20000 "${traffic#* }")
    large=$(peak "${traffic% *}" 200000 "${traffic#* }")
    [ "$large" -le $((small + 1)) ] && [ "$large" -lt 32 ] || fail "$traffic: $small MiB grew to $large MiB"
done

# More than the address space, with no end of line and no frame.
for filler in '\0' 'F' ' '; do
    expect_exit 2 hartcheck decode - < <(head -c 300000000 /dev/zero | tr '\0' "$filler")
    expect_text err "no HART traffic"
done
