local hartip = require "hartip"

local SHORT_INACTIVITY_MS = 1000
local LONGEST_WAIT_MS = 5000

test "hart-ip.session.initiate" {
  title = "A session initiate is answered with the host type and the inactivity time that is granted",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local asked = 45000
    local connection, answer = hartip.open(dut, asked)
    hartip.expect_response(connection, answer, hartip.INITIATE, "session initiate")
    expect(#answer.body, "the length of its body"):is_at_least(5)
    local host_type, granted = string.unpack(">BI4", answer.body)
    check(host_type, "the host type"):equals(hartip.PRIMARY)
    if answer.status == hartip.SUCCESS then
      should(granted, "the inactivity time, with no warning that it was adjusted"):equals(asked)
    end
  end,
}

test "hart-ip.session.keep-alive" {
  title = "A keep-alive is answered with success and no body",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection = hartip.open(dut)
    local answer = hartip.ask(dut, connection, { id = hartip.KEEP_ALIVE })
    hartip.expect_response(connection, answer, hartip.KEEP_ALIVE, "keep-alive")
    check(answer.status, "its status"):equals(hartip.SUCCESS)
    check(answer.body, "its body"):equals ""
  end,
}

test "hart-ip.session.close" {
  title = "A session close is answered, and ends the session",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection = hartip.open(dut)
    local answer = connection:request { id = hartip.CLOSE }
    if should(answer ~= nil, "the session close is answered"):is_true().ok then
      hartip.expect_response(connection, answer, hartip.CLOSE, "session close")
      check(answer.status, "its status"):equals(hartip.SUCCESS)
    end
    should(not hartip.is_served(dut, connection, hartip.SILENCE_SECONDS), "no request is served afterwards"):is_true()
  end,
}

test "hart-ip.session.required" {
  title = "No request is served before a session initiate",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "disrupt" },
  run = function(dut)
    local served = hartip.is_served(dut, hartip.connect(dut), hartip.SILENCE_SECONDS)
    should(not served, "command 0 is not served"):is_true()
  end,
}

test "hart-ip.session.short-initiate" {
  title = "A session initiate with too short a body opens no session",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "disrupt" },
  run = function(dut)
    local parts = { id = hartip.INITIATE, body = bytes { hartip.PRIMARY, 0 } }
    local answer = hartip.connect(dut):request(parts, hartip.SILENCE_SECONDS)
    should(not hartip.is_success(answer), "it is refused or ignored"):is_true()
  end,
}

test "hart-ip.session.several" {
  title = "Sessions that overlap each get the answers to their own requests",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local COMMAND_AT = 6
    local sessions = { { connection = hartip.open(dut), command = 1 }, { connection = hartip.open(dut), command = 13 } }
    for i, session in ipairs(sessions) do
      local parts = hartip.command(dut, session.command)
      parts.sequence = 1000 * i
      session.connection:write(session.connection:message(parts))
    end
    for i, session in ipairs(sessions) do
      local answer = session.connection:answer()
      hartip.expect_response(session.connection, answer, hartip.TOKEN_PASSING, "session " .. i)
      check(answer.body:byte(COMMAND_AT + 1), "the command in its answer"):equals(session.command)
    end
    sessions[1].connection:close(true)
    check(hartip.is_served(dut, sessions[2].connection), "closing one leaves the other open"):is_true()
  end,
}

local function open_briefly(dut)
  local connection, answer = hartip.open(dut, SHORT_INACTIVITY_MS)
  expect(#answer.body, "the length of the answer to the session initiate"):is_at_least(5)
  local granted = string.unpack(">I4", answer.body, 2)
  if granted == 0 or granted > LONGEST_WAIT_MS then
    skip(("the server grants no inactivity time under %d s"):format(LONGEST_WAIT_MS // 1000))
  end
  return connection, granted / 1000
end

test "hart-ip.inactivity.ends-session" {
  title = "A session that stays idle for its inactivity time is ended",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection, seconds = open_briefly(dut)
    dut:wait(1.5 * seconds)
    should(not hartip.is_served(dut, connection, hartip.SILENCE_SECONDS), "no request is served afterwards"):is_true()
  end,
}

test "hart-ip.inactivity.keep-alive" {
  title = "Keep-alives hold a session open past its inactivity time",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection, seconds = open_briefly(dut)
    for _ = 1, 4 do
      dut:wait(0.35 * seconds)
      connection:request({ id = hartip.KEEP_ALIVE }, seconds)
    end
    should(hartip.is_served(dut, connection), "the session is still open"):is_true()
  end,
}
