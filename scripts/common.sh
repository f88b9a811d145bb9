# shellcheck shell=bash disable=SC2034
# What the commands of ./run share: their packages and their builds.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

optional_packages=(
  libdragonbox-dev libfast-float-dev # numbers are read and written faster
  libcairo2-dev fonts-dejavu-core    # plots
  python3-dev python3-numpy          # the Python module
)
build_packages=(
  gcc g++ libc6-dev meson ninja-build pkg-config
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev libjson-c-dev zlib1g-dev
  "${optional_packages[@]}"
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
)
test_packages=(
  "${build_packages[@]}"
  dpkg-dev git
  libcmocka-dev libgsl-dev python3-pytest python3-scipy python3-pandas
  python3-mesonpy python3-pip python3-venv
  sound-theme-freedesktop
  python3-pil gstreamer1.0-x xdotool xvfb
  python3-gi gir1.2-gstreamer-1.0 locales tzdata time
  mosquitto mosquitto-clients jq
)
bench_packages=(
  "${test_packages[@]}"
  libsoxr-dev libswresample-dev libsamplerate0-dev libzita-resampler-dev
)
test_options=(-Dplugin=enabled -Dtests=true -Dwerror=true -Db_ndebug=false)
bench_options=(-Dplugin=enabled -Dtests=true -Dbenchmarks=true)

apt_get() {
  local sudo=()
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -y -qq "$@" >&2
}

# at_least NAME VERSION FOUND: stops if what was found is older. Nothing found is no verdict.
at_least() {
  [[ -z $3 ]] || printf '%s\n' "$2" "$3" | sort -CV || {
    echo "gst-spline needs $1 $2 or later, and this system has $3." \
      "Debian 12 and Ubuntu 24.04 are new enough." >&2
    exit 1
  }
}

check_versions() {
  at_least GStreamer 1.22 "$(pkg-config --modversion gstreamer-1.0 2>/dev/null)"
  at_least Meson 0.62 "$(meson --version 2>/dev/null)"
}

install_missing() {
  local package required=() optional=()
  for package; do
    if dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed; then
      continue
    elif [[ " ${optional_packages[*]} " == *" $package "* ]]; then
      optional+=("$package")
    else
      required+=("$package")
    fi
  done
  [[ -n ${required[*]}${optional[*]} ]] || return 0
  echo "Installing" "${required[@]}" "${optional[@]}" >&2
  apt_get update || true
  ((${#required[@]} == 0)) || apt_get install --no-install-recommends "${required[@]}"
  for package in "${optional[@]}"; do
    apt_get install --no-install-recommends "$package" ||
      echo "Going on without $package, which is optional" >&2
  done
}

# need PACKAGE...: installs the Debian packages that are missing, unless SPLINE_NO_INSTALL is set.
need() {
  check_versions
  if [[ -n ${SPLINE_NO_INSTALL:-} ]]; then
    return
  elif command -v apt-get >/dev/null && command -v dpkg-query >/dev/null; then
    install_missing "$@"
    check_versions
  else
    echo "Not a Debian system. If the build fails, install the equivalents of: $*" >&2
  fi
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# build NAME [MESON OPTION...]: configures build/NAME, and compiles $target or all of it.
build() {
  local dir=$root/build/$1
  echo "Building build/$1" >&2
  if [[ -f $dir/build.ninja ]]; then
    (($# == 1)) || quietly meson configure "$dir" "${@:2}"
  else
    quietly meson setup "$dir" "$root" "${@:2}"
  fi
  quietly ninja -C "$dir" "${target:-all}"
}

checked=()

# check NAME [MESON TEST OPTION...]: runs the tests of build/NAME, for tally to judge.
check() {
  local dir=$root/build/$1
  checked+=("$dir")
  rm -f "$dir/meson-logs/testlog.json"
  meson test -C "$dir" --no-rebuild --print-errorlogs "${@:2}" || true
}

tally() {
  python3 "$root/scripts/tally.py" "${checked[@]}"
}

# use_build: builds the product, and lets the commands that follow find it without installing.
use_build() {
  local dir=$root/build/release
  need "${build_packages[@]}"
  build release -Dplugin=enabled
  export PATH=$dir/tools:$PATH
  export GST_PLUGIN_PATH=$dir/plugin${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
  export PYTHONPATH=$dir/python${PYTHONPATH:+:$PYTHONPATH}
  export GST_REGISTRY=$dir/registry.bin
}
