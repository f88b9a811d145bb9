# SPDX-License-Identifier: MIT
"""Notices on the bus, in the manual, and as the command renders them."""
import re
from pathlib import Path

from command_harness import ROOT, resample
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, run_bytes


def write(name, header, rows):
    Path(name).write_text("".join(f"{row}\n" for row in [header, *rows]))
    return name


def said(*arguments, status=0):
    return " ".join(resample(*arguments, status=status).stderr.split())


def test_the_manual_lists_the_kinds_that_there_are():
    sources = "".join(path.read_text() for top in ("core", "plugin")
                      for path in (ROOT / top).rglob("*.[ch]"))
    posted = set(re.findall(r'(?:FACTS ?\(|WARN \(self, )\s*"([a-z-]+)"', sources))
    listed = set(re.findall(r"^\| `([a-z-]+)` \| (?:error|warning)",
                            (ROOT / "docs" / "notices.md").read_text(), re.M))
    assert len(posted) > 20 and posted <= listed
    assert [kind for kind in listed if f'"{kind}"' not in sources] == []


def test_a_warning_carries_its_facts():
    rows = "".join(f"{t},{t}\n" for t in [*range(30), *range(100, 130)])
    (gap,) = run_bytes("time (s),a\n" + rows, "splinecsvparse ! splineresample rate=1").notices
    assert (gap.get_name(), gap.get_value("kind")) == ("spline-notice", "gap")
    assert (gap.get_value("time"), gap.get_value("until")) == (29 * SECOND, 100 * SECOND)
    assert gap.get_value("property") == "max-gap"


def test_a_column_may_be_named_like_a_channel():
    rows = [f"{t},1,{'x' if t == 70 else 2},3" for t in range(100)]
    text = said(write("log.csv", "time (s),channel 0,channel 1,channel 2", rows), "--rate", 1)
    assert 'in column "channel 1"' in text and "channel 2" not in text


def test_columns_may_be_named_like_flags():
    log = write("log.csv", "time (s),speed,quality,rate", ["0,1,2,3", "1,2,3,4"])
    text = said(log, "--rate", 1, "--angles", "heading:360", status=2)
    assert "--angles" in text and "speed, quality, rate" in text


def test_names_may_look_like_placeholders():
    log = write("log.csv", "time (s),{rate},{.time},{{", ["0,1,2,3", "1,2,3,4"])
    assert "{rate}, {.time}, {{" in said(log, "--rate", 1, "--angles", "x:360", status=2)


def test_aligned_inputs_are_placed_by_their_own_stamps():
    def rows(seconds):
        return [f"2024-03-01T10:{t // 60:02}:{t % 60:02}Z,{t}" for t in seconds]

    text = said(write("a.csv", "time,a", rows([*range(30), *range(100, 130)])),
                write("b.csv", "time,b", rows(range(130))), "--rate", 1, "--origin", "first")
    assert re.search(r"a\.csv: .* from 2024-03-01T10:00:29Z to 2024-03-01T10:01:40Z", text), text
    assert "1970" not in text


def test_places_are_spelled_as_the_log_spells_them():
    days = [48856 + quarter / 4 for quarter in [*range(30), *range(100, 130)]]
    log = write("log.csv", "MJD,flux", [f"{day},1" for day in days])
    assert "from 48863.25 mjd to 48881 mjd" in said(log, "--period", "6h")
