local silence = {}

---Sends a request that should get no answer: once, and without the long wait that HART-IP allows an answer.
---@param dut table
---@param command integer
---@param request string?
---@param options table? of `dut:send`; only `address` is used
---@return table reply
function silence.try(dut, command, request, options)
  return dut:send(command, request, { may_be_silent = true, address = options and options.address })
end

return silence
