# SPDX-License-Identifier: MIT
"""The command tells formats by their content, unpacks gzip, and names what it cannot read."""
import bz2
import gzip
import io
import json
import lzma
import random
import re
import sqlite3
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

from command_harness import code_blocks, files, resample, run, table
from command_harness import scratch  # noqa: F401
from csv_harness import SECOND, parse
from test_docs import read_live

TIMES = [0, 0.75, 2.25, 3]
TEXTS = {
    "CSV": "time,v\n" + "".join(f"{t},{2 * t}\n" for t in TIMES),
    "CSV under JSON": '{"gain": 2}\ntime,v\n' + "".join(f"{t},{2 * t}\n" for t in TIMES),
    "pairs": "".join(f"[{t}] v={2 * t}\n" for t in TIMES),
    "lines": "".join(json.dumps({"time": t, "v": 2 * t}) + "\n" for t in TIMES),
    "torn lines": '5, "v": 7}\n' + "".join(f'{{"time": {t}, "v": {2 * t}}}\n' for t in TIMES),
    "array": json.dumps([{"time": t, "v": 2 * t} for t in TIMES]),
    "pretty": "\n" + json.dumps([{"time": t, "v": 2 * t} for t in TIMES], indent=2),
    "objects": "\n".join(json.dumps({"time": t, "v": 2 * t}, indent=2) for t in TIMES),
}
RAMP = [[t, 2 * t] for t in range(4)]


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("kind", TEXTS)
def test_content_picks_the_parser(kind, pack):
    data = pack(TEXTS[kind].encode())
    Path("log").write_bytes(data)
    written = resample("log", "-r", 1).stdout
    np.testing.assert_allclose(table(written), RAMP, atol=1e-12)
    assert resample("-r", 1, input=data).stdout == written
    assert run(resample("log", "-r", 1, "--print-pipeline").stdout.decode()).stdout == written


@pytest.mark.parametrize("line", ['{"time": %s, "v": 1}', "time:%s,v:1"])
def test_a_live_pipe(line):
    rows = read_live(f"for i in $(seq 0 9999); do printf '{line}\\n' $i.5; sleep 0.05; done"
                     " | spline-resample --rate 50 --max-latency 2s", 60)
    assert set(rows[:, 1]) == {1}


def test_flags_that_json_lacks():
    Path("a.json").write_text(TEXTS["array"])
    Path("b.csv").write_text(TEXTS["CSV"].replace(",", "~"))
    assert "does not apply to JSON" in resample("a.json", "--separator", "~", status=2).stderr
    both = resample("a.json", "b.csv", "-r", 1, "--separator", "~").stdout
    np.testing.assert_allclose(table(both), [[t, v, v] for t, v in RAMP], atol=1e-12)
    assert re.search(rb"format +JSON", resample("a.json", "--describe").stdout)


