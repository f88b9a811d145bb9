# SPDX-License-Identifier: MIT
"""The shape of the source tree."""
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import pytest

from command_harness import ROOT


def includes():
    """Pairs of an including file and the file of ours that it includes."""
    for top in ROOT / "core", ROOT / "plugin", ROOT / "tools":
        for path in (path for path in top.rglob("*") if path.suffix in (".c", ".cc", ".h")):
            for name in re.findall(r'^#include "(.*)"', path.read_text(), re.M):
                folders = path.parent, top, ROOT / "core" / "include", ROOT / "plugin"
                yield path, next(folder / name for folder in folders if (folder / name).exists())


@pytest.mark.parametrize("unit_of", [lambda path: path.with_suffix(""), lambda path: path.parent],
                         ids=["modules", "folders"])
def test_includes_run_one_way(unit_of):
    uses = defaultdict(set)
    for user, used in includes():
        uses[unit_of(user)] |= {unit_of(used)} - {unit_of(user)}
    assert len(uses) > 10
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        pytest.fail(" <- ".join(str(path.relative_to(ROOT)) for path in error.args[1]))


def files_with(pattern):
    return sorted(str(path.relative_to(ROOT / "plugin")) for path in (ROOT / "plugin").rglob("*.c")
                  if re.search(pattern, path.read_text()))


@pytest.mark.parametrize("pattern, owners", [
    (r"gst_query_new_drain", ["common/outlet.c"]),
    (r"g_object_class_install_propert", ["common/properties.c"]),
    (r"GST_ELEMENT_(ERROR|WARNING) |gst_element_message_full", ["common/notice.c"]),
    (r"gst_event_parse_stream_start", ["common/inlet.c"]),
    (r"g_usleep", []),
])
def test_a_mechanism_has_one_home(pattern, owners):
    assert files_with(pattern) == owners
