local frames = require "frames"

test "data-link.delimiter.of-answer" {
  title = "An answer has the delimiter of a response, in the address form of its request",
  spec = frames.SPEC,
  run = function(dut)
    local LONG_ADDRESS_AND_TYPE = 0x87
    check(dut:read(0).delimiter & LONG_ADDRESS_AND_TYPE, "the delimiter after a long frame"):equals(0x86)
    if dut.polling_address then
      local reply = dut:read(0, nil, { address = "short" })
      check(reply.delimiter & LONG_ADDRESS_AND_TYPE, "the delimiter after a short frame"):equals(0x06)
    end
  end,
}

test "data-link.delimiter.undefined" {
  title = "A delimiter with an undefined frame type starts no frame",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    for _, delimiter in ipairs { 0x80, 0x83, 0x84, 0x85, 0x87 } do
      check(frames.provoke(dut, 0, nil, { delimiter = delimiter }), ("delimiter 0x%02X"):format(delimiter)):is_silent()
    end
    frames.check_recovery(dut)
  end,
}

test "data-link.delimiter.not-a-request" {
  title = "A response or a burst frame with the device's address is not answered",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    local STATUS_BYTES = "\0\0"
    check(frames.provoke(dut, 0, STATUS_BYTES, { delimiter = 0x86 }), "a response"):is_silent()
    check(frames.provoke(dut, 0, STATUS_BYTES, { delimiter = 0x81 }), "a burst frame"):is_silent()
    frames.check_recovery(dut)
  end,
}

test "data-link.delimiter.expansion" {
  title = "A frame with expansion bytes, which have no meaning yet, is not answered",
  spec = frames.SPEC,
  needs = { revision = 6, link = { "wire" } },
  run = function(dut)
    for count = 1, 3 do
      local reply = frames.provoke(dut, 0, nil, { expansion = bytes.fill(count, 1) })
      should(reply, count .. " expansion bytes"):is_silent()
    end
    frames.check_recovery(dut)
  end,
}

test "data-link.delimiter.inside-data" {
  title = "Only the byte count ends a frame, so preambles and a delimiter among the data are data",
  spec = frames.SPEC,
  run = function(dut)
    local lookalike = bytes.fill(5, 0xFF) .. dut:frame(0)
    check(dut:send(1, lookalike), "command 1 with a whole frame as surplus bytes"):succeeds()
    if dut.link.wire then
      local elsewhere = { long = dut.address ~ 0x2AAAAAAAAA }
      check(frames.provoke(dut, 1, lookalike, { address = elsewhere }), "the same for another address"):is_silent()
    end
  end,
}
