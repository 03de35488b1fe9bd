return {
  format = 1,
  description = "A device with one of the later reads: its location",
  answers = { { command = 516, data = "42 48 00 00 41 10 00 00 01 43 7a 00 00" } },
}
