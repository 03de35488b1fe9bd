local counter = require "counter"
local masters = require "masters"

local changes = {}

---Checks that a write counts as one change of configuration, and tells both masters so.
---@param dut table
---@param write fun(): table
---@return table reply of the write
function changes.check_counted(dut, write)
  local has_two_bits = dut.link.both_masters and dut.revision >= 6 and dut:supports(38)
  local mark = counter.mark(dut)
  local request = dut.revision >= 7 and bytes.u16(mark.count) or nil
  local other_is_clear = has_two_bits and dut:send(38, request, masters.OTHER).ok
  local reply = write()
  counter.check_moved(dut, mark)
  if other_is_clear then
    check(dut:send(7, nil, masters.OTHER), "the other master's answer", counter.SPEC):has_status "configuration_changed"
  end
  return reply
end

return changes
