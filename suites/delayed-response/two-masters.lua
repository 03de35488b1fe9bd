local delayed = require "delayed"
local masters = require "masters"

local NEEDS = { revision = 6, link = { "both_masters" } }
local OTHER = masters.OTHER

local function as_other_master(job)
  return { command = job.command, request = job.request, options = OTHER, check_result = job.check_result }
end

local function is_turned_away(reply)
  return reply.code == delayed.BUSY or reply.code == delayed.CONFLICT
end

-- The other master's first answer while our job is pending.
local function intrude(dut, job)
  local reply = dut:exchange(job.command, job.request, OTHER)
  expect(reply, "the other master's new request"):answers()
  expect(reply.code, "the response code for the other master's new request"):differs_from(delayed.RUNNING)
  return reply
end

-- Gets the other master its result, whatever its first answer was.
local function see_through(dut, job, first_answer)
  local result = first_answer
  if first_answer.code == delayed.INITIATED then
    result = delayed.finish(dut, job)
  elseif is_turned_away(first_answer) then
    result = delayed.run(dut, job)
  end
  job.check_result(result)
end

test "delayed-response.secondary-master" {
  title = "The other master gets delayed responses too",
  spec = "HCF_SPEC-99 10.6.1",
  needs = NEEDS,
  run = function(dut)
    local job = delayed.start(dut, 1, OTHER)
    delayed.complete(dut, job)
    if job.check_done then
      job.check_done()
    end
  end,
}

test "delayed-response.other-master.same-data" {
  title = "The same request from the other master does not join a delayed response",
  spec = "HCF_SPEC-99 10.6.2",
  needs = NEEDS,
  run = function(dut)
    local ours = delayed.start(dut, 1)
    local theirs = as_other_master(ours)
    local reply = intrude(dut, theirs)
    should(reply, "the other master's request"):has_code(delayed.CONFLICT, delayed.BUSY, delayed.INITIATED)
    delayed.complete(dut, ours)
    see_through(dut, theirs, reply)
  end,
}

test "delayed-response.other-master.other-data" {
  title = "Each master gets the result of its own request",
  spec = "HCF_SPEC-99 10.6.2, 10.6.3",
  needs = NEEDS,
  run = function(dut)
    local theirs = delayed.job(dut, delayed.commands(dut)[1].command, 2, OTHER)
    if not theirs then
      skip "there is no second request for the command that the device delays"
    end
    local ours = delayed.start(dut, 1)
    local reply = intrude(dut, theirs)
    delayed.complete(dut, ours)
    if is_turned_away(reply) and ours.check_done then
      ours.check_done()
    end
    see_through(dut, theirs, reply)
    if not reply.ok and theirs.check_done then
      theirs.check_done()
    end
  end,
}

test "delayed-response.unfetched-result" {
  title = "A result waits for its master, and meanwhile reads are answered",
  spec = "HCF_SPEC-99 10.6 rule 6; 10.6.2",
  needs = NEEDS,
  run = function(dut)
    local theirs = delayed.job(dut, delayed.commands(dut)[1].command, 2, OTHER)
    local ours, seconds = delayed.start(dut, 1)
    dut:wait(1.2 * seconds)
    for _, command in ipairs { 1, 13 } do
      check(dut:send(command)):succeeds()
      check(dut:send(command, nil, OTHER), "for the other master"):succeeds()
    end
    theirs = theirs or as_other_master(ours)
    local reply = intrude(dut, theirs)
    if reply.ok and theirs.check_done then
      theirs.check_done()
    end
    delayed.complete(dut, ours)
    if not is_turned_away(reply) then
      see_through(dut, theirs, reply)
    end
  end,
}

test "delayed-response.cmd106.other-master" {
  title = "Command 106 leaves the other master's delayed response alone, unless there is one buffer",
  spec = "HCF_SPEC-151 7.73",
  needs = { revision = 6, level = "write", commands = { 106 }, link = { "both_masters" } },
  run = function(dut)
    local delays = delayed.commands(dut)
    local theirs = delayed.job(dut, delays[#delays].command, 2, OTHER)
    local ours, seconds = delayed.start(dut, 1)
    dut:wait(1.2 * seconds)
    theirs = theirs or as_other_master(ours)
    local has_own_buffer = intrude(dut, theirs).code == delayed.INITIATED
    local flush = dut:send(106, nil, OTHER)
    expect(flush):succeeds()
    if has_own_buffer then
      -- Their buffer has been flushed, so their request is a new one.
      if flush.code == 0 then
        intrude(dut, theirs)
      end
      delayed.complete(dut, ours)
      dut:send(theirs.command, theirs.request, OTHER)
      return
    end
    -- Either our buffer was the only one, and is now free for them; or they have another, and ours is kept.
    local after = intrude(dut, theirs)
    if after.code == delayed.BUSY then
      after = intrude(dut, theirs)
    end
    if is_turned_away(after) then
      should(after.code, "the response code after a flush, which a device with one buffer must not give,")
        :differs_from(delayed.BUSY)
      delayed.complete(dut, ours)
    end
    see_through(dut, theirs, after)
  end,
}
