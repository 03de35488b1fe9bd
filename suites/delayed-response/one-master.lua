local burst = require "burst"
local counter = require "counter"
local delayed = require "delayed"
local live = require "live"
local masters = require "masters"
local refusals = require "refusals"
local requests = require "requests"
local sub_devices = require "sub_devices"
local writes = require "writes"

local NEEDS = { revision = 6 }
-- One mechanism serves all commands, so a few stand for the rest.
local MOST_FOLLOWED = 4
local ALL_BUT_RUNNING_FLUSHED = 8
local FEWEST_BUSY_REPEATS, MOST_BUSY_REPEATS = 3, 100

local function check_sequence(dut, entry, job)
  local mark = entry.number == 22 and counter.mark(dut)
  local result, seconds = delayed.run(dut, job)
  if not seconds then
    return false
  end
  if not sub_devices.is_bridge(dut) then
    expect(result.code, "the result from a device that is no bridge"):differs_from(delayed.DEAD)
  end
  refusals.skip_if_excused(dut, result)
  job.check_result(result)
  if job.check_done then
    job.check_done()
  end
  if mark then
    counter.check_moved(dut, mark)
  end
  return true
end

test "delayed-response.sequence" {
  title = "A delayed command is answered Initiated, then Running, then with its result",
  spec = "HCF_SPEC-99 10.6.1",
  needs = NEEDS,
  run = function(dut)
    local count = 0
    for _, entry in ipairs(delayed.candidates()) do
      if count < MOST_FOLLOWED and delayed.can_send(dut, entry) then
        step("command " .. entry.number, function()
          local job = delayed.job(dut, entry.number, 1)
          count = count + (job and check_sequence(dut, entry, job) and 1 or 0)
        end)
      end
    end
    if count == 0 then
      skip "the device delayed none of the commands that were tried at this access level"
    end
  end,
}

-- A device may be Busy now and then for reasons of its own, but not for all of the time that it works.
local function is_busy_in_place_of_running(dut)
  local job, _, tries = delayed.start(dut, 1)
  local reply, busy = dut:exchange(job.command, job.request), 0
  while reply.code == delayed.BUSY and busy < MOST_BUSY_REPEATS do
    reply, busy = dut:exchange(job.command, job.request), busy + 1
  end
  if not reply.code or reply.code >= delayed.BUSY and reply.code <= delayed.RUNNING then
    delayed.complete(dut, job)
  end
  return tries == 1 and busy >= FEWEST_BUSY_REPEATS and reply.code ~= delayed.RUNNING
end

test "delayed-response.running" {
  title = "While the work goes on, a repeat of the request is answered Running and not Busy",
  spec = "HCF_SPEC-99 10.6, table 15",
  needs = NEEDS,
  run = function(dut)
    local says_running = live.settles(function() return not is_busy_in_place_of_running(dut) end)
    check(says_running, "the request that holds the buffer is answered Running, and not Busy"):is_true()
  end,
}

test "delayed-response.result-given-once" {
  title = "Once its result has been fetched, the same request is a new one",
  spec = "HCF_SPEC-99 10.6.1",
  needs = NEEDS,
  run = function(dut)
    local job = delayed.start(dut, 1)
    delayed.complete(dut, job)
    local result, seconds = delayed.run(dut, job)
    job.check_result(result)
    -- A device may see that there is nothing to do, but it must not hand out the old result for ever.
    local other = not seconds and delayed.job(dut, job.command, 2)
    should(seconds ~= nil, "the same request is delayed again"):is_true()
    if other then
      other.check_result((delayed.run(dut, other)))
    end
  end,
}

test "delayed-response.identity-meanwhile" {
  title = "Identity commands are answered while a delayed response runs",
  spec = "HCF_SPEC-99 10.6 rule 4",
  needs = NEEDS,
  run = function(dut)
    local tag, long_tag = requests.usual(dut, 11), requests.usual(dut, 21)
    local job = delayed.start(dut, 1)
    check(dut:send(0)):has_code(0):starts_with(dut.identity:slice(0, 12))
    check(dut:send(11, tag)):has_code(0):starts_with(dut.identity:slice(0, 12))
    -- The work that is under way may be a new long tag.
    local by_long_tag = dut:send(21, long_tag, { may_be_silent = job.command == 22 })
    if not by_long_tag.silent then
      check(by_long_tag):has_code(0)
    end
    if dut.link.both_masters then
      check(dut:send(0, nil, masters.OTHER), "for the other master"):has_code(0)
    end
    delayed.complete(dut, job)
  end,
}

test "delayed-response.reads-meanwhile" {
  title = "Reads are answered while a delayed response runs",
  spec = "HCF_SPEC-99 10.6 rule 4",
  needs = NEEDS,
  run = function(dut)
    local job = delayed.start(dut, 1)
    for _, command in ipairs { 1, 2, 7 } do
      should(dut:exchange(command)):succeeds()
    end
    delayed.complete(dut, job)
  end,
}

