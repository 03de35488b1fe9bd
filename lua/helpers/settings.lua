-- The checks that every stored setting gets: it is read back, it counts as a change, and it outlasts a restart.
local counter = require "counter"
local indices = require "indices"
local restarts = require "restarts"
local writes = require "writes"

local settings = {}

---@class Setting
---@field needs table for `writes.needs`; the first command writes the setting, the others read it
---@field name string what it is; an index is put after it
---@field title string? the same for a title, if it has an index
---@field spec string
---@field indices (fun(dut: table): integer[])? those to try, if the command has an index
---@field index_last boolean? the index follows the value in the request
---@field show fun(dut: table, index: integer?): string?, string? the value now, and bytes that a write leaves alone
---@field values fun(dut: table, index: integer?): string[] values that between them exercise the whole field
---@field most integer? how many of them to write, if not `MOST_VALUES`
---@field refusable integer[]? codes with which a good device may refuse one of them
---@field may_warn boolean? its warnings are about something else than the value
---@field floats integer[]? offsets of the floats in the value
---@field check_answer (fun(dut: table, reply: table, sent: string, used: string))? if the device may adjust the value
---@field check_elsewhere (fun(dut: table, index: integer?, used: string))? other commands that show the setting
---@field moves_others boolean? `check_elsewhere` follows every write, and not only the first
---@field follows_others boolean? another write may change it, as new units change a range
---@field is_uniform boolean? every index takes the same values
---@field is_zero_padded boolean? it may be read back with zeros at its end
---@field may_be_shared boolean? several indices may stand for one stored value

-- Two values with opposite bits exercise a field.
local MOST_VALUES = 2
-- Command 42 stands for a loss of power, so a real one is tried only on a few settings.
local MOST_OVER_POWER_LOSS = 2
-- What is lost when a device stores a float in other units and converts it back.
local RELATIVE_ROUNDING, ABSOLUTE_ROUNDING = 2e-6, 1e-4

