#!/usr/bin/env bash
# Remakes the flags in the man page. It is kept in the tree, since a cross build cannot run the command.
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

use_build
python3 -B "$root/scripts/man_page.py" "$root/tools/spline-resample.1"
