-- A pressure transmitter with all that HART 5 had. Classifications cannot be read from it: they
-- only tell the emulator which units convert to which.

local TEMPERATURE, PRESSURE = 64, 65
local INCHES_OF_WATER, PSI, BAR, MILLIBAR, KILOPASCAL, CELSIUS, FAHRENHEIT = 1, 6, 7, 8, 12, 32, 33

return {
  format = 1,
  description = "A pressure transmitter with the commands of HART 5",

  identity = {
    revision = 5,
    manufacturer = 0xF9,
    device_type = 0xA5,
    device_id = 0x050001,
    device_revision = 1,
    software_revision = 4,
    hardware_revision = 1,
    tag = "PT-501",
    descriptor = "DRUM PRESSURE",
    message = "EMULATED BY HARTCHECK",
    date = "1996-11-04",
    final_assembly_number = 500123,
  },

  implements = "all",

  variables = {
    { name = "Pressure", classification = PRESSURE, units = PSI,
      other_units = { INCHES_OF_WATER, BAR, MILLIBAR, KILOPASCAL },
      value = 60, lower_limit = 0, upper_limit = 300, minimum_span = 3, damping_s = 0.4, serial_number = 0x050A01 },
    { name = "Sensor temperature", classification = TEMPERATURE, units = CELSIUS, other_units = { FAHRENHEIT },
      value = 35, lower_limit = -40, upper_limit = 120, minimum_span = 5 },
  },
  channels = {
    { lower_range = 0, upper_range = 150 },
    { lower_range = 0, upper_range = 100 },
  },

  choices = { has_write_protect = true },
}
