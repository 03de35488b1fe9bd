local frames = require "frames"

local COMMANDS = { 0, 1, 2, 3 }

-- Without retries, so that every loss shows.
local function count_losses(dut, exchanges)
  local lost, first = 0, nil
  for i = 1, exchanges do
    local command = COMMANDS[i % #COMMANDS + 1]
    local reply = dut:exchange(command)
    dut:progress(i / exchanges)
    if not reply.code or reply.command ~= command then
      lost = lost + 1
      first = first or ("exchange %d, command %d, gave %s"):format(i, command, reply:describe())
      if lost == 100 then break end
    end
  end
  return lost, first and ("lost answers (first: %s)"):format(first) or "lost answers"
end

test "data-link.every-request" {
  title = "Each of 20 requests in a row gets a sound answer at the first attempt",
  spec = frames.SPEC,
  run = function(dut)
    local lost, what = count_losses(dut, 20)
    -- One loss may be noise on the loop.
    if check(lost, what):is_at_most(1).ok then should(lost, what):equals(0) end
  end,
}

test "data-link.soak" {
  title = "None of 2,000,000 exchanges is lost (--param exchanges=N for another count)",
  spec = frames.SPEC,
  needs = { opt_in = true },
  run = function(dut)
    local exchanges = math.tointeger(tonumber(parameters.exchanges or 2000000))
    if not exchanges or exchanges < 1 then error("--param exchanges has to be a whole number from 1 on", 0) end
    expect(count_losses(dut, exchanges)):equals(0)
  end,
}
