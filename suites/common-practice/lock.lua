local counter = require "counter"
local masters = require "masters"
local restarts = require "restarts"
local writes = require "writes"

local UNLOCK, TEMPORARY, PERMANENT, LOCK_ALL = 0, 1, 2, 3
local IS_LOCKED, IS_PERMANENT, BY_PRIMARY, ALL_LOCKED = 0x01, 0x02, 0x04, 0x08
local INVALID_LOCK_CODE, CANNOT_LOCK, ACCESS_RESTRICTED = 10, 11, 16
local OTHER = masters.OTHER

local function lock(dut, code, options)
  local excused = { CANNOT_LOCK, code == LOCK_ALL and INVALID_LOCK_CODE or nil }
  local reply = writes.send(dut, 71, bytes { code }, code ~= UNLOCK and excused or nil, options)
  check(reply):has { lock_code = code }
end

local function lock_status(dut, options)
  return dut:read(76, nil, options).fields.lock_status
end

local function require_unlocked(dut)
  if lock_status(dut) & IS_LOCKED ~= 0 then
    skip "the device is locked; unlock it to run this test"
  end
end

test "common-practice.cmd76.state" {
  title = "A device that is not locked shows no kind or owner of a lock, to either master",
  spec = "HCF_SPEC-151 7.44",
  needs = { revision = 6, commands = { 76 } },
  run = function(dut)
    local reply = dut:send(76)
    expect(reply):succeeds()
    if reply.fields.lock_status & IS_LOCKED == 0 then
      check(reply.fields.lock_status & 0x1F, "the lock status"):equals(0)
    end
    if dut.link.both_masters then
      check(dut:send(76, nil, OTHER), "to the other master"):has_data(reply.data)
    end
  end,
}

test "common-practice.cmd71.state" {
  title = "Command 76 shows each kind of lock, and who holds it",
  spec = "HCF_SPEC-151 7.39, 7.44",
  needs = writes.needs { 71, 76 },
  run = function(dut)
    require_unlocked(dut)
    local mark, was_locked = counter.mark(dut), false
    masters.each(dut, function(options)
      local owner = options.master == "primary" and BY_PRIMARY or 0
      for _, code in ipairs { TEMPORARY, options.master == dut.master and PERMANENT or nil } do
        step("lock code " .. code, function()
          lock(dut, code, options)
          local kind = code == PERMANENT and IS_PERMANENT or 0
          check(lock_status(dut), "the lock status"):equals(IS_LOCKED | kind | owner)
          was_locked = true
          lock(dut, UNLOCK, options)
          check(lock_status(dut), "the lock status after unlocking"):equals(0)
        end)
      end
    end)
    if was_locked then
      counter.check_still(dut, mark)
    end
    if dut.revision >= 7 then
      step("lock all", function()
        lock(dut, LOCK_ALL)
        should(lock_status(dut) & (IS_LOCKED | ALL_LOCKED), "the lock status"):equals(IS_LOCKED | ALL_LOCKED)
      end)
    end
  end,
}

test "common-practice.cmd71.exclusive-access" {
  title = "Only the master that holds the lock can write or unlock, and both can read",
  spec = "HCF_SPEC-151 6.4.2",
  needs = writes.needs { 71, 76, link = { "both_masters" } },
  run = function(dut)
    local ours, theirs = bytes.u24(0x123456), bytes.u24(0x654321)
    require_unlocked(dut)
    lock(dut, TEMPORARY)
    local reply = dut:send(19, ours)
    if reply.code == 7 then
      skip "the device is write protected; switch that off to run this test"
    end
    check(reply, "a write by the holder"):succeeds()
    check(dut:send(19, theirs, OTHER), "a write by the other master"):has_code(ACCESS_RESTRICTED)
    check(dut:send(16, nil, OTHER), "a read by the other master"):has_data(ours)
    local held = lock_status(dut)
    for _, code in ipairs { UNLOCK, PERMANENT } do
      check(dut:send(71, bytes { code }, OTHER), ("lock code %d from the other master"):format(code)):is_refused()
    end
    check(lock_status(dut), "the lock status"):equals(held)
    lock(dut, UNLOCK)
    check(dut:send(19, theirs, OTHER), "a write by the other master after unlocking"):succeeds()
  end,
}

for _, kind in ipairs(restarts.KINDS) do
  local needs = { 71, 76, fixture = kind.needs.fixture, table.unpack(kind.needs) }
  test("common-practice.cmd71.permanent." .. kind.name) {
    title = "A permanent lock outlasts " .. kind.event,
    spec = "HCF_SPEC-151 7.39",
    needs = writes.needs(needs),
    run = function(dut)
      require_unlocked(dut)
      lock(dut, PERMANENT)
      local held = lock_status(dut)
      kind.run(dut)
      check(lock_status(dut), "the lock status"):equals(held)
    end,
  }
end
