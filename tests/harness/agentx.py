"""Just enough AgentX to stop a SET between its phases, or to stand in for a master."""
import collections
import socket
import struct

from .process import PATIENCE

OPEN, CLOSE, REGISTER, GET, GET_NEXT, GET_BULK = 1, 2, 3, 5, 6, 7
TEST_SET, COMMIT_SET, UNDO_SET, CLEANUP_SET, NOTIFY, PING, ADD_CAPS, RESPONSE = 8, 9, 10, 11, 12, 13, 16, 18
COMMIT_FAILED = 14

Pdu = collections.namedtuple("Pdu", "type session transaction packet payload")


def encode_oid(oid, include=0):
    return struct.pack(f"<BBBx{len(oid)}I", len(oid), 0, include, *oid)


def encode_integer(oid, value):
    return struct.pack("<H2x", 2) + encode_oid(oid) + struct.pack("<i", value)


def decode_integers(payload):
    """The (OID, value) pairs of a response whose values are all integers or exceptions."""
    pairs, at = [], 8
    while at < len(payload):
        kind, length, prefix = struct.unpack_from("<H2xBB2x", payload, at)
        oid = struct.unpack_from(f"<{length}I", payload, at + 8)
        at += 8 + 4 * length
        value = struct.unpack_from("<i", payload, at)[0] if kind < 128 else None
        at += 4 if kind < 128 else 0
        pairs.append((((1, 3, 6, 1, prefix) if prefix else ()) + oid, value))
    return pairs


class Connection:
    def __init__(self, stream):
        self.socket = stream
        stream.settimeout(PATIENCE)
        self.reader = stream.makefile("rb")

    def send(self, kind, payload=b"", session=0, transaction=0, packet=1):
        self.socket.sendall(
            struct.pack("<BBxx4I", 1, kind, session, transaction, packet, len(payload)) + payload)

    def receive(self):
        _, kind, *ids, size = struct.unpack("<BBxx4I", self.reader.read(20))
        return Pdu(kind, *ids, self.reader.read(size))

    def expect(self, kind):
        pdu = self.receive()
        assert pdu.type == kind
        return pdu

    def answer(self, pdu, error=0, varbinds=b"", uptime=0):
        self.send(RESPONSE, struct.pack("<IHH", uptime, error, 1 if error else 0) + varbinds,
                  pdu.session or 1, pdu.transaction, pdu.packet)

    def close(self):
        self.reader.close()
        self.socket.close()


def subagent(path, root, priority=127):
    """A second subagent. snmpd goes on to a SET's next phase only once it has answered."""
    stream = socket.socket(socket.AF_UNIX)
    stream.connect(str(path))
    agent = Connection(stream)
    agent.send(OPEN, bytes(4) + encode_oid(root) + struct.pack("<I", 4) + b"test")
    session = agent.expect(RESPONSE).session
    agent.send(REGISTER, bytes([0, priority, 0, 0]) + encode_oid(root), session)
    assert agent.expect(RESPONSE).payload[4:6] == bytes(2)
    return agent


def listen(path):
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(path))
    listener.listen()
    listener.settimeout(PATIENCE)
    return listener


def accept_subagent(listener, subtrees=13):
    master = Connection(listener.accept()[0])
    for kind in [OPEN] + [REGISTER] * subtrees + [ADD_CAPS]:
        master.answer(master.expect(kind))
    return master
