local multidrop = require "multidrop"
local process = require "process"
local requests = require "requests"
local variables = require "variables"
local writes = require "writes"

test "byte-counts.cmd3.every-mode" {
  title = "Command 3 keeps its length when the operating mode changes",
  spec = "HCF_SPEC-127 6.4",
  needs = { level = "disrupt" },
  run = function(dut)
    local length = #dut:read(3).data
    if dut:supports(40) then
      step("with a fixed current", function()
        local signal = process.signal(dut)
        requests.carry_out(dut, 40, bytes.float((signal.lower + signal.upper) / 2))
        check(dut:send(3)):has_length(length)
        dut:send(40, bytes.float(0))
      end)
    end
    step("in multidrop", function()
      multidrop.switch_off(dut)
      check(dut:send(3)):has_length(length)
    end)
  end,
}

local TRUNCATED = 30

-- The truncation suite looks at what the slots hold.
local function test_slots(number, most, length)
  test(("byte-counts.cmd%d.every-count"):format(number)) {
    title = ("The length of the answer to command %d follows the number of variables asked for"):format(number),
    spec = catalogue.get(number).spec,
    needs = requests.needs(catalogue.get(number)),
    run = function(dut)
      for count = 1, most(dut) do
        local reply = dut:send(number, bytes.fill(count, variables.codes(dut)[1] or 0))
        if reply.code ~= TRUNCATED then
          writes.must_from(dut, 6)(reply, ("%d variables"):format(count)):has_length(length(dut, count))
        end
      end
    end,
  }
end

test_slots(9, function(dut) return dut.revision >= 7 and 8 or 4 end,
  function(dut, count) return 1 + 8 * count + (dut.revision >= 7 and 4 or 0) end)
test_slots(33, function() return 4 end, function(_, count) return 6 * count end)

-- Those above belong to a HART-IP server.
local LAST_DEVICE_COMMAND = 534

test "byte-counts.later-reads" {
  title = "The reads above 513 have the lengths that public sources give",
  spec = "HCF_SPEC-99 7.2.2",
  needs = { revision = 7 },
  run = function(dut)
    local found = false
    for _, entry in ipairs(catalogue.commands) do
      local is_later_read = entry.number > 513 and entry.number <= LAST_DEVICE_COMMAND and entry.effect == "read"
      local request, response = entry:request(dut.revision), entry:response(dut.revision)
      if is_later_read and entry.number ~= 520 and request and response then
        local reply = dut:send(entry.number, bytes.fill(request.lengths[1], 0))
        if reply.ok then
          found = true
          should(reply):has_length(table.unpack(response.lengths))
        end
      end
    end
    if not found then
      skip "the device has none of these optional commands"
    end
  end,
}
