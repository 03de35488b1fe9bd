-- This file is loaded late, when the run already knows most of what the device implements.
local command_sets = require "command_sets"
local variables = require "variables"
local writes = require "writes"

local CHANNEL_COMMANDS = { 60, 62, 63, 64, 65, 66, 67, 68, 69, 70 }

-- Each command needs the others, which read what it writes or complete its procedure.
local COMMAND_SETS = {
  { 51, needs = { 50 }, spec = "HCF_SPEC-151 7.18" },
  { 55, 56, needs = { 54 } },
  { 58, needs = { 57 } },
  { 64, 65, 69, needs = { 63 } },
  { 67, 68, needs = { 66 }, spec = "HCF_SPEC-151 6.14.1" },
  { 71, needs = { 76 } },
  { 82, needs = { 80 } },
  { 89, needs = { 90 } },
  { 91, 92, 93, needs = { 91, 92, 93 }, spec = "HCF_SPEC-151 6.11" },
  { 96, 97, needs = { 90, 96, 97 }, spec = "HCF_SPEC-151 6.13" },
  { 98, 99, needs = { 96, 98, 99 }, spec = "HCF_SPEC-151 6.13" },
  { 113, needs = { 114 } },
  { 513, needs = { 512 } },
  { 521, needs = { 520 } },
}

test "common-practice.command-sets" {
  title = "Commands that need one another are implemented together",
  spec = "HCF_SPEC-99 7.3.2",
  needs = { revision = 6 },
  run = function(dut)
    local judge = writes.must_from(dut, 7)
    for _, set in ipairs(COMMAND_SETS) do
      local present = command_sets.any(dut, set)
      if present then
        command_sets.check_all(dut, judge, set.needs, "command " .. present, set.spec)
      end
    end
    if #variables.channels(dut) > 1 then
      command_sets.check_all(dut, judge, CHANNEL_COMMANDS, "a second analog channel", "HCF_SPEC-151 6.14")
    end
  end,
}