-- The second job may be turned away, be given a buffer of its own, or be done at once. Each gets its own result.
local function check_both(dut, first, second)
  local reply = dut:exchange(second.command, second.request, second.options)
  expect(reply.code, "the response code for a different request"):differs_from(delayed.RUNNING)
  delayed.complete(dut, first)
  if reply.code == delayed.INITIATED then
    reply = delayed.finish(dut, second)
  elseif reply.code == delayed.BUSY or reply.code == delayed.CONFLICT then
    if first.check_done then
      first.check_done()
    end
    reply = delayed.run(dut, second)
  end
  second.check_result(reply)
end

test "delayed-response.other-data" {
  title = "The same command with other data is not taken for a repeat",
  spec = "HCF_SPEC-99 10.6 rule 5",
  needs = NEEDS,
  run = function(dut)
    local second = delayed.job(dut, delayed.commands(dut)[1].command, 2)
    if not second then
      skip "there is no second request for the command that the device delays"
    end
    check_both(dut, delayed.start(dut, 1), second)
  end,
}

test "delayed-response.other-command" {
  title = "Another command that needs a buffer waits its turn, or gets its own",
  spec = "HCF_SPEC-99 10.6 rule 3",
  needs = NEEDS,
  run = function(dut)
    local delay = delayed.commands(dut)[2]
    local second = delay and delayed.job(dut, delay.command, 1)
    if not second then
      skip "the device delays only one of the commands that were tried"
    end
    check_both(dut, delayed.start(dut, 1), second)
  end,
}

test "delayed-response.cmd106.flush" {
  title = "Command 106 drops a delayed response, or says that it has to run on",
  spec = "HCF_SPEC-151 7.73",
  needs = { revision = 6, level = "write" },
  run = function(dut)
    -- A bridge has buffers to spare, so there only the same request shows that one was freed.
    local other = not sub_devices.is_bridge(dut) and delayed.job(dut, delayed.commands(dut)[1].command, 2)
    local job = delayed.start(dut, 1)
    local reply = dut:send(106)
    expect(reply, "on a device that delays answers"):succeeds()
    if reply.code == ALL_BUT_RUNNING_FLUSHED then
      delayed.complete(dut, job)
      return
    end
    local next_job = other or job
    local result, seconds = delayed.run(dut, next_job)
    next_job.check_result(result)
    -- An immediate answer may be the old result, or a device that finds the work done.
    should(seconds ~= nil, "the next request starts a delayed response of its own"):is_true()
  end,
}

test "delayed-response.cmd106.idle" {
  title = "With nothing to flush, command 106 succeeds and changes nothing",
  spec = "HCF_SPEC-151 7.73",
  needs = writes.needs { 106 },
  run = function(dut)
    local mark = counter.mark(dut)
    check(writes.send(dut, 106)):has_code(0)
    counter.check_still(dut, mark)
  end,
}

local function check_not_delayed(dut, command, request)
  local job = { command = command, request = request }
  local code = delayed.ask(dut, job).code
  if not check(code == nil or code < delayed.INITIATED or code > delayed.CONFLICT,
    ("command %d is answered without a delayed response code, and not with %s"):format(command, code)):is_true().ok then
    dut:send(command, request)
  end
end

-- The rulebook refuses these codes in every exchange of every test. These are the commands that are most often slow.
local function test_never_delayed(id, title, level, commands)
  test(id) {
    title = title,
    spec = "HCF_SPEC-99 10.6 rule 1",
    needs = { level = level },
    run = function(dut)
      if sub_devices.is_bridge(dut) then
        skip "a bridge may delay any command"
      end
      for _, command in ipairs(commands) do
        if delayed.can_send(dut, catalogue.get(command)) then
          step("command " .. command, function() check_not_delayed(dut, command, (requests.usual(dut, command))) end)
        end
      end
    end,
  }
end

test_never_delayed("delayed-response.reads-not-delayed", "A read whose table lacks the codes is not delayed", "read",
  { 0, 1, 2, 3, 7, 8, 9, 12, 13, 14, 15, 16, 20, 48 })
test_never_delayed("delayed-response.only-where-listed", "A write whose table lacks the codes is not delayed", "write",
  { 17, 18, 19, 34, 35, 44 })

test "delayed-response.cmd109.not-delayed" {
  title = "Turning burst mode off, or on for the wire, is not delayed",
  spec = "HCF_SPEC-151 7.76",
  needs = writes.needs { 109, revision = 7 },
  run = function(dut)
    for _, control in ipairs { burst.ON_TOKEN_PASSING, burst.OFF } do
      check_not_delayed(dut, 109, bytes { control, 0 })
    end
  end,
}
