-- The device against what its maker declares in the profile.
local requests = require "requests"
local variables = require "variables"

local NEEDS = { profile = true }

-- What tells one product from another. The rest of a profile's identity belongs to one unit, or can be written.
local PRODUCT = {
  revision = "universal_revision",
  manufacturer = "manufacturer_id",
  device_revision = "device_revision",
  signaling = "signaling",
  flags = "flags",
  device_profile = "device_profile",
}
local BUILD = { software_revision = "software_revision", hardware_revision = "hardware_revision" }

local function compare(judge, reply, names)
  for key, name in pairs(names) do
    local declared, field = (profile.identity or {})[key], reply:field(name)
    if declared and field then
      judge(field.value, name):equals(declared)
    end
  end
end

test "universal.profile.identity" {
  title = "The device is the product and revision that the profile describes",
  spec = "HCF_SPEC-99 9",
  needs = NEEDS,
  run = function(dut)
    local reply = dut:read(0)
    compare(check, reply, PRODUCT)
    compare(check, reply, { device_type = dut.revision >= 7 and "expanded_device_type" or "device_type" })
    -- One description serves all firmware and hardware of a device revision.
    compare(should, reply, BUILD)
  end,
}

local function as_set(list)
  local set = {}
  for _, number in ipairs(list or {}) do
    set[number] = true
  end
  return set
end

test "universal.profile.commands" {
  title = "The device has the common practice commands that the profile lists, and no others",
  spec = "HCF_SPEC-99 9.3",
  needs = NEEDS,
  run = function(dut)
    if type(profile.implements) ~= "table" then
      skip "the profile does not list its commands one by one"
    end
    local listed, omitted = as_set(profile.implements), as_set(profile.omits)
    for _, entry in ipairs(requests.commands()) do
      local number = entry.number
      local is_optional = number > 31 and not (dut.revision >= 7 and (number == 38 or number == 48))
      local is_there = is_optional and entry.since <= dut.revision and dut:supports(number)
      if is_optional and entry.since <= dut.revision and is_there ~= nil then
        check(is_there, ("whether command %d is implemented"):format(number))
          :equals(listed[number] == true and not omitted[number])
      end
    end
  end,
}

local function check_variable(dut, declared, found)
  if declared.classification and found.classification then
    check(found.classification, "the classification"):equals(declared.classification)
  end
  local information = variables.information(dut, found.code)
  if information and information.units == declared.units then
    for _, name in ipairs { "lower_limit", "upper_limit", "minimum_span" } do
      if declared[name] and information[name] then
        -- The limits belong to the transducer, of which a product may have several.
        should(information[name], name):is_near(declared[name])
      end
    end
  end
end

test "universal.profile.variables" {
  title = "The device has the variables that the profile declares, and no others",
  spec = "HCF_SPEC-99 9.3",
  needs = NEEDS,
  run = function(dut)
    local found = {}
    for _, variable in ipairs(variables.list(dut)) do
      found[variable.code] = variable
    end
    if not profile.variables or dut.revision < 6 and not next(found) then
      skip "the profile declares no variables, or the device has no command that shows them"
    end
    for i, declared in ipairs(profile.variables) do
      local code = declared.code or i - 1
      step("variable " .. code, function()
        expect(found[code] ~= nil, "the device has it"):is_true()
        check_variable(dut, declared, found[code])
      end)
      found[code] = nil
    end
    check(next(found), "a variable that the profile lacks"):equals(nil)
  end,
}
