-- Write protection, and the lock of command 71.
local declared = require "declared"
local masters = require "masters"
local provoke = require "provoke"
local refusals = require "refusals"
local requests = require "requests"
local steady = require "steady"

local WRITE_PROTECTED, ACCESS_RESTRICTED, NOT_IMPLEMENTED = 7, 16, 64
local LOCK_TEMPORARY, LAST_UNIVERSAL, LAST_BASIC_READ = 1, 30, 54

-- These list code 7, but their usual requests leave the configuration alone.
local NOT_A_CHANGE = { [38] = true, [39] = true, [89] = true }
-- A lock does not stop network management, and the specification leaves open whether these are part of it.
local LINK_MANAGEMENT = { [6] = true, [59] = true, [109] = true }

local function writes(dut, code)
  local list = {}
  for _, entry in ipairs(requests.commands()) do
    local is_guarded = entry.effect ~= "read" and entry.codes[WRITE_PROTECTED] and entry.codes[code]
    if is_guarded and not NOT_A_CHANGE[entry.number] and entry.since <= dut.revision and dut:allows(entry.effect)
      and dut:supports(entry.number) ~= false then
      local usual, index = requests.usual_if_any(dut, entry.number)
      list[#list + 1] = usual and { number = entry.number, usual = usual, index = index }
    end
  end
  return list
end

-- Sends every write, and has `judge_for(number)` judge whether it was refused with the code.
local function check_all_refused(dut, list, code, judge_for, options)
  local before, replies = dut:read(0, nil, options), {}
  for _, write in ipairs(list) do
    step("command " .. write.number, function()
      local data = requests.altered(write.number, write.usual)
      local reply = dut:send(write.number, data, options)
      if reply.code ~= NOT_IMPLEMENTED then
        replies[#replies + 1] = reply
        -- A device may find another reason to refuse before it comes to the one under test.
        local codes = { code, table.unpack(requests.form(write.number).excused or {}) }
        if judge_for(write.number)(reply):has_code(table.unpack(codes)).ok and data ~= write.usual then
          provoke.check_setting_kept(dut, write.number, write.usual, write.index)
        end
      end
    end)
  end
  for _, reply in ipairs(replies) do
    if reply.ok then
      return
    end
  end
  steady.check_refusals_since(dut, replies, before, options)
end

local function check_reads_work(dut, is_wanted, options)
  for _, entry in ipairs(requests.commands()) do
    if entry.effect == "read" and is_wanted(entry) and entry.since <= dut.revision and dut:supports(entry.number) then
      step("command " .. entry.number, function()
        requests.carry_out(dut, entry.number, (requests.usual(dut, entry.number)), options)
      end)
    end
  end
end

-- A device that is protected already needs no fixture.
local function protect(dut)
  if refusals.is_write_protected(dut) then
    return
  end
  if dut:read(15):u8(15) == 251 then
    skip "the device has no write protection"
  end
  dut:fixture("write_protect", true)
  expect(dut:read(15):u8(15), "the write protect code with the jumper set", "HCF_SPEC-127 6.15"):equals(1)
end

test "response-codes.write-protect.writes" {
  title = "A write-protected device refuses writes with code 7 and changes nothing",
  spec = "HCF_SPEC-127 6.15.1",
  needs = { level = "write" },
  run = function(dut)
    local list = writes(dut, WRITE_PROTECTED)
    protect(dut)
    -- Protection may have levels, so only the universal writes are sure to be covered.
    local function judge_for(number) return number <= LAST_UNIVERSAL and check or should end
    check_all_refused(dut, list, WRITE_PROTECTED, judge_for)
  end,
}

test "response-codes.write-protect.reads" {
  title = "A write-protected device answers the universal reads, and those of its variables",
  spec = "HCF_SPEC-127 6.15.1",
  run = function(dut)
    protect(dut)
    check_reads_work(dut, function(entry) return entry.number <= LAST_BASIC_READ end)
  end,
}

test "response-codes.write-protect.off" {
  title = "A device that says it is not write protected takes a write from either master",
  spec = "HCF_SPEC-127 6.15",
  needs = { level = "write" },
  run = function(dut)
    masters.each(dut, function(options) requests.carry_out(dut, 19, (requests.usual(dut, 19)), options) end)
  end,
}

test "response-codes.declared.write-protect" {
  title = "A write-protected device refuses the device-specific writes that list code 7",
  spec = "HCF_SPEC-307 6.8",
  needs = { level = "write", profile = true },
  run = function(dut)
    protect(dut)
    declared.each(dut, function(entry, data)
      if entry.effect ~= "read" and entry.codes[WRITE_PROTECTED] then
        check(dut:send(entry.number, data)):has_code(WRITE_PROTECTED)
      end
    end)
  end,
}

local LOCK_NEEDS = { revision = 6, level = "disrupt", commands = { 71 }, link = { "both_masters" } }

local function lock(dut)
  local reply = dut:send(71, bytes { LOCK_TEMPORARY })
  refusals.skip_if_excused(dut, reply, { 11 })
  expect(reply):succeeds()
end

test "response-codes.lock.writes" {
  title = "A locked device refuses the other master's writes with code 16 and changes nothing",
  spec = "HCF_SPEC-151 6.4.2",
  needs = LOCK_NEEDS,
  run = function(dut)
    if refusals.is_write_protected(dut) then
      skip "the device is write protected; switch that off to run this test"
    end
    local list = writes(dut, ACCESS_RESTRICTED)
    lock(dut)
    local function judge_for(number) return LINK_MANAGEMENT[number] and should or check end
    check_all_refused(dut, list, ACCESS_RESTRICTED, judge_for, masters.OTHER)
  end,
}

test "response-codes.lock.reads" {
  title = "A locked device answers the other master's universal reads",
  spec = "HCF_SPEC-151 6.4.2",
  needs = LOCK_NEEDS,
  run = function(dut)
    lock(dut)
    check_reads_work(dut, function(entry) return entry.class == "universal" end, masters.OTHER)
  end,
}
