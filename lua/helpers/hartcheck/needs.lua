-- What a test needs before it can run.
local LEVELS = require("hartcheck.dut").LEVELS
local outcome = require "hartcheck.outcome"

local needs = {}

local TYPES = {
  revision = "number", max_revision = "number", level = "string", commands = "table", link = "table",
  fixture = "table", profile = "boolean", opt_in = "boolean",
}

local ABILITIES = {
  wire = "a serial link",
  parity_errors = "a link that can send a parity error",
  character_errors = "a link that can send parity and framing errors",
  gaps = "a link that can time a gap in a frame",
  timing = "a link that can measure the device's response time",
  both_masters = "a link that can act as both masters",
  bursts = "a link that hears burst messages",
  hart_ip = "a HART-IP link (udp:// or tcp://)",
  tcp = "HART-IP over TCP",
  simulated = "the simulated clock of an emu: target",
}

local FIXTURE_STEPS = {
  power_cycle = true, write_protect = true, find_button = true, process_value = true, diagnostic = true,
}

local function first_unknown(names, known)
  for _, name in ipairs(names or {}) do
    if not known[name] then return name end
  end
end

---@param wanted table
---@return string|nil mistake
function needs.mistake_in(wanted)
  for key, value in pairs(wanted) do
    if not TYPES[key] then return ("'%s' is not a need"):format(key) end
    if type(value) ~= TYPES[key] then return ("needs.%s has to be a %s"):format(key, TYPES[key]) end
  end
  if wanted.level and not LEVELS[wanted.level] then return ("'%s' is not an access level"):format(wanted.level) end
  local ability, fixture_step = first_unknown(wanted.link, ABILITIES), first_unknown(wanted.fixture, FIXTURE_STEPS)
  return ability and ("'%s' is not an ability of a link"):format(ability)
    or fixture_step and ("'%s' is not a fixture step"):format(fixture_step)
end

--- Skips the running test unless it has all that it needs. What no option can change comes first.
---@param wanted table
---@param dut table
function needs.demand(wanted, dut)
  if dut.revision < (wanted.revision or 0) then
    outcome.skip(("applies from HART %d on, and the device is HART %d"):format(wanted.revision, dut.revision))
  elseif dut.revision > (wanted.max_revision or math.huge) then
    outcome.skip(("applies up to HART %d, and the device is HART %d"):format(wanted.max_revision, dut.revision))
  end
  for _, ability in ipairs(wanted.link or {}) do
    if not dut.link[ability] then outcome.skip("needs " .. ABILITIES[ability]) end
  end
  if wanted.profile and not profile then outcome.skip("needs --profile") end
  if not dut:allows(wanted.level or "read") then outcome.skip("needs --allow " .. wanted.level) end
  for _, command in ipairs(wanted.commands or {}) do
    if dut:supports(command) == false then
      outcome.skip(("the device does not implement command %d"):format(command))
    end
  end
  for _, name in ipairs(wanted.fixture or {}) do
    local possible, reason = dut:has_fixture(name)
    if not possible then outcome.skip(reason) end
  end
end

return needs
