test "state.before" {
  run = function(dut) expect(dut:fact("state", require("state").read).modes):equals "fixed false, burst false" end,
}
