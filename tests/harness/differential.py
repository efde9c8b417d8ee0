"""Compares every cell with snmpd's built-in tables. docs/migration.md must explain each difference."""
import socket

from . import links, oids
from .process import SOURCE, wait_equal, wait_for
from .take_over import POLLED, own_settings, take_over

# For each column, when ours may differ from theirs.
ALLOWED = {
    "ifType": lambda ours, theirs, link: ours in (53, 71, 131, 135, 161, 209) and theirs in (1, 6, 131),
    "ifSpeed": lambda ours, theirs, link: (link["ifname"], ours, theirs) == ("lo", 0, 10**7),
    "ifHighSpeed": lambda ours, theirs, link: (link["ifname"], ours, theirs) == ("lo", 0, 10),
    "ifPhysAddress": lambda ours, theirs, link: ours == b"" and link["link_type"] != "ether",
    "ifOperStatus": lambda ours, theirs, link: (ours, theirs) in ((7, 2), (5, 2)),
    "ifPromiscuousMode": lambda ours, theirs, link: ours == 1 and link["promiscuity"] > 0,
    "ifConnectorPresent": lambda ours, theirs, link: ours == 2 and "parentbus" not in link,
    "ifAlias": lambda ours, theirs, link: ours.decode() == link.get("ifalias"),
    "ifCounterDiscontinuityTime": lambda ours, theirs, link: theirs == 0 and (
        "parentbus" in link or link["stats64"]["rx"]["multicast"] > 0),
    "ifLinkUpDownTrapEnable": lambda ours, theirs, link: theirs is None,
}

# What `compat snmpd` must bring into line, for links with Ethernet framing.
COMPAT = ("ifType", "ifOperStatus")

# What must not differ at all after a take-over.
KEPT = (*COMPAT, "ifSpeed", "ifHighSpeed")


def read_all(lab):
    return {name: lab.snmp.row(own) for own, name in socket.if_nameindex()}


def differences(ours, theirs):
    dump = links.dump()
    for name, row in ours.items():
        for column, value in row.items():
            moving = name == "lo" and column.endswith(("Octets", "UcastPkts"))
            if value != theirs[name][column] and not moving:
                yield column, value, theirs[name][column], dump[name]


def read_snmpds(lab, config=""):
    """The links must be quiet, and snmpd not yet started."""
    lab.start_snmpd(config=config)
    # snmpd works out unicast counts only when it first refreshes its tables.
    wait_for(lambda: lab.snmp.cell("ifInUcastPkts", 1))
    return read_all(lab)


def documented_differences(lab, theirs):
    lab.start_daemon()
    lab.wait_connected()
    page = (SOURCE / "docs/migration.md").read_text()
    found = list(differences(read_all(lab), theirs))
    for column, ours, built_in, link in found:
        assert column in ALLOWED and ALLOWED[column](ours, built_in, link), (
            column, link["ifname"], ours, built_in)
        assert f"| {column}" in page or f", {column} |" in page
    return found


def compare_after_a_take_over(lab):
    with own_settings(lab):
        theirs = read_snmpds(lab, POLLED)
        take_over(lab)
        assert [found for found in documented_differences(lab, theirs) if found[0] in KEPT] == []


def compare(lab):
    theirs = read_snmpds(lab)
    found = documented_differences(lab, theirs)
    lab.reload("compat snmpd")
    wait_equal(lambda: [(column, link["ifname"]) for column, _, _, link in differences(read_all(lab), theirs)
                        if column in COMPAT and link["link_type"] == "ether"
                        and link["operstate"] != "DORMANT"], [])
    return {column for column, *_ in found}


def assert_indexes_agree(lab, addresses):
    """`addresses` maps IPv4 addresses to the links that have them."""
    for address, name in addresses.items():
        own = lab.snmp.get(oids.MIB_2 + (4, 20, 1, 2) + oids.parse(address))
        assert own == lab.snmp.get(oids.MIB_2 + (4, 34, 1, 3, 1, 4) + oids.parse(address))
        assert lab.snmp.cell("ifName", own) == name.encode()
    ether_like = [varbind.value for varbind in lab.snmp.walk(oids.MIB_2 + (10, 7, 2, 1, 1))]
    assert set(ether_like) <= set(lab.snmp.column("ifIndex"))
    return ether_like
