#!/usr/bin/env bash
# Runs the libFuzzer targets, all or those named, under AddressSanitizer and UBSan:
# fuzz.sh [SECONDS [NAME...]]. The inputs they find are kept in build/fuzz for the next run.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

seconds=${1:-600}
names=("${@:2}")
dir=$root/build/fuzz

if [[ ! $seconds =~ ^[1-9][0-9]*$ ]]; then
  echo "usage: ./run fuzz [SECONDS [NAME...]]" >&2
  exit 2
fi

need "${test_packages[@]}" clang libclang-rt-dev llvm
flags="-fsanitize=fuzzer-no-link -fno-sanitize-recover=all -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION"
echo "Building build/fuzz" >&2
[[ -f $dir/build.ninja ]] ||
  CC=clang CXX=clang++ quietly meson setup "$dir" "$root" -Dplugin=enabled -Dtests=true \
    -Dfuzzers=true -Dbuildtype=debugoptimized -Db_sanitize=address,undefined -Db_lundef=false \
    -Dc_args="$flags" -Dcpp_args="$flags"
quietly ninja -C "$dir" fuzzers

if ((${#names[@]} == 0)); then
  for target in "$dir"/tests/fuzz/fuzz-*; do
    [[ -d $target ]] || names+=("${target##*/fuzz-}")
  done
fi

for name in "${names[@]}"; do
  echo "Fuzzing $name for $seconds s; the log is build/fuzz/$name.log"
  mkdir -p "$dir/corpus/$name"
  G_SLICE=always-malloc UBSAN_OPTIONS=print_stacktrace=1 "$dir/tests/fuzz/fuzz-$name" \
    -max_total_time="$seconds" -timeout=30 -artifact_prefix="$dir/$name-" \
    "$dir/corpus/$name" "$root/tests/fuzz/seeds/$name" >"$dir/$name.log" 2>&1 || {
    tail -n 60 "$dir/$name.log"
    exit 1
  }
  tail -n 1 "$dir/$name.log"
done
echo "No finding"
