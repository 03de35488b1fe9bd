-- Finds the commands that a device delays, and follows a delayed response one exchange at a time.
local refusals = require "refusals"
local requests = require "requests"
local sub_devices = require "sub_devices"
local trims = require "trims"

local delayed = {}

delayed.BUSY, delayed.INITIATED, delayed.RUNNING, delayed.DEAD, delayed.CONFLICT = 32, 33, 34, 35, 36

-- The specification sets no limit. A trim is the slowest thing that is delayed, and takes seconds.
local LONGEST_SECONDS = 30
local POLL_SECONDS = 0.05
-- A device may be Busy for reasons of its own before it takes a request on.
local MOST_BUSY, MOST_UNANSWERED = 40, 3

---@class Job
---@field command integer
---@field request string
---@field options table? of `dut:exchange`
---@field check_result fun(reply: table) checks the final answer
---@field check_done fun()? checks that the work has been done, as long as no other job has followed

local function long_tag(dut, variant)
  local tag = bytes.latin1("delayed-response-" .. variant, 32)
  return {
    command = 22,
    request = tag,
    check_result = function(reply) check(reply, "the result"):succeeds():has_data(tag) end,
    check_done = function() check(dut:send(20), "the long tag afterwards"):has_data(tag) end,
  }
end

local function trim(dut, variant)
  local possible = trims.possible(dut, variant * 1e-4, 1)[1]
  local request = possible and trims.request(possible.point, possible.value)
  return request and {
    command = 82,
    request = request,
    check_result = function(reply)
      if not reply.ok then
        check(reply, "the result"):has_code(table.unpack(trims.EXCUSED))
        return
      end
      check(reply, "the result"):starts_with(request:sub(1, 3))
        :has { value = near(possible.value, 0.005 * possible.point.span) }
    end,
  }
end

---@param device SubDevice
---@param command integer a read
---@return Job job that sends the read to the sub-device
function delayed.forwarding(device, command)
  return {
    command = 77,
    request = sub_devices.request(device, command),
    check_result = function(reply)
      if check(reply, "the result"):succeeds().ok then
        local answer = sub_devices.unpack(reply.data)
        check({ answer.address, answer.command }, "the address and command in the result")
          :equals { device.address, command }
      end
    end,
  }
end

local function forwarded(dut, variant)
  local device = sub_devices.list(dut)[1]
  return device and delayed.forwarding(device, ({ 16, 1, 13 })[variant])
end

local function harmless(command)
  return function(dut, variant)
    local request = variant == 1 and requests.harmless(dut, command)
    -- A request that the device may have a reason to refuse is tried first.
    if not request or requests.form(command).excused and not dut:send(command, request).ok then
      return nil
    end
    return {
      command = command,
      request = request,
      check_result = function(reply) check(reply, "the result"):succeeds() end,
    }
  end
end

-- Each makes a job for a command. Different variants have different data; nil if there is no such job.
local MAKERS = { [22] = long_tag, [77] = forwarded, [82] = trim }

---@param dut table
---@param command integer
---@param variant integer 1 to 3
---@param options table? of `dut:exchange`
---@return Job? job
function delayed.job(dut, command, variant, options)
  local job = (MAKERS[command] or harmless(command))(dut, variant)
  if job then
    job.options = options
  end
  return job
end

---@param dut table
---@param entry table of the catalogue
---@return boolean whether the device has the command, and the run may send it
function delayed.can_send(dut, entry)
  return dut.revision >= entry.since and dut:allows(entry.effect) and dut:supports(entry.number) or false
end

---Sends the request once, or again if it is lost or the device is Busy.
---@param dut table
---@param job Job
---@return table reply, integer tries
function delayed.ask(dut, job)
  local tries = 0
  while true do
    local reply = dut:exchange(job.command, job.request, job.options)
    tries = tries + 1
    if reply.code and reply.code ~= delayed.BUSY or tries >= (reply.code and MOST_BUSY or MOST_UNANSWERED) then
      return reply, tries
    end
    dut:wait(POLL_SECONDS)
  end
end

