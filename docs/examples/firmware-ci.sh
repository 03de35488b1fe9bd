#!/usr/bin/env bash
# Tests the device at TARGET, and leaves its reports in hart-reports/.
#
#   firmware-ci.sh TARGET [OPTION]...
set -euo pipefail

options=()
for kind in profile waivers fixture; do
    [ ! -f "hart/$kind.lua" ] || options+=("--$kind" "hart/$kind.lua")
done

mkdir -p hart-reports
# "calibrate" would add the trims, which cannot be undone on a real board.
hartcheck test --allow disrupt "${options[@]}" --record hart-reports/traffic.log \
    --junit hart-reports/junit.xml --html hart-reports/report.html --json hart-reports/report.json "$@"

[ ! -f hart/released.json ] || hartcheck compare hart/released.json hart-reports/report.json
