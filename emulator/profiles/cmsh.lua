-- The Festo CMSH positioner, after its HART manual 8162874 (2021-10). The manual gives no revision
-- numbers, limits, tags or process values, so those are made up.

local TEMPERATURE, PRESSURE, ANALYTICAL, CURRENT = 64, 65, 81, 84
local PSI, BAR, CELSIUS, FAHRENHEIT, MILLIAMPERE, PERCENT, MEGAPASCAL = 6, 7, 32, 33, 39, 57, 237

local function pressure(name, value)
  return { name = name, classification = PRESSURE, units = BAR, other_units = { PSI, MEGAPASCAL },
    value = value, lower_limit = 0, upper_limit = 10, minimum_span = 0.1 }
end

return {
  format = 1,
  description = "The Festo CMSH positioner, as its manual describes it",

  identity = {
    revision = 7,
    manufacturer = 0x60CE,
    private_label = 0x60CE,
    device_type = 0xE392,
    device_id = 1,
    signaling = 0,
    flags = 0,
    device_profile = 1,
    tag = "CMSH",
    long_tag = "CMSH-positioner",
    process_unit_tag = "valve-station",
    descriptor = "POSITIONER",
    message = "EMULATED BY HARTCHECK",
    date = "2021-10-01",
  },

  implements = { 33, 53, 59, 71, 76, 520, 521 },

  actuator = true,
  loop_input_ma = 12,
  variables = {
    { name = "Setpoint value", classification = CURRENT, units = MILLIAMPERE, source = "loop-current",
      other_units = { { code = PERCENT, scale = 6.25, offset = -25 } },
      lower_limit = 3.6, upper_limit = 21, minimum_span = 4, damping_s = 0, serial_number = 0 },
    { name = "Setpoint position", classification = ANALYTICAL, units = PERCENT,
      value = 50, lower_limit = 0, upper_limit = 100, minimum_span = 25, damping_s = 0, serial_number = 0 },
    { name = "Actual position", classification = ANALYTICAL, units = PERCENT, source = "follow", inputs = { 1 },
      value = 50, lower_limit = -10, upper_limit = 110, minimum_span = 25, damping_s = 1 },
    { name = "Deviation", classification = ANALYTICAL, units = PERCENT, source = "difference", inputs = { 1, 2 },
      value = 0, lower_limit = -120, upper_limit = 120, minimum_span = 1, damping_s = 0 },
    pressure("Supply pressure", 6),
    pressure("Pressure at port 2", 3.25),
    pressure("Pressure at port 4", 2.75),
    { name = "Temperature", classification = TEMPERATURE, units = CELSIUS, other_units = { FAHRENHEIT },
      value = 26.5, lower_limit = -40, upper_limit = 80, minimum_span = 5 },
  },
  mapping = { 1, 2, 3, 7 },
  channels = { { lower_range = 4, upper_range = 20 } },

  choices = {
    has_write_protect = false,
    checks_dates = true,
    command_9_slots = 8,
    status_length = 25,
    fewest_response_preambles = 5,
    publishes_on_hart_ip = false,
    -- Only device-specific status raises More Status Available.
    more_status_mask = ("ff"):rep(6) .. ("00"):rep(8) .. ("ff"):rep(11),
  },
  quirks = { range_in_milliamps = true, no_transfer_function = true, no_limit_status = true },
}
