# SPDX-License-Identifier: MIT
"""./run on systems that are made up of stand-ins for their tools."""
import json
import os
import sys
from pathlib import Path

import pytest

from command_harness import ROOT, run
from command_harness import scratch  # noqa: F401


def system(**tools):
    """An environment in which each of the tools is the shell code given."""
    Path("bin").mkdir()
    for name, code in {"sudo": '"$@"', "apt_get": "exit 99", **tools}.items():
        path = Path("bin", name.replace("_", "-"))
        path.write_text(f"#!/bin/sh\n{code}\n")
        path.chmod(0o755)
    return {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


@pytest.mark.parametrize("tools, words", [
    (dict(pkg_config="echo 1.20.3"), "needs GStreamer 1.22 or later, and this system has 1.20.3"),
    (dict(meson="echo 0.61.2"), "needs Meson 0.62 or later, and this system has 0.61.2")])
def test_an_old_system_is_told_what_it_needs(tools, words):
    assert words in run([ROOT / "run", "demo"], env=system(**tools), status=1).stderr


def need_without(package, status, **variables):
    env = system(dpkg_query=f'case "$*" in *{package}) exit 1;; esac; echo installed',
                 apt_get='echo "$*" >>asked; case "$*" in *install*) exit 100;; esac')
    return run(f"source '{ROOT}/scripts/common.sh'; need \"${{build_packages[@]}}\"",
               env={**env, **variables}, status=status).stderr


def test_an_optional_package_may_be_missing():
    assert "Going on without libdragonbox-dev" in need_without("libdragonbox-dev", status=0)


def test_a_required_package_may_not():
    assert "Installing ninja-build" in need_without("ninja-build", status=100)


def test_installing_can_be_turned_off():
    need_without("ninja-build", status=0, SPLINE_NO_INSTALL="1")
    assert not Path("asked").exists()


@pytest.mark.parametrize("results, total, status", [
    ([("OK", "100%: Checks: 3"), ("SKIP", ""), ("OK", "..s\n2 passed, 1 skipped in 1s\n")],
     "3 passed, 0 failed, 2 skipped", 0),
    ([("OK", "4 skipped in 0.1s"), ("TIMEOUT", ""), ("FAIL", "2 failed, 5 passed in 1s")],
     "5 passed, 3 failed, 4 skipped", 1),
    ([("OK", "1 passed, 2 xfailed, 1 xpassed in 1s")], "2 passed, 2 failed, 0 skipped", 1),
    ([("FAIL", "5 passed, 1 error in 1s")], "5 passed, 1 failed, 0 skipped", 1)])
def test_the_tally(results, total, status):
    Path("meson-logs").mkdir()
    Path("meson-logs/testlog.json").write_text(
        "".join(json.dumps({"result": result, "stdout": text}) + "\n" for result, text in results))
    said = run([sys.executable, ROOT / "scripts" / "tally.py", "."], status=status).stdout
    assert said.decode().strip() == total
