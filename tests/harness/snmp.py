"""A small SNMP manager, which keeps types and exact octets and can send any OID."""
import collections
import itertools
import socket

from . import oids
from .process import PATIENCE

INTEGER, STRING, NULL, OID, SEQUENCE = 2, 4, 5, 6, 0x30
COUNTER32, GAUGE, TIMETICKS, COUNTER64 = 0x41, 0x42, 0x43, 0x46
NO_SUCH_OBJECT, NO_SUCH_INSTANCE, END_OF_VIEW = 0x80, 0x81, 0x82
GET, GET_NEXT, RESPONSE, SET, GET_BULK = 0xa0, 0xa1, 0xa2, 0xa3, 0xa5

ERRORS = """noError tooBig noSuchName badValue readOnly genErr noAccess wrongType wrongLength
    wrongEncoding wrongValue noCreation inconsistentValue resourceUnavailable commitFailed
    undoFailed authorizationError notWritable inconsistentName""".split()

Varbind = collections.namedtuple("Varbind", "oid type value")
Reply = collections.namedtuple("Reply", "error index varbinds")


def _wrap(tag, body):
    size = bytes([len(body)]) if len(body) < 128 else b"\x82" + len(body).to_bytes(2, "big")
    return bytes([tag]) + size + body


def _base128(number):
    groups = [number & 127]
    while number := number >> 7:
        groups.append(number & 127 | 128)
    return bytes(reversed(groups))


