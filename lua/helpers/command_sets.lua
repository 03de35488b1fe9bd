-- Checks that commands which belong together are all there.
local command_sets = {}

---@param dut table
---@param commands integer[]
---@return integer? command the first of them that the device is known to have
function command_sets.any(dut, commands)
  for _, command in ipairs(commands) do
    if dut.revision >= catalogue.get(command).since and dut:supports(command) then
      return command
    end
  end
end

---Commands that cannot be tried at this access level are passed over.
---@param dut table
---@param judge function `check` or `should`
---@param commands integer[]
---@param reason string what calls for them
---@param spec string?
function command_sets.check_all(dut, judge, commands, reason, spec)
  for _, command in ipairs(commands) do
    local is_there = dut:supports(command)
    if is_there ~= nil then
      judge(is_there, ("with %s, command %d is implemented"):format(reason, command), spec):is_true()
    end
  end
end

return command_sets
