"""Reads what a real snmptrapd has logged."""
import collections

from . import oids
from .process import PATIENCE, wait_for

# One line for each notification: its security, the v1 generic type, then the varbinds.
FORMAT = r"TRAP|%P|%w|%V|%v|END\n"

Trap = collections.namedtuple("Trap", "kind name index varbinds security")


def _value(text):
    kind, _, rest = text.partition(": ")
    if kind == "Hex-STRING" or text == '""':
        return bytes.fromhex(rest)
    if kind == "OID":
        return oids.parse(rest)
    return int(rest.split(")")[0].lstrip("("))


def _parse(record):
    security, generic, *fields = record.replace("\n", "").split("|")
    varbinds = {oids.parse(name): _value(value.strip())
                for name, _, value in (field.partition(" = ") for field in fields if field)}
    trap = varbinds.get(oids.TRAP_OID, oids.LINK_UP[:-1] + (int(generic) + 1,))
    names = [(value.decode(), oid[-1]) for oid, value in varbinds.items()
             if oid[:-1] == oids.COLUMNS["ifName"]]
    return Trap({oids.LINK_DOWN: "down", oids.LINK_UP: "up"}.get(trap),
                *(names[0] if names else (None, None)), varbinds, security)


class Traps:
    def __init__(self, path):
        self.file, self.pending, self.seen = path.open(errors="replace"), "", []

    def all(self):
        """Every linkUp and linkDown so far."""
        *records, self.pending = (self.pending + self.file.read()).split("|END\n")
        parsed = (_parse(record.split("TRAP|")[-1]) for record in records)
        self.seen += [trap for trap in parsed if trap.kind]
        return self.seen

    def kinds(self, name):
        return [trap.kind for trap in self.all() if trap.name == name]

    def wait(self, name, *kinds, patience=PATIENCE):
        """Waits until the link has sent exactly these, and returns the last."""
        wait_for(lambda: len(self.kinds(name)) >= len(kinds), patience)
        assert self.kinds(name) == list(kinds)
        return [trap for trap in self.seen if trap.name == name][-1]
