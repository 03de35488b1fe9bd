-- Options of `dut:send` for the two masters.
local masters = {}

masters.OTHER = { master = "other" }

---@param dut table
---@return table? options for the other master, or nil (the run's own) on a link that has only one
function masters.other_if_possible(dut)
  return dut.link.both_masters and masters.OTHER or nil
end

---Runs a step as the run's own master and, if the link can, as the other one.
---@param dut table
---@param run fun(options: table)
function masters.each(dut, run)
  for _, master in ipairs { "primary", "secondary" } do
    if dut.link.both_masters or master == dut.master then
      step(master .. " master", function() run { master = master } end)
    end
  end
end

return masters
