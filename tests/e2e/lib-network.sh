# Starts the test again in a network namespace of its own, so that it sees and reaches nothing else.
if [ -z "${IN_OWN_NETWORK:-}" ]; then
    if ! reason=$(unshare --map-root-user --net ip link set lo up 2>&1); then
        echo "SKIPPED: no right to make a network namespace: $reason"
        exit 77
    fi
    IN_OWN_NETWORK=1 exec unshare --map-root-user --net bash "$0"
fi
source "$(dirname "${BASH_SOURCE[0]}")/lib-sniff.sh"
ip link set lo up
