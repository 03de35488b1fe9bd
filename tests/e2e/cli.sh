# What every subcommand has in common: help, bad usage, and output that cannot be written.
source "$(dirname "$0")/lib.sh"

for command in test decode analyze sniff scan send replay emulate restore compare list; do
    expect_exit 0 hartcheck "$command" --help
    expect_text out "Usage: hartcheck $command"
    sed -n '/^Examples:/,$p' out >examples
    expect_text examples "hartcheck $command"
    expect_exit 2 hartcheck "$command" --no-such-option
    expect_equal "$(cat err)" \
        "hartcheck: $command has no option --no-such-option (see 'hartcheck $command --help')"
    expect_exit 2 hartcheck "$command"
done

expect_exit 2 hartcheck
expect_exit 2 hartcheck frobnicate
expect_text err "there is no command 'frobnicate'"
expect_exit 2 hartcheck decode x --format yaml
expect_text err "--format takes text|jsonl|csv, not 'yaml'"
expect_exit 2 hartcheck decode x --command
expect_text err "--command needs a value"
expect_exit 2 hartcheck decode missing.pcap
expect_equal "$(wc -l <err)" 1
expect_text err "missing.pcap: No such file or directory"

generate_traffic udp 20000 1 1 >long.pcap
expect_exit 2 sh -c 'hartcheck decode long.pcap >/dev/full'
expect_text err "cannot write to standard output: No space left on device"
expect_exit 2 bash -c 'set -o pipefail; hartcheck decode long.pcap | head -n 1'
expect_text err "cannot write to standard output: Broken pipe"

# A bad report path is found before any work is done, and an input is never overwritten.
expect_exit 2 hartcheck test emu:hart7 --html no/such/report.html
expect_text err "cannot write no/such/report.html: No such file or directory"
expect_equal "$(cat out)" ""
expect_exit 2 hartcheck analyze long.pcap --json ./long.pcap
expect_text err "would overwrite ./long.pcap"
expect_exit 2 hartcheck analyze long.pcap --junit /dev/full
expect_text err "No space left on device"

# Colour is for a terminal, and not even there with NO_COLOR.
on_terminal() {
    TERM=xterm script --quiet --return --command "$*" /dev/null </dev/null
}
escape=$'\033['
on_terminal NO_COLOR= hartcheck decode "$ROOT/captures/healthy.pcap" >coloured
expect_text coloured "$escape"
on_terminal NO_COLOR=1 hartcheck decode "$ROOT/captures/healthy.pcap" >plain
expect_no_text plain "${escape}1m"
hartcheck decode "$ROOT/captures/healthy.pcap" >piped
expect_no_text piped "$escape"
