local frames = require "frames"

local FORMAT = "HCF_SPEC-99 7.2.3"
local STATUS = "HCF_SPEC-99 7.4.1"

-- Whichever link it came over, a report of an error has to name the cause and have the right form.
local function check_report(dut, reply, cause, what)
  if frames.flavour(dut)(reply, what):has_communication_error().ok then
    check(reply, what, STATUS):has_communication_error(cause)
    check(reply.byte_count, what .. ": the byte count", FORMAT):equals(2)
  end
end

test "data-link.check-byte.reported" {
  title = "A wrong check byte is reported as such, with only the two status bytes",
  spec = STATUS,
  run = function(dut)
    for _, bits in ipairs { 0x01, 0x80, 0xFF } do
      local reply = frames.provoke(dut, 0, nil, { bad_check_byte = bits })
      check_report(dut, reply, "check_byte", ("a check byte wrong in the bits 0x%02X"):format(bits))
    end
    check_report(dut, frames.provoke(dut, 1, frames.FILLER, { bad_check_byte = true }), "check_byte", "with data")
    frames.check_recovery(dut)
  end,
}

test "data-link.check-byte.not-executed" {
  title = "A write with a wrong check byte changes nothing",
  spec = FORMAT,
  needs = { level = "write" },
  run = function(dut)
    local before = dut:read(16)
    frames.provoke(dut, 19, bytes.u24(before:u24(0) ~ 0x5A5A5A), { bad_check_byte = true })
    frames.flavour(dut)(dut:send(16), "the final assembly number"):has_data(before.data)
  end,
}

test "data-link.check-byte.device-status" {
  title = "The device status is meaningful even with a communication error",
  spec = "HCF_SPEC-99 7.4.3",
  needs = { revision = 6, level = "write" },
  run = function(dut)
    local CONFIGURATION_CHANGED = 0x40
    local written = dut:send(19, bytes.u24(dut:read(16):u24(0) ~ 1))
    if not (written.ok and dut:read(0):has_status "configuration_changed") then
      skip "needs a write that sets the Configuration Changed bit"
    end
    local reply = frames.provoke(dut, 0, nil, { bad_check_byte = true })
    if not reply.communication_error then skip "the device reported no communication error" end
    frames.flavour(dut)(reply.status & CONFIGURATION_CHANGED ~= 0, "Configuration Changed is still set"):is_true()
  end,
}

test "data-link.check-byte.broadcast" {
  title = "A damaged broadcast is not answered, as every device would answer at once",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    local tag = dut:read(13):slice(0, 6)
    should(frames.provoke(dut, 11, tag, { address = "broadcast", bad_check_byte = true })):is_silent()
  end,
}

for _, kind in ipairs {
  { cause = "parity", option = "parity_error", ability = "parity_errors" },
  { cause = "framing", option = "framing_error", ability = "character_errors" },
} do
  local function damage_at(dut, offset) return frames.provoke(dut, 1, frames.FILLER, { [kind.option] = offset }) end

  test(("data-link.%s.in-data"):format(kind.cause)) {
    title = ("A %s error in the data or the check byte is reported as such"):format(kind.cause),
    spec = STATUS,
    needs = { link = { kind.ability } },
    run = function(dut)
      check_report(dut, damage_at(dut, frames.DATA), kind.cause, "the first data byte")
      check_report(dut, damage_at(dut, frames.DATA + #frames.FILLER), kind.cause, "the check byte")
      frames.check_recovery(dut)
    end,
  }

  test(("data-link.%s.in-delimiter"):format(kind.cause)) {
    title = ("A %s error in the delimiter starts no frame"):format(kind.cause),
    spec = frames.SPEC,
    needs = { link = { kind.ability } },
    run = function(dut)
      check(damage_at(dut, frames.DELIMITER)):is_silent()
      frames.check_recovery(dut)
    end,
  }

  test(("data-link.%s.in-address"):format(kind.cause)) {
    title = ("A frame with a %s error in its address is not answered"):format(kind.cause),
    spec = frames.SPEC,
    needs = { link = { kind.ability } },
    run = function(dut)
      for byte = 0, 4, 2 do
        check(damage_at(dut, frames.ADDRESS + byte), "address byte " .. byte):is_silent()
      end
      frames.check_recovery(dut)
    end,
  }

  test(("data-link.%s.in-command"):format(kind.cause)) {
    title = ("A command with a %s error in its number is not carried out"):format(kind.cause),
    spec = FORMAT,
    needs = { link = { kind.ability } },
    run = function(dut)
      local reply = damage_at(dut, frames.COMMAND)
      -- Devices differ on whether to answer at all.
      check(reply.code == nil, "it gives silence or a communication error"):is_true()
      frames.check_recovery(dut)
    end,
  }

  test(("data-link.%s.in-byte-count"):format(kind.cause)) {
    title = ("A frame with a %s error in its byte count is not answered"):format(kind.cause),
    spec = frames.SPEC,
    needs = { link = { kind.ability } },
    run = function(dut)
      check(damage_at(dut, frames.BYTE_COUNT)):is_silent()
      frames.check_recovery(dut)
    end,
  }
end

test "data-link.byte-count.too-large" {
  title = "A frame that ends before its byte count is reached is not answered",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    local reply = frames.provoke(dut, 1, frames.FILLER, { byte_count = #frames.FILLER + 5 })
    if check(reply.code == nil, "the command is not carried out", FORMAT):is_true().ok then
      should(reply):is_silent()
    end
    frames.check_recovery(dut)
  end,
}

test "data-link.byte-count.largest" {
  title = "A request with 255 data bytes is carried out, or reported as a buffer overflow",
  spec = STATUS,
  run = function(dut)
    local reply = dut:exchange(1, bytes.fill(255, 0x55))
    if reply.communication_error then
      check_report(dut, reply, "buffer_overflow", "255 data bytes")
    else
      frames.flavour(dut)(reply, "255 data bytes"):answers()
    end
    frames.check_recovery(dut)
  end,
}
