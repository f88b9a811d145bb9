# SPDX-License-Identifier: MIT
"""The CSV elements on real logs, against Python's own readers."""
import csv

import pytest

from csv_harness import parse, rewrite
from logs import DATA, LOGS, needs_logs, read_log

pytestmark = needs_logs


def rows_kept():
    with open(DATA / "SOURCES.tsv", encoding="utf-8") as sources:
        return {row["file"]: int(row["rows kept"].split()[0])
                for row in csv.DictReader(sources, delimiter="\t")}


@pytest.mark.parametrize("name", LOGS)
def test_every_sample_is_read(name):
    names, expected = read_log(name)
    data, properties = (DATA / name).read_bytes(), LOGS[name][-1]

    run = parse(data, **properties)
    assert run.error is None
    assert run.records == expected
    assert run.names == names
    assert run.stats.get_value("rows-read") == rows_kept()[name]
    assert run.stats.get_value("rows-skipped") == 0
    assert parse(data, 61, **properties).data == run.data
    assert parse(data).warned("time-unit") == ("time-unit" in properties)


@pytest.mark.parametrize("name", LOGS)
def test_what_is_written_reads_back(name):
    data, properties = (DATA / name).read_bytes(), LOGS[name][-1]
    keyed = {name: value for name, value in properties.items() if name == "key-column"}
    first = parse(data, **properties)
    again = parse(rewrite(data, properties).data, **keyed)
    assert (again.records, again.names, again.warnings) == (first.records, first.names, [])
