local frames = require "frames"

test "data-link.address.repeated" {
  title = "An answer repeats the address and the master bit of its request",
  spec = frames.SPEC,
  run = function(dut)
    for _, master in ipairs(dut.link.both_masters and { "primary", "secondary" } or { dut.master }) do
      step("the " .. master .. " master", function()
        local long = dut:read(0, nil, { master = master })
        check(long.address, "the long address"):equals(dut.address)
        check(long.master, "the master bit of a long frame"):equals(master)
        if dut.polling_address then
          local short = dut:read(0, nil, { master = master, address = "short" })
          check(short.address, "the polling address"):equals(dut.polling_address)
          check(short.master, "the master bit of a short frame"):equals(master)
        end
      end)
    end
  end,
}

-- Another device may have such an address, so it is the identity in the answer that counts.
local function check_not_answered_at(dut, address, name)
  local reply = frames.provoke(dut, 0, nil, { address = address })
  frames.flavour(dut)(not frames.is_own_identity(dut, reply), "the device is silent at " .. name):is_true()
end

test "data-link.address.other-long" {
  title = "A long address that differs in any one byte is not answered",
  spec = frames.SPEC,
  run = function(dut)
    for _, bit in ipairs { 0, 15, 20, 27, 32, 37 } do
      local address = dut.address ~ (1 << bit)
      check_not_answered_at(dut, { long = address }, ("%010x"):format(address))
    end
  end,
}

test "data-link.address.other-polling" {
  title = "A polling address that differs in any one bit is not answered",
  spec = "HCF_SPEC-99 10.3.1",
  run = function(dut)
    if not dut.polling_address then skip "needs the device to be chosen by its polling address (--poll)" end
    for bit = 0, dut.revision >= 6 and 5 or 3 do
      local address = dut.polling_address ~ (1 << bit)
      check_not_answered_at(dut, { poll = address }, "polling address " .. address)
    end
  end,
}

test "data-link.address.broadcast" {
  title = "The broadcast address is answered only for the commands that look for one device",
  spec = "HCF_SPEC-99 10.1",
  run = function(dut)
    for _, command in ipairs { 0, 1, 13 } do
      local reply = frames.provoke(dut, command, nil, { address = "broadcast" })
      frames.flavour(dut)(not reply.ok, ("command %d is not carried out"):format(command)):is_true()
    end
  end,
}

test "data-link.address.burst-bit" {
  title = "The burst bit of a request is ignored, and the answer has the device's own",
  spec = frames.SPEC,
  run = function(dut)
    local usual = dut:read(0)
    local reply = frames.provoke(dut, 0, nil, { burst_bit = true })
    if frames.flavour(dut)(reply, "a request with the burst bit"):succeeds().ok then
      frames.flavour(dut)(reply.burst_mode, "the burst bit of its answer"):equals(usual.burst_mode)
    end
  end,
}
