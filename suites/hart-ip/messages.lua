local hartip = require "hartip"
local requests = require "requests"

local UNDEFINED_ID = 99

test "hart-ip.header.sequence" {
  title = "An answer repeats the sequence number of its request, also where that wraps",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection = hartip.open(dut)
    for _, sequence in ipairs { 0x00FF, 0x0100, 0x7FFF, 0x8000, 0xFFFF, 0 } do
      local parts = hartip.command(dut, 0)
      parts.sequence = sequence
      hartip.expect_response(connection, hartip.ask(dut, connection, parts), parts.id, "number " .. sequence)
    end
  end,
}

local function check_token_passing(dut, connection, command, data)
  local BYTE_COUNT_AT, FRAME_OVERHEAD = 7, 9
  local answer = hartip.ask(dut, connection, hartip.command(dut, command, data))
  hartip.expect_response(connection, answer, hartip.TOKEN_PASSING, "the request")
  check(answer.status, "its status"):equals(hartip.SUCCESS)
  local frame = answer.body:gsub("^\xFF+", "")
  should(#answer.body - #frame, "the preambles before the frame"):equals(0)
  expect(#frame, "the length of the frame"):is_at_least(FRAME_OVERHEAD)
  check(#frame, "the length against the byte count"):equals(FRAME_OVERHEAD + frame:byte(BYTE_COUNT_AT + 1))
end

test "hart-ip.token-passing.body" {
  title = "Each universal read gets one message back, whose body is one frame from its delimiter to its check byte",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local connection = hartip.open(dut)
    for _, entry in ipairs(requests.commands()) do
      if entry.class == "universal" and requests.level(entry) == "read" and entry.required.since <= dut.revision then
        local data = requests.usual(dut, entry.number)
        local function ask() check_token_passing(dut, connection, entry.number, data) end
        if not step("command " .. entry.number, ask) then
          return
        end
      end
    end
  end,
}

test "hart-ip.direct.agrees" {
  title = "The commands of a direct PDU are answered in order, as they are one by one",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    if dut.link.through_gateway then skip "needs the HART-IP server itself as the device" end
    local request, expected = "\0\0", ""
    for _, command in ipairs { 13, 16, 12 } do
      local reply = dut:read(command)
      request = request .. bytes { bytes.u16(command), 0 }
      expected = expected .. bytes { bytes.u16(command), 1 + #reply.data, reply.code, reply.data }
    end
    local connection = hartip.open(dut)
    local answer = connection:request { id = hartip.DIRECT, body = request }
    if not hartip.is_success(answer) then skip "the server does not take direct PDUs" end
    hartip.expect_response(connection, answer, hartip.DIRECT, "the direct PDU")
    -- Any of them may be Busy, which makes the whole answer shorter.
    if answer.body:find("\1\x20", 5, true) and #answer.body < #expected + 2 then skip "the device was Busy" end
    should(bytes.slice(answer.body, 2), "its entries"):equals(expected)
  end,
}

test "hart-ip.audit-log.layout" {
  title = "The audit log holds as many records as its head states",
  spec = hartip.SPEC,
  needs = hartip.needs(),
  run = function(dut)
    local HEAD_LENGTH, RECORD_LENGTH = 22, 58
    local connection = hartip.open(dut)
    local answer = connection:request { id = hartip.AUDIT_LOG, body = bytes { 0, 2 } }
    if not hartip.is_success(answer) then skip "the server has no audit log" end
    hartip.expect_response(connection, answer, hartip.AUDIT_LOG, "read audit log")
    if should(#answer.body, "the length of the answer"):is_at_least(HEAD_LENGTH).ok then
      local count, size = answer.body:byte(2), string.unpack(">I2", answer.body, HEAD_LENGTH - 1)
      should(count, "the number of records"):is_at_most(2)
      should(size, "the size of a record"):is_at_least(RECORD_LENGTH)
      should(#answer.body, "the length of the answer"):equals(HEAD_LENGTH + count * size)
    end
  end,
}

-- Servers have been seen to crash on the rest, so they need the level disrupt.

test "hart-ip.header.undefined-id" {
  title = "A message with an undefined id is not reported as a success",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "disrupt" },
  run = function(dut)
    local answer = hartip.open(dut):request({ id = UNDEFINED_ID }, hartip.SILENCE_SECONDS)
    should(not hartip.is_success(answer), "it is refused or ignored"):is_true()
    check(dut:send(0), "the run's own session afterwards"):succeeds()
  end,
}

local function open_over_tcp(dut)
  local connection = hartip.open(dut)
  return connection, function() return connection:message(hartip.command(dut, 0)) end
end

test "hart-ip.tcp.split" {
  title = "A message that arrives in two TCP segments is answered",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "disrupt", link = { "tcp" } },
  run = function(dut)
    local connection, next_message = open_over_tcp(dut)
    local message = next_message()
    connection:write(message:sub(1, 2))
    dut:wait(0.05)
    connection:write(message:sub(3))
    should(hartip.is_success(connection:answer()), "it is answered"):is_true()
  end,
}

test "hart-ip.tcp.joined" {
  title = "Two messages that arrive in one TCP segment are both answered",
  spec = hartip.SPEC,
  needs = hartip.needs { level = "disrupt", link = { "tcp" } },
  run = function(dut)
    local connection, next_message = open_over_tcp(dut)
    connection:write(next_message() .. next_message())
    for _, which in ipairs { "first", "second" } do
      if not should(hartip.is_success(connection:answer()), "the " .. which .. " is answered"):is_true().ok then
        return
      end
    end
  end,
}
