-- Takes the device through a self test, a reset or a loss of power, and waits until it is back.
local writes = require "writes"

local restarts = {}

local BUSY = 32
local EEPROM_CONTROL_FLAG, BURN = 0x02, 0
local POLL_SECONDS = 0.1
local LONGEST_SELF_TEST_SECONDS = 120
-- A device may go on answering for a moment before it really resets.
local LONGEST_RESET_DELAY_SECONDS = 10

---Waits until a read is no longer answered Busy.
---@param dut table
function restarts.await_idle(dut)
  local deadline = dut:now() + LONGEST_SELF_TEST_SECONDS
  while dut:exchange(16).code == BUSY do
    if dut:now() > deadline then
      fail(("the device is still Busy after %d s"):format(LONGEST_SELF_TEST_SECONDS), "HCF_SPEC-151 6.4.1")
    end
    dut:wait(POLL_SECONDS)
  end
end

---Burns the settings of a device that says it holds them in RAM until it is told to.
---@param dut table
function restarts.make_lasting(dut)
  if dut.identity.fields.flags & EEPROM_CONTROL_FLAG ~= 0 and dut:supports(39) then
    writes.send(dut, 39, bytes { BURN })
    restarts.await_idle(dut)
  end
end

---Waits until the device has come back from command 42.
---@param dut table
---@return table identity the first answer that shows Cold Start, or the last one if none does
function restarts.await_reset(dut)
  local identity = dut:await()
  local deadline = dut:now() + LONGEST_RESET_DELAY_SECONDS
  while not identity:has_status "cold_start" and dut:now() < deadline do
    dut:wait(5 * POLL_SECONDS)
    identity = dut:await()
  end
  return identity
end

---@param dut table
---@return table identity as `restarts.await_reset`
function restarts.reset(dut)
  writes.send(dut, 42)
  return restarts.await_reset(dut)
end

---@param dut table
---@return table identity the first answer
function restarts.power(dut)
  dut:fixture "power_cycle"
  return dut:await()
end

---The two ways to restart a device, for tests that are declared once for each.
restarts.KINDS = {
  { name = "reset", event = "a reset", needs = { 42 }, run = restarts.reset },
  {
    name = "power",
    event = "a loss of power",
    needs = { level = "disrupt", fixture = { "power_cycle" } },
    run = restarts.power,
  },
}

return restarts
