# docs/rules.md, from the output of `hartcheck list rules --format jsonl`.

def table($scope):
  "| Rule | At worst | About | What has to hold | Likely cause | Standard |", "|---|---|---|---|---|---|",
  (.[] | select(.scope == $scope)
    | "| `\(.id)` | \(.severity) | \(.subject) | \(.title). | \(.cause) | \(.spec) |");

"# Rules

`scripts/reference` writes this page; `hartcheck list rules` shows the same. Rule ids are stable.

## Severity

A finding is an error only if it breaks a \"must\" that a specification at hand states for the
device's revision. Those are HCF_SPEC-99 rev 8.0, -127 rev 6.0, -151 rev 9.1 and -307 rev 5.0. The
framing of HCF_SPEC-81 and the lengths of the universal commands count too, as every source agrees on
them. A rule gives a warning in place of its error:

- on a HART 5 device, except for framing and the universal commands' lengths and presence;
- for a command that is known only from implementations ([commands.md](commands.md));
- for a form of a common practice command from before HART 7, and for extra bytes at the end of one
  in HART 7, as later revisions append data;
- where HART 7 devices are known to differ from the HART 6 text: code 6 on a universal read, transfer
  function 250, the units of command 14, and command 31 with a number below 512;
- for code 16 from commands 107 and 108, which a lock calls for and their tables lack;
- when a lost packet could explain it ([analyze.md](analyze.md#lost-packets)).

## Rules on one exchange

`test` applies the device's rules to every exchange of every test, and `analyze` applies all of them
to every frame. They also judge the commands inside 77, 78 and HART-IP direct PDUs. Where a command's
own section states the requirement, a finding cites that section.
", table("exchange"), "
## Rules on a capture

These need the history of a device or session, or the times and flags of a recording. Only `analyze`
applies them.
", table("capture")
