#!/usr/bin/env bash
# Cross-compiles the core for 64-bit ARM and checks its NEON kernels under qemu-user.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if [[ $(uname -m) == aarch64 ]]; then
  echo "This machine runs the NEON kernels itself, in ./run test"
  exit
fi

need gcc meson ninja-build gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
options=(-Dplugin=disabled -Dtests=true -Dwerror=true)
[[ -f $root/build/arm/build.ninja ]] || options+=(--cross-file "$root/scripts/aarch64.ini")
build arm "${options[@]}"
meson test -C "$root/build/arm" --no-rebuild --verbose --suite kernels

# A check skips itself when it finds no vector kernels, which here would be a fault.
! grep -q '"result": "SKIP"' "$root/build/arm/meson-logs/testlog.json"
