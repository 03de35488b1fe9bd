-- A temperature transmitter with all that HART 6 had.

local TEMPERATURE, RESISTANCE = 64, 85
local CELSIUS, FAHRENHEIT, RANKINE, KELVIN, OHM = 32, 33, 34, 35, 37

local other_temperature_units = { FAHRENHEIT, RANKINE, KELVIN }

return {
  format = 1,
  description = "A temperature transmitter with the commands of HART 6",

  identity = {
    revision = 6,
    manufacturer = 0xF9,
    device_type = 0xA6,
    device_id = 0x060001,
    device_revision = 2,
    software_revision = 7,
    hardware_revision = 1,
    tag = "TT-601",
    long_tag = "TT-601-flue-gas",
    descriptor = "FLUE GAS",
    message = "EMULATED BY HARTCHECK",
    date = "2005-06-20",
    final_assembly_number = 600123,
  },

  implements = "all",
  delays_ms = { [22] = 60, [82] = 600 },

  variables = {
    { name = "Process temperature", classification = TEMPERATURE, units = CELSIUS,
      other_units = other_temperature_units,
      value = 180, lower_limit = -200, upper_limit = 850, minimum_span = 10, damping_s = 1,
      serial_number = 0x060A01, update_period_ms = 250, trim_points = "both" },
    { name = "Terminal temperature", classification = TEMPERATURE, units = CELSIUS,
      other_units = other_temperature_units,
      value = 28.5, lower_limit = -40, upper_limit = 85, minimum_span = 10,
      update_period_ms = 1000, trim_points = "none", catchable = true },
    { name = "Sensor resistance", classification = RESISTANCE, units = OHM,
      value = 168.5, lower_limit = 10, upper_limit = 400, minimum_span = 5,
      serial_number = 0x060A01, update_period_ms = 250, trim_points = "both" },
  },
  channels = {
    { lower_range = 0, upper_range = 400 },
    { lower_range = -20, upper_range = 80 },
  },

  choices = { has_write_protect = true, can_squawk = true, delay_buffers = 2 },
}
