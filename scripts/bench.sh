#!/usr/bin/env bash
# Runs the benchmarks, all or those named, one at a time.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${bench_packages[@]}"
build bench "${bench_options[@]}"
meson test -C "$root/build/bench" --no-rebuild --benchmark --verbose --timeout-multiplier 0 "$@"
