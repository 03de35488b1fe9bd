-- Checks which commands count as a change of configuration.
local writes = require "writes"

local counter = {}

counter.SPEC = "HCF_SPEC-151 addendum, annex; HCF_SPEC-99 7.4.3"

-- The carry into the high byte comes once in 256 changes. That is too many to spend on a device's memory, but the
-- tests of a run make more between them, so each reading is held against the one before it, whichever test took that.
local function follow(dut, now)
  local seen = dut:fact("change counter", function() return { last = dut.identity:u16(14) } end)
  local last = seen.last
  seen.last = now
  if (now - last) & 0xFFFF >= 0x8000 then
    check(false, ("the change counter never goes back, as it did from %d to %d in this run"):format(last, now),
      "HCF_SPEC-127 6.1"):is_true()
  end
  return now
end

local function count(dut, identity)
  return dut.revision >= 6 and follow(dut, identity:u16(14)) or nil
end

---@class Mark
---@field count integer? the change counter; a HART 5 device has none
---@field is_clear boolean whether Configuration Changed is clear

---Notes the change counter, and clears Configuration Changed if the device and the access level allow it.
---@param dut table
---@return Mark
function counter.mark(dut)
  -- From HART 7 on, an empty command 38 does both in one exchange.
  local cleared = dut.revision >= 7 and dut:allows(catalogue.get(38).effect) and dut:send(38)
  if cleared and cleared.code == 0 and #cleared.data == 2 and not cleared:has_status "configuration_changed" then
    return { count = follow(dut, cleared:u16(0)), is_clear = true }
  end
  local identity = dut:read(0)
  local mark = { count = count(dut, identity), is_clear = not identity:has_status "configuration_changed" }
  if not mark.is_clear and dut:allows(catalogue.get(38).effect) and dut:supports(38) ~= false then
    mark.is_clear = dut:send(38, dut.revision >= 7 and identity:slice(14, 2) or nil).ok
  end
  return mark
end

---Checks that the changes since the mark have been counted.
---@param dut table
---@param mark Mark
---@param judge function? by default a "must" from HART 6 on
---@param least integer? how many there were; 1 by default
---@param most integer? if the device is free to count further writes that changed nothing
function counter.check_moved(dut, mark, judge, least, most)
  judge = judge or writes.must_from(dut, 6)
  local identity = dut:read(0)
  judge(identity, "command 0 after the change", counter.SPEC):has_status "configuration_changed"
  if mark.count then
    judge((count(dut, identity) - mark.count) & 0xFFFF, "the rise of the configuration change counter", counter.SPEC)
      :is_between(least or 1, most or least or 1)
  end
end

---Checks that no change was counted since the mark.
---@param dut table
---@param mark Mark
---@param judge function? by default a "must" from HART 7 on
function counter.check_still(dut, mark, judge)
  judge = judge or writes.must_from(dut, 7)
  local identity = dut:read(0)
  if mark.is_clear then
    judge(identity, "command 0 afterwards", counter.SPEC):lacks_status "configuration_changed"
  end
  if mark.count then
    judge(count(dut, identity), "the configuration change counter", counter.SPEC):equals(mark.count)
  end
end

return counter
