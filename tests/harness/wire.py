"""The control socket's messages, for tests that misbehave in ways that ifyangctl does not."""
import os
import socket
import struct

from .process import PATIENCE


def message(**fields):
    """A list of values repeats its key."""
    body = b"".join(key.encode() + b"\0" + struct.pack(">I", len(value)) + value + b"\0"
                    for key, values in fields.items()
                    for value in (values if isinstance(values, list) else [values]))
    return struct.pack(">I", len(body)) + body


def connect(path, uid=0):
    """Any other `uid` needs real root."""
    client = socket.socket(socket.AF_UNIX)
    os.seteuid(uid)
    try:
        client.connect(str(path))
    finally:
        os.seteuid(0)
    client.settimeout(PATIENCE)
    return client


def receive(reader):
    """One whole message from a file object, or b"" at the end."""
    header = reader.read(4)
    return header and reader.read(struct.unpack(">I", header)[0])


def call(path, request, uid=0):
    with connect(path, uid) as client, client.makefile("rb") as reader:
        client.sendall(request)
        return receive(reader)
