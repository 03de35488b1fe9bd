-- Keeps the definitions of faults, and stacks the active ones round the honest device.
-- luacheck: globals fault

local Message, honest = ...

local BUSY, DR_INITIATED, DR_RUNNING = 32, 33, 34
local FORCE_STEP_MS, FORCE_STEPS = 20, 3000

local KEYS = {
  description = "string", args = "table", command = "number table", profile = "string", link = "string",
  warns = "boolean", visible = "boolean", settings = "table function",
  request = "function", answer = "function", exchange = "function", burst = "function", reset = "function",
  control = "function", receive = "function", transmit = "function",
  hartip_request = "function", hartip_answer = "function",
}

local engine = {}
local definitions = {} -- by name
local loading -- the file being loaded: its name, and its definitions in order
local layers = {} -- the active faults, innermost first
local asking -- the request that is being served, if any

-- The device, as a fault sees it: the honest one inside the faults that were named earlier.

---@class Device
---@field run fun(request: Message): Message|nil
local Device = {}
Device.__index = Device

---@param request Message|integer a request, or the command of a new one
---@param data string|nil
---@param primary boolean|nil
---@return Message
local function as_request(request, data, primary)
  if type(request) == "table" then return Message.copy(request) end
  if primary == nil then primary = not asking or asking.primary end
  return setmetatable({ command = request, extended = request > 255, data = data or "", primary = primary,
    form = "long", address = asking and asking.form == "long" and asking.address or 0, time = honest.time() }, Message)
end

---@param ... Message|integer|string|boolean as for as_request
---@return Message|nil
function Device:send(...) return self.run(as_request(...)) end

---@param ... Message|integer|string|boolean as for as_request
---@return Message|nil
function Device:try(...)
  local saved <close> = honest.save()
  local answer = self:send(...)
  honest.restore(saved)
  return answer
end

---@param ... Message|integer|string|boolean as for as_request
---@return Message|nil
function Device:force(...)
  local answer = self:send(...)
  for _ = 1, FORCE_STEPS do
    local code = answer and answer.code
    if code ~= BUSY and code ~= DR_INITIATED and code ~= DR_RUNNING then break end
    honest.hurry(FORCE_STEP_MS)
    answer = self:send(...)
  end
  return answer
end

---@param request Message
---@param code integer|nil
---@param data string|nil
---@return Message
function Device.reply(_, request, code, data)
  local status, burst_mode = honest.status(request.primary)
  return setmetatable({ command = request.command, extended = request.extended, code = code or 0, data = data or "",
    status = status, burst_mode = burst_mode }, Message)
end

---@return userdata
function Device.save() return honest.save() end

---@param saved userdata
function Device.restore(_, saved) honest.restore(saved) end

---@param line string
---@return boolean done false if the device has no such control
function Device.control(_, line) return honest.control(line) == nil end

local outermost = setmetatable({ run = honest.run }, Device)

-- Definitions

---@param definition table
---@return string|nil mistake
local function find_mistake(definition)
  if type(definition) ~= "table" then return "expected a table after the name" end
  if not definition.description then return "it needs a description" end
  for key, value in pairs(definition) do
    if not KEYS[key] then return ("unknown key '%s'"):format(key) end
    if not KEYS[key]:find(type(value)) then return ("'%s' cannot be a %s"):format(key, type(value)) end
  end
  for _, argument in ipairs(definition.args or {}) do
    if type(argument) ~= "table" or type(next(argument)) ~= "string" or next(argument, (next(argument))) then
      return "each of args is one { name = default }"
    end
  end
  if definition.link and definition.link ~= "wire" and definition.link ~= "hart-ip" then
    return 'link is "wire" or "hart-ip"'
  end
end

---@param name string
---@return fun(definition: table)
function fault(name)
  if type(name) ~= "string" or not name:match "^[%w_.-]+$" then
    error("the name of a fault has only letters, digits, dots and dashes", 2)
  end
  return function(definition)
    local mistake = find_mistake(definition)
    if mistake then error(("fault '%s': %s"):format(name, mistake), 2) end
    table.insert(loading.definitions, setmetatable({ name = name, file = loading.name }, { __index = definition }))
  end
end

---@param name string
---@return table
local function find_definition(name)
  local definition = definitions[name]
  if not definition then error(("there is no fault '%s'; 'hartcheck list faults' shows them"):format(name), 0) end
  if definition.also_in then
    error(("the fault '%s' is defined in both %s and %s"):format(name, definition.file, definition.also_in), 0)
  end
  return definition
end

