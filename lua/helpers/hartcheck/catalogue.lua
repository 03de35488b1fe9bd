-- The command catalogue, with the commands that the profile declares.
local native = require "hartcheck.native"

local catalogue = { commands = {}, declared = {} }

local Entry = {}
Entry.__index = Entry

---@param revision? integer
---@return { lengths: integer[], short_lengths: integer[], fields: table[] }
function Entry:request(revision) return native.layout(self.number, "request", revision or 0) end

---@param revision? integer
---@return { lengths: integer[], short_lengths: integer[], fields: table[] }
function Entry:response(revision) return native.layout(self.number, "response", revision or 0) end

local by_number = {}
for _, entry in ipairs(native.catalogue()) do
  by_number[entry.number] = setmetatable(entry, Entry)
  table.insert(entry.declared and catalogue.declared or catalogue.commands, entry)
end

---@param number integer
---@return table|nil entry
function catalogue.get(number) return by_number[number] end

return catalogue
