"""Other subagents, which serve a few integers next to our subtrees or inside them."""
import contextlib
import socket
import struct
import threading

from . import agentx, oids

NO_SUCH_INSTANCE, END_OF_VIEW = 129, 130

LLDP_MIB = (1, 0, 8802, 1, 1, 2)  # what comes next is IEEE8023-LAG-MIB
BEFORE_IF_MIB = oids.MIB_2 + (30,)
IF_TEST_TABLE = oids.IF_MIB + (1, 3)
AFTER_IF_MIB = oids.MIB_2 + (32,)


def served(root):
    """What the neighbour at `root` serves."""
    return {root + (row,): 7000 + row for row in (1, 2, 3, 5)}


def _oids(payload):
    """Each OID of a request, with its flag `include`."""
    at = 0
    while at < len(payload):
        length, prefix, include = struct.unpack_from("<BBBx", payload, at)
        name = struct.unpack_from(f"<{length}I", payload, at + 4)
        yield ((1, 3, 6, 1, prefix) if prefix else ()) + name, include
        at += 4 + 4 * length


def answer(connection, pdu, values):
    """Answers a Get or a GetNext from `values`, whose names are in order."""
    names, varbinds = list(_oids(pdu.payload)), b""
    for (start, include), (end, _) in zip(names[::2], names[1::2]):
        if pdu.type == agentx.GET:
            found, exception = start if start in values else None, NO_SUCH_INSTANCE
        else:
            found, exception = next((name for name in values if (name > start or include and name == start)
                                     and (not end or name < end)), None), END_OF_VIEW
        varbinds += (agentx.encode_integer(found, values[found]) if found
                     else struct.pack("<H2x", exception) + agentx.encode_oid(start))
    connection.answer(pdu, varbinds=varbinds)


class Neighbour:
    """It serves in a thread, takes `delay` seconds over each answer, and comes back when snmpd does.
    It accepts every SET, and changes nothing."""

    def __init__(self, path, root, delay=0):
        self.path, self.root, self.delay = path, root, delay
        self.connection, self.registered = None, False
        self.ending, self.thread = threading.Event(), threading.Thread(target=self._run)
        self.turn = threading.Lock()

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *failure):
        self.ending.set()
        while self.thread.is_alive():
            self.hang_up()
            self.thread.join(0.01)

    def hang_up(self):
        if connection := self.connection:
            with contextlib.suppress(OSError):
                connection.socket.shutdown(socket.SHUT_RDWR)

    @contextlib.contextmanager
    def stalled(self):
        """It answers nothing meanwhile."""
        with self.turn:
            yield

    def _run(self):
        while not self.ending.wait(0.02):
            with contextlib.closing(agentx.Connection(socket.socket(socket.AF_UNIX))) as self.connection:
                with contextlib.suppress(OSError, struct.error):  # the latter at the end of the stream
                    self._serve(self.connection)
                self.registered = False

    def _take_time(self):
        with self.turn:
            self.ending.wait(self.delay)

    def _serve(self, connection):
        connection.socket.settimeout(None)
        connection.socket.connect(str(self.path))
        connection.send(agentx.OPEN, bytes(4) + agentx.encode_oid(self.root) + bytes(4))
        connection.send(agentx.REGISTER, bytes([0, 127, 0, 0]) + agentx.encode_oid(self.root),
                        connection.receive().session, packet=2)
        while True:
            pdu = connection.receive()
            if pdu.type in (agentx.GET, agentx.GET_NEXT):
                self._take_time()
                answer(connection, pdu, served(self.root))
            elif pdu.type in (agentx.TEST_SET, agentx.COMMIT_SET, agentx.UNDO_SET):
                self._take_time()
                connection.answer(pdu)
            elif pdu.type == agentx.RESPONSE and pdu.packet == 2:
                self.registered = pdu.payload[4:6] == bytes(2)
                if not self.registered:
                    return
