local multidrop = require "multidrop"
local process = require "process"
local requests = require "requests"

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
