#!/usr/bin/env bash
# Runs the quick tests, all or those named, on an optimised build with asserts.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${test_packages[@]}"
build test "${test_options[@]}"
check test --no-suite thorough "$@"
tally
