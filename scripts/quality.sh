#!/usr/bin/env bash
# Measures quality beside the peers: remakes docs/audio-quality.md, and the tables in methods.md
# and clocks.md.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${bench_packages[@]}" python3-matplotlib python3-pil
build bench "${bench_options[@]}"
"$root/build/bench/tests/bench/clock-table" >"$root/build/bench/clock-table.md"
sed -i -e "/^| stamps |/r $root/build/bench/clock-table.md" -e '/^| stamps |/,/^$/{/^|/d}' \
  "$root/docs/clocks.md"
# Debian's matplotlib belongs to the system interpreter, which need not be first on PATH.
python=$(command -v /usr/bin/python3 || command -v python3)
"$python" -B "$root/tests/bench/audio_quality.py" \
  "$root/build/bench/tests/bench/libaudio-peers.so" "$root/docs/audio-quality.md"
SPLINE_BUILD_DIR=$root/build/bench GST_PLUGIN_PATH=$root/build/bench/plugin \
  "$python" -B "$root/tests/bench/method_table.py" "$root/docs/methods.md"
