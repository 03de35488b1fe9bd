#!/usr/bin/env bash
# Every requirement has a test or a reason, and the check that says so can fail.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"
export HARTCHECK=$BUILD/hartcheck

expect_exit 0 "$ROOT/scripts/coverage" --check

mkdir docs
cp -r "$ROOT/scripts" .
cp -r "$ROOT/docs/requirements" "$ROOT/docs/coverage.md" docs
cat >docs/requirements/more.lua <<'LUA'
return {
  source = "Example",
  title = "Mistakes",
  { "1", must = "Has nothing." },
  { "2", must = "Has a test that is gone.", tests = { "universal.gone.*" } },
}
LUA
expect_exit 1 scripts/coverage --check
expect_text err "more.lua, entry 1 (1): a requirement needs either tests or the reason why it has none"
expect_text err "more.lua, entry 2 (2): none of the tests matches universal.gone.*"
expect_text err "docs/coverage.md: out of date"
