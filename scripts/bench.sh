#!/usr/bin/env bash
# Runs the benchmarks, all or those named, one at a time.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${bench_packages[@]}"
build test -Dplugin=enabled -Dtests=true -Dbenchmarks=true
meson test -C "$root/build/test" --no-rebuild --benchmark --verbose --timeout-multiplier 0 "$@"
