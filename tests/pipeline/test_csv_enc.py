# SPDX-License-Identifier: MIT
"""splinecsvenc on timed samples."""
import csv
import io
import math
import random

import pytest

from csv_harness import SECOND, encode, instant, parse, rewrite, run_bytes

RECORDS = [(-SECOND // 2, 0.1, math.nan), (1, -1234.5678, 1e-7), (3 * SECOND, 1e22, -math.inf)]
TEXT = "time (s),ch0,ch1\n-0.5,0.1,\n0.000000001,-1234.5678,1e-07\n3,1e+22,-inf\n"


@pytest.mark.parametrize("blocksize", [4096, 1, 7, 24, 25])
def test_records_may_be_cut_anywhere(blocksize):
    assert encode(RECORDS, blocksize=blocksize).text == TEXT


@pytest.mark.parametrize("properties, text", [
    (dict(header="false"), TEXT.split("\n", 1)[1]),
    (dict(separator="tab"), TEXT.replace(",", "\t")),
    (dict(decimal="comma"), TEXT.replace(",", ";").replace(".", ",")),
    (dict(precision=3), TEXT.replace("1234.5678", "1230")),
    (dict(separator="space"), TEXT.replace(",\n", ",NaN\n").replace(",", " ")
     .replace("time (s)", '"time (s)"')),
])
def test_properties(properties, text):
    assert encode(RECORDS, **properties).text == text


def test_errors():
    assert "decimal=comma" in encode(RECORDS, separator=",", decimal="comma").error
    run = run_bytes(bytes(20), "application/x-timed-samples,format=F64LE,channels=1,rate=0/1"
                    " ! splinecsvenc ! queue ! identity sleep-time=20000")
    assert run.text == "time (s),ch0\n0,0\n" and "Sample 2" in run.error


def test_a_header_alone_stays():
    assert rewrite("Time (ms),a\n").text == "Time (ms),a\n"


@pytest.mark.parametrize("time_format, text", [
    ("ns", "time (ns),a\n1710504245250000000,1\n"),
    ("s", "time (s),a\n1710504245.25,1\n"),
    ("iso8601", "time,a\n2024-03-15T12:04:05.250Z,1\n"),
])
def test_time_formats(time_format, text):
    assert rewrite("when,a\n2024-03-15 13:04:05.25+01:00,1\n", time_format=time_format).text == text


@pytest.mark.parametrize("name, stamp", [
    ("t", "0.25"), ("Time (ms)", "12.5"), ("time", "1679068247354694100"), ("mjd", "60310.25"),
    ("date", "19580329"), ("date", "1958-03-29"), ("time", "2024-03-15T13:04:05.120Z"),
    ("time", "2024-03-15 13:04:05+05:30"), ("time", "2024-03-15 13:04:05 -0800"),
    ("time", "15.03.2024 13:04"), ("time", "03/15/99 01:04:05.5 PM"), ("time", "19:07:49:317"),
    ("time", '"Mar 15, 2024 00:04:05"'), ('"Date, GMT-06:00"', "2024-03-15 13:04:05"),
])
def test_time_is_written_as_it_was_spelled(name, stamp):
    text = f"{name},a\n{stamp},1\n"
    assert rewrite(text).text == text


def test_the_name_tells_what_properties_told():
    assert rewrite("f,a\n5,1\n", dict(time_unit="ms")).text == "f (ms),a\n5,1\n"
    text = rewrite("time,a\n2024-07-01 12:00,1\n", dict(time_zone="Europe/Berlin")).text
    assert text == "time (Europe/Berlin),a\n2024-07-01 12:00,1\n"
    assert parse(text).times == [instant("2024-07-01T10:00")]


@pytest.mark.parametrize("spelling, rate, first", [
    ("%Y%m%d", "1/86400", "20240315"),
    ("%Y%m%d", "1/3600", "20240315T000000"),
    ("%Y-%m", "1/86400", "2024-03-15"),
    ("%Y-%m-%d", "4/1", "2024-03-15 00:00:00.000"),
    ("%m/%d/%Y %I:%M %p", "1/30", "03/15/2024 12:00:00 AM"),
    ("%Y-%m-%dT%H:%M:%S%z", "3/1", "2024-03-15T00:00:00.000000000Z"),
])
def test_a_finer_grid_gets_a_finer_spelling(spelling, rate, first):
    numerator, denominator = map(int, rate.split("/"))
    times = [instant("2024-03-15", i * denominator * SECOND // numerator) for i in range(5)]
    text = encode([(t, 1) for t in times], f',time-format="{spelling}"', rate).text
    stamps = [line.split(",")[0] for line in text.splitlines()[1:]]
    assert stamps[0] == first and len(set(map(len, stamps))) == 1
    assert parse(text).times == times


@pytest.mark.parametrize("spelling", [
    "ns", "us", "ms", "s", "min", "h", "d", "mjd", "%Y%m%d", "%Y%m%d%H%M", "%d.%m.%Y", "%B %d, %Y",
    "%Y-%m-%d %H:%M:%S:%f", "%m/%d/%Y %I:%M %p", "nonsense"])
def test_every_instant_reads_back(spelling):
    rng = random.Random(spelling)
    times = [rng.randint(-2**62, 2**62) // 10**i * 10**i for i in range(12, -1, -1)
             for _ in range(40)]
    records = [(t, rng.gauss(0, 1) * 10 ** rng.randint(-30, 30)) for t in times]
    run = parse(encode(records, f',time-format="{spelling}"').text)
    assert (run.records, run.warnings) == (records, [])


@pytest.mark.parametrize("separator, mark", [("comma", ","), ("tab", "\t"), ("space", " ")])
def test_names_are_quoted_and_never_formulas(separator, mark):
    names = ["=1+1", "+x", "-y", "@z", "'=q", "a,b", 'c"d', "e\nf", "g h", "(i)", "°C", "it's"]
    written = ["'" + name for name in names[:5]] + names[5:]
    text = io.StringIO()
    csv.writer(text).writerows([["time", *names[:4], *written[4:]], [0.5] + [1] * len(names)])

    output = rewrite(text.getvalue(), separator=separator).text
    assert next(csv.reader(io.StringIO(output), delimiter=mark)) == ["time", *written]
    assert parse(output).names == names
