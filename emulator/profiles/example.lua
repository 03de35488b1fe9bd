-- Copy this file to describe your own device. docs/profiles.md lists every key.

local METRES, CELSIUS = 45, 32
local LEVEL = 0

local tank = {
  { name = "tank_height", type = "float", units = METRES, default = 10 },
  { name = "tank_shape", type = "enum", values = { [0] = "Vertical", [1] = "Horizontal", [2] = "Sphere" } },
  { name = "product", type = "latin1", length = 16, default = "Water" },
}

return {
  format = 1,
  description = "A small level gauge with device-specific commands, written to be copied",

  identity = {
    revision = 7,
    manufacturer = 0x00F9,
    device_type = 0xF9E0,
    device_id = 0x000042,
    tag = "LT-101",
    long_tag = "LT-101-day-tank",
    descriptor = "DAY TANK LEVEL",
    date = "2024-03-15",
  },

  implements = { 33, 34, 35, 40, 42, 44, 54, 59 },

  variables = {
    { name = "Level", classification = 69, units = METRES, other_units = { 44, 47, 48, 49 },
      value = 2.5, lower_limit = 0, upper_limit = 30, minimum_span = 0.1 },
    { name = "Electronics temperature", classification = 64, units = CELSIUS,
      value = 24, lower_limit = -40, upper_limit = 85, minimum_span = 5 },
  },
  channels = { { lower_range = 0, upper_range = 10 } },

  commands = {
    { number = 128, name = "Read Tank", effect = "read", response = tank },

    { number = 129, name = "Write Tank", effect = "write", request = tank, response = tank,
      errors = {
        [2] = "Unknown tank shape", [3] = "Tank too high", [4] = "Tank too low",
        [5] = "Too few data bytes received", [7] = "In write protect mode",
        [16] = "Access restricted", [32] = "Busy",
      },
      handler = function(request)
        if request.tank_height > 30 then return 3 end
        if request.tank_height >= 0.5 then return {} end
        return 4
      end },

    { number = 130, name = "Read Filling", effect = "read",
      response = {
        { name = "level_units", type = "units" },
        { name = "level", type = "float", units = "level_units" },
        { name = "alarms", type = "bits", values = { [0x01] = "Empty" } },
      },
      handler = function(_, device)
        local level, units = device.variable(LEVEL)
        return { level_units = units, level = level, alarms = level <= 0 and 0x01 or 0 }
      end },
  },
}