---Repeats the request of a delayed response until its result comes.
---@param dut table
---@param job Job
---@return table result
function delayed.finish(dut, job)
  local started = dut:now()
  while true do
    local reply, tries = delayed.ask(dut, job)
    if tries > MOST_UNANSWERED then
      warn("the request that holds the buffer is answered Busy again and again, and not Running", "HCF_SPEC-99 10.6")
    end
    if reply.code ~= delayed.RUNNING then
      expect(reply, "a repeat of the request"):answers()
      for _, code in ipairs { delayed.BUSY, delayed.INITIATED, delayed.CONFLICT } do
        expect(reply.code, "the response code for a repeat of the request"):differs_from(code)
      end
      return reply
    elseif dut:now() - started > LONGEST_SECONDS then
      fail(("command %d is still running after %d s"):format(job.command, LONGEST_SECONDS), "HCF_SPEC-99 10.6.1")
    end
    dut:wait(math.max(POLL_SECONDS, (dut:now() - started) / 4))
  end
end

---Sees a delayed response through, and checks its result.
---@param dut table
---@param job Job
function delayed.complete(dut, job)
  job.check_result(delayed.finish(dut, job))
end

---Sends a request that may or may not be delayed.
---@param dut table
---@param job Job
---@return table result
---@return number? seconds that it took at most, if it was delayed
function delayed.run(dut, job)
  local started = dut:now()
  local reply = delayed.ask(dut, job)
  expect(reply, "a new request"):answers()
  expect(reply.code, "the response code for a new request"):differs_from(delayed.RUNNING)
  expect(reply.code, "the response code for a new request, with nothing pending,"):differs_from(delayed.CONFLICT)
  if reply.code ~= delayed.INITIATED then
    return reply
  end
  reply = delayed.finish(dut, job)
  return reply, dut:now() - started
end

-- Those that have two different requests come first, and the least harmful of them before the others.
local LIKELIEST = { 77, 22, 82, 83, 513 }

---@return table[] entries of the commands that may be delayed, those most likely to be first
function delayed.candidates()
  local entries, is_listed = {}, {}
  for i, command in ipairs(LIKELIEST) do
    entries[i], is_listed[command] = catalogue.get(command), true
  end
  for _, entry in ipairs(requests.commands()) do
    entries[#entries + 1] = entry.codes[delayed.INITIATED] and not is_listed[entry.number] and entry or nil
  end
  return entries
end

-- A second command is of use only if it has jobs of its own.
local function find_delayed(dut)
  local found = {}
  for _, entry in ipairs(delayed.candidates()) do
    local has_variants = MAKERS[entry.number] ~= nil
    if (#found == 0 or #found == 1 and has_variants) and delayed.can_send(dut, entry) then
      local job = delayed.job(dut, entry.number, has_variants and 3 or 1)
      local seconds = job and select(2, delayed.run(dut, job))
      found[#found + 1] = seconds and { command = entry.number, seconds = seconds } or nil
    end
  end
  return found
end

---Finds out by trying which commands the device delays. It skips if there are none.
---@param dut table
---@return { command: integer, seconds: number }[] delays up to two, with the time that each took at most
function delayed.commands(dut)
  local found = dut:fact("delayed commands", function()
    local list = {}
    step("looking for a delayed command", function() list = find_delayed(dut) end)
    return list
  end)
  if #found == 0 then
    skip(dut:allows "calibrate" and "the device delayed none of the commands that it may delay"
      or "the device delayed none of the commands that this access level allows")
  end
  return found
end

---Starts a delayed response.
---@param dut table
---@param variant integer
---@param options table? of `dut:exchange`
---@return Job job
---@return number seconds after which its work should be done
---@return integer tries that it took
function delayed.start(dut, variant, options)
  local delay = delayed.commands(dut)[1]
  local job = delayed.job(dut, delay.command, variant, options) or skip "there is no second request for the command"
  local reply, tries = delayed.ask(dut, job)
  if reply.ok then
    skip(("this time the device did not delay command %d"):format(job.command))
  end
  refusals.skip_if_excused(dut, reply, job.command == 82 and trims.EXCUSED or nil)
  expect(reply, "a new request"):has_code(delayed.INITIATED)
  return job, delay.seconds, tries
end

return delayed
