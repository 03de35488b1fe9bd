# The emulator and the decoder were written apart. Here each profile answers every command, and the
# recording must break no rule and read cleanly in Wireshark.
source "$(dirname "$0")/lib.sh"

cat >every.lua <<'LUA'
local requests = require "requests"

for _, entry in ipairs(requests.commands()) do
  test("every.cmd" .. entry.number) {
    title = entry.name,
    spec = entry.spec,
    needs = { revision = entry.since, level = "calibrate" },
    run = function(dut)
      local data = requests.harmless(dut, entry.number)
      if data and dut:supports(entry.number) ~= false then requests.prepare(dut, entry.number, 0) end
      expect(dut:send(entry.number, data, { may_be_silent = true })):answers()
      dut:await()
    end,
  }
end
LUA

for profile in hart5 hart6 hart7 cmsh iosystem; do
    expect_exit 0 hartcheck test "emu:$profile" --suite every.lua --record "$profile.pcap" --json "$profile.json"
    expect_exit 0 hartcheck analyze "$profile.pcap" --json findings.json
    # The manual's own departures from the standard are in commands 14 and 15.
    expect_json findings.json "[.findings[] | select(.severity != \"note\" and .subject != \"host\")
        | select(\"$profile\" != \"cmsh\" or (.command != 14 and .command != 15))] == []"
done

# hart7 has carried out all of HCF_SPEC-151 but the I/O system commands and block transfer.
hartcheck decode hart7.pcap --format jsonl >hart7.jsonl
expect_json -s hart7.jsonl '[range(33; 120), 512, 513, 520, 521] - [73, 74, 75, 77, range(84; 89), 94, 100, 101, 102, 111, 112]
    - map(select(.direction == "response" and (.response_code == 0 or .data > "")).command) == []'

command -v tshark >/dev/null || skip 'tshark is not installed'
start_emulator --listen tcp://127.0.0.1:0 --listen udp://127.0.0.1:0 --record served.pcap
expect_exit 0 hartcheck test "${TARGETS[0]}" --suite every.lua --allow calibrate
expect_exit 0 hartcheck scan "${TARGETS[1]}" --poll 0
stop_emulator
for capture in served.pcap hart5.pcap hart6.pcap cmsh.pcap iosystem.pcap; do
    tshark -n -r $capture -T fields -e hart_ip.pt.command -e _ws.malformed 2>/dev/null >dissected
    [ "$(wc -l <dissected)" -gt 100 ] || fail "tshark found too little in $capture"
    expect_no_text dissected alformed
done
