#!/usr/bin/env bash
# Runs the slow tests: installing, packaging and stress, then the C tests under sanitizers.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${test_packages[@]}"
build test "${test_options[@]}"
check test --suite thorough

sanitized=("${test_options[@]}" -Dbuildtype=debugoptimized -Db_lundef=false)
export G_SLICE=always-malloc UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1

build sanitize "${sanitized[@]}" -Db_sanitize=address,undefined
check sanitize --no-suite pipeline

target=stress build thread "${sanitized[@]}" -Db_sanitize=thread
check thread stress
tally