LONG = ("time,v\n" + "".join(f"{i}.5,{i * i % 1009}.25\n" for i in range(30000))).encode()
LONG_RECORDS = [(i * SECOND + SECOND // 2, i * i % 1009 + 0.25) for i in range(30000)]


@pytest.mark.parametrize("blocksize", [61, 1 << 20])
def test_gzip_of_several_members(blocksize):
    data = gzip.compress(LONG[:100001]) + gzip.compress(b"") + gzip.compress(LONG[100001:])
    read = parse(data + bytes(100), blocksize)
    assert (read.error, read.records) == (None, LONG_RECORDS)


def test_gzip_that_packs_tightly():
    text = "time,v\n" + "".join(f"{i}.5,{' ' * 5000}{i}\n" for i in range(300))
    assert parse(gzip.compress(text.encode())).values == [(i,) for i in range(300)]


@pytest.mark.parametrize("size", [300, 50000, -4])
def test_a_cut_off_gzip_keeps_its_whole_rows(size):
    data = gzip.compress(LONG)[:size]
    count = zlib.decompressobj(31).decompress(data).count(b"\n") - 1
    read = parse(data)
    assert "gzip data is cut off" in read.error and read.records == LONG_RECORDS[:count]

    Path("log.gz").write_bytes(data)
    said = resample("log.gz", "-r", 1, "-o", "out.csv", status=1).stderr
    kept, = (name for name in files() if name.startswith("out.csv"))
    assert "cut off" in said and kept in said and len(table(kept)) == count - 1


@pytest.mark.parametrize("blocksize", [61, 1 << 20])
def test_a_wrong_checksum_is_an_error(blocksize):
    data = bytearray(gzip.compress(LONG))
    data[-6] ^= 1
    read = parse(bytes(data), blocksize)
    assert "gzip data is damaged" in read.error and read.records == LONG_RECORDS


def zipped():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("log.csv", TEXTS["CSV"])
    return archive.getvalue()


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("CREATE TABLE log (time, v)")
    return connection.serialize()


NOISE = random.Random(12).randbytes(300000)
SENTENCE = "$GPGGA,1200%02d,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n"


@pytest.mark.parametrize("data, words", [
    (b'<?xml version="1.0"?>\n<!-- a walk -->\n<gpx version="1.1">', "GPX.*gpsbabel -t -i gpx"),
    (b'\xef\xbb\xbf<?xml version="1.0"?><kml>', "KML"),
    (b'<?xml version="1.0"?><log/>', "XML"),
    ("".join(SENTENCE % i for i in range(20))[9:].encode(), "NMEA.*gpsbabel -t -i nmea"),
    (b"PAR1\x15\x04" + NOISE, "Parquet.*duckdb"),
    (b"\x89MCAP0\r\n" + NOISE, "MCAP.*mcap cat"),
    (b"ULog\x01\x12\x35\x01" + NOISE, "ULog.*ulog2csv"),
    (b"XDF:\x01" + NOISE, "XDF.*pyxdf"),
    (b"\x89HDF\r\n\x1a\n" + NOISE, "HDF5.*h5dump"),
    (b"\x28\xb5\x2f\xfd" + NOISE, "zstd -dc"),
    (lzma.compress(LONG[:999]), "xz -dc"),
    (bz2.compress(LONG[:999]), "bzip2 -dc"),
    (zipped(), "zip archive.*xlsx.*unzip"),
    (database(), "SQLite.*sqlite3 -csv"),
    (gzip.compress(b"<gpx>"), "GPX"),
    (NOISE, "binary"),
    (NOISE[:500], "binary"),
    (np.sin(np.arange(9999)).astype("<f4").tobytes(), "binary"),
    (np.arange(9999).astype("<i4").tobytes(), "binary"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_other_formats_are_named(data, words):
    Path("log").write_bytes(data)
    said = resample("log", "-r", 1, status=1).stderr
    assert re.search(words, said) and said.count("\n") == 1, said
    assert re.search(words, parse(data[:3000], 1).error)


@pytest.mark.parametrize("size", [600, 40000])
@pytest.mark.parametrize("row", [b"\n1,2\n", b"\ncabac=1 ref=3\n"])
def test_a_row_by_chance_does_not_make_binary_a_log(row, size):
    noise = np.random.default_rng(size).bytes(size)
    data = noise[:300] + row[:-1] * (size < 1000) + row * (size > 1000) + noise[300:]
    Path("log").write_bytes(data)
    done = resample("log", "-r", 1, status=1)
    assert "binary" in done.stderr and not done.stdout
    assert "binary" in parse(data, 7).error


def test_noise_before_a_log_is_not_binary():
    noise = np.random.default_rng(1).bytes(900)
    assert parse(noise + b"\ntime,v\n0.5,4\n1.5,5\n2.5,6\n").values == [(4,), (5,), (6,)]


def test_a_header_may_start_like_a_signature():
    assert parse("PAR1,time\n5,0.5\n4,1.5\n").values == [(5,), (4,)]


STEPS = [0, 1, 2, 4, 5, 6, 7, 9]


def test_two_thermometers_heard_by_rtl_433():
    Path("log").write_text("".join(
        json.dumps({"time": f"2024-03-15 12:00:0{t}", "model": model, "id": number,
                    "temperature_C": base + t / 10, "mic": "CRC"}, separators=(", ", " : ")) + "\n"
        for t in STEPS for model, number, base in [("Nexus-TH", 181, 20), ("Acurite", 5021, 3)]))
    np.testing.assert_allclose(table(resample("log", "-r", 1).stdout)[:, 1:],
                               [[20 + t / 10, 3 + t / 10] for t in range(10)])


def test_ping_with_stamps():
    Path("log").write_text("PING example.org (192.0.2.1) 56(84) bytes of data.\n" + "".join(
        f"[{1710504000 + t}.000000] 64 bytes from 192.0.2.1: icmp_seq={t + 1} ttl=57 "
        f"time={11 + t / 2} ms\n" for t in STEPS) + "\n--- example.org ping statistics ---\n"
        "10 packets transmitted, 8 received, 20% packet loss, time 9012ms\n")
    np.testing.assert_allclose(table(resample("log", "-r", 1).stdout),
                               [[1710504000 + t, t + 1, 57, 11 + t / 2] for t in range(10)],
                               rtol=0, atol=1e-9)


def test_the_example_of_the_json_page():
    example, = code_blocks("docs/splinejsonparse.md")["splinejsonparse"]
    np.testing.assert_allclose(table(run(example).stdout)[:, 1:], [[20, 50], [21, 48], [22, 46]])
