#!/usr/bin/env bash
# Runs every test on the release build, then the C tests under AddressSanitizer and UBSan.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

passed=0 failed=0

# check NAME [MESON TEST OPTION...]: runs the tests of build/NAME and adds up their results.
check() {
  local dir=$root/build/$1 log status=0
  meson test -C "$dir" --no-rebuild --print-errorlogs "${@:2}" || status=$?
  log=$dir/meson-logs/testlog.json
  passed=$((passed + $(grep -c '"result": "OK"' "$log" || true)))
  failed=$((failed + status))
  grep -ho 'SKIPPED [^\\]*' "$log" || true
}

need "${test_packages[@]}"

build test -Dplugin=enabled -Dtests=true -Dwerror=true
check test

build sanitize -Dplugin=enabled -Dtests=true -Dwerror=true -Dbuildtype=debugoptimized \
  -Db_sanitize=address,undefined -Db_lundef=false
G_SLICE=always-malloc UBSAN_OPTIONS=halt_on_error=1:print_stacktrace=1 \
  check sanitize --no-suite pipeline

# Only the stress test runs under ThreadSanitizer, so only that is built.
echo "Building build/thread" >&2
[[ -f $root/build/thread/build.ninja ]] ||
  quietly meson setup "$root/build/thread" "$root" -Dplugin=enabled -Dtests=true -Dwerror=true \
    -Dbuildtype=debugoptimized -Db_sanitize=thread -Db_lundef=false
quietly ninja -C "$root/build/thread" stress
G_SLICE=always-malloc check thread stress

echo "$passed passed, $failed failed"
((failed == 0))
