#!/usr/bin/env bash
# Remakes the pictures of the README and the manual from synthetic data, with splineplot.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
export LC_ALL=C

# A noisy level, a step, a slow fall and a lone peak, unevenly sampled.
step_and_peak() {
  echo 't (s),synthetic'
  printf '%s\n' 0,1.1 0.8,0.8 1.3,1.2 2.1,0.9 3,1 3.4,4 4.6,4.1 5.3,3.9 6.6,2.6 7.4,1 8,1 8.5,3 \
    9,1 10,1.1
}

# A day of weather at uneven times, with an outage and a stretch without one sensor.
weather() {
  awk 'BEGIN {
    print "time,temperature (°C),pressure (hPa),wind (m/s)"
    for (i = 0; i < 96; i++) {
      minute = int(15 * i + 5 + 5 * sin(i * 2.4))
      h = minute / 60
      if (h > 13.5 && h < 16.5) continue
      wind = h > 3 && h < 7 ? "" : sprintf("%.2f", 4 + 2 * sin(h * 1.1) + sin(h * 3.7))
      printf "2024-06-01T%02d:%02d:00Z,%.2f,%.2f,%s\n", int(h), minute % 60,
        16 - 6 * cos((h - 3) / 3.82) + 0.4 * sin(h * 2.9), 1014 - h / 4 + sin(h / 1.9), wind
    }
  }'
}

use_build
data=$(mktemp -d)
trap 'rm -r "$data"' EXIT
step_and_peak >"$data/methods.csv"
weather >"$data/weather.csv"

gst-launch-1.0 -q filesrc location="$data/weather.csv" ! splinecsvparse ! splineplot \
  ! video/x-raw,width=1000,height=560 ! pngenc ! filesink location="$root/docs/splineplot.png"

methods=(spline 'smoothing cutoff=0.4' pchip akima catmull-rom 'cardinal tension=0.7'
  linear previous nearest)
width=380 height=260 places=() branches=()
for i in "${!methods[@]}"; do
  read -ra method <<<"method=${methods[i]}"
  places+=("sink_$i::xpos=$((i % 3 * width))" "sink_$i::ypos=$(((i - i % 3) * height / 3))")
  branches+=(filesrc location="$data/methods.csv" ! splinecsvparse ! splineplot "${method[@]}"
    ! "video/x-raw,width=$width,height=$height,framerate=1/1" ! "sheet.sink_$i")
done
gst-launch-1.0 -q compositor name=sheet "${places[@]}" ! video/x-raw,format=RGB \
  ! pngenc snapshot=true ! filesink location="$root/docs/methods.png" "${branches[@]}"

# The tutorial's pictures come from its own commands.
cd "$data" || exit
ln -s "$root/docs" docs
awk '/^\$ / || goes_on { sub(/^\$ /, ""); print; goes_on = /\\$/ }' docs/tutorial.md >tutorial.sh
quietly bash -e tutorial.sh
cp ./*.png docs/tutorial/

spline-resample greenhouse.csv --period 20min --missing -127 --spikes drop --columns temperature \
  2>/dev/null | sed '1s/temperature/after: a row every 20 minutes/' >after.csv
sed '2s/temperature/before: a synthetic log as it was saved/' greenhouse.csv | cut -d ';' -f 1,2 >before.csv
half='video/x-raw,width=640,height=300,framerate=1/1'
gst-launch-1.0 -q compositor name=sheet sink_1::xpos=640 ! video/x-raw,format=RGB \
  ! pngenc snapshot=true ! filesink location=docs/before-after.png \
  filesrc location=before.csv ! splinecsvparse ! splineplot method=linear max-gap=0 ! "$half" ! sheet.sink_0 \
  filesrc location=after.csv ! splinecsvparse ! splineplot max-gap=3600000000000 ! "$half" ! sheet.sink_1