---@param definition table
---@param given string[]
---@return table values by name
local function bind_arguments(definition, given)
  local declared, values = definition.args or {}, {}
  if #given > #declared then
    error(("the fault '%s' takes %d argument(s), not %d"):format(definition.name, #declared, #given), 0)
  end
  for index, argument in ipairs(declared) do
    local name, value = next(argument)
    local text = given[index] or ""
    if name == "command" and text == "all" then
      value = text
    elseif text ~= "" and (type(value) == "number" or name == "command") then
      value = tonumber(text)
        or error(("the %s of the fault '%s' is a number, not '%s'"):format(name, definition.name, text), 0)
    elseif text ~= "" then
      value = text
    end
    values[name] = value
  end
  return values
end

-- Active faults

---@param commands integer|integer[]|string|nil
---@return fun(message: Message): boolean
local function command_filter(commands)
  if commands == nil or commands == "all" then return function() return true end end
  local wanted = {}
  for _, command in ipairs(type(commands) == "table" and commands or { commands }) do wanted[command] = true end
  return function(message) return wanted[message.command] end
end

---@param layer table
---@param request Message
---@return Message|nil
local function run_layer(layer, request)
  local hooks, device, self = layer.hooks, layer.device, layer.self
  if not layer.sees(request) then return device.run(request) end
  local sent = request:copy()
  if hooks.request and hooks.request(sent, self) == false then return nil end
  local answer
  if hooks.exchange then answer = hooks.exchange(sent, device, self) else answer = device:send(sent) end
  if not answer or hooks.answer and hooks.answer(answer, request, self) == false then return nil end
  return answer
end

-- How each filter calls the hook of its name in one layer.
local FILTERS = {
  burst = function(hook, layer, message)
    message.time = honest.time()
    return not layer.sees(message) or hook(message, layer.device, layer.self)
  end,
  receive = function(hook, layer, frame) return hook(frame, layer.self) end,
  transmit = function(hook, layer, frame, request) return hook(frame, request, layer.self) end,
  hartip_request = function(hook, layer, message) return hook(message, layer.self) end,
  hartip_answer = function(hook, layer, message, request) return hook(message, request, layer.self) end,
}

---@param name string
---@return fun(message: Message, request: Message|nil): Message|nil
local function make_filter(name)
  return function(message, request)
    for _, layer in ipairs(layers) do
      local hook = layer.hooks[name]
      if hook and FILTERS[name](hook, layer, message, request) == false then return nil end
    end
    return message
  end
end

---@param definition table
---@param given string[]
local function add_layer(definition, given)
  local self = bind_arguments(definition, given)
  local layer = { hooks = definition, self = self, device = outermost,
    sees = command_filter(definition.command or self.command) }
  table.insert(layers, layer)
  outermost = setmetatable({ run = function(request) return run_layer(layer, request) end }, Device)
  for name in pairs(FILTERS) do
    if definition[name] then engine[name] = make_filter(name) end
  end
end

-- What the emulator calls

---@param chunk function
---@param file_name string
---@param activate boolean
function engine.load(chunk, file_name, activate)
  loading = { name = file_name, definitions = {} }
  chunk()
  if activate and #loading.definitions == 0 then error(file_name .. " defines no fault", 0) end
  for _, definition in ipairs(loading.definitions) do
    if activate then
      add_layer(definition, {})
    elseif definitions[definition.name] then
      definitions[definition.name].also_in = file_name
    else
      definitions[definition.name] = definition
    end
  end
end

---@param text string NAME[:ARG]...
function engine.activate(text)
  local given = {}
  for argument in text:gmatch ":([^:]*)" do table.insert(given, argument) end
  add_layer(find_definition(text:match "^[^:]*"), given)
end

---@param visit function gets the members of an emu_fault_info_t in order
function engine.list(visit)
  local names = {}
  for name in pairs(definitions) do table.insert(names, name) end
  table.sort(names)
  for _, name in ipairs(names) do
    local definition, arguments = find_definition(name), {}
    for _, argument in ipairs(definition.args or {}) do
      local key, default = next(argument)
      table.move({ key, tostring(default) }, 1, 2, #arguments + 1, arguments)
    end
    visit(name, (definition.description:gsub("{([%w_]+)}", bind_arguments(definition, {}))),
      definition.profile or "hart7", definition.link or "any", definition.warns, definition.visible ~= false,
      table.unpack(arguments))
  end
end

---@param settings table the honest ones
---@return table
function engine.settings(settings)
  for _, layer in ipairs(layers) do
    local changes = layer.hooks.settings or {}
    for key, value in pairs(type(changes) == "function" and changes(layer.self) or changes) do
      if rawget(settings, key) == nil then
        error(("%s: fault '%s': there is no setting '%s'"):format(layer.hooks.file, layer.hooks.name, key), 0)
      end
      settings[key] = value
    end
  end
  return settings
end

---@param request Message
---@return Message|nil
function engine.exchange(request)
  request.time = honest.time()
  asking = request
  local answer = outermost.run(request)
  asking = nil
  return answer
end

---@param cause string
function engine.reset(cause)
  for _, layer in ipairs(layers) do
    if layer.hooks.reset then layer.hooks.reset(layer.device, cause, layer.self) end
  end
end

---@param line string
---@return string|nil refusal
---@return boolean|nil power_cycled
function engine.control(line)
  for _, layer in ipairs(layers) do
    if layer.hooks.control and layer.hooks.control(line, layer.device, layer.self) == false then return nil end
  end
  local refusal = honest.control(line)
  return refusal, not refusal and line:find "power%-cycle" ~= nil
end

return engine
