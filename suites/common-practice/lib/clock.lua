-- Dates and times of day as one number: seconds since the start of 1900.
local writes = require "writes"

local clock = {}

clock.DAY = 86400

local TICKS_PER_SECOND = 32000
local WRITE_TIME = 1
local MONTH_DAYS = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 }

local function days_in(month, year)
  local is_leap = year % 4 == 0 and (year % 100 ~= 0 or year % 400 == 0)
  return month == 2 and is_leap and 29 or MONTH_DAYS[month]
end

---@param date string day, month and year - 1900
---@return integer? days since the start of 1900; nil if there is no such date
function clock.days(date)
  local day, month, year = date:byte(1, 3)
  if month < 1 or month > 12 or day < 1 or day > days_in(month, 1900 + year) then
    return nil
  end
  local days = day - 1
  for earlier = 1900, 1899 + year do
    days = days + 337 + days_in(2, earlier)
  end
  for earlier = 1, month - 1 do
    days = days + days_in(earlier, 1900 + year)
  end
  return days
end

---Reads a date and the time of day that follows it. Both have to be possible.
---@param reply table
---@param offset integer
---@param what string
---@return number seconds
function clock.instant(reply, offset, what)
  local days, seconds = clock.days(reply:slice(offset, 3)), reply:u32(offset + 3) / TICKS_PER_SECOND
  if not days then
    fail(("%s has the impossible date %s"):format(what, bytes.to_hex(reply:slice(offset, 3))), "HCF_SPEC-99 5.2")
  end
  expect(seconds, "the seconds since midnight of " .. what):is_at_most(clock.DAY)
  return days * clock.DAY + seconds
end

---@param year integer
---@param month integer
---@param day integer
---@param seconds number since midnight
---@return string stamp a date and a time
function clock.stamp(year, month, day, seconds)
  return bytes.date(year, month, day) .. bytes.time(seconds)
end

---@param stamp string
---@return number seconds
function clock.seconds(stamp)
  return clock.days(stamp) * clock.DAY + string.unpack(">I4", stamp, 4) / TICKS_PER_SECOND
end

---@param dut table
---@param stamp string
---@return table reply
function clock.set(dut, stamp)
  return writes.send(dut, 89, bytes { WRITE_TIME, stamp, 0, 0 })
end

---@param dut table
---@return number seconds on the device's clock, table reply
function clock.read(dut)
  local reply = dut:read(90)
  return clock.instant(reply, 0, "the clock"), reply
end

return clock
