#!/usr/bin/env bash
# Runs a shell, or the command given, with the freshly built plugins and command in reach.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

use_build
(($#)) && exec "$@"
echo "In this shell gst-launch-1.0 finds the plugins and spline-resample is on PATH." >&2
exec "${SHELL:-bash}"
