# SPDX-License-Identifier: MIT
"""Tables of very many channels, in which most cells are empty."""
import numpy as np
import pytest
from numpy.testing import assert_allclose

from command_harness import run, table


def sparse_line(row, channel, channels):
    return f"{row}{',' * (channel + 1)}{row + channel}{',' * (channels - 1 - channel)}\n"


def with_a_dense_channel(row, channel, channels):
    return f"{row},{row}" + sparse_line(row, max(channel, 1), channels)[len(str(row)) + 1:]


def keyed_line(row, channel, channels):
    return f"{row},c{channel:04},{row + channel}\n"


@pytest.mark.parametrize("channels, line", [
    (1000, sparse_line), (4000, sparse_line), (4000, with_a_dense_channel), (1000, keyed_line)])
def test_memory_follows_the_values_not_the_cells(tmp_path, channels, line):
    """The channels take turns, and each rises by 1 a second from its own number."""
    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    names = ["sensor", "value"] if line is keyed_line else [f"c{c}" for c in range(channels)]
    with source.open("w") as file:
        file.write(",".join(["time (s)", *names]) + "\n")
        file.writelines(line(row, row % channels, channels) for row in range(16000))
    said = run(["/usr/bin/time", "-f", "%M", "spline-resample", source, "-p", "4000s",
                "-o", target]).stderr
    assert int(said.split()[-1]) * 1024 < 100e6
    assert_allclose(table(target)[1:4, 1:],
                    np.add.outer([4000, 8000, 12000], np.arange(channels)), rtol=1e-12)
