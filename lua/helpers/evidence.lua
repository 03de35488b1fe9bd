-- The specifications at hand are for HART 6 and 7. What they demand may not have bound an older device.
local evidence = {}

---@param dut table
---@param revision integer the first one for which the requirement is established
---@return function judge `check` from that revision on, and `should` before it
function evidence.since(dut, revision)
  return dut.revision >= revision and check or should
end

return evidence
