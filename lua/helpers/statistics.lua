-- Checks message counts, which wrap, and which other hosts move too.
local statistics = {}

-- Far more than other hosts can add between two of our requests.
local MOST_FROM_OTHERS = 100

---@param before table reply
---@param after table reply
---@param name string of a count in both
---@return integer rise
function statistics.rise(before, after, name)
  return (after.fields[name] - before.fields[name]) % (1 << 8 * after:field(name).length)
end

---Checks that a count has risen by our own messages, and perhaps by a few of other hosts.
---@param before table reply
---@param after table reply
---@param name string
---@param ours integer
---@param also integer? further messages of ours that the device may count
function statistics.check_rise(before, after, name, ours, also)
  local rise, most = statistics.rise(before, after, name), ours + (also or 0)
  if check(rise, "the rise of " .. name):is_between(ours, most + MOST_FROM_OTHERS).ok then
    should(rise, ("the rise of %s, unless another host is at work,"):format(name)):is_at_most(most)
  end
end

return statistics
