-- Finds out which device variables and analog channels a device has.
local variables = {}

local NOT_USED = 250
local FIRST_STANDARD_CODE = 240
local LAST_CHANNEL = 4
-- A HART 5 device does not say where its variable codes end.
local HART5_LAST_CODE = 15

---@class Reading
---@field code integer
---@field classification integer? not shown by command 33
---@field units integer
---@field value number
---@field value_bytes string
---@field status integer? not shown by command 33

---@param reply table of command 9
---@return Reading[] slots
function variables.slots(reply)
  local slots = {}
  for at = 1, #reply.data - 8, 8 do
    slots[#slots + 1] = {
      code = reply:u8(at),
      classification = reply:u8(at + 1),
      units = reply:u8(at + 2),
      value = reply:float(at + 3),
      value_bytes = reply:slice(at + 3, 4),
      status = reply:u8(at + 7),
    }
  end
  return slots
end

---@param reply table of command 3
---@return { units: integer, value: number, value_bytes: string }[] dynamic PV first
function variables.dynamic(reply)
  local dynamic = {}
  for at = 4, math.min(#reply.data - 5, 19), 5 do
    dynamic[#dynamic + 1] = { units = reply:u8(at), value = reply:float(at + 1), value_bytes = reply:slice(at + 1, 4) }
  end
  return dynamic
end

---Reads one device variable with command 9, or with command 33 on a HART 5 device.
---@param dut table
---@param code integer
---@return Reading? reading nil if the device lacks the variable, or shows none
function variables.read(dut, code)
  local reading
  if dut.revision >= 6 then
    local reply = dut:send(9, bytes { code })
    reading = reply.ok and variables.slots(reply)[1]
  elseif dut:supports(33) then
    local reply = dut:send(33, bytes.fill(4, code))
    reading = reply.ok and { code = code, units = reply:u8(1), value = reply:float(2), value_bytes = reply:slice(2, 4) }
  end
  if reading and (reading.units ~= NOT_USED or reading.value == reading.value) then
    return reading
  end
end

---What command 54 says of a variable now.
---@param dut table
---@param code integer
---@return { serial_number: integer, units: integer, upper_limit: number, lower_limit: number, damping: number,
---  minimum_span: number?, classification: integer?, family: integer? }? information
function variables.information(dut, code)
  local reply = dut:supports(54) and dut:send(54, bytes { code })
  if not (reply and reply.ok) then
    return nil
  end
  return {
    serial_number = reply:u24(1),
    units = reply:u8(4),
    upper_limit = reply:float(5),
    lower_limit = reply:float(9),
    damping = reply:float(13),
    minimum_span = #reply.data >= 21 and reply:float(17) or nil,
    classification = reply.data:byte(22),
    family = reply.data:byte(23),
  }
end

---@param dut table
---@return integer code the last one at which the device may have a variable of its own
function variables.last_code(dut)
  if dut.revision < 6 then
    return HART5_LAST_CODE
  end
  -- A device that hides its variables still shows the dynamic ones at codes 0 to 3.
  return math.min(math.max(dut.identity:u8(13), 3), FIRST_STANDARD_CODE - 1)
end

local function discover(dut)
  local list = {}
  for code = 0, variables.last_code(dut) do
    local reading = variables.read(dut, code)
    local information = (reading or dut.revision < 6) and variables.information(dut, code)
    if reading or information then
      local variable = information or {}
      variable.code = code
      variable.units = reading and reading.units or variable.units
      variable.classification = reading and reading.classification or variable.classification
      list[#list + 1] = variable
      dut:report_variable { code = code, classification = variable.classification, family = variable.family }
    end
  end
  return list
end

---The device's own variables as the run found them: `code`, `units`, `classification`, and the
---members of `variables.information` if the device has command 54.
---@param dut table
---@return table[]
function variables.list(dut)
  return dut:fact("variables", discover)
end

---@param dut table
---@return integer[] codes of `variables.list`
function variables.codes(dut)
  local codes = {}
  for i, variable in ipairs(variables.list(dut)) do
    codes[i] = variable.code
  end
  return codes
end

---@param dut table
---@return integer code the first one past the device's variables
function variables.absent(dut)
  local codes = variables.codes(dut)
  if #codes == 0 and dut.revision < 6 then
    return FIRST_STANDARD_CODE - 1
  end
  local last = math.max(codes[#codes] or 0, dut.revision >= 6 and dut.identity:u8(13) or 0)
  if last + 1 < FIRST_STANDARD_CODE then
    return last + 1
  end
  local free = 0
  while codes[free + 1] == free do
    free = free + 1
  end
  return free
end

---@param dut table
---@return integer[]? codes of PV, SV, TV and QV now, 250 for one that is not used; nil without command 50
function variables.mapping(dut)
  if dut:supports(50) then
    return { dut:read(50).data:byte(1, 4) }
  end
end

---@param dut table
---@return integer[] numbers of the analog channels that command 60 or 63 shows
function variables.channels(dut)
  return dut:fact("channels", function()
    local command = dut:supports(60) and 60 or dut:supports(63) and 63
    local channels = { 0 }
    for channel = 1, command and LAST_CHANNEL or 0 do
      if dut:send(command, bytes { channel }).ok then
        channels[#channels + 1] = channel
      end
    end
    return channels
  end)
end

---Whether a value is the same as another but for rounding.
---@param a number
---@param b number
---@param span number? the scale of the quantity, for values near zero
---@return boolean
function variables.close(a, b, span)
  if a ~= a or b ~= b then
    return a ~= a and b ~= b
  end
  return a == b or math.abs(a - b) <= 1e-3 * math.max(math.abs(a), math.abs(b), math.abs(span or 0))
end

return variables
