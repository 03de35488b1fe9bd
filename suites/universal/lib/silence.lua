local silence = {}

local BRIEF_SECONDS = 0.05

---Sends a request that should get no answer: once, and without the long wait that HART-IP allows an answer.
---@param dut table
---@param command integer
---@param request string?
---@param options table? of `dut:send`; only `address` and `timeout` are used
---@return table reply
function silence.try(dut, command, request, options)
  options = options or {}
  return dut:exchange(command, request, { may_be_silent = true, address = options.address, timeout = options.timeout })
end

---For a long row of such requests: a HART-IP server that answers at once has no loop behind it to wait for.
---@param dut table
---@return table options for `silence.check`
function silence.briefly(dut)
  local is_quick = dut.link.hart_ip and dut:read(0).response_time < BRIEF_SECONDS / 5
  return { timeout = is_quick and BRIEF_SECONDS or nil }
end

---Checks that a request gets no answer. A HART-IP server may say so with a communication error of its own.
---@param dut table
---@param what string
---@param command integer
---@param request string?
---@param options table? as for `silence.try`
function silence.check(dut, what, command, request, options)
  local reply = silence.try(dut, command, request, options)
  if dut.link.hart_ip and reply.communication_error then
    check(reply, what):has_communication_error()
  else
    check(reply, what):is_silent()
  end
end

return silence