def _encode(value):
    if value is None:
        return _wrap(NULL, b"")
    if isinstance(value, int):
        return _wrap(INTEGER, value.to_bytes(value.bit_length() // 8 + 1, "big", signed=True))
    if isinstance(value, tuple):
        return _wrap(OID, b"".join(map(_base128, (value[0] * 40 + value[1],) + value[2:])))
    if isinstance(value, list):
        return _wrap(SEQUENCE, b"".join(map(_encode, value)))
    return _wrap(STRING, value.encode() if isinstance(value, str) else value)


def _split(data):
    at = 0
    while at < len(data):
        tag, size, at = data[at], data[at + 1], at + 2
        if size & 128:
            size, at = int.from_bytes(data[at:at + size - 128], "big"), at + size - 128
        yield tag, data[at:at + size]
        at += size


def _whole(data):
    """The size of the message with which `data` begins, or 0 if some of it is still to come."""
    if len(data) < 6:
        return 0
    extra = data[1] - 128 if data[1] & 128 else 0
    size = 2 + extra + (int.from_bytes(data[2:2 + extra], "big") if extra else data[1])
    return size if size <= len(data) else 0


def _decode(tag, body):
    if tag == OID:
        numbers, number = [], 0
        for octet in body:
            number = number << 7 | octet & 127
            if octet < 128:
                numbers.append(number)
                number = 0
        return (*divmod(numbers[0], 40), *numbers[1:])
    if tag in (INTEGER, COUNTER32, GAUGE, TIMETICKS, COUNTER64):
        return int.from_bytes(body, "big", signed=tag == INTEGER)
    return None if tag == NULL or tag >= NO_SUCH_OBJECT else body


def _varbind(data):
    name, value = _split(data)
    return Varbind(_decode(*name), value[0], _decode(*value))


class Manager:
    def __init__(self, port, community, version=1):
        self.community, self.version, self.ids = community, version, itertools.count(1)
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.address = ("127.0.0.1", port)

    def _enclose(self, pdu):
        return _wrap(SEQUENCE, _encode(self.version) + _encode(self.community) + pdu)

    def _pdu_in(self, message):
        return list(_split(message))[2][1]

    def _write(self, data):
        self.socket.sendto(data, self.address)

    def _read(self):
        return self.socket.recv(65536)

    def send(self, kind, pairs, first=0, second=0):
        self.id = next(self.ids)
        fields = (self.id, first, second, [list(pair) for pair in pairs])
        self._write(self._enclose(_wrap(kind, b"".join(map(_encode, fields)))))

    def receive_any(self, timeout=PATIENCE):
        """The next reply, with the number of the request that it answers."""
        self.socket.settimeout(timeout)
        (_, message), = _split(self._read())
        identity, error, index, (_, rows) = _split(self._pdu_in(message))
        return _decode(*identity), Reply(ERRORS[_decode(*error)], _decode(*index),
                                         [_varbind(row) for _, row in _split(rows)])

    def receive(self, timeout=PATIENCE):
        while True:
            identity, reply = self.receive_any(timeout)
            if identity == self.id:
                return reply

    def ask(self, kind, names, first=0, second=0):
        self.send(kind, [(name, None) for name in names], first, second)
        return self.receive()

    def read(self, kind, names, first=0, second=0):
        reply = self.ask(kind, names, first, second)
        assert reply.error == "noError"
        return reply.varbinds

    def get(self, oid):
        return self.read(GET, [oid])[0].value

    def cell(self, column, index):
        return self.get(oids.cell(column, index))

    def row(self, index):
        varbinds = self.read(GET, [oids.cell(column, index) for column in oids.COLUMNS])
        return {column: varbind.value for column, varbind in zip(oids.COLUMNS, varbinds)}

    def try_set(self, *pairs):
        """Returns the error's name and index."""
        self.send(SET, pairs)
        return self.receive()[:2]

    def set(self, column, index, value):
        assert self.try_set((oids.cell(column, index), value)) == ("noError", 0)

    def walk(self, root, repetitions=25):
        """By GETNEXT if there are no repetitions."""
        found, last = [], root
        while True:
            for varbind in self.read(GET_BULK if repetitions else GET_NEXT, [last], 0, repetitions):
                if varbind.type == END_OF_VIEW or varbind.oid[:len(root)] != root:
                    return found
                assert varbind.oid > last, "OIDs must increase"
                found.append(varbind)
                last = varbind.oid

    def column(self, name):
        return {varbind.oid[-1]: varbind.value for varbind in self.walk(oids.COLUMNS[name])}

    def names(self):
        return sorted(name.decode() for name in self.column("ifName").values())

    def stack(self):
        return [varbind.oid[-2:] for varbind in self.walk(oids.STACK_STATUS)]


class UserManager(Manager):
    """SNMPv3 without authentication, for an snmpd whose engineID line has the text `engine`."""

    def __init__(self, port, user, engine, context=""):
        super().__init__(port, None, version=3)
        self.user, self.engine, self.context = user, b"\x80\0\x1f\x88\x04" + engine.encode(), context

    def _enclose(self, pdu):
        header = [self.id, 65507, b"\x04", 3]  # the largest reply, "reportable", and USM
        security = _encode([self.engine, 0, 0, self.user, b"", b""])
        scoped = _wrap(SEQUENCE, _encode(self.engine) + _encode(self.context) + pdu)
        return _wrap(SEQUENCE, _encode(self.version) + _encode(header) + _encode(security) + scoped)

    def _pdu_in(self, message):
        tag, pdu = list(_split(list(_split(message))[3][1]))[2]
        assert tag == RESPONSE, "snmpd does not know the user or the engine"
        return pdu


class StreamManager(Manager):
    """Over TCP. It connects when it first sends, and again after the connection has failed."""

    def __init__(self, port, community, version=1):
        super().__init__(port, community, version)
        self.close()

    def close(self):
        self.socket.close()
        self.received = b""

    def _write(self, data):
        try:
            if self.socket.fileno() < 0:
                self.socket = socket.create_connection(self.address, PATIENCE)
            self.socket.sendall(data)
        except OSError:
            self.close()
            raise

    def _read(self):
        while not (size := _whole(self.received)):
            try:
                if not (more := self.socket.recv(65536)):
                    raise ConnectionResetError("snmpd closed the connection")
            except ConnectionError:
                self.close()
                raise
            self.received += more
        message, self.received = self.received[:size], self.received[size:]
        return message
