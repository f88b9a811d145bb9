# SPDX-License-Identifier: MIT
"""Timed-sample records as NumPy arrays."""
import math

import numpy as np

from csv_harness import SECOND, run_bytes


def layout(channels):
    return np.dtype([("time", "<i8"), ("values", "<f8", (channels,))])


def split_records(run):
    records = np.frombuffer(run.data, layout(run.caps.get_structure(0).get_value("channels")))
    return records["time"], records["values"]


def run_records(times, values, description, blocksize=4096, **properties):
    records = np.zeros(len(times), layout(values.shape[1]))
    records["time"], records["values"] = times, values
    caps = f"application/x-timed-samples,format=F64LE,channels={values.shape[1]},rate=0/1"
    return run_bytes(records.tobytes(), f"{caps} ! {description}", blocksize, **properties)


def grid(first, last, rate):
    """The multiples of the period, to the nearest nanosecond, from first to last."""
    period = SECOND / rate
    counts = range(math.floor(int(first) / period), math.ceil(int(last) / period) + 1)
    top, bottom = period.numerator, period.denominator
    instants = np.array([(k * top + bottom // 2) // bottom for k in counts])
    return instants[(instants >= first) & (instants <= last)]
