local frames = require "frames"

local FEWEST, MOST = 5, 20

local function declared(dut) return math.min(math.max(dut.identity:u8(3), FEWEST), MOST) end

local function answers_with(dut, counts)
  for _, count in ipairs(counts) do
    -- A second try, as noise on a real loop may cost any one frame.
    local reply = dut:exchange(0, nil, { preambles = count })
    reply = reply.ok and reply or dut:exchange(0, nil, { preambles = count })
    check(reply, ("a request with %d preambles"):format(count)):succeeds()
  end
end

test "data-link.preambles.declared" {
  title = "A request with as few preambles as command 0 asks for is answered, and so is one with 20",
  spec = "HCF_SPEC-99 10.3",
  needs = { link = { "wire" } },
  run = function(dut)
    answers_with(dut, { declared(dut), MOST })
  end,
}

test "data-link.preambles.many" {
  title = "A request with more than 20 preambles is answered",
  spec = "HCF_SPEC-151 7.27",
  needs = { link = { "wire" } },
  run = function(dut) answers_with(dut, { MOST + 1, 32, 64 }) end,
}

test "data-link.preambles.too-few" {
  title = "A frame starts only after two preambles",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    for count = 0, 1 do
      check(frames.provoke(dut, 0, nil, { preambles = count }), count .. " preambles"):is_silent()
    end
    frames.check_recovery(dut)
  end,
}

test "data-link.preambles.damaged" {
  title = "A frame does not start if one of its last two preambles has a parity error",
  spec = frames.SPEC,
  needs = { link = { "parity_errors" } },
  run = function(dut)
    check(frames.provoke(dut, 0, nil, { parity_error = -1 }), "the last preamble"):is_silent()
    check(frames.provoke(dut, 0, nil, { parity_error = -2 }), "the last preamble but one"):is_silent()
    frames.check_recovery(dut)
  end,
}

test "data-link.preambles.after-noise" {
  title = "A false character in place of the first preamble, as the carrier starts, does not cost the frame",
  spec = frames.SPEC,
  needs = { link = { "wire" } },
  run = function(dut)
    for _, noise in ipairs { "\x00", "\xF8" } do
      local reply = dut:exchange(0, nil, { leading = noise, preambles = declared(dut) - 1 })
      should(reply, "a request after the stray byte " .. bytes.to_hex(noise)):succeeds()
    end
  end,
}

test "data-link.preambles.in-answer" {
  title = "An answer has 5 to 20 preambles, and as many as command 0 states",
  spec = "HCF_SPEC-151 7.27",
  needs = { link = { "wire" } },
  run = function(dut)
    local reply = dut:read(0)
    -- A modem loses the first ones while it detects the carrier.
    local lost = dut.link.resolution > 0 and 3 or 0
    local judge = lost > 0 and should or check
    judge(reply.preambles, "the preambles of the answer"):is_between(FEWEST - lost, MOST)
    if dut.revision >= 6 then
      local stated = reply:u8(12)
      judge(reply.preambles, "the preambles against byte 12", "HCF_SPEC-127 6.1"):is_between(stated - lost, stated)
    end
  end,
}
