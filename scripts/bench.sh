#!/usr/bin/env bash
# Runs the benchmarks, all or those named, one at a time.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# Debian has no Polars. The benchmark that races it says so if it is missing.
install_polars() {
  local dir=$root/build/polars version=0.25.2
  [[ -z ${SPLINE_NO_INSTALL:-} && ! -d $dir/node_modules/nodejs-polars ]] || return 0
  command -v npm >/dev/null || return 0
  echo "Installing Polars from npm into build/polars" >&2
  quietly npm install --prefix "$dir" --save-exact --ignore-scripts --omit=optional --no-audit \
    "nodejs-polars@$version" "nodejs-polars-linux-x64-gnu@$version" || true
}

need "${bench_packages[@]}"
if (($# == 0)) || [[ " $* " == *" csv "* ]]; then
  install_polars
fi
build bench "${bench_options[@]}"
meson test -C "$root/build/bench" --no-rebuild --benchmark --verbose --timeout-multiplier 0 "$@"
