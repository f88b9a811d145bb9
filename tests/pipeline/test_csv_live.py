# SPDX-License-Identifier: MIT
"""splinecsvparse behind stock sources that deliver a line at a time."""
import os
import signal
import socket
import time
import tty
from contextlib import contextmanager

import pytest

from csv_harness import SECOND, TIMEOUT, Gst, Run

LOOPBACK = "127.0.0.1"


@contextmanager
def listening(source, properties):
    with Run(source + " name=source ! splinecsvparse name=parse", parse=properties) as run:
        yield run


@contextmanager
def descriptors(pair):
    try:
        yield pair
    finally:
        for descriptor in pair:
            os.close(descriptor)


@contextmanager
def terminal(**properties):
    with descriptors(os.openpty()) as (device, port):
        tty.setraw(port)
        with listening(f"fdsrc fd={port}", properties) as run:
            yield run, lambda data: os.write(device, data)


@contextmanager
def terminal_by_name(**properties):
    """filesrc waits for a whole block, and cannot be stopped while it does."""
    # It opens without O_NOCTTY. Meson starts a test with setsid(), so the port becomes our
    # controlling terminal, and closing the device hangs us up.
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    device, port = os.openpty()
    tty.setraw(port)
    with descriptors([port]), \
            listening(f"filesrc location={os.ttyname(port)} blocksize=1", properties) as run, \
            descriptors([device]):
        yield run, lambda data: os.write(device, data)


@contextmanager
def pipe(**properties):
    with descriptors(os.pipe()) as (out, into), listening(f"fdsrc fd={out}", properties) as run:
        yield run, lambda data: os.write(into, data)


@contextmanager
def udp(**properties):
    with listening(f"udpsrc address={LOOPBACK} port=0", properties) as run, \
            socket.socket(type=socket.SOCK_DGRAM) as sender:
        port = run.pipeline.get_by_name("source").get_property("port")
        yield run, lambda data: sender.sendto(data, (LOOPBACK, port))


@contextmanager
def tcp(**properties):
    with socket.create_server((LOOPBACK, 0)) as server:
        server.settimeout(TIMEOUT)
        source = f"tcpclientsrc host={LOOPBACK} port={server.getsockname()[1]}"
        with listening(source, properties) as run, server.accept()[0] as connection:
            yield run, connection.sendall


TRANSPORTS = [terminal, terminal_by_name, pipe, udp, tcp]


def is_live(run):
    query = Gst.Query.new_latency()
    assert run.pipeline.get_by_name("parse").get_static_pad("src").query(query)
    return query.parse_latency()[0]


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_lines_are_stamped_as_they_arrive(transport):
    with transport(time_column="none") as (run, send):
        send(b"x,y\r\n")
        spans = []
        for i in range(5):
            before = run.pipeline.get_current_running_time()
            send(b"%d.5,%d\r\n" % (i, -i))
            run.wait_for_rows(i + 1)
            spans.append((before, run.pipeline.get_current_running_time()))
        assert is_live(run)
    assert (run.names, run.values) == (["x", "y"], [(i + 0.5, -i) for i in range(5)])
    assert all(early <= t <= late for t, (early, late) in zip(run.times[1:], spans[1:]))
    assert [pts for pts, _ in run.buffers] == run.times


@pytest.mark.parametrize("transport", TRANSPORTS)
def test_lines_with_their_own_stamps_do_not_wait_for_more(transport):
    with transport() as (run, send):
        send(b"millis,x\n1000,7\n")
        run.wait_for_rows(1)
        send(b"1010,8\n")
        run.wait_for_rows(2)
        assert is_live(run) == (transport is udp)
    assert run.records == [(SECOND, 7), (1_010_000_000, 8)]


def test_a_steady_trickle_does_not_wait_for_a_full_sample():
    with pipe() as (run, send):
        sent = 0
        while not run.records:
            send(b"%d.5,1\n" % sent)
            sent += 1
            time.sleep(0.02)
        assert sent < 500
        run.wait_for_rows(sent)
    assert run.times == [i * SECOND + SECOND // 2 for i in range(sent)]


@pytest.mark.parametrize("start", [
    b"5,3\n", b"3\n", b".25,2,3\n", b",2,3\n", b"\xf8\x80\xfe\n", b"IMU ready\nBaud 9600\n"])
def test_a_serial_line_may_start_anywhere(start):
    with terminal(time_column="none") as (run, send):
        for line in (start, b"1.25,2,3\n", b"4.25,5,6\n", b"7.25,8,9\n"):
            send(line)
            time.sleep(0.01)
        run.wait_for_rows(3)
    assert run.values == [(1.25, 2, 3), (4.25, 5, 6), (7.25, 8, 9)]


def test_a_lone_row_comes_out():
    with terminal(time_column="none") as (run, send):
        send(b"21.5\n")
        run.wait_for_rows(1)
    assert run.values == [(21.5,)]


def test_datagrams_need_no_line_break():
    with udp(time_column="none") as (run, send):
        for i in range(3):
            send(b"%d,5" % i)
        run.wait_for_rows(3)
    assert run.values == [(0, 5), (1, 5), (2, 5)]
