-- Indices of things that the device does not have.
local indices = require "indices"
local provoke = require "provoke"
local requests = require "requests"

-- The codes for an index that does not exist. Where a table has two that fit, both are right.
local CODES = {
  [52] = { 2 }, [53] = { 11 }, [54] = { 2 }, [55] = { 2 }, [56] = { 2 },
  [60] = { 2 }, [62] = { 2 }, [63] = { 2 }, [64] = { 2 }, [70] = { 2 },
  [65] = { 15 }, [66] = { 15 }, [67] = { 15 }, [68] = { 15 }, [69] = { 15 },
  [79] = { 17 }, [80] = { 17 }, [81] = { 17 }, [82] = { 17 }, [83] = { 17, 2 }, [113] = { 17 }, [114] = { 17 },
  [91] = { 11 }, [92] = { 11 }, [93] = { 11 },
  [96] = { 2 }, [97] = { 9, 2 }, [98] = { 2 }, [99] = { 9, 2 },
  [101] = { 2 }, [102] = { 2 }, [103] = { 9 }, [104] = { 9 }, [105] = { 9 }, [107] = { 9 }, [108] = { 9 },
  [109] = { 2, 9 },
  [115] = { 2 }, [116] = { 2 }, [117] = { 9 }, [118] = { 2 }, [119] = { 2 },
}
-- In command 101 the top bit selects an event, so the largest index is lower.
local LARGEST = { [101] = 127 }

for _, entry in ipairs(requests.commands()) do
  local form, codes = requests.form(entry.number), CODES[entry.number]
  if codes then
    provoke.test(entry.number, "bad-" .. form.index, {
      title = ("refuses a %s that does not exist"):format(form.index),
      revision = form.index == "message" and 7 or nil,
      cases = function(dut, usual)
        local cases = { are_malformed = true }
        local largest = entry.effect == "read" and (LARGEST[entry.number] or 255) or nil
        for i, index in ipairs { indices.absent(dut, form.index), largest } do
          local data = bytes.replace(usual, form.index_at or 0, bytes { math.min(index, 255) })
          cases[i] = { label = ("%s %d"):format(form.index, index), data = data, codes = codes }
        end
        return cases
      end,
    })
  end
end

provoke.test(9, "bad-variable", {
  title = "refuses the codes above 250",
  revision = 7,
  cases = function(_, usual)
    local cases = { { label = "code 255 in slot 3", data = usual:sub(1, 3) .. bytes { 255 }, codes = { 2 } } }
    for code = 251, 255 do
      cases[#cases + 1] = { label = "code " .. code, data = bytes { code }, codes = { 2 } }
    end
    return cases
  end,
})

provoke.test(62, "bad-slot", {
  title = "refuses a channel that does not exist in any slot",
  cases = function(dut, usual)
    local cases = {}
    for slot = 1, 3 do
      local data = bytes.replace(usual, slot, bytes { indices.absent(dut, "channel") })
      cases[slot] = { label = "slot " .. slot, data = data, codes = { 2 } }
    end
    return cases
  end,
})

provoke.test(51, "bad-variable", {
  title = "refuses a variable that does not exist in any slot",
  cases = function(dut, usual)
    local cases = {}
    for slot = 0, #usual - 1 do
      if usual:byte(slot + 1) ~= 250 then
        local data = bytes.replace(usual, slot, bytes { indices.absent(dut, "variable") })
        cases[#cases + 1] = { label = "slot " .. slot, data = data, codes = { 2 } }
      end
    end
    return cases
  end,
})

-- Command 74 gives the number of cards, of channels on a card, and of devices.
for _, number in ipairs { 75, 77, 85 } do
  provoke.test(number, "bad-card", {
    title = "refuses a card or channel that does not exist",
    cases = function(dut, usual)
      local system = dut:read(74)
      return {
        { label = "card", data = bytes.replace(usual, 0, system:slice(0, 1)), codes = { 21, 2 } },
        { label = "channel", data = bytes.replace(usual, 1, system:slice(1, 1)), codes = { 22, 2 } },
      }
    end,
  })
end

for _, row in ipairs { { 84, at = 0, code = 2 }, { 86, at = 0, code = 2 }, { 102, at = 1, code = 9 } } do
  provoke.test(row[1], "bad-sub-device", {
    title = "refuses a sub-device that does not exist",
    cases = function(dut, usual)
      local index = dut:read(74):u16(3) + 1
      local data = bytes.replace(usual, row.at, bytes.u16(index))
      return { { label = "sub-device " .. index, data = data, codes = { row.code } } }
    end,
  })
end
