# SPDX-License-Identifier: MIT
"""The recipe for MQTT, as it is written, against a Mosquitto broker of its own on loopback."""
import json
import os
import re
import select
import shutil
import signal
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from command_harness import code_blocks, table
from command_harness import scratch  # noqa: F401

HOST = "127.0.0.1"
TOPICS = ["home/attic", "home/cellar"]
PLAIN, WITH_JSON = code_blocks("docs/recipes.md")["Live from MQTT"]


@pytest.fixture
def port(scratch):  # noqa: F811
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        free = probe.getsockname()[1]
    Path("broker.conf").write_text(f"listener {free} {HOST}\nallow_anonymous true\n")
    program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
    with subprocess.Popen([program, "-c", "broker.conf"], stderr=subprocess.PIPE) as broker:
        try:
            assert any(line.endswith(b" running\n") for line in broker.stderr)
            yield free
        finally:
            broker.kill()


def follow(recipe, port, payload, count):
    """Publishes until the recipe has put out `count` rows. It copies what it hears to a file."""
    line, places = re.subn(rf"-h {HOST} -p 1883 ", f"-h {HOST} -p {port} ", recipe)
    assert places == 1
    with ExitStack() as stack:
        def start(words, **pipes):
            process = stack.enter_context(subprocess.Popen(words, start_new_session=True, **pipes))
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
            return process

        command = start(["bash", "-c", line.replace("|", "| tee heard |")], stdout=subprocess.PIPE)
        senders = [start(["mosquitto_pub", "-h", HOST, "-p", str(port), "-t", topic, "-l"],
                         stdin=subprocess.PIPE) for topic in TOPICS]
        text = b""
        for step in range(3000):
            os.write(senders[step % 2].stdin.fileno(), payload(step).encode() + b"\n")
            time.sleep(0.02)
            if select.select([command.stdout], [], [], 0)[0]:
                text += os.read(command.stdout.fileno(), 1 << 16)
            if text.count(b"\n") > count:
                return text.splitlines()[:count + 1]
    pytest.fail(f"only this came out: {text}")


def level(step):
    return step % 2 * -100 + step * step % 7


@pytest.mark.parametrize("recipe, payload, endings", [
    (PLAIN, lambda step: str(level(step)), [""]),
    (WITH_JSON, lambda step: json.dumps({"temp": level(step), "hum": step}),
     [".air.temp", ".air.hum"]),
], ids=["numbers", "JSON"])
def test_each_topic_gets_its_channels(port, recipe, payload, endings):
    lines = follow(recipe, port, payload, 12)
    assert lines[0].decode().split(",")[1:] == [topic + end for topic in TOPICS for end in endings]
    rows, heard = table(b"\n".join(lines)), Path("heard").read_text().splitlines()[:-1]
    np.testing.assert_allclose(np.diff(rows[:, 0]), 0.1, atol=1e-6)
    wanted = []
    for topic in TOPICS:
        times, *values = np.array([re.findall(r"-?\d[\d.]*", line) for line in heard
                                   if topic in line], float).T
        wanted += [np.interp(rows[:, 0], times, column) for column in values]
    # A topic may start late, and a busy machine leaves holes.
    known = ~np.isnan(rows[:, 1:])
    assert known.any(axis=0).all()
    np.testing.assert_allclose(rows[:, 1:][known], np.transpose(wanted)[known], atol=0.05)
