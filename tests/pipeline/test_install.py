# SPDX-License-Identifier: MIT
"""Each way to install, tried outside the checkout. Nothing here changes the machine."""
import os
import re
import shutil
import sys
from pathlib import Path

import pytest

from command_harness import (EXAMPLES, ROOT, assert_png, assert_resampled, code_blocks,
                             compile_example, complete, run, table)
from command_harness import scratch  # noqa: F401

# These builds test the layout, not the code, so they need not wait for the optimiser.
QUICK = "-Doptimization=0"


def bare_environment(**variables):
    """Knows nothing of the build tree."""
    path = [folder for folder in os.get_exec_path() if ROOT not in Path(folder).parents]
    kept = {name: os.environ[name] for name in ("HOME", "CC", "CXX") if name in os.environ}
    kept["SPLINE_NO_INSTALL"] = "1"
    return {**kept, "PATH": os.pathsep.join(path), "GST_REGISTRY": str(Path.cwd() / "registry"),
            **{name: str(value) for name, value in variables.items()}}


def library_folder(prefix):
    (library,) = prefix.glob("lib*/**/libnatspline.so.0")
    return library.parent


def exported(path):
    symbols = run(["nm", "-D", "--defined-only", path]).stdout.decode()
    return {line.split()[-1] for line in symbols.splitlines()}


def assert_is_example(output):
    assert table(output)[[0, -1], :2].tolist() == [[0, 1], [3, 1.5]]


def check_core(prefix):
    libraries = library_folder(prefix)
    headers = "".join(path.read_text() for path in prefix.glob("include/natspline/*.h"))
    public = set(re.findall(r"^NATSPLINE_API [^(;]*?(natspline_\w+)\(", headers, re.M))
    assert exported(libraries / "libnatspline.so") == public
    dynamic = run(["readelf", "-d", libraries / "libnatspline.so"], env=bare_environment()).stdout
    assert b"soname: [libnatspline.so.0]" in dynamic and b"libg" not in dynamic

    # The trees are not where they were built for, so pkg-config is told the prefix.
    line = compile_example("whole-record.c").replace(
        "pkg-config", f"pkg-config --define-variable=prefix={prefix}")
    env = bare_environment(PKG_CONFIG_LIBDIR=libraries / "pkgconfig", LD_LIBRARY_PATH=libraries)
    assert_is_example(run(line, env=env).stdout)


def check_module(python, prefix, env):
    said = run([python, "-c", "import natspline; print(natspline.__file__, "
                "*natspline.resample([0, 2], [0, 4], rate=1)[1])"], env=env).stdout.decode()
    path, *values = said.split()
    assert prefix in Path(path).parents and values == ["0.0", "2.0", "4.0"]
    assert Path(path).with_name("py.typed").exists()
    assert exported(*Path(path).parent.glob("*.so")) == {"PyInit__core"}


def check_installation(prefix):
    check_core(prefix)
    plugins = library_folder(prefix) / "gstreamer-1.0"
    for name in "spline", "splineplot":
        assert exported(plugins / f"libgst{name}.so") == {
            f"gst_plugin_{name}_get_desc", f"gst_plugin_{name}_register"}
        run(["gst-inspect-1.0", plugins / f"libgst{name}.so"], env=bare_environment())
    assert list(prefix.glob("share/man/man1/spline-resample.1*"))
    assert complete("--method pc", prefix / "share/bash-completion/completions/spline-resample",
                    prefix / "bin/spline-resample") == ["pchip"]

    _, command, pipeline = code_blocks("README.md")["gst-spline"]
    command = f"{prefix}/bin/{command.strip()}"
    other_plugins = bare_environment(GST_PLUGIN_PATH=os.environ["GST_PLUGIN_PATH"])
    printed = run(command + " --print-pipeline", env=other_plugins).stdout.decode()
    assert printed.startswith(f"GST_PLUGIN_PATH={plugins} ")
    for line, env in ((command, bare_environment()), (command, other_plugins),
                      (printed, bare_environment()),
                      (pipeline, bare_environment(GST_PLUGIN_PATH=plugins))):
        run(line, env=env)
        assert_resampled("imu-100hz.csv", 100, exact=line == pipeline)
        os.remove("imu-100hz.csv")
    assert Path("imu.png").stat().st_size


def test_run_demo_and_shell():
    shutil.rmtree(ROOT / "build" / "demo", ignore_errors=True)
    plain = {"env": {**os.environ, "GST_PLUGIN_PATH": ""}}
    said = run([ROOT / "run", "demo"], **plain).stdout.decode()
    assert "synthetic" in said and "! splineresample rate=100 method=auto !" in said
    assert_resampled(ROOT / "build" / "demo" / "imu-100hz.csv", 100)
    assert_png(ROOT / "build" / "demo" / "imu.png")

    assert_resampled(run([ROOT / "run", "demo", "imu.csv", "--rate", 25], **plain).stdout, 25)
    run([ROOT / "run", "shell"], input=code_blocks("README.md")["gst-spline"][2].encode(), **plain)
    assert_resampled("imu-100hz.csv", 100, exact=True)


@pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="not a Debian system")
def test_the_debian_package():
    package = run([ROOT / "run", "package"], env=bare_environment()).stdout.decode().strip()
    depends = run(["dpkg-deb", "--field", package, "Depends"]).stdout.decode()
    for name in ("libgstreamer1.0-0 (>=", "libgstreamer-plugins-base1.0-0", "libcairo2",
                 "libstdc++6", "gstreamer1.0-plugins-base (>= 1.", "gstreamer1.0-plugins-good"):
        assert name in depends
    assert "gst-spline" not in depends
    run(["dpkg-deb", "--extract", package, "root"])
    prefix = Path("root/usr").resolve()
    check_installation(prefix)
    check_module(sys.executable, prefix,
                 bare_environment(PYTHONPATH=prefix / "lib/python3/dist-packages"))


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_a_clone_under_its_own_prefix():
    run(f"""git clone -q --depth 1 '{ROOT.as_uri()}' clone
            meson setup clone/build clone --prefix "$PWD/prefix" -Dplugin=enabled {QUICK}
            meson install -C clone/build
            rm -rf clone
            mv prefix moved""", env=bare_environment())
    check_installation(Path("moved").resolve())


def test_the_core_alone_without_gstreamer():
    run(f"""meson setup build '{ROOT}' --prefix "$PWD/prefix" -Dplugin=disabled {QUICK}
            meson install -C build""", env=bare_environment(PKG_CONFIG_LIBDIR="none", CXX="false"))
    check_core(Path("prefix").resolve())
    assert not Path("prefix/bin").exists()


@pytest.mark.parametrize("library", ["shared", "static"])
def test_as_a_subproject(library):
    Path("meson.build").write_text(*code_blocks("docs/install.md")["As a Meson subproject"])
    shutil.copy(EXAMPLES / "whole-record.c", "logger.c")
    shutil.copytree(ROOT, "subprojects/gst-spline", ignore=shutil.ignore_patterns("build", ".git"))
    run(f"""meson setup build --force-fallback-for=natspline -Ddefault_library={library} {QUICK}
            meson compile -C build""", env=bare_environment())
    assert_is_example(run(["build/logger"], env=bare_environment()).stdout)
    assert not list(Path("build").rglob("libgst*"))
