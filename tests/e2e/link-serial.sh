#!/bin/bash
# The serial link on a pseudo-terminal, bare and behind a modem with bad habits.
source "$(dirname "$0")/lib.sh"

expect_exit 3 hartcheck scan "serial:$PWD/absent"
expect_text err "there is no serial port"
touch file
expect_exit 2 hartcheck scan ./file
expect_text err "is not a serial port"

start_emulator --profile hart6 --listen "pty:$PWD/device"
expect_exit 3 hartcheck scan ./device --rts
expect_text err "has no RTS line"
expect_exit 3 hartcheck scan ./device --poll 7 --retries 0
expect_text err "nothing answers to polling address 7 on ./device at 1200 bit/s"

modem_stand_in device modem &
wait_for test -e modem
expect_exit 3 hartcheck scan ./device
expect_text err "is busy"

# Our own requests are recorded once, and nothing is lost among the stray bytes.
expect_exit 0 hartcheck send ./modem 1 --repeat 3 --record echo.log
expect_exit 0 hartcheck decode echo.log --format jsonl
expect_json -s out 'map(select(.command == 1).direction) == ([range(3) | "request", "response"])'
expect_exit 0 hartcheck send ./modem 1 --damage check-byte --format jsonl
expect_json -s out 'last.communication_error == 136'

expect_exit 0 hartcheck send ./modem 109 --data 01 --allow disrupt
expect_exit 0 hartcheck send ./modem 2 --repeat 3 --record burst.log
expect_exit 0 hartcheck decode burst.log --format jsonl
expect_json -s out 'map(select(.direction == "burst")) | length >= 3'
expect_exit 0 hartcheck send ./modem 109 --data 00 --allow disrupt

hartcheck send ./modem 1 --interval 0.1 >series 2>err &
series=$!
wait_for has_lines series response 1
stop_emulator
status=0
wait $series || status=$?
expect_equal $status 3
expect_text err "lost the serial port ./modem"
