test "state.after" {
  run = function(dut)
    local now = require("state").read(dut)
    for name, value in pairs(dut:fact("state", error)) do check(now[name], name):equals(value) end
  end,
}
