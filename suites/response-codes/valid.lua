-- A good request is carried out, and its answer is true in every part.
local masters = require "masters"
local requests = require "requests"
local steady = require "steady"

local function test_valid(entry)
  test(("response-codes.cmd%d.valid"):format(entry.number)) {
    title = entry.name .. " carries out a valid request, with a true code and device status",
    spec = entry.spec,
    needs = requests.needs(entry),
    run = function(dut)
      local data, options = requests.usual(dut, entry.number), masters.other_if_possible(dut)
      local function send() return requests.carry_out(dut, entry.number, data, options) end
      local reply = send()
      if requests.level(entry) == "read" then
        requests.check_as_before(dut, reply)
      else
        requests.check_echo(dut, reply, data)
      end
      steady.check_answer(dut, reply, send, options)
    end,
  }
end

-- The common practice writes get the same checks in the byte-counts suite, which saves sending each twice.
for _, entry in ipairs(requests.commands()) do
  if requests.level(entry) == "read" or entry.class == "universal" then
    test_valid(entry)
  end
end

test "response-codes.write-has-read" {
  title = "Each write that the device has comes with the read that shows its setting",
  spec = "HCF_SPEC-99 7.3.2",
  needs = { revision = 6, level = "write" },
  run = function(dut)
    for _, entry in ipairs(requests.commands()) do
      local read = entry.read_by
      if read and read == requests.form(entry.number).from and entry.since <= dut.revision then
        local is_missing = dut:supports(read) == false and dut:supports(entry.number) == true
        check(is_missing, ("command %d is there without command %d"):format(entry.number, read)):is_false()
      end
    end
  end,
}
