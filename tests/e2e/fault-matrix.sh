#!/usr/bin/env bash
# Every test fails under some fault, and every fault is caught.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"

HARTCHECK=$BUILD/hartcheck "$ROOT/scripts/fault-matrix"
