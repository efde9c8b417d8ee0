"""EtherLike-MIB on both faces."""
from . import oids
from .process import BUILD, run

TABLES = {"dot3Stats": oids.DOT3_STATS_ENTRY, "dot3HCStats": oids.DOT3_HC_STATS_ENTRY,
          "dot3": oids.DOT3_PAUSE_ENTRY}
NUMBERS = {"half": 2, "full": 3, "off": 1, "tx": 2, "rx": 3, "rx-and-tx": 4}


def table(lab, entry):
    """By ifIndex, and then by column."""
    rows = {}
    for varbind in lab.snmp.walk(entry):
        rows.setdefault(varbind.oid[-1], {})[varbind.oid[-2]] = varbind.value
    return rows


def compare_faces(lab, name):
    """Returns how many of the link's leaves YANG has."""
    entry, found = lab.interfaces()[name], 0
    for line in run(BUILD / "tests/tools/print-mapping").stdout.splitlines():
        leaf, column, number = line.split()
        if not column.startswith("dot3") or column.startswith("dot3ad"):
            continue
        value = entry
        for step in f"ifyang-interfaces:{leaf}".split("/"):
            value = value.get(step) if value else None
        root = next(root for prefix, root in TABLES.items() if column.startswith(prefix))
        cell = lab.snmp.get(root + (int(number), entry["if-index"]))
        assert (cell or 0) == int(NUMBERS.get(value, value or 0)) or (leaf, cell) == ("duplex", 1), leaf
        found += value is not None
    return found
