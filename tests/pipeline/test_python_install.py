# SPDX-License-Identifier: MIT
"""Each way to install the module with pip, in a fresh venv outside the checkout."""
import shutil
import sys
import zipfile
from pathlib import Path

import pytest

from command_harness import ROOT, run
from command_harness import scratch  # noqa: F401
from test_install import QUICK, bare_environment, check_module

# Nothing is fetched: NumPy and meson-python are the system's.
OFFLINE = f"--no-index --no-build-isolation --no-cache-dir --config-settings=setup-args={QUICK}"


@pytest.fixture(autouse=True)
def venv(scratch):  # noqa: F811
    run([sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv"])


def pip(arguments, folder="."):
    """As on a machine without GStreamer or a C++ compiler."""
    run(f"'{Path.cwd()}/venv/bin/python' -m pip {arguments}", cwd=folder,
        env=bare_environment(PKG_CONFIG_LIBDIR="none", CXX="false"))


def copy_of_the_checkout():
    return shutil.copytree(ROOT, "source", ignore=shutil.ignore_patterns("build", ".git"))


def check_venv():
    check_module("venv/bin/python", Path("venv").resolve(), bare_environment())


def test_pip_install():
    pip(f"install {OFFLINE} .", copy_of_the_checkout())
    shutil.rmtree("source")
    check_venv()


def test_a_wheel():
    pip(f"wheel {OFFLINE} --no-deps --wheel-dir ../wheels .", copy_of_the_checkout())
    shutil.rmtree("source")
    (wheel,) = Path("wheels").iterdir()
    names = zipfile.ZipFile(wheel).namelist()
    version = run(["spline-resample", "--version"]).stdout.decode().split()[1]
    assert {name.split("/")[0] for name in names} == {"natspline", f"natspline-{version}.dist-info"}
    pip(f"install --no-index {wheel}")
    check_venv()


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_git_url():
    pip(f"install {OFFLINE} 'git+{ROOT.as_uri()}'")
    check_venv()


def test_a_build_without_pythons_headers():
    Path("empty").mkdir()
    Path("empty/Python.h").write_text("#error not installed\n")
    Path("python3").write_text("#!/bin/sh\nexit 1\n")
    Path("python3").chmod(0o755)
    Path("native.ini").write_text(f"[binaries]\npython = '{Path.cwd()}/python3'\n")
    for name, option in (("headless", f"-Dc_args=-I{Path.cwd()}/empty"),
                         ("none", "--native-file=native.ini")):
        run(f"meson setup {name} '{ROOT}' -Dplugin=disabled {option}", env=bare_environment())
        assert "natspline/_core" not in Path(name, "build.ninja").read_text()
