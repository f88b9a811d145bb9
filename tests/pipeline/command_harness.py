# SPDX-License-Identifier: MIT
"""Runs spline-resample and shell lines as a user would, and says what they should give."""
import io
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline, CubicSpline

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "docs" / "examples"
SYNTHETIC = EXAMPLES / "synthetic-imu.csv"
TIMEOUT = 800


def run(command, status=0, **options):
    """A string is a line for the shell."""
    words = ["bash", "-eo", "pipefail", "-c", command] if isinstance(command, str) else command
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run([str(word) for word in words], capture_output=True, timeout=TIMEOUT,
                          **options)
    done.stderr = done.stderr.decode(errors="replace")
    assert done.returncode == status, done.stderr + done.stdout.decode(errors="replace")[-3000:]
    assert "CRITICAL" not in done.stderr and "-WARNING" not in done.stderr, done.stderr
    return done


def resample(*arguments, **options):
    return run(["spline-resample", *arguments], **options)


def table(source):
    """The numbers under the header, from a path or from bytes."""
    data = source if isinstance(source, bytes) else Path(source).read_bytes()
    rows = [line for line in data.splitlines() if not line.startswith(b"#")][1:]
    return np.genfromtxt(io.BytesIO(b"\n".join(rows)), delimiter=",", ndmin=2)


def expected(rate, derivative=0):
    """SciPy's natural spline through the synthetic log, which runs from 0 to 6 s."""
    samples = table(SYNTHETIC)
    times = np.arange(int(6 * rate) + 1) / rate
    spline = CubicSpline(samples[:, 0], samples[:, 1:], bc_type="natural")
    return np.column_stack([times, spline(times, derivative)])


def expected_of_auto(rate):
    """The same, but flat where az stands still, as it does at the start and at the end."""
    samples, rows = table(SYNTHETIC), expected(rate)
    times, az = samples[:, 0], samples[:, 3]
    slopes = np.where(az == az[0], 0, CubicSpline(times, az, bc_type="natural")(times, 1))
    rows[:, 3] = CubicHermiteSpline(times, az, slopes)(rows[:, 0])
    return rows


def assert_resampled(source, rate, derivative=0, exact=False):
    """The command gives method=auto, except for a derivative; the elements are exact."""
    wanted = expected(rate, derivative) if exact or derivative else expected_of_auto(rate)
    np.testing.assert_allclose(table(source), wanted, rtol=0, atol=1e-7)


def assert_png(path):
    assert Path(path).read_bytes().startswith(b"\x89PNG")


def code_blocks(page):
    """The fenced code of a page, by the heading above it."""
    blocks, heading = {}, None
    for title, code in re.findall(r"^#+ ([^\n]*)|^```\w*\n(.*?)^```", (ROOT / page).read_text(),
                                  re.M | re.S):
        heading = title or heading
        if code:
            blocks.setdefault(heading, []).append(code)
    return blocks


def compile_example(name):
    """A line that builds a C example as its first comment says, and runs it."""
    shutil.copy(EXAMPLES / name, name)
    return re.search(r"\bcc .*", Path(name).read_text())[0] + " && ./a.out"


def complete(typed, script=ROOT / "tools" / "completion.bash", program="spline-resample"):
    """What bash offers for the last word, given the words as bash splits them."""
    words = typed.replace("=", " = ").split() + [""] * typed.endswith(" ")
    return run(["bash", "-c", """source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                                 read -r _ _ function _ < <(complete -p spline-resample)
                                 compopt() { :; }; "$function" "$1"; echo "${COMPREPLY[@]}" """,
                script, program, *words]).stdout.decode().split()


def files():
    return sorted(path.name for path in Path().iterdir())


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test starts in a folder that holds only imu.csv, the synthetic log."""
    monkeypatch.chdir(tmp_path)
    shutil.copy(SYNTHETIC, "imu.csv")
