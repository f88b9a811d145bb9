# SPDX-License-Identifier: MIT
"""The short help, the man page and bash completion, against the flags that the command takes."""
import re
import shutil
import sys
from pathlib import Path

import pytest

from command_harness import ROOT, complete, resample, run
from command_harness import scratch  # noqa: F401

MAN_PAGE = ROOT / "tools" / "spline-resample.1"


def flags_in(text):
    return re.findall(r"^  (?:-., )?(--[-a-z]+)", text, re.M)


def all_flags():
    flags = flags_in(resample("--help-all").stdout.decode())
    assert len(flags) > 60
    return flags


def test_help_fits_a_screen_and_its_flags_and_words_exist():
    text = resample("--help").stdout.decode()
    assert len(text.splitlines()) < 24 and max(map(len, text.splitlines())) < 80
    assert {"--rate", "--method", "--help-all"} < set(re.findall(r"--[-a-z]+", text)) < set(
        all_flags())
    for flag, words in re.findall(r"(--[-a-z]+) WORD .*: (.*) \.\.\.", text):
        assert set(words.split(", ")) < set(complete(flag + " "))
    run(re.search(r"^  (spline-resample .*)", text, re.M)[1])


def test_the_man_page_has_every_flag_as_the_command_describes_it():
    page = MAN_PAGE.read_text()
    if "--mode" not in all_flags():
        pytest.skip("built without splineplot")
    assert re.findall(r"\\fB(--[-a-z]+)", page.replace(r"\-", "-")) == all_flags()
    shutil.copy(MAN_PAGE, "page.1")
    run([sys.executable, ROOT / "scripts" / "man_page.py", "page.1"])
    assert Path("page.1").read_text() == page, "it is out of date: ./run man"


def test_completion_offers_every_flag():
    assert complete("imu.csv --") == all_flags()


@pytest.mark.parametrize("typed, offered", [
    ("--max", "--max-latency --max-gap"), ("--quiet --plo", "--plot"),
    ("--method s", "spline smoothing"), ("--method=s", "spline smoothing"),
    ("--gap-fill ", "nan skip hold linear"), ("--spikes=", "keep drop"), ("--header ", "yes no"),
    ("--output-format ", "csv wav"), ("--offset -", ""), ("-r ", ""), ("-o -", ""), ("im", ""),
])
def test_completion(typed, offered):
    assert complete(typed) == offered.split()
