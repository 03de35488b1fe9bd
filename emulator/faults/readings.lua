-- Mistakes in the universal commands that give and describe readings.

local NOT_USED = 250
local QUIET_NAN = bytes.hex "7f c0 00 00"

local function each_slot(answer, change)
  for at = 1, answer:length() - 8, 8 do
    change(at)
  end
end

fault "signalling-nan" {
  description = "A failed calculation leaves a signalling NaN in the PV",
  command = 1,
  answer = function(answer) answer:set(1, bytes.hex "7f 80 00 01") end,
}

fault "pv-scaled" {
  description = "Command 1 gives the PV without its last conversion",
  command = 1,
  visible = false,
  answer = function(answer) answer:scale_float(1, 1.5) end,
}

fault "compiler-nan" {
  description = "A value that is not used is the compiler's NaN, and not 7F A0 00 00",
  command = { 3, 9, 14 },
  answer = function(answer)
    if answer.command == 3 then answer:set_u8(19, NOT_USED):set(20, QUIET_NAN) end
    if answer.command == 14 then answer:set(12, QUIET_NAN) end
    answer.data = answer.data:gsub("\x7F\xA0\0\0", QUIET_NAN)
  end,
}

fault "current-in-amperes" {
  description = "Command {command} gives the loop current in amperes",
  args = { { command = 3 } },
  visible = false,
  answer = function(answer) answer:scale_float(0, 0.001) end,
}

fault "percent-as-fraction" {
  description = "The percent of range runs from 0 to 1",
  command = 2,
  visible = false,
  answer = function(answer) answer:scale_float(4, 0.01) end,
}

fault "percent-clamped" {
  description = "The percent of range stops at 0 and 100",
  command = 2,
  visible = false,
  answer = function(answer)
    if answer:ok() then answer:set_float(4, math.max(0, math.min(100, answer:float(4)))) end
  end,
}

fault "classification-from-family" {
  description = "Command 8 gives the family code of the PV in place of its classification",
  command = 8,
  answer = function(answer) answer:set_u8(0, 5) end,
}

fault "absent-variable-classified" {
  description = "Command 3 has no QV, yet command 8 classifies it",
  command = 3,
  answer = function(answer) answer:cut(19) end,
}

fault "dynamic-variables-swapped" {
  description = "Command 3 has SV and TV the wrong way round",
  command = 3,
  answer = function(answer) answer:swap(9, 14, 5) end,
}

fault "failed-variable-good" {
  description = "A device variable with no value keeps the status Good",
  command = 9,
  answer = function(answer)
    each_slot(answer, function(at)
      if answer:u8(at) == 1 then answer:set(at + 3, QUIET_NAN) end
    end)
  end,
}

fault "last-slot-repeats" {
  description = "Slot {slot} of command 9 repeats the value of slot 0",
  args = { { slot = 7 } },
  command = 9,
  visible = false,
  answer = function(answer, _, self)
    if answer:length() >= 9 + 8 * self.slot then answer:set(4 + 8 * self.slot, answer:get(4, 4)) end
  end,
}

fault "unsupported-variable-status" {
  description = "A variable that the device lacks has status 0 and not 0x30",
  command = 9,
  answer = function(answer)
    each_slot(answer, function(at)
      if answer:u8(at + 2) == NOT_USED then answer:set_u8(at + 7, 0) end
    end)
  end,
}

fault "percent-and-current-swapped" {
  description = "Command 9 takes code 244 for the loop current and 245 for the percent",
  command = 9,
  exchange = function(request, device)
    local swapped = request:copy()
    swapped.data = request.data:gsub("[\244\245]", { ["\244"] = "\245", ["\245"] = "\244" })
    local answer = device:send(swapped)
    each_slot(answer, function(at) answer:set_u8(at, request:u8(at // 8)) end)
    return answer
  end,
}

fault "family-bits-without-family" {
  description = "The status of each device variable has a family bit set",
  command = 9,
  visible = false,
  answer = function(answer)
    each_slot(answer, function(at)
      if answer:u8(at + 2) ~= NOT_USED then answer:set_bits(at + 7, 0x01) end
    end)
  end,
}

fault "time-stamp-not-set" {
  description = "The time stamp of command 9 is all ones",
  command = 9,
  warns = true,
  answer = function(answer)
    if answer:ok() then answer:set_u32(answer:length() - 4, 0xFFFFFFFF) end
  end,
}

fault "limits-in-base-units" {
  description = "Command 14 keeps to pascals, whatever the units of the PV",
  command = 14,
  profile = "hart6",
  answer = function(answer) answer:set_u8(3, 11) end,
}

fault "range-values-swapped" {
  description = "Command 15 gives the lower range value first",
  command = 15,
  visible = false,
  answer = function(answer) answer:swap(3, 7, 4) end,
}

fault "limits-swapped" {
  description = "Command 14 has its upper and lower limit the wrong way round",
  command = 14,
  answer = function(answer) answer:swap(4, 8, 4) end,
}

fault "distributor-in-command-15" {
  description = "Byte 16 of command 15 still holds the distributor, as in HART 6",
  command = 15,
  answer = function(answer) answer:set_u8(16, 0x26) end,
}

fault "negative-damping" {
  description = "Command 15 gives -1 for a damping that is switched off",
  command = 15,
  answer = function(answer) answer:set_float(11, -1) end,
}