---A `show` for a setting that lies in the answer to a read, whose other bytes must not change with it.
---@param command integer
---@param offset integer
---@param count integer? by default up to the end
---@return fun(dut: table, index: integer?): string?, string?
function settings.field(command, offset, count)
  return function(dut, index)
    local reply = dut:read(command, index and bytes { index })
    local value = reply:slice(offset, count or #reply.data - offset)
    return value, reply:slice(0, offset) .. reply.data:sub(offset + #value + 1)
  end
end

---As `settings.field`, for a device variable. One whose read is refused, or that has no such setting, is left out.
---@param command integer
---@param offset integer
---@param count integer
---@return fun(dut: table, code: integer): string?, string?
function settings.variable_field(command, offset, count)
  return function(dut, code)
    local reply = dut:send(command, bytes { code })
    local value = reply.ok and reply:slice(offset, count)
    if value and value ~= bytes.NOT_USED then
      return value, reply:slice(0, offset) .. reply.data:sub(offset + count + 1)
    end
  end
end

---An `indices` that gives those of one kind.
---@param kind IndexKind
---@return fun(dut: table): integer[]
function settings.each(kind)
  return function(dut) return indices.present(dut, kind) end
end

---A `values` that is the same on every device.
---@param ... string
---@return fun(): string[]
function settings.always(...)
  local values = { ... }
  return function() return values end
end

local function is_same(setting, a, b)
  if setting.is_zero_padded then
    return a:gsub("\0+$", "") == b:gsub("\0+$", "")
  end
  for _, offset in ipairs(#a == #b and setting.floats or {}) do
    local x, y = string.unpack(">f", a, offset + 1), string.unpack(">f", b, offset + 1)
    if math.abs(x - y) <= ABSOLUTE_ROUNDING + RELATIVE_ROUNDING * math.abs(x) then
      a = bytes.replace(a, offset, bytes.slice(b, offset, 4))
    end
  end
  return a == b
end

local function check_same(judge, setting, actual, expected, what, spec)
  judge(actual and is_same(setting, actual, expected) and expected or actual, what, spec):equals(expected)
end

local function with_index(setting, index, value)
  return not index and value or setting.index_last and value .. bytes { index } or bytes { index } .. value
end

local function label(setting, index)
  return index and ("%s %d"):format(setting.name, index) or setting.name
end

local function indices_of(dut, setting)
  return setting.indices and setting.indices(dut) or { false }
end

local function value_in(reply, setting, index, length)
  local first = index and not setting.index_last and 2 or 1
  return reply.data:sub(first, first + length - 1)
end

-- Returns the value that the answer says is in use.
local function checked_answer(dut, setting, index, sent, reply)
  local used = value_in(reply, setting, index, #sent)
  if index then
    check(reply:u8(setting.index_last and #sent or 0), "the index in the answer", "HCF_SPEC-99 7.3.2"):equals(index)
  end
  if used == sent and not setting.may_warn then
    should(reply, "a value that was taken as it is", "HCF_SPEC-99 7.4.2"):has_code(0)
  end
  if setting.check_answer then
    setting.check_answer(dut, reply, sent, used)
  else
    check_same(check, setting, used, sent, "the value in the answer", "HCF_SPEC-99 7.3.2")
  end
  return used
end

-- The values that differ from the present one. `turn` picks the first, so that indices get different ones.
local function new_values(dut, setting, index, present, turn)
  local all, new = setting.values(dut, index), {}
  for i = 1, #all do
    local value = all[(i + turn - 2) % #all + 1]
    if not is_same(setting, value, present) then
      new[#new + 1] = value
    end
  end
  return new
end

---@class Progress
---@field accepted integer writes that the device took
---@field changed integer those of them that changed the value

-- Writes one value and reads it back. Keeps `state` and `progress` up to date, and returns whether it was accepted.
local function write_and_check(dut, setting, state, value, progress)
  local reply = writes.offer(dut, setting.needs[1], with_index(setting, state.index, value), setting.refusable)
  if not reply then
    return false
  end
  local used = checked_answer(dut, setting, state.index, value, reply)
  local shown, rest = setting.show(dut, state.index)
  local what = label(setting, state.index)
  check_same(check, setting, shown, used, what .. ", read back", "HCF_SPEC-99 7.3.2")
  if rest and state.rest then
    check(rest, "what is read along with " .. what):equals(state.rest)
  end
  if setting.check_elsewhere and (setting.moves_others or not state.is_written) then
    setting.check_elsewhere(dut, state.index, used)
  end
  progress.accepted = progress.accepted + 1
  progress.changed = progress.changed + (shown ~= state.value and 1 or 0)
  state.value, state.is_written = shown, true
  return true
end

-- The first index that takes a value gets several, and each later one gets one.
local function exercise(dut, setting, state, turn, progress)
  local goal = progress.accepted + (progress.accepted == 0 and (setting.most or MOST_VALUES) or 1)
  for _, value in ipairs(new_values(dut, setting, state.index, state.value, turn)) do
    if write_and_check(dut, setting, state, value, progress) and progress.accepted == goal then
      break
    end
  end
end

local function read_back(dut, setting)
  local mark, states, progress = counter.mark(dut), {}, { accepted = 0, changed = 0 }
  for turn, index in ipairs(indices_of(dut, setting)) do
    local value, rest = setting.show(dut, index or nil)
    if value then
      states[#states + 1] = { index = index or nil, value = value, rest = rest }
      exercise(dut, setting, states[#states], turn, progress)
      if setting.is_uniform and progress.accepted > 0 then
        should(states[#states].is_written or false, label(setting, index) .. " takes a value too"):is_true()
      end
    end
  end
  if progress.accepted == 0 then
    skip("the device accepts no other value for " .. (setting.title or setting.name))
  elseif progress.changed > 0 then
    counter.check_moved(dut, mark, nil, progress.changed, progress.accepted)
  end
  for i = 1, setting.may_be_shared and 0 or #states - 1 do
    check_same(check, setting, setting.show(dut, states[i].index), states[i].value,
      label(setting, states[i].index) .. ", after writes to the others", "HCF_SPEC-99 7.3.3")
  end
end

---Declares the test that a setting is stored, shown and counted as a change.
---@param suite string
---@param setting Setting
function settings.test(suite, setting)
  local command = setting.needs[1]
  test(("%s.cmd%d.read-back"):format(suite, command)) {
    title = ("Command %d sets %s, and counts as a change"):format(command, setting.title or setting.name),
    spec = setting.spec,
    needs = writes.needs(setting.needs),
    run = function(dut) read_back(dut, setting) end,
  }
end

local function is_available(dut, setting)
  local needs = writes.needs(setting.needs)
  if dut.revision < needs.revision or not dut:allows(needs.level) then
    return false
  end
  for _, command in ipairs(needs.commands) do
    if not dut:supports(command) then
      return false
    end
  end
  return true
end

-- Writes the first value that the device takes, and returns where, and the value in use.
local function change(dut, setting)
  for _, index in ipairs(indices_of(dut, setting)) do
    for _, value in ipairs(setting.values(dut, index or nil)) do
      local reply = writes.offer(dut, setting.needs[1], with_index(setting, index, value), setting.refusable)
      if reply then
        return { setting = setting, index = index or nil, value = value_in(reply, setting, index, #value) }
      end
    end
  end
end

-- Changes up to `most` settings, and returns what each then shows.
local function change_all(dut, list, most)
  local changed = {}
  for _, setting in ipairs(list) do
    changed[#changed + 1] = #changed < most and is_available(dut, setting) and change(dut, setting) or nil
  end
  for _, entry in ipairs(changed) do
    if entry.setting.follows_others then
      entry.value = entry.setting.show(dut, entry.index)
    end
  end
  return changed
end

local function check_kept(dut, changed)
  for _, entry in ipairs(changed) do
    local setting = entry.setting
    if entry.value then
      check_same(writes.must_from(dut, 6), setting, setting.show(dut, entry.index), entry.value,
        label(setting, entry.index) .. " afterwards")
    end
  end
end

---Declares the tests that settings outlast a self test, a reset and a loss of power.
---@param suite string
---@param subject string what the settings are, for titles
---@param spec string
---@param list Setting[] they are changed in this order
function settings.test_retention(suite, subject, spec, list)
  for _, kind in ipairs(restarts.KINDS) do
    local with_self_test = kind.name == "reset"
    test(("%s.retention.%s"):format(suite, kind.name)) {
      title = ("%s outlast %s%s"):format(subject, with_self_test and "a self test and " or "", kind.event),
      spec = spec,
      needs = writes.needs(kind.needs),
      run = function(dut)
        local changed = change_all(dut, list, with_self_test and #list or MOST_OVER_POWER_LOSS)
        if #changed == 0 then
          skip "the device has no such setting that can be changed"
        end
        restarts.make_lasting(dut)
        if with_self_test and dut:supports(41) ~= false and dut:send(41).ok then
          restarts.await_idle(dut)
        end
        kind.run(dut)
        check_kept(dut, changed)
      end,
    }
  end
end

return settings
