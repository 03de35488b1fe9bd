-- Sends writes, and tells the refusals that a good device may give from the others.
local refusals = require "refusals"

local writes = {}

local DEVICE_SPECIFIC_ERROR = 6
local RANK = require("hartcheck.dut").LEVELS

---The `needs` of a test that sends these commands: their highest level and their latest revision.
---@param needs table command numbers, and any other keys of `needs`
---@return table needs
function writes.needs(needs)
  local all = { commands = {}, level = "read", revision = 5 }
  for key, value in pairs(needs) do
    if type(key) == "string" then
      all[key] = value
    end
  end
  for i, number in ipairs(needs) do
    local entry = catalogue.get(number)
    all.commands[i] = number
    all.revision = math.max(all.revision, entry.since)
    all.level = RANK[entry.effect] > RANK[all.level] and entry.effect or all.level
  end
  return all
end

---Offers a value that the device is free to refuse with one of the given codes.
---@param dut table
---@param command integer
---@param request string?
---@param refusable integer[]?
---@param options table? of `dut:send`
---@return table? reply nil if it was refused
---@return integer? code of the refusal
function writes.offer(dut, command, request, refusable, options)
  local reply = dut:send(command, request, options)
  if reply.ok then
    return reply
  end
  for _, code in ipairs(refusable or {}) do
    if reply.code == code then
      return nil, code
    end
  end
  refusals.skip_if_excused(dut, reply)
  if reply.code == DEVICE_SPECIFIC_ERROR then
    warn(("command %d refuses a valid request with a device-specific error"):format(command))
    return nil, reply.code
  end
  expect(reply, "a valid request"):succeeds()
end

---Sends a write that the test cannot go on without. It skips if the device has a good reason to refuse.
---@param dut table
---@param command integer
---@param request string?
---@param excused integer[]? codes that are such a reason, besides write protection and a lock
---@param options table? of `dut:send`
---@return table reply
function writes.send(dut, command, request, excused, options)
  local reply, code = writes.offer(dut, command, request, excused, options)
  if not reply then
    local listed = catalogue.get(command).codes[code]
    skip(("as the device is now, command %d gives code %d (%s)"):format(command, code,
      listed and listed.meaning or "no listed meaning"))
  end
  return reply
end

---HCF_SPEC-151 rev 9.1 describes HART 7, so its details bind only from a certain revision on.
---@param dut table
---@param revision integer
---@return function judge `check` from that revision on, and `should` before it
function writes.must_from(dut, revision)
  return dut.revision >= revision and check or should
end

return writes
