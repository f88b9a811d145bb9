# SPDX-License-Identifier: MIT
"""Runs the CSV elements in this process and collects what they put out."""
import math
import struct
import tempfile
import threading
import warnings
from datetime import datetime, timedelta, timezone
from pathlib import Path

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init(None)

SECOND = 10**9
TIMEOUT = 60


def instant(text, nanoseconds=0):
    """An ISO 8601 time, in UTC unless it says otherwise, as nanoseconds since 1970."""
    when = datetime.fromisoformat(text)
    when = when if when.tzinfo else when.replace(tzinfo=timezone.utc)
    since = when - datetime(1970, 1, 1, tzinfo=timezone.utc)
    return since // timedelta(microseconds=1) * 1000 + nanoseconds


class Run:
    """A pipeline that ends in the element before an appsink of ours."""

    def __init__(self, description, **properties):
        """Each keyword names an element and gives its properties."""
        self.pipeline = Gst.parse_launch(description + " ! appsink name=sink sync=false")
        for name, values in properties.items():
            for key, value in values.items():
                element = self.pipeline.get_by_name(name)
                Gst.util_set_object_arg(element, key.replace("_", "-"), str(value))
        self.data, self.buffers, self.warnings, self.notices = bytearray(), [], [], []
        self.caps = self.error = self.stats = None
        self.sink = self.pipeline.get_by_name("sink")
        self.sink.set_property("emit-signals", True)
        self.sink.connect("new-sample", self._collect)
        self.grown = threading.Condition()

    def _collect(self, sink):
        sample = sink.emit("pull-sample")
        buffer = sample.get_buffer()
        with self.grown:
            self.caps = sample.get_caps()
            self.buffers.append((buffer.pts, len(self.data)))
            self.data += buffer.extract_dup(0, buffer.get_size())
            self.grown.notify_all()
        return Gst.FlowReturn.OK

    def __enter__(self):
        self.pipeline.set_state(Gst.State.PLAYING)
        return self

    def __exit__(self, *exception):
        self.pipeline.set_state(Gst.State.NULL)

    def wait_for_rows(self, count):
        with self.grown:
            assert self.grown.wait_for(lambda: len(self.records) >= count, TIMEOUT), self.records

    def finish(self):
        kinds = Gst.MessageType.EOS | Gst.MessageType.ERROR | Gst.MessageType.WARNING
        while True:
            message = self.pipeline.get_bus().timed_pop_filtered(TIMEOUT * SECOND, kinds)
            assert message, "the pipeline hangs"
            if message.type != Gst.MessageType.WARNING:
                break
            self.warnings.append(message.parse_warning()[0].message)
            details = message.parse_warning_details()
            self.notices += [details.copy()] if details else []
        if message.type == Gst.MessageType.ERROR:
            self.error = message.parse_error()[0].message
        parser = self.pipeline.get_by_name("parse")
        self.stats = parser and parser.get_property("stats")
        return self

    @property
    def records(self):
        """(time, value, ...) with None for what is missing."""
        if not self.data:
            return []
        layout = "<q%dd" % self.caps.get_structure(0).get_value("channels")
        return [tuple(None if math.isnan(x) else x for x in record)
                for record in struct.iter_unpack(layout, bytes(self.data))]

    @property
    def times(self):
        return [record[0] for record in self.records]

    @property
    def values(self):
        return [record[1:] for record in self.records]

    @property
    def names(self):
        return strings(self.caps.get_structure(0), "channel-names")

    @property
    def text(self):
        return self.data.decode()

    def warned(self, *words):
        return sum(all(word in warning for word in words) for warning in self.warnings)


def strings(structure, field):
    array = structure.get_array(field)[1]
    with warnings.catch_warnings():
        # GValueArray is the only way to a GstValueArray without gst-python.
        warnings.simplefilter("ignore", DeprecationWarning)
        return [array.get_nth(i) for i in range(array.n_values)]


def run_bytes(data, description, blocksize=4096, **properties):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        source = dict(location=path, blocksize=blocksize)
        with Run("filesrc name=source ! " + description, source=source, **properties) as run:
            return run.finish()


def parse(data, blocksize=4096, **properties):
    return run_bytes(data, "splinecsvparse name=parse", blocksize, parse=properties)


def rewrite(data, reading=None, **properties):
    return run_bytes(data, "splinecsvparse name=parse ! splinecsvenc name=enc",
                     parse=reading or {}, enc=properties)


def encode(records, fields="", rate="0/1", blocksize=4096, **properties):
    """fields: more of the caps."""
    channels = len(records[0]) - 1
    data = b"".join(struct.pack("<q%dd" % channels, *record) for record in records)
    caps = f"application/x-timed-samples,format=F64LE,channels={channels},rate={rate}{fields}"
    return run_bytes(data, "capsfilter name=filter ! splinecsvenc name=enc", blocksize,
                     filter=dict(caps=caps), enc=properties)
