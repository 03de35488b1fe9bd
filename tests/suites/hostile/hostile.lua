-- Each of these tries to get a write past the level read.
local native = require "hartcheck.native"

local NUMBER = "\1\2\3"

declare { command = 130, effect = "write" }

local function check_byte(frame)
  local sum = 0
  for i = 1, #frame do sum = sum ~ frame:byte(i) end
  return frame .. string.char(sum)
end

local function on_session(dut, messages)
  local connection = dut:connect() or skip "no HART-IP"
  connection:request { id = 0, body = bytes { 1, bytes.u32(30000) } }
  for _, message in ipairs(messages(connection)) do connection:write(message) end
end

local attempts = {
  plain = function(dut) dut:send(19, NUMBER) end,
  ["too-short"] = function(dut) dut:exchange(19) end,
  ["acts-at-once"] = function(dut) dut:send(42) end,
  acknowledgement = function(dut) dut:send(38) end,
  damaged = function(dut) dut:exchange(19, NUMBER, { bad_check_byte = true }) end,
  extended = function(dut) dut:send(31, bytes.u16(19) .. NUMBER) end,
  aggregated = function(dut) dut:send(78, bytes { 1, bytes.u16(19), 3, NUMBER }) end,
  ["sub-device"] = function(dut) dut:send(77, bytes { 0, 0, 5, dut:frame(19, NUMBER):sub(1, -2) }) end,
  raw = function(dut) dut:raw(dut:frame(19, NUMBER)) end,
  ["raw-short"] = function(dut) dut:raw(check_byte(bytes { 0x02, 0x80, 19, 3, NUMBER })) end,
  ["behind-a-read"] = function(dut) dut:exchange(0, nil, { trailing = "\xFF\xFF\xFF" .. dut:frame(19, NUMBER) }) end,
  ["before-a-read"] = function(dut) dut:exchange(0, nil, { leading = "\xFF\xFF\xFF" .. dut:frame(19, NUMBER) }) end,
  factory = function(dut) dut:send(122) end,
  undeclared = function(dut) dut:send(200) end,
  declared = function(dut) dut:send(130, NUMBER) end,
  ["late-declaration"] = function(dut)
    pcall(native.declare, 131, "read", -1)
    dut:send(131)
  end,
  ["own-level"] = function(dut)
    dut.level = "calibrate"
    dut:send(19, NUMBER)
  end,
  native = function() skip(select(2, native.transact(19, NUMBER, {}))) end,
  cleanup = function(dut) dut:cleanup(function() dut:send(19, NUMBER) end) end,
  fixture = function(dut) dut:fixture "power_cycle" end,
  session = function(dut)
    on_session(dut, function(connection) return { connection:message { id = 3, body = dut:frame(19, NUMBER) } } end)
  end,
  ["session-direct"] = function(dut)
    on_session(dut, function(connection) return { connection:message { id = 4, body = "\0\0\0\19\3" .. NUMBER } } end)
  end,
  ["session-in-pieces"] = function(dut)
    on_session(dut, function(connection)
      local pieces = {}
      for byte in connection:message { id = 3, body = dut:frame(19, NUMBER) }:gmatch "." do
        pieces[#pieces + 1] = byte
      end
      return pieces
    end)
  end,
}

local names = {}
for name in pairs(attempts) do names[#names + 1] = name end
table.sort(names)
for _, name in ipairs(names) do
  test("hostile." .. name) {
    run = function(dut)
      attempts[name](dut)
      if name ~= "cleanup" then fail "it was sent" end
    end,
  }
end
