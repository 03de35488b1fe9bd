-- The event mask of command 116 may end at any byte, and command 119 ends where the mask does.
local requests = require "requests"

local MASK_AT, STATUS_AT = 19, 7
local LONGEST_119 = 33

-- The mask covers the device status and every byte of command 48.
local function whole_mask_length(dut)
  return 1 + math.min(#dut:read(48).data, 25)
end

local function set_mask(dut, length)
  return requests.carry_out(dut, 116, bytes { 0, bytes.fill(length, 0xFF) })
end

test "truncation.cmd116.every-length" {
  title = "A short event mask leaves the rest of the mask zero, and out of command 119",
  spec = "HCF_SPEC-151 7.83",
  needs = { revision = 7, level = catalogue.get(116).effect, commands = { 115, 116, 119 } },
  run = function(dut)
    local whole_length = whole_mask_length(dut)
    set_mask(dut, whole_length)
    -- A device may drop mask bits for a status that it never sets.
    local whole = dut:read(115, bytes { 0 }).data:sub(MASK_AT + 1)
    for length = whole_length - 1, 1, -1 do
      step(("%d mask bytes"):format(length), function()
        local expected = whole:sub(1, length) .. bytes.fill(26 - length, 0)
        local reply = set_mask(dut, length)
        check(#reply.data, "the length of the answer"):is_at_least(1 + length)
        check(reply):has_data(("\0" .. expected):sub(1, #reply.data))
        -- At 1200 bit/s the long answer of command 115 is too slow to read at every length.
        if not dut.link.wire or length % 4 == 1 then
          local stored = dut:read(115, bytes { 0 }).data:sub(MASK_AT + 1)
          check(stored, "the mask in command 115"):equals(expected:sub(1, math.max(#stored, length)))
        end
        if length % 8 == 1 then
          check(dut:send(119, bytes { 0 }), "command 119", "HCF_SPEC-151 7.86"):has_length(STATUS_AT + length)
        end
      end)
    end
  end,
}

test "truncation.cmd119.event-only" {
  title = "Command 119 with only the event number reads the latched event and clears nothing",
  spec = "HCF_SPEC-151 7.86",
  needs = { revision = 7, commands = { 115, 119 } },
  run = function(dut)
    local before = dut:read(115, bytes { 0 })
    local reply = dut:send(119, bytes { 0 })
    expect(reply):succeeds():echoes()
    check(#reply.data, "the length of the answer"):is_between(STATUS_AT + 1, LONGEST_119)
    local after = dut:read(115, bytes { 0 })
    check(after:u8(2) & before:u8(2) & 0xF0, "the events that are still pending"):equals(before:u8(2) & 0xF0)
    check(reply:u32(1), "the time of the first event"):is_one_of(before:u32(3), after:u32(3))
  end,
}

test "truncation.cmd119.every-length" {
  title = "Command 119 takes any length from the event number on, and answers no further than the mask",
  spec = "HCF_SPEC-151 7.86",
  needs = { revision = 7, level = catalogue.get(116).effect, commands = { 116, 119 } },
  run = function(dut)
    local MASK_LENGTH = 3
    set_mask(dut, MASK_LENGTH)
    local latched = dut:read(119, bytes { 0 }).data .. "\0"
    for length = 1, STATUS_AT + MASK_LENGTH + 1 do
      check(dut:send(119, latched:sub(1, length)), ("%d bytes"):format(length))
        :succeeds():has_length(STATUS_AT + MASK_LENGTH)
    end
  end,
}
