std = "lua54"
max_line_length = 120
exclude_files = { "build*/" }

-- What docs/lua.md gives to test files and their helpers.
stds.hartcheck = {
  read_globals = {
    "test", "declare", "expect", "check", "should", "near", "step", "fail", "skip",
    "bytes", "catalogue", "profile", "parameters",
  },
}
files["suites"] = { std = "+hartcheck" }
files["lua/helpers"] = { std = "+hartcheck" }
files["tests"] = { std = "+hartcheck" }

-- What docs/faults.md gives to faults.
files["emulator/faults"] = { read_globals = { "fault", "bytes", "STATUS" } }
