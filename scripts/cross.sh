#!/usr/bin/env bash
# Cross-compiles the core and the text kernels for 64-bit ARM, and checks the NEON under qemu-user.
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

# These belong to the plugin, which is not built here, but they need none of its libraries.
arm=$root/build/arm
aarch64-linux-gnu-gcc -std=c11 -O3 -ffp-contract=off -Wall -Werror -D_DEFAULT_SOURCE -DTEXT_ISA=neon \
  -I"$root/core/include" -I"$root/plugin" -I"$root/tests" \
  "$root"/plugin/text/kernels/*.c "$root/tests/plugin/textkernels.c" \
  -L"$arm/core" -Wl,-rpath,"$arm/core" -lnatspline -lm -o "$arm/test-textkernels"
qemu-aarch64 -L /usr/aarch64-linux-gnu "$arm/test-textkernels"

# A check skips itself when it finds no vector kernels, which here would be a fault.
! grep -q '"result": "SKIP"' "$root/build/arm/meson-logs/testlog.json"
