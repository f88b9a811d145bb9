#!/usr/bin/env bash
# Resamples and plots a small synthetic log, or runs spline-resample with the arguments given.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

use_build
(($#)) && exec spline-resample "$@"

cd "$root" || exit
mkdir -p build/demo
command=(spline-resample docs/examples/synthetic-imu.csv --rate 100
  -o build/demo/imu-100hz.csv --plot build/demo/imu.png)

printf 'Resampling a synthetic log, made from formulas at uneven times:\n\n  %s\n\n' "${command[*]}"
printf 'That runs this pipeline:\n\n  %s\n\n' "$("${command[@]}" --print-pipeline)"
"${command[@]}"
printf '\nThe result and its plot are in %s.\n' "$root/build/demo"
echo "For a log of your own: ./run demo FILE --rate 100 -o out.csv --plot out.png"
