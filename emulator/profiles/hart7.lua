-- A pressure transmitter that has everything a single wired device can have.

local TEMPERATURE, PRESSURE = 64, 65
local INCHES_OF_WATER, PSI, BAR, MILLIBAR, PASCAL, KILOPASCAL, MEGAPASCAL = 1, 6, 7, 8, 11, 12, 237
local CELSIUS, FAHRENHEIT, KELVIN = 32, 33, 35

local other_pressure_units = { INCHES_OF_WATER, PSI, MILLIBAR, PASCAL, KILOPASCAL, MEGAPASCAL }
local other_temperature_units = { FAHRENHEIT, KELVIN }

return {
  format = 1,
  description = "A pressure transmitter with the common practice commands of a field device",

  identity = {
    revision = 7,
    manufacturer = 0x00F9,
    device_type = 0xF9A7,
    device_id = 0x070001,
    device_revision = 3,
    software_revision = 12,
    hardware_revision = 2,
    device_profile = 1,
    tag = "PT-701",
    long_tag = "PT-701-boiler-feed",
    process_unit_tag = "boiler-house",
    descriptor = "FEED PRESSURE",
    message = "EMULATED BY HARTCHECK",
    date = "2024-03-15",
    final_assembly_number = 700123,
    country = "DE",
  },

  implements = "all",
  -- At 1200 bit/s a master sees DR_RUNNING only if the work outlasts its next request.
  delays_ms = { [22] = 60, [82] = 600, [83] = 450, [513] = 450 },

  variables = {
    { name = "Pressure", classification = PRESSURE, units = BAR, other_units = other_pressure_units,
      value = 12.5, lower_limit = -1, upper_limit = 40, minimum_span = 0.4, damping_s = 0.5,
      serial_number = 0x1A2B3C, update_period_ms = 50, trim_points = "both" },
    { name = "Sensor temperature", classification = TEMPERATURE, units = CELSIUS,
      other_units = other_temperature_units,
      value = 42.5, lower_limit = -40, upper_limit = 120, minimum_span = 5, damping_s = 1,
      serial_number = 0x1A2B3D, update_period_ms = 500, trim_points = "both" },
    { name = "Reference pressure", classification = PRESSURE, units = BAR, other_units = other_pressure_units,
      value = 1.0125, lower_limit = 0, upper_limit = 5, minimum_span = 0.1, damping_s = 0.5,
      serial_number = 0x1A2B3E, update_period_ms = 100, trim_points = "lower" },
    { name = "Electronics temperature", classification = TEMPERATURE, units = CELSIUS,
      other_units = other_temperature_units,
      value = 31, swing = 0.5, swing_period_s = 600, lower_limit = -40, upper_limit = 85, minimum_span = 5,
      update_period_ms = 1000, trim_points = "none" },
    { name = "Remote pressure", classification = PRESSURE, units = BAR, other_units = other_pressure_units,
      value = 8, lower_limit = -1, upper_limit = 40, minimum_span = 0.4,
      update_period_ms = 500, trim_points = "none", catchable = true },
  },
  mapping = { 0, 1, 2, 3 },
  channels = {
    -- Off centre, as at 50 % a reversed range gives the same readings.
    { lower_range = 0, upper_range = 20 },
    { lower_range = 0, upper_range = 100 },
  },

  burst_messages = 3,
  events = 1,
  trends = 2,
  actions = 2,
  choices = { has_write_protect = true, can_squawk = true, publishes_on_hart_ip = true, delay_buffers = 2 },
}
