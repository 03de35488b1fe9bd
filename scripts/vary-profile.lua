#!/usr/bin/env lua5.4
-- Prints the profile of a conforming device, chosen by a seed. Every suite has to pass on it.
-- Usage: lua5.4 scripts/vary-profile.lua SEED

local seed = math.tointeger(tonumber(arg[1] or ""))
if not seed or arg[2] then
  io.stderr:write("usage: vary-profile.lua SEED (a whole number)\n")
  os.exit(2)
end
math.randomseed(seed)

local between = math.random

local function chance(probability) return math.random() < probability end
local function one_of(list) return list[between(#list)] end
local function append(list, more) table.move(more, 1, #more, #list + 1, list) end

local function some_of(list)
  local chosen = {}
  for _, item in ipairs(list) do
    if chance(0.6) then chosen[#chosen + 1] = item end
  end
  return chosen
end

-- Limits are whole numbers, so that no rounding step moves the range that a device starts with.
local SENSORS = {
  { classification = 65, units = 7, others = { 1, 6, 8, 12, 237 }, lower = -1, upper = 39 },
  { classification = 65, units = 11, others = { 7, 8, 12 }, lower = 0, upper = 25000000 },
  { classification = 65, units = 8, others = { 4, 11, 12 }, lower = -10, upper = 10 },
  { classification = 64, units = 32, others = { 33, 34, 35 }, lower = -200, upper = 850 },
  { classification = 64, units = 35, others = { 32, 33 }, lower = 220, upper = 420 },
  { classification = 66, units = 19, others = { 16, 17, 24, 138 }, lower = -300, upper = 300 },
  { classification = 69, units = 45, others = { 44, 47, 48, 49 }, lower = 0, upper = 30 },
  { classification = 72, units = 75, others = { 73, 74, 78, 82 }, lower = 0, upper = 18000 },
  { classification = 73, units = 92, others = { 91, 94 }, lower = 500, upper = 2500 },
  { classification = 81, units = 59, others = {}, lower = -2, upper = 18 },
  { classification = 0, units = 57, others = {}, lower = -10, upper = 110 },
}

-- Commands that come together, and the revision that brought them.
local GROUPS = {
  [5] = {
    { 33 }, { 34 }, { 35 }, { 35, 36, 37 }, { 38 }, { 39 }, { 40 }, { 40, 45, 46 }, { 41 }, { 42 }, { 43 }, { 44 },
    { 47 }, { 48 }, { 49 }, { 50 }, { 50, 51 }, { 52, 54 }, { 53, 54 }, { 54 }, { 54, 55 }, { 54, 56 }, { 57, 58 },
    { 59 }, { 61 }, { 110 },
  },
  [6] = { { 71, 76 }, { 72 }, { 73 }, { 79 }, { 80, 81, 82, 83 }, { 106 }, { 113, 114 } },
  [7] = {
    { 78 }, { 89, 90 }, { 91, 92, 93 }, { 95 }, { 89, 90, 96, 97, 98, 99 }, { 512, 513 }, { 520, 521 },
  },
}
local BURST = {
  [5] = { 54, 107, 108, 109 },
  [6] = { 54, 105, 107, 108, 109 },
  [7] = { 54, 78, 103, 104, 105, 106, 107, 108, 109 },
}
local EVENTS = { 115, 116, 117, 118, 119 }
local CHANNELS = { 60, 62, 63, 64, 65, 66, 67, 68, 69, 70 }
local IO_SYSTEM = { 41, 42, 74, 75, 77, 84, 85, 86, 87, 88, 94, 106 }
local DELAYABLE = { 22, 71, 78, 79, 82, 83, 97, 99, 103, 104, 113, 114, 117, 513 }

local function identity(revision)
  local id = between(1, 0xFFFFFF)
  local widest = revision == 7 and 0xFFFF or 249
  return {
    revision = revision,
    manufacturer = one_of { 0x11, 0x26, 0x5A, 0xF9, revision == 7 and 0x6001 or 0x17 },
    private_label = chance(0.2) and 0x37 or nil,
    device_type = between(1, widest),
    device_id = id,
    device_revision = between(1, 20),
    software_revision = between(0, 253),
    hardware_revision = between(0, 30),
    request_preambles = one_of { 5, 5, 5, 7, 12, 20 },
    response_preambles = one_of { 5, 5, 5, 6, 10, 20 },
    change_counter = one_of { 0, 41, 0x00FF, 0xFFF0, 0xFFFF },
    final_assembly_number = between(0, 0xFFFFFF),
    date = ("%04d-%02d-%02d"):format(between(1900, 2155), between(12), between(28)),
    tag = one_of { "", ("%08X"):format(id), ("T %X"):format(id) },
    descriptor = one_of { "", "SIXTEEN LETTERS!", "@" },
    message = one_of { "", " LEADING SPACE" },
    long_tag = one_of { "", ("Kühlwasser %x"):format(id), ("%032d"):format(id) },
    country = one_of { "US", "DE", "JP" },
  }
end

local function variable()
  local sensor = one_of(SENSORS)
  local span = sensor.upper - sensor.lower
  return {
    classification = sensor.classification,
    units = sensor.units,
    other_units = some_of(sensor.others),
    lower_limit = sensor.lower,
    upper_limit = sensor.upper,
    minimum_span = span / one_of { 5, 20, 100 },
    value = sensor.lower + span * between(30, 70) / 100,
    swing = chance(0.3) and span / one_of { 200, 2000 } or nil,
    swing_period_s = one_of { 60, 600 },
    damping_s = one_of { 0, 0, 1, 2 },
    serial_number = one_of { 0, between(0xFFFFFF) },
    update_period_ms = one_of { 20, 100, 1000 },
    trim_points = one_of { "none", "lower", "upper", "both", "both" },
    read_only = chance(0.2),
    catchable = chance(0.3),
  }
end

local function channel(of, choices, volts)
  local quarter = (of.upper_limit - of.lower_limit) // 4
  local inset = one_of { 0, quarter }
  local made = {
    lower_range = of.lower_limit + inset,
    upper_range = of.upper_limit - inset,
    alarm_selection = one_of { 0, 1, 239 },
    transfer_function = one_of { 0, 0, 0, 1 },
    lower_saturation = one_of { 3.8, 3.9 },
    upper_saturation = one_of { 20.5, 20.8 },
    low_alarm = one_of { 3.25, 3.5, 3.75 },
    high_alarm = one_of { 21, 22, 23 },
  }
  if choices.reverse_range and chance(0.15) then
    made.lower_range, made.upper_range = made.upper_range, made.lower_range
  end
  if volts then
    made.units, made.lower_endpoint, made.upper_endpoint = 58, 1, 5
    made.lower_saturation, made.upper_saturation, made.low_alarm, made.high_alarm = 0.95, 5.2, 0.75, 5.5
  end
  return made
end

local SWITCHES = {
  "protection_before_length", "counts_only_real_changes", "keeps_range_units", "exit_echoes_zero", "delays_errors",
  "checks_dates", "reverse_range", "refuses_small_span", "later_additions", "can_squawk", "publishes_on_hart_ip",
  "clock_survives_power_loss", "flush_spares_running", "busy_when_no_buffer",
}

local function choices_for(who)
  local choices = {
    has_write_protect = chance(0.8),
    one_set_of_status_bits = who.revision == 5 and chance(0.5),
    delay_buffers = one_of { 1, 2, 2, 4 },
    command_9_slots = one_of { 4, 8, 8 },
    status_length = one_of { who.revision == 5 and 6 or who.revision + 2, 14, 17, 25 },
    fewest_response_preambles = one_of { 5, who.response_preambles },
    more_status_mask = one_of { ("ff"):rep(25), ("ff"):rep(6) .. ("00"):rep(8) .. ("ff"):rep(11) },
    busy_every = one_of { 0, 0, 0, 3, 7, 31 },
    self_test_ms = one_of { 0, 500, 4000 },
    reset_ms = one_of { 0, 50, 3000 },
    clock_resolution_ms = one_of { 0, 10, 1000 },
    max_damping_s = one_of { 4, 32, 60, 1000 },
    damping_step_s = one_of { 0, 0, 0.1, 0.25, 1 },
    range_step = one_of { 0, 0, 1 / 128, 0.01 },
    level_step = one_of { 0, 0, 0.01, 1 / 256 },
  }
  for _, name in ipairs(SWITCHES) do choices[name] = chance(0.5) end
  return choices
end

local function add_process(device)
  device.variables, device.mapping, device.channels = {}, {}, {}
  local codes = {}
  for code = 0, one_of { 0, 1, 2, 3, 5, 9 } do
    table.insert(device.variables, variable())
    table.insert(codes, chance(0.7) and #codes + 1 or between(#codes + 1), code)
  end
  table.move(codes, 1, between(math.min(#codes, 4)), 1, device.mapping)
  device.actuator = chance(0.15) and device.identity.revision > 5 -- HART 5 has no way to say so
  for number = 1, chance(0.6) and 1 or between(#device.mapping) do
    local volts = not device.actuator and chance(number == 1 and 0.05 or 0.3)
    device.channels[number] = channel(device.variables[device.mapping[number] + 1], device.choices, volts)
    if volts and number == 1 then device.identity.signaling = 1 end
  end
end

local function add_commands(device, is_io_system)
  local revision = device.identity.revision
  local richness = one_of { 0.1, 0.5, 0.8, 1 }
  local numbers = {}
  for since = 5, revision do
    for _, group in ipairs(GROUPS[since]) do
      if chance(richness) then append(numbers, group) end
    end
  end
  if chance(richness) then
    append(numbers, BURST[revision])
    if revision == 7 and chance(0.7) then append(numbers, EVENTS) end
    if is_io_system then append(numbers, { 101, 102 }) end
  end
  if #device.channels > 1 then append(numbers, CHANNELS) end
  if is_io_system then append(numbers, IO_SYSTEM) end
  if #device.channels > 1 or is_io_system then
    device.choices.status_length = math.max(device.choices.status_length, 14)
  end

  local has = { [22] = revision > 5 }
  for _, number in ipairs(numbers) do has[number] = true end
  device.delays_ms = {}
  local slowness = one_of { 0, 0.3, 0.3, 1 }
  for _, number in ipairs(DELAYABLE) do
    if has[number] and chance(slowness) then
      device.delays_ms[number] = one_of { 1, 200, 900, 5000 }
      has[106] = true
    end
  end
  has[22] = nil
  device.implements = {}
  for number in pairs(has) do table.insert(device.implements, number) end
  table.sort(device.implements)
end

local function field_device(revision, is_io_system)
  local device = { identity = identity(revision), burst_messages = one_of { 3, 3, 4, 8 }, events = between(2),
    trends = between(3), actions = between(3) }
  device.choices = choices_for(device.identity)
  add_process(device)
  add_commands(device, is_io_system)
  return device
end

local function io_system()
  local device = field_device(7, true)
  local field = { cards = between(3), channels_per_card = between(3), devices_per_channel = between(2),
    attempt_ms = one_of { 10, 300, 800 }, sub_devices = {} }
  for place = 0, field.cards * field.channels_per_card - 1 do
    local count = #field.sub_devices < 5 and between(place == 0 and 1 or 0, field.devices_per_channel) or 0
    for position = 1, count do
      local sub_device = field_device(between(5, 7))
      sub_device.identity.polling_address = count > 1 and position or 0
      table.insert(field.sub_devices, { card = place // field.channels_per_card,
        channel = place % field.channels_per_card, device = sub_device })
    end
  end
  device.io = field
  device.identity.device_profile = 4
  device.choices.delay_buffers = one_of { 2, 4, 8 }
  return device
end

local function show(value, indent)
  if type(value) == "string" then return ("%q"):format(value) end
  if type(value) ~= "table" then return tostring(value) end
  local keys, lines = {}, {}
  for key in pairs(value) do keys[#keys + 1] = key end
  table.sort(keys)
  local is_list = #keys == #value
  if is_list and type(value[1]) ~= "table" then return "{ " .. table.concat(value, ", ") .. " }" end
  for _, key in ipairs(keys) do
    local name = is_list and "" or (type(key) == "number" and "[%d] = " or "%s = "):format(key)
    lines[#lines + 1] = ("%s  %s%s,\n"):format(indent, name, show(value[key], indent .. "  "))
  end
  return "{\n" .. table.concat(lines) .. indent .. "}"
end

local device = chance(0.12) and io_system() or field_device(one_of { 5, 6, 7, 7, 7 })
device.identity.polling_address = chance(0.08) and between(15) or 0
device.choices.write_protected = device.choices.has_write_protect and chance(0.05)
device.format = 1
device.description = ("Variation %d"):format(seed)
print("return " .. show(device, ""))
