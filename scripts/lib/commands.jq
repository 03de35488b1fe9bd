# docs/commands.md, from the output of `hartcheck list commands --format jsonl`.

def anchor: "command-\(.command)";
def revisions: if .since == .until then "HART \(.since)" else "HART \(.since)-\(.until)" end;

def place:
  if .trailer then "last \(.length)"
  elif .mask then "\(.offset), mask \(.mask)"
  elif .length == 1 then "\(.offset)"
  else "\(.offset)-\(.offset + .length - 1)" end;

def field_row:
  "| \(place) | `\(.name)` | \(.type) | \(.label)"
  + (if .units then " (\(.units))" else "" end) + (if .secret then ", secret" else "" end) + " |";

# A form whose fields start an earlier form's needs no table of its own.
def distinct_forms:
  reduce (.[] | select(.fields != [])) as $form ([];
    if any(.[]; .fields[:$form.fields | length] == $form.fields) then . else . + [$form] end);

def message($title):
  if . == [] then empty
  else
    "\($title) bytes: " + (map("\(.lengths) (\(revisions)\(if .short then ", short form" else "" end))") | join("; ")) + ".", "",
    (distinct_forms | length as $count | .[] |
      "| Bytes\(if $count > 1 then " in \(revisions)\(if .short then ", short form" else "" end)" else "" end) | Field | Type | Meaning |", "|---|---|---|---|",
      (.fields[] | field_row), "")
  end;

def facts:
  [.spec, "level `\(.effect)`"]
  + (if .source != "specification" then ["source: \(.source)"] else [] end)
  + (if .counter == "moves" then ["moves the change counter"] else [] end)
  + (if .read_by then ["read by command \(.read_by)"] else [] end)
  | join("; ") + ".";

def codes:
  .since as $first | .codes
  | map("\(.code) \(.meaning)"
      + (if .class == "warning" then " (warning)" else "" end)
      + (if .since > $first then " (HART \(.since))" else "" end))
  | if . == [] then empty else "Codes: " + join("; ") + ".", "" end;

def entry($identity):
  "## Command \(.command)", "", "**\(.name).** \(facts)", "",
  if .request == .response then .request | message("Request and response")
  else
    (.request | message("Request")),
    if .command != 0 and .response[0] == $identity then "The response is that of [command 0](#command-0).", ""
    else .response | message("Response") end
  end,
  codes;

"# Commands

Every command that hartcheck decodes, encodes and judges. `scripts/reference` writes this page from
the catalogue; `hartcheck list commands --format jsonl` gives the same as data.

- Bytes are data bytes, without the two status bytes and the extended command number.
- Field names are those of `decode --format jsonl`, `send` and the Lua API.
- The level is the `--allow` needed to send the command. Command 48 with data is a write. Command 89
  with time-set code 0 is a read. Commands 77, 78, 97 and 99
  need the level of what they carry.
- Codes 0 (Success) and 64 (Command Not Implemented) are left out.
- An entry with a source rests on implementations, not on a specification. Its list of codes is not
  complete, and it can only cause warnings. The HART 5 and 7 forms of the universal commands are
  those on which devices, stacks and manuals agree.
- Commands inside 77, 78, 98, 99 and HART-IP direct PDUs are decoded and judged to a depth of 4.

| Command | Name | Level | Since |
|---|---|---|---|",
(.[] | "| [\(.command)](#\(anchor)) | \(.name) | \(.effect) | HART \(.since) |"), "",
(.[0].response[0] as $identity | .[] | entry($identity))
