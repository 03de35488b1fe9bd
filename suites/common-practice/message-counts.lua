local restarts = require "restarts"
local statistics = require "statistics"

test "common-practice.cmd95.counts" {
  title = "Command 95 counts each request and each answer",
  spec = "HCF_SPEC-151 7.63",
  needs = { revision = 7, commands = { 95 } },
  run = function(dut)
    local before = dut:read(95)
    for _ = 1, 3 do
      dut:exchange(0)
    end
    local after = dut:exchange(95)
    expect(after):succeeds()
    statistics.check_rise(before, after, "stx_count", 4)
    statistics.check_rise(before, after, "ack_count", 4)
    if not after.burst_mode and not dut.link.hart_ip then
      check(statistics.rise(before, after, "back_count"), "the rise of back_count out of burst mode"):equals(0)
    else
      check(statistics.rise(before, after, "back_count"), "the rise of back_count"):is_at_most(100)
    end
  end,
}

test "common-practice.cmd95.power-up" {
  title = "The counts of command 95 start from zero at power-up",
  spec = "HCF_SPEC-151 7.63",
  needs = { revision = 7, level = "disrupt", commands = { 95 }, fixture = { "power_cycle" } },
  run = function(dut)
    local FEW = 5
    for _ = dut:read(95).fields.ack_count, 2 * FEW do
      dut:read(0)
    end
    restarts.power(dut)
    local reply = dut:read(95)
    check(reply.fields.stx_count, "stx_count"):is_at_most(FEW)
    check(reply.fields.ack_count, "ack_count"):is_at_most(FEW)
  end,
}
