# SPDX-License-Identifier: MIT
"""The two promises: what was written against a release works, and what it stored opens whole."""
import json
import os
import re
import sys
from pathlib import Path

import numpy as np
import pytest

from command_harness import ROOT, run
from command_harness import scratch  # noqa: F401
from csv_harness import Gst, parse, run_bytes

sys.path.insert(0, str(ROOT / "tests" / "releases"))
import release  # noqa: E402

BUILD = Path(os.environ["SPLINE_BUILD_DIR"])
RELEASES = sorted(path.parent for path in release.HERE.glob("*/names.json"))
each_release = pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)

# Options structs start with their size, so they alone may grow.
GROWS = re.compile(r"natspline_\w+_options")

# The least and the most that worked in any release. Ranges may narrow, but not past these.
WORKING_RANGES = {
    "degree": (-1, 11), "input-derivatives": (0, 5), "tension": (0, 1), "cutoff": (0, 1e12),
    "derivative": (0, 11), "lookahead": (-1, 2**24), "window": (-1, 2**24),
    "max-latency": (-1, 2**63 - 1), "reorder": (-1, 65536), "max-gap": (-1, 2**63 - 1),
    "quality": (0, 10), "oversample": (-1, 256), "speed": (0.1, 10), "precision": (0, 17),
    "points": (0, 2**31 - 1), "span": (0, 2**63 - 1),
}


def assert_keeps(released, current, place=""):
    if place.endswith("/caps"):
        assert Gst.Caps.from_string(released).is_subset(Gst.Caps.from_string(current)), place
    elif place.endswith("/flags") and isinstance(released, int):
        assert released & ~current == 0, place
    elif isinstance(released, dict):
        for key, value in released.items():
            assert key in current, f"{place}/{key} has gone"
            assert_keeps(value, current[key], f"{place}/{key}")
    elif isinstance(released, list):
        assert not set(released) - set(current), place
    else:
        assert released == current, place


def test_there_is_a_release():
    assert RELEASES[0].name == "0.1.0"


@each_release
def test_every_name_is_kept(folder):
    released, current = json.loads((folder / "names.json").read_text()), release.names(BUILD)
    if not (BUILD / "plugin" / "plot").exists():
        del released["elements"]["splineplot"]
        released["flags"].remove("--mode")
    assert_keeps(released, current)


def test_ranges_hold_every_value_that_worked():
    seen = set()
    for factory in release.factories():
        for spec in factory.create().list_properties():
            if spec.name in WORKING_RANGES:
                least, most = WORKING_RANGES[spec.name]
                assert spec.minimum <= least and spec.maximum >= most, (factory.name, spec.name)
                seen.add(spec.name)
    assert seen >= set(WORKING_RANGES) - {"span"}


def headers_of(folder):
    text = "".join(path.read_text() for path in sorted(folder.glob("natspline/*.h")))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.S)


def measure(expressions, include):
    lines = [f'printf("%s = %.17g\\n", "{text}", (double)({text}));' for text in expressions]
    Path("layout.c").write_text("#include <natspline.h>\n#include <stdio.h>\n"
                                "int main(void) {\n" + "\n".join(lines) + "\n}\n")
    run(["cc", "-I", include, "layout.c", "-o", "layout"])
    return run(["./layout"]).stdout.decode().splitlines()


@each_release
def test_structs_and_constants_are_kept(folder):
    headers = headers_of(folder / "include")
    expressions = re.findall(r"^#define (NATSPLINE_\w+) +[-(\dI]", headers, re.M)
    for body in re.findall(r"typedef enum \w+ \{(.*?)\}", headers, re.S):
        expressions += re.findall(r"NATSPLINE_\w+", body)
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", headers, re.S):
        expressions += [] if GROWS.fullmatch(name) else [f"sizeof({name})"]
        for field in re.findall(r"(\w+)(?:\[\w+\])?[;,]", body):
            expressions += [f"offsetof({name}, {field})", f"sizeof((({name} *)0)->{field})"]
    assert len(expressions) > 150
    assert measure(expressions, ROOT / "core" / "include") == measure(expressions,
                                                                      folder / "include")


@each_release
def test_functions_keep_their_types(folder):
    """C refuses a second declaration of another type."""
    declarations = re.findall(r"^NATSPLINE_API [^;]*;", headers_of(folder / "include"), re.M)
    assert len(declarations) == len(json.loads((folder / "names.json").read_text())["symbols"])
    Path("types.c").write_text("#include <natspline.h>\n" + "\n".join(declarations))
    run(["cc", "-fsyntax-only", "-I", ROOT / "core" / "include", "types.c"])


@each_release
@pytest.mark.parametrize("rebuilt", [False, True])
def test_its_program_runs(folder, rebuilt):
    include = ROOT / "core" / "include" if rebuilt else folder / "include"
    run(["cc", "-std=c11", "-Wall", "-Werror", "-I", include, folder / "program.c",
         BUILD / "core" / "libnatspline.so.0", "-lm", f"-Wl,-rpath,{BUILD / 'core'}"])
    run(["./a.out"])


def assert_holds_the_samples(read):
    assert not read.error and not read.warnings
    found, wanted = np.frombuffer(read.data, release.RECORD), release.samples()
    np.testing.assert_array_equal(found["time"], wanted["time"])
    np.testing.assert_array_equal(found["values"], wanted["values"])


@each_release
@pytest.mark.parametrize("name", release.SPELLINGS)
def test_its_csv_opens_whole(folder, name):
    read = parse((folder / "stored" / name).read_bytes())
    assert_holds_the_samples(read)
    assert read.names == release.NAMES


@each_release
def test_its_records_open_whole(folder):
    assert_holds_the_samples(run_bytes((folder / "stored" / "records.bin").read_bytes(),
                                       f"{release.CAPS} ! splinecsvenc ! splinecsvparse", 50))
