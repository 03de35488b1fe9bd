-- Runs `hartcheck test` and `hartcheck analyze` many times at once, and reads their reports.
local tool = require "tool"

local runs = {}

---@class Run
---@field profile string
---@field link string "emu", "tcp" or "udp"
---@field options string[]
---@field faults string[]
---@field tests string[]
---@field verdicts table<string, string> filled in by `runs.test`
---@field reasons table<string, string> filled in by `runs.test`
---@field rules table<string, boolean> that fired, filled in by `runs.test`
---@field findings table<string, boolean> filled in by `runs.analyze`

local program, worker, folder
local by_path, count = {}, 0

---@param root string the repository
function runs.open(root)
  program, worker = tool.program(root), root .. "/scripts/lib/matrix-run"
  folder = tool.lines("mktemp -d")[1]
end

function runs.close()
  tool.lines("rm -rf " .. tool.quote(folder))
end

local function command_line(words)
  local quoted = {}
  for i, word in ipairs(words) do
    quoted[i] = tool.quote(word)
  end
  return table.concat(quoted, " ")
end

-- Runs that wait for a real clock leave the processor free, hence more jobs than processors.
local function in_parallel(commands)
  tool.write_file(folder .. "/jobs", table.concat(commands, "\0"))
  tool.lines(("xargs -0 -r -n 1 -P $((2 * $(nproc))) sh -c <%s/jobs"):format(tool.quote(folder)))
end

-- Calls `use(run, ...)` with the items of each array that the jq filter makes of the runs' reports.
local function read_reports(list, suffix, filter, use)
  local paths = {}
  for _, run in ipairs(list) do
    local file <close> = io.open(run.path .. suffix)
    paths[#paths + 1] = file and run.path .. suffix or nil
  end
  tool.write_file(folder .. "/reports", table.concat(paths, "\0"))
  local jq = tool.quote(("[input_filename] + (%s) | @tsv"):format(filter))
  for _, line in ipairs(tool.lines(("xargs -0 -r jq -r %s <%s/reports"):format(jq, tool.quote(folder)))) do
    local items = {}
    for item in (line .. "\t"):gmatch "(.-)\t" do
      items[#items + 1] = item
    end
    use(by_path[items[1]:sub(1, -#suffix - 1)], table.unpack(items, 2))
  end
end

---@param list Run[]
function runs.test(list)
  local commands = {}
  for i, run in ipairs(list) do
    count = count + 1
    run.path, run.verdicts, run.reasons, run.rules = folder .. "/" .. count, {}, {}, {}
    by_path[run.path] = run
    local words = { worker, program, run.path, run.link, run.profile, table.concat(run.faults, " ") }
    table.move(run.options, 1, #run.options, #words + 1, words)
    for _, id in ipairs(run.tests) do
      words[#words + 1] = "--test=" .. id
    end
    commands[i] = command_line(words) .. " || true"
  end
  in_parallel(commands)
  read_reports(list, ".json", [[.tests[] | [.id, .verdict, .reason, ([.findings[]?.rule // empty] | join(" "))] ]],
    function(run, id, verdict, reason, rules)
      run.verdicts[id], run.reasons[id] = verdict, reason
      for rule in rules:gmatch "%S+" do
        run.rules[rule] = true
      end
    end)
end

---Finds the errors and warnings about the device or the link in the recordings of runs that are over.
---@param list Run[]
function runs.analyze(list)
  local commands = {}
  for i, run in ipairs(list) do
    run.findings = {}
    commands[i] = command_line { program, "analyze", "--json", run.path .. ".analysis", run.path }
      .. ".recording.* >/dev/null 2>&1 || true"
  end
  in_parallel(commands)
  read_reports(list, ".analysis", [[.findings[] | select(.severity != "note" and .subject != "host") | [.rule] ]],
    function(run, rule) run.findings[rule] = true end)
end

---@param run Run that is over
---@param command string
---@return integer length of the longest answer that the run saw to this command
function runs.response_length(run, command)
  local filter = ("[.device.commands[] | select(.command == %d) | .response_length] | max // 0"):format(command)
  return tonumber(tool.lines(("jq %s %s"):format(tool.quote(filter), tool.quote(run.path .. ".json")))[1])
end

---@param run Run
---@param id string
---@return string what became of the test, for a message
function runs.outcome(run, id)
  if run.verdicts[id] then
    return ("%s (%s)"):format(run.verdicts[id], run.reasons[id])
  end
  return "no verdict (" .. ((tool.read_file(run.path .. ".output") or ""):match "([^\n]*)\n?$") .. ")"
end

return runs
