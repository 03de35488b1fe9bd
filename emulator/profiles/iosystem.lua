-- A bridge to two cards of two channels each, with devices of all three revisions behind it.

local TEMPERATURE, PRESSURE = 64, 65
local PSI, BAR, CELSIUS, FAHRENHEIT = 6, 7, 32, 33

local function pressure(value)
  return { name = "Pressure", classification = PRESSURE, units = BAR, other_units = { PSI },
    value = value, lower_limit = 0, upper_limit = 40, minimum_span = 0.4 }
end

local function temperature(value)
  return { name = "Temperature", classification = TEMPERATURE, units = CELSIUS, other_units = { FAHRENHEIT },
    value = value, lower_limit = -40, upper_limit = 120, minimum_span = 5 }
end

local transmitter_commands = { 33, 34, 35, 40, 42, 44, 59 }

return {
  format = 1,
  description = "An I/O system with two cards, and sub-devices of HART 5, 6 and 7",

  identity = {
    revision = 7,
    manufacturer = 0x00F9,
    device_type = 0xF9B0,
    device_id = 0x100001,
    device_profile = 4,
    tag = "IO-1",
    long_tag = "IO-1-marshalling-cabinet",
    descriptor = "REMOTE I/O",
    message = "EMULATED BY HARTCHECK",
    date = "2024-03-15",
    final_assembly_number = 100123,
  },

  implements = {
    33, 41, 42, 54, 59, 71, 76, 78, 89, 90, 95, 106,
    74, 75, 77, 84, 85, 86, 87, 88, 94, 101, 102, -- the I/O system
    103, 104, 105, 107, 108, 109, -- burst mode
    115, 116, 117, 118, 119, -- event notification
  },

  variables = { temperature(29) },
  burst_messages = 8,
  events = 4,
  choices = { has_write_protect = true, publishes_on_hart_ip = true, delay_buffers = 4 },

  io = {
    cards = 2,
    channels_per_card = 2,
    devices_per_channel = 2,
    sub_devices = {
      { card = 0, channel = 0, device = {
        identity = { revision = 7, manufacturer = 0x00F9, device_type = 0xF9B7, device_id = 0x070101,
          tag = "PT-711", long_tag = "PT-711-inlet", descriptor = "INLET", date = "2023-05-02" },
        implements = transmitter_commands,
        variables = { pressure(12.5), temperature(40) },
      } },
      { card = 0, channel = 1, device = {
        identity = { revision = 6, manufacturer = 0xF9, device_type = 0xB6, device_id = 0x060101,
          tag = "TT-611", long_tag = "TT-611-outlet", descriptor = "OUTLET", date = "2006-09-12" },
        implements = transmitter_commands,
        variables = { temperature(75) },
      } },
      -- These two share a channel. The last channel is empty.
      { card = 1, channel = 0, device = {
        identity = { revision = 5, manufacturer = 0xF9, device_type = 0xB5, device_id = 0x050101,
          polling_address = 1, tag = "PT-511", descriptor = "HEADER", date = "1998-01-26" },
        implements = transmitter_commands,
        variables = { pressure(6.25) },
      } },
      { card = 1, channel = 0, device = {
        identity = { revision = 7, manufacturer = 0x00F9, device_type = 0xF9B7, device_id = 0x070102,
          polling_address = 2, tag = "PT-712", long_tag = "PT-712-bypass", descriptor = "BYPASS", date = "2023-05-02" },
        implements = transmitter_commands,
        variables = { pressure(3.5), temperature(38) },
      } },
    },
  },
}
