"""Puts a stand-in instrument behind each transport. Replies go out in pieces."""

import os
import re
import select
import socket
import struct
import threading
import time
from contextlib import contextmanager, suppress

import pytest

from scpi_models import Hangup

CORE = 0x0607AF


def in_pieces(send, data):
    send(data[:3])
    time.sleep(0.001)
    send(data[3:])


@contextmanager
def listen(converse, port=0):
    """One client at a time, on the loopback interface."""
    def serve():
        with suppress(OSError):
            while True:
                client = server.accept()[0]
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with client, client.makefile("rb") as stream, suppress(Hangup, ConnectionError):
                    converse(stream, client.sendall)

    with socket.create_server(("127.0.0.1", port)) as server:
        threading.Thread(target=serve, daemon=True).start()
        try:
            yield server.getsockname()[1]
        finally:
            server.shutdown(socket.SHUT_RDWR)


@contextmanager
def raw_socket(model, _env=None):
    def converse(stream, send):
        for line in stream:
            if reply := model.hear(line.decode().removesuffix("\n")):
                in_pieces(send, f"{reply}\n".encode())

    with listen(converse) as port:
        yield f"TCPIP0::127.0.0.1::{port}::SOCKET"


def words(*values):
    return struct.pack(f">{len(values)}I", *values)


def rpc(program, answer):
    """RFC 5531. Each reply is two fragments."""
    def converse(stream, send):
        while mark := stream.read(4):
            call = stream.read(int.from_bytes(mark, "big") & 0x7FFFFFFF)
            xid, kind, version, called, _, procedure = struct.unpack(">6I", call[:24])
            assert (kind, version, called) == (0, 2, program)
            results = answer(procedure, call[40:])
            in_pieces(send, words(24, xid, 1, 0, 0, 0, 0, 1 << 31 | len(results)) + results)
    return converse


@contextmanager
def vxi11(model, _env=None):
    pending = bytearray()

    def answer(procedure, arguments):
        if procedure == 10:
            assert arguments[12:21] == words(5) + b"inst0"
            pending.clear()
            return words(0, 77, 0, 1024)
        assert arguments[:4] == words(77)
        if procedure == 11:
            flags, size = struct.unpack(">2I", arguments[12:20])
            assert flags & 8
            pending[:] = (model.hear(arguments[20:20 + size].decode().strip()) or "").encode()
            return words(0, size)
        if procedure == 12:
            if not pending or time.monotonic() < getattr(model, "deaf_until", 0):
                return words(15, 0, 0)
            piece, pending[:] = bytes(pending[:30]), pending[30:]
            return words(0, 0 if pending else 4, len(piece)) + piece + bytes(-len(piece) % 4)
        return words(0)

    with listen(rpc(CORE, answer)) as port:
        yield f"TCPIP::127.0.0.1,{port}::inst0::INSTR"


def portmapper(port):
    def answer(procedure, arguments):
        return words(port if (procedure, arguments[:12]) == (3, words(CORE, 1, 6)) else 0)
    return listen(rpc(100000, answer), 111)


@contextmanager
def serial(model, _env=None):
    ours, theirs = os.openpty()
    stop = threading.Event()
    ending = "\r" if "MODEL 2000" in model.identity else "\r\n"

    def serve():
        heard = ""
        while not stop.is_set():
            if select.select([ours], [], [], 0.02)[0]:
                *lines, heard = (heard + os.read(ours, 1024).decode()).split(ending)
                for reply in filter(None, (model.hear(line.strip()) for line in lines)):
                    in_pieces(lambda data: os.write(ours, data), (reply + ending).encode())

    model.on_serial = True
    thread = threading.Thread(target=serve)
    thread.start()
    try:
        yield f"ASRL{os.ttyname(theirs)}::INSTR"
    finally:
        stop.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


NODE = """P: /devices/usb1/1-1/1-1:1.0/usbmisc/usbtmc3
N: usbtmc3
E: SUBSYSTEM=usbmisc
E: DEVNAME=/dev/usbtmc3
A: dev=180:179

P: /devices/usb1/1-1
E: SUBSYSTEM=usb
A: idVendor=1ab1\\n
A: idProduct=0642\\n
A: serial=DG1ZA1\\n
"""


@contextmanager
def usbtmc(model, env):
    """A node as Linux's driver makes it. `env` gets what lets a program see it."""
    gi = pytest.importorskip("gi")
    gi.require_version("UMockdev", "1.0")
    from gi.repository import UMockdev
    replies = []

    def finish(client, result, errno=0):
        client.complete(result, errno)
        return True

    def write(_handler, client):
        message = bytes(client.get_arg().retrieve())
        try:
            replies[:] = filter(None, [model.hear(message.decode().strip())])
        except Hangup:
            return finish(client, -1, 19)
        return finish(client, len(message))

    def read(_handler, client):
        if not replies:
            return finish(client, -1, 110)
        reply = f"{replies.pop()}\n".encode()
        client.get_arg().update(0, list(reply))
        return finish(client, len(reply))

    testbed, handler = UMockdev.Testbed.new(), UMockdev.IoctlBase()
    testbed.add_from_string(NODE)
    handler.connect("handle-ioctl", lambda _, client: finish(client, 0))
    handler.connect("handle-write", write)
    handler.connect("handle-read", read)
    testbed.attach_ioctl("/dev/usbtmc3", handler)
    env.update(UMOCKDEV_DIR=testbed.get_root_dir(), LD_PRELOAD="libumockdev-preload.so.0",
               ASAN_OPTIONS=env.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0")
    try:
        yield "USB0::0x1AB1::0x0642::DG1ZA1::INSTR"
    finally:
        testbed.detach_ioctl("/dev/usbtmc3")


def hurry(cli, source_dir, timeout_ms=10000):
    """Gives the user copies of the families that do not wait for a signal to settle."""
    for shipped in (source_dir / "data").glob("*/*"):
        if shipped.suffix in (".generator", ".meter", ".supply"):
            text = re.sub(r"settle_ms = \d+", "settle_ms = 0", shipped.read_text())
            text = re.sub(r"pause_ms = \d{3}", "pause_ms = 1", text)
            own = cli.folder / "data/afebench" / shipped.parent.name / shipped.name
            own.parent.mkdir(parents=True, exist_ok=True)
            own.write_text(re.sub(r"timeout_ms = \d+", f"timeout_ms = {timeout_ms}", text))
