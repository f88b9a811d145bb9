#!/usr/bin/env python3
# SPDX-License-Identifier: MIT
"""Resamples a log into a NumPy array, and prints each channel's mean.

    python3 read_resampled.py synthetic-imu.csv 100
"""
import sys
from fractions import Fraction

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def await_end(pipeline: Gst.Pipeline) -> None:
    kinds = Gst.MessageType.EOS | Gst.MessageType.ERROR | Gst.MessageType.WARNING
    while True:
        message = pipeline.get_bus().timed_pop_filtered(Gst.CLOCK_TIME_NONE, kinds)
        if message.type == Gst.MessageType.EOS:
            return
        if message.type == Gst.MessageType.ERROR:
            raise RuntimeError(message.parse_error()[0].message)
        print("warning:", message.parse_warning()[0].message, file=sys.stderr)


def read_resampled(path: str, rate: Fraction) -> np.ndarray:
    """Returns records with the fields "time", in nanoseconds, and "values"."""
    pipeline = Gst.parse_launch(
        f"filesrc name=file ! splinecsvparse ! splineresample rate={rate} "
        "! appsink name=sink sync=false wait-on-eos=false")
    pipeline.get_by_name("file").set_property("location", path)
    sink = pipeline.get_by_name("sink")
    data, channels = bytearray(), 1

    pipeline.set_state(Gst.State.PLAYING)
    try:
        await_end(pipeline)
        while sample := sink.emit("pull-sample"):
            buffer = sample.get_buffer()
            data += buffer.extract_dup(0, buffer.get_size())
            channels = sample.get_caps().get_structure(0).get_value("channels")
    finally:
        pipeline.set_state(Gst.State.NULL)
    return np.frombuffer(data, [("time", "<i8"), ("values", "<f8", (channels,))])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Gst.init(None)
    records = read_resampled(sys.argv[1], Fraction(sys.argv[2]))
    print(len(records), "rows; means:", *records["values"].mean(axis=0))
