-- Tells a refusal that a good device may give from one that is itself wrong.
local refusals = {}

local WRITE_PROTECTED, ACCESS_RESTRICTED = 7, 16
local PROTECTED = "the device is write protected; switch that off to run this test"

---@param dut table
---@return boolean whether command 15 says that the device is write protected
function refusals.is_write_protected(dut)
  return dut:read(15):u8(15) == 1
end

local function is_locked(dut)
  return dut:supports(76) and dut:read(76):u8(0) & 0x01 ~= 0
end

local function skip_for_protection(dut, reply)
  local code = dut:read(15):u8(15)
  if code == 0 or code == 251 then
    fail(("command %d is refused as write protected, but command 15 gives write protect code %d"):format(
      reply.command, code), "HCF_SPEC-127 6.15")
  end
  skip(PROTECTED)
end

local function skip_for_restriction(dut, reply)
  if is_locked(dut) then
    skip "the device is locked; unlock it to run this test"
  elseif refusals.is_write_protected(dut) then
    skip(PROTECTED)
  end
  warn(("command %d gives Access Restricted, though the device shows no lock"):format(reply.command),
    "HCF_SPEC-307 6.17")
  skip "access is restricted"
end

---Skips if the reply says that write protection, a lock or the state of the device stands in the way.
---@param dut table
---@param reply table
---@param excused integer[]? further codes that are no fault of the device
function refusals.skip_if_excused(dut, reply, excused)
  local entry = catalogue.get(reply.command)
  if reply.code == WRITE_PROTECTED then
    skip_for_protection(dut, reply)
  elseif reply.code == ACCESS_RESTRICTED and entry.effect ~= "read" then
    skip_for_restriction(dut, reply)
  end
  for _, code in ipairs(excused or {}) do
    if reply.code == code then
      local meaning = entry.codes[code] and entry.codes[code].meaning or "no listed meaning"
      skip(("as the device is now, command %d gives code %d (%s)"):format(reply.command, code, meaning))
    end
  end
end

return refusals
