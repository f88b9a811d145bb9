# SPDX-License-Identifier: MIT
"""What a build promises: its names, and files that it writes. As a script, adds a release."""
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst  # noqa: E402

Gst.init(None)
HERE = Path(__file__).resolve().parent
RECORD = np.dtype([("time", "<i8"), ("values", "<f8", (2,))])
NAMES = ["speed, km/h", "=cost"]
STATIC_STRINGS = 0xe0
CAPS = "application/x-timed-samples,format=F64LE,channels=2,rate=0/1"

# Each stored CSV file: what the caps said of time, and the encoder's properties.
SPELLINGS = {
    "seconds.csv": ("", ""),
    "nanoseconds.csv": ("", "time-format=ns"),
    "iso8601.csv": ("", "time-format=iso8601"),
    "european.csv": ("", "decimal=comma"),
    "tabs.csv": (",time-name=t,time-format=ms", "separator=tab"),
    "spaces.csv": ("", "separator=space"),
    "mjd.csv": (",time-format=mjd", ""),
    "zone.csv": (',time-format="%d.%m.%Y %H:%M:%S",time-zone=Europe/Berlin', ""),
    "offset.csv": (',time-format="%Y-%m-%dT%H:%M:%S%z",time-zone=(string)+05:30', ""),
}


def samples():
    """What every stored file holds."""
    k = np.arange(24)
    records = np.zeros(len(k), RECORD)
    records["time"] = 1_710_507_845 * 10**9 + k * 250_000_000 + k * k * 1_000_003
    records["values"] = np.column_stack([(k - 7) / 3, (-1000.0) ** (k % 8) / 2**40])
    records["values"][5, 1] = np.nan
    return records


def output(*words, **options):
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, **options).stdout


def describe_property(instance, spec):
    default = instance.get_property(spec.name)
    described = {"type": GObject.type_fundamental(spec.value_type).name,
                 "flags": int(spec.flags) & ~STATIC_STRINGS}
    if spec.value_type.is_a(GObject.TYPE_ENUM):
        values = type(default).__enum_values__
        described["values"] = {value.value_nick: number for number, value in values.items()}
    if isinstance(default, (int, float, str)):
        described["default"] = int(default) if isinstance(default, int) else default
    return described


def describe_properties(instance):
    specs = [spec for spec in instance.list_properties()
             if spec.owner_type.name.startswith("GstSpline")]
    return {spec.name: describe_property(instance, spec) if spec.value_type.name != "GstFraction"
            else {"type": "GstFraction"} for spec in specs}


def describe_element(factory):
    element = factory.create()
    described = {"properties": describe_properties(element), "pads": {}}
    for template in element.get_pad_template_list():
        pad = {"caps": template.get_caps().to_string()}
        if template.presence == Gst.PadPresence.REQUEST:
            pad["properties"] = describe_properties(element.request_pad(template))
        described["pads"][template.name_template] = pad
    return described


def factories():
    return [factory for plugin in ("spline", "splineplot")
            for factory in Gst.Registry.get().get_feature_list_by_plugin(plugin)]


def names(build):
    symbols = output("nm", "-D", "--defined-only", build / "core" / "libnatspline.so.0", text=True)
    flags = re.findall(r"^  (?:(-\w), )?(--[-\w]+)",
                       output("spline-resample", "--help-all", text=True), re.M)
    return {"symbols": sorted(re.findall(r"natspline_\w+", symbols)),
            "elements": {factory.name: describe_element(factory) for factory in factories()},
            "flags": sorted(flag for pair in flags for flag in pair if flag)}


def store(folder):
    def write(name, fields, elements):
        quoted = ",".join(f'"{name}"' for name in NAMES)
        pipeline = Gst.parse_launch(f"filesrc name=source ! capsfilter name=filter ! {elements} "
                                    f"! filesink location={folder / name}")
        pipeline.get_by_name("source").props.location = str(folder / "given")
        pipeline.get_by_name("filter").props.caps = Gst.Caps.from_string(
            f"{CAPS},channel-names=<{quoted}>{fields}")
        pipeline.set_state(Gst.State.PLAYING)
        assert pipeline.get_bus().timed_pop_filtered(10 * Gst.SECOND, Gst.MessageType.EOS)
        pipeline.set_state(Gst.State.NULL)

    samples().tofile(folder / "given")
    for name, (fields, properties) in SPELLINGS.items():
        write(name, fields, f"splinecsvenc {properties}")
    write("records.bin", "", "splinecsvenc ! splinecsvparse")
    (folder / "given").unlink()


if __name__ == "__main__":
    release = HERE / sys.argv[1]
    built = Path(shutil.which("spline-resample")).parents[1]
    (release / "stored").mkdir(parents=True, exist_ok=True)
    shutil.copytree(HERE.parents[1] / "core" / "include", release / "include", dirs_exist_ok=True)
    (release / "names.json").write_text(json.dumps(names(built), indent=1, sort_keys=True) + "\n")
    store(release / "stored")
