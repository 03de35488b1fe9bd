-- Checks which commands count as a change of configuration.
local writes = require "writes"

local counter = {}

counter.SPEC = "HCF_SPEC-151 addendum, annex; HCF_SPEC-99 7.4.3"

local function count(dut, identity)
  return dut.revision >= 6 and identity:u16(14) or nil
end

---@class Mark
---@field count integer? the change counter; a HART 5 device has none
---@field is_clear boolean whether Configuration Changed is clear

---Notes the change counter, and clears Configuration Changed if the device and the access level allow it.
---@param dut table
---@return Mark
function counter.mark(dut)
  local identity = dut:read(0)
  local mark = { count = count(dut, identity), is_clear = not identity:has_status "configuration_changed" }
  if not mark.is_clear and dut:allows(catalogue.get(38).effect) and dut:supports(38) ~= false then
    mark.is_clear = dut:send(38, dut.revision >= 7 and identity:slice(14, 2) or nil).ok
  end
  return mark
end

---Checks that exactly one change was counted since the mark.
---@param dut table
---@param mark Mark
---@param judge function? by default a "must" from HART 6 on
function counter.check_moved(dut, mark, judge)
  judge = judge or writes.must_from(dut, 6)
  local identity = dut:read(0)
  judge(identity, "command 0 after the change", counter.SPEC):has_status "configuration_changed"
  if mark.count then
    judge(count(dut, identity), "the configuration change counter", counter.SPEC):equals((mark.count + 1) & 0xFFFF)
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

---@class CountedAction
---@field needs table for `writes.needs`; the first command is the one under test
---@field prepare (fun(dut: table): string?)? sets the scene, and returns the request
---@field excused integer[]? as in `writes.send`
---@field judge (fun(dut: table): function)? picks `check` or `should`

local function declare(id, title, action, verify)
  test(id:format(action.needs[1])) {
    title = title:format(action.needs[1]),
    spec = counter.SPEC,
    needs = writes.needs(action.needs),
    run = function(dut)
      local request = action.prepare and action.prepare(dut)
      local mark = counter.mark(dut)
      writes.send(dut, action.needs[1], request, action.excused)
      verify(dut, mark, action.judge and action.judge(dut))
    end,
  }
end

---Declares the test that a common practice command counts as one change.
---@param action CountedAction
function counter.test_counted(action)
  declare("common-practice.cmd%d.counter", "Command %d counts as one change of configuration", action,
    counter.check_moved)
end

---Declares the test that a common practice command does not count as a change.
---@param action CountedAction
function counter.test_not_counted(action)
  declare("common-practice.cmd%d.not-counted", "Command %d does not count as a change of configuration", action,
    counter.check_still)
end

return counter
