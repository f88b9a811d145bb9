# SPDX-License-Identifier: MIT
"""The real logs, read by Python's own means."""
import csv

from test_csv_logs import DATA, LOGS, pytestmark as needs_logs  # noqa: F401


def read_log(name):
    """The channels' names, and (time, value, ...) for each row with None for what is missing."""
    separator, above, time, read_time, columns, _ = LOGS[name]
    lines = (DATA / name).read_bytes().decode("utf-8-sig").replace("\0", "").splitlines()[above:]
    header, *rows = csv.reader(lines, delimiter=separator)
    return [header[i] for i in columns], [
        (read_time(row[time]), *(float(row[i].replace(",", ".")) if row[i] else None
                                 for i in columns)) for row in rows if row != header]
