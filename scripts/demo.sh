#!/usr/bin/env bash
# Resamples a small synthetic log.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

use_build
cd "$root" || exit
mkdir -p build/demo
pipeline=(filesrc location=docs/examples/synthetic-imu.csv ! splinecsvparse
  ! splineresample rate=100 ! splinecsvenc ! filesink location=build/demo/imu-100hz.csv)
echo "Resampling a synthetic log to 100 Hz:"
echo "  gst-launch-1.0 -q ${pipeline[*]}"
gst-launch-1.0 -q "${pipeline[@]}"
echo "Result: $root/build/demo/imu-100hz.csv"
