-- Checks that answers carry the true device status, and that refused requests change nothing.
--
-- Reading command 0 before and after everything would double the time on the wire. So the answers are first held
-- against the latest identity that was read. Only if they differ from it are they fetched again, between two new ones.
local live = require "live"

local steady = {}

local NO_EFFECT = "HCF_SPEC-307 5.1"
local PROCESS_BITS = 0x17
local LASTING_BITS = { "configuration_changed", "loop_current_fixed" }

-- The status may change while we look, so a bit is wrong only if every answer differs from before and from after.
local function stray_bits(replies, before, after)
  local stray = 0xFF
  for _, reply in ipairs(replies) do
    stray = stray & (reply.status ~ before.status) & (reply.status ~ after.status)
  end
  return stray
end

local function configuration(dut, identity)
  local state = { change_counter = dut.revision >= 6 and identity.fields.change_counter or nil }
  for _, bit in ipairs(LASTING_BITS) do
    state[bit] = identity:has_status(bit)
  end
  return state
end

local function is_same_configuration(dut, before, after)
  local expected = configuration(dut, before)
  for name, value in pairs(configuration(dut, after)) do
    if expected[name] ~= value then
      return false
    end
  end
  return true
end

local function latest(dut, options)
  return dut:fact(options and "latest identity of the other master" or "latest identity", function() return {} end)
end

local function check_status(reply, stray)
  check(reply.status, "the device status", "HCF_SPEC-99 7.4.3"):equals(reply.status ~ stray)
end

---Drops the latest identity of the run's own master, after a step that is known to change its status.
---@param dut table
function steady.forget(dut)
  latest(dut).identity = nil
end

---Checks the device status of the answer to a valid request.
---@param dut table
---@param reply table
---@param send_again fun(): table
---@param options table? of `dut:send`, as the request had them
function steady.check_answer(dut, reply, send_again, options)
  local known, entry = latest(dut, options), catalogue.get(reply.command)
  -- A command that acts on the measurement moves these bits itself.
  local ignored = (entry.acts_at_once or entry.effect == "calibrate") and PROCESS_BITS or 0
  local stray = known.identity and (known.identity.status ~ reply.status) & ~ignored
  if stray ~= 0 then
    live.settles(function()
      local before = dut:read(0, nil, options)
      reply = send_again()
      known.identity = dut:read(0, nil, options)
      stray = stray_bits({ reply }, before, known.identity) & ~ignored
      return stray == 0
    end)
  end
  check_status(reply, stray)
end

---Checks the device status of error answers, and that their requests did not count as a change.
---@param dut table
---@param replies table[] at least one
---@param before table the identity from just before them
---@param options table? of `dut:send`, as the requests had them
function steady.check_refusals_since(dut, replies, before, options)
  local after = dut:read(0, nil, options)
  latest(dut, options).identity = after
  check_status(replies[1], stray_bits(replies, before, after))
  check(configuration(dut, after), "the state after a refusal", NO_EFFECT):equals(configuration(dut, before))
end

---As `steady.check_refusals_since`, for requests of the run's own master that may be sent again.
---@param dut table
---@param replies table[] at least one
---@param are_writes boolean
function steady.check_refusals(dut, replies, are_writes)
  local known = latest(dut)
  local before = known.identity
  known.identity = are_writes and before and dut:read(0) or before
  if before and stray_bits(replies, before, known.identity) == 0
    and is_same_configuration(dut, before, known.identity) then
    return
  end
  before = are_writes and known.identity or dut:read(0)
  local again = {}
  for i, reply in ipairs(replies) do
    again[i] = dut:send(reply.command, reply.request)
  end
  steady.check_refusals_since(dut, again, before)
end

return steady
