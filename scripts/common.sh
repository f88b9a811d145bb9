# shellcheck shell=bash disable=SC2034
# What the commands of ./run share: their packages and their builds.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  gcc g++ libc6-dev meson ninja-build pkg-config
  libgstreamer1.0-dev libgstreamer-plugins-base1.0-dev
  libdragonbox-dev libfast-float-dev
  libcairo2-dev fonts-dejavu-core
  gstreamer1.0-tools gstreamer1.0-plugins-base gstreamer1.0-plugins-good
)
test_packages=(
  "${build_packages[@]}"
  dpkg-dev git
  libcmocka-dev libgsl-dev python3-pytest python3-scipy
  sound-theme-freedesktop
  python3-pil gstreamer1.0-x xdotool xvfb
  python3-gi gir1.2-gstreamer-1.0 locales tzdata time
)
bench_packages=(
  "${test_packages[@]}"
  python3-pandas
  libsoxr-dev libsamplerate0-dev libzita-resampler-dev
)

# need PACKAGE...: installs those of the Debian packages that are missing.
need() {
  local package missing=() sudo=()
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "Not a Debian system. If the build fails, install the equivalents of: $*" >&2
    return
  fi
  for package; do
    dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# build NAME [MESON OPTION...]: configures and compiles build/NAME.
build() {
  local dir=$root/build/$1
  echo "Building build/$1" >&2
  if [[ -f $dir/build.ninja ]]; then
    (($# == 1)) || quietly meson configure "$dir" "${@:2}"
  else
    quietly meson setup "$dir" "$root" "${@:2}"
  fi
  quietly ninja -C "$dir"
}

# use_build: builds the product, and lets the commands that follow find it without installing.
use_build() {
  local dir=$root/build/release
  need "${build_packages[@]}"
  build release -Dplugin=enabled
  export PATH=$dir/tools:$PATH
  export GST_PLUGIN_PATH=$dir/plugin${GST_PLUGIN_PATH:+:$GST_PLUGIN_PATH}
  export GST_REGISTRY=$dir/registry.bin
}
