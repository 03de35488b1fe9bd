-- What the Lua scripts of this folder share: running programs, files, globs and the final report.
local tool = {}

---Stops the script because it cannot do its job.
---@param message string
function tool.die(message)
  io.stderr:write(message, "\n")
  os.exit(2, true)
end

---@param word string
---@return string word safe on a shell command line
function tool.quote(word)
  return "'" .. word:gsub("'", [['\'']]) .. "'"
end

---Runs a bash command line that has to succeed.
---@param command string
---@return string[] lines of its output
function tool.lines(command)
  local pipe = assert(io.popen("LC_ALL=C bash -o pipefail -c " .. tool.quote(command)))
  local lines = {}
  for line in pipe:lines() do
    lines[#lines + 1] = line
  end
  if not pipe:close() then
    tool.die("failed: " .. command)
  end
  return lines
end

---@param root string the repository
---@return string path of the hartcheck under test
function tool.program(root)
  return tool.lines("realpath -e " .. tool.quote(os.getenv "HARTCHECK" or root .. "/build/hartcheck"))[1]
end

---@param program string
---@param topic string of `hartcheck list`
---@param filter string for jq, applied to each entry
---@return string[]
function tool.list(program, topic, filter)
  return tool.lines(("%s list %s --format jsonl | jq -r %s"):format(tool.quote(program), topic, tool.quote(filter)))
end

---@param folder string
---@return string[] paths in the order of their names, numbers by value
function tool.lua_files(folder)
  return tool.lines(("ls %s/*.lua | sort -V"):format(tool.quote(folder)))
end

---@param path string of a Lua file that returns a table
---@return table
function tool.load_data(path)
  local chunk, message = loadfile(path, "t")
  return chunk and chunk() or tool.die(message or path .. ": returns nothing")
end

---@param path string
---@return string? text nil if the file cannot be read
function tool.read_file(path)
  local file <close> = io.open(path, "rb")
  return file and file:read "a"
end

---@param path string
---@param text string
function tool.write_file(path, text)
  local file = assert(io.open(path, "wb"))
  assert(file:write(text))
  assert(file:close())
end

---@param glob string in which `*` is any text
---@return string pattern with one capture for each `*`
function tool.pattern(glob)
  return "^" .. glob:gsub("[^%w*]", "%%%0"):gsub("%*", "(.-)") .. "$"
end

---@param names string[]
---@param glob string
---@return string[]
function tool.matching(names, glob)
  local pattern, found = tool.pattern(glob), {}
  for _, name in ipairs(names) do
    if name:find(pattern) then
      found[#found + 1] = name
    end
  end
  return found
end

---Ends the script: with the problems and status 1, or with the good news.
---@param problems string[]
---@param success string
function tool.finish(problems, success)
  for _, problem in ipairs(problems) do
    io.stderr:write(problem, "\n")
  end
  print(#problems == 0 and success or ("%d problems"):format(#problems))
  os.exit(#problems == 0, true)
end

return tool
