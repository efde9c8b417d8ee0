"""The control socket's messages, for tests that misbehave in ways that ifyangctl does not."""
import socket
import struct

from .process import PATIENCE


def message(**fields):
    body = b"".join(key.encode() + b"\0" + struct.pack(">I", len(value)) + value + b"\0"
                    for key, value in fields.items())
    return struct.pack(">I", len(body)) + body


def connect(path):
    client = socket.socket(socket.AF_UNIX)
    client.connect(str(path))
    client.settimeout(PATIENCE)
    return client


def receive(reader):
    """One whole message from a file object, or b"" at the end."""
    header = reader.read(4)
    return header and reader.read(struct.unpack(">I", header)[0])
