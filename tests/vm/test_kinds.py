"""Link kinds and real NICs, which the build machines' kernel lacks."""
import pytest

from harness import differential, links, oids, yang
from harness.links import index, ip
from harness.oids import cell
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.vm


def bridge_over_vlan_over_bond():
    ip("link add name bond0 type bond mode balance-xor miimon 100", "link set dev eth0 master bond0",
       "link set dev eth1 master bond0", "link set dev bond0 up",
       "link add link bond0 name bond0.10 up type vlan id 10",
       "link add name br0 up type bridge mcast_snooping 0", "link set dev bond0.10 master br0")
    links.settle("eth0", "eth1", "bond0", "bond0.10", "br0")
    wait_equal(lambda: links.sysfs("bond0", "speed"), "2000")


def every_other_kind():
    ip("link set dev eth2 up", "link set dev eth3 up",
       "link add link eth2 name outer up type vlan protocol 802.1ad id 100",
       "link add link outer name inner up type vlan id 200", "link add name dummy0 up type dummy",
       "link add name vrf0 up type vrf table 10", "link set dev dummy0 master vrf0",
       "link add link eth3 name ipvl0 up type ipvlan", "link add link eth2 name sec0 up type macsec",
       "link add name gre1 up type gre local 192.0.2.1 remote 192.0.2.2 dev eth2",
       "link add name wg0 up type wireguard", "link add name sit1 type sit remote 192.0.2.3")
    links.settle("eth2", "outer", "inner")


# name: kind, ifType, ifHighSpeed, has an address, has a connector
EXPECTED = {
    "lo": ("loopback", 24, 0, False, False), "eth0": ("ethernet", 6, 1000, True, True),
    "eth1": ("ethernet", 6, 1000, True, True), "eth2": ("ethernet", 6, 1000, True, True),
    "eth3": ("ethernet", 6, 0, True, True), "bond0": ("bond", 161, 2000, True, False),
    "bond0.10": ("vlan", 135, 2000, True, False), "br0": ("bridge", 209, 2000, True, False),
    "outer": ("vlan", 135, 1000, True, False), "inner": ("vlan", 135, 1000, True, False),
    "dummy0": ("dummy", 53, 0, True, False), "vrf0": ("vrf", 53, 0, True, False),
    "ipvl0": ("ipvlan", 53, 0, True, False), "sec0": ("macsec", 53, 0, True, False),
    "gre1": ("gre", 131, 0, False, False), "wg0": ("wireguard", 131, 0, False, False),
    "sit1": ("sit", 131, 0, False, False),
}


def test_type_speed_address_connector_status_and_layers(lab):
    lab.start()
    bridge_over_vlan_over_bond()
    every_other_kind()
    for restarted in (False, True):  # from events, then from a dump
        wait_equal(lambda: lab.snmp.column("ifOperStatus"), lambda: links.expected_status(links.dump()))
        assert lab.snmp.stack() == links.expected_stack()
        entries = lab.interfaces()
        assert set(entries) == set(EXPECTED)
        for name, (kind, number, speed, addressed, connector) in EXPECTED.items():
            row = lab.snmp.row(index(name))
            address = bytes.fromhex(links.sysfs(name, "address").replace(":", "")) if addressed else b""
            assert (row["ifType"], row["ifHighSpeed"], row["ifPhysAddress"], row["ifConnectorPresent"]) == (
                number, speed, address, 1 if connector else 2), name
            assert entries[name]["ifyang-interfaces:kind"] == f"ifyang-interfaces:{kind}"
            assert sorted(entries[name].get("lower-layer-if", [])) == links.neighbours(name, "lower")
        if not restarted:
            lab.restart_daemon()

    ours = {name: {key.split(":")[1]: value for key, value in entry.items() if ":" in key}
            for name, entry in entries.items()}
    assert (ours["inner"]["parent"], ours["inner"]["vlan-id"]) == ("outer", 200)
    assert (ours["bond0"]["bond-mode"], ours["bond0"]["member"]) == ("balance-xor", ["eth0", "eth1"])
    assert [ours["eth1"][leaf] for leaf in ("duplex", "auto-negotiation", "permanent-address")] == [
        "full", True, "52:54:00:00:00:01"]
    assert "in-multicast-pkts" not in entries["gre1"]["statistics"]
    assert lab.snmp.get(oids.RCV_ADDRESS_ENTRY + (3, index("eth2"), 6, 0x52, 0x54, 0, 0, 0, 2)) == 3
    assert sorted(lab.interfaces("/interfaces/interface[derived-from(ifyang-interfaces:kind, "
                                 "'ifyang-interface-properties:physical')]")) == [f"eth{i}" for i in range(4)]
    yang.lint(lab.write("all.xml", lab.ctl("get", "--format", "xml", "--with-origin")), "data")


def test_wifi(lab):
    lab.start()
    run("/dev/shm/modprobe", "mac80211_hwsim", "radios=1")
    try:
        links.up("wlan0")
        for _ in range(2):
            wait_equal(lambda: lab.snmp.cell("ifAdminStatus", index("wlan0")), 1)
            row = lab.snmp.row(index("wlan0"))
            assert (row["ifType"], row["ifOperStatus"], row["ifHighSpeed"]) == (71, 2, 0)
            assert row["ifPhysAddress"].hex(":") == links.sysfs("wlan0", "address")
            assert (row["ifConnectorPresent"] == 1) == ("parentbus" in links.dump()["wlan0"])
            assert lab.snmp.stack() == links.expected_stack()
            lab.restart_daemon()
    finally:
        run("/dev/shm/modprobe", "-r", "mac80211_hwsim")


def test_pulling_the_cables_of_a_bond_one_by_one(lab, machine):
    bridge_over_vlan_over_bond()
    lab.start("--counter-age", "3600")  # so that only events can renew a speed
    stack = ["eth0", "eth1", "bond0", "bond0.10", "br0"]

    def read():
        return [[lab.snmp.cell(column, index(name)) for name in stack]
                for column in ("ifOperStatus", "ifHighSpeed")]

    assert read() == [[1, 1, 1, 1, 1], [1000, 1000, 2000, 2000, 2000]]
    machine.cable("eth0", False)
    wait_equal(read, [[2, 1, 1, 1, 1], [0, 1000, 1000, 1000, 1000]])
    assert lab.traps.wait("eth0", "down").varbinds[cell("ifAdminStatus", index("eth0"))] == 1
    assert [lab.snmp.cell("ifLastChange", index(name)) for name in stack[1:]] == [0] * 4
    machine.cable("eth1", False)
    wait_equal(read, [[2, 2, 7, 7, 7], [0] * 5])
    machine.cable("eth0", True)
    wait_equal(read, [[1, 2, 1, 1, 1], [1000, 0, 1000, 1000, 1000]])
    lab.flush_traps()
    assert [(trap.name, trap.kind) for trap in lab.traps.all()[:-2]] == [
        ("eth0", "down"), ("eth1", "down"), ("eth0", "up")]


def test_configuration_applies_when_a_nic_is_plugged_in(lab, machine):
    lab.start()
    lab.ctl("set", "eth4", "type", "ethernetCsmacd", "description", "planned", "enabled", "true")
    lab.ctl("set", "eth4.7", "kind", "vlan", "parent", "eth4", "vlan-id", "7", "create", "true")
    machine.execute("device_add", driver="e1000", id="eth4", netdev="net4", romfile="")
    try:
        trap = lab.traps.wait("eth4", "up")
        assert trap.varbinds[cell("ifAlias", index("eth4"))] == b"planned"
        assert lab.snmp.cell("ifHighSpeed", index("eth4")) == 1000
        assert (index("eth4.7"), index("eth4")) in lab.snmp.stack()
    finally:
        machine.execute("device_del", id="eth4")
        wait_for(lambda: not links.exists("eth4"))
    lab.traps.wait("eth4", "up", "down")
    wait_equal(lambda: sorted(lab.unapplied()), ["eth4", "eth4.7"])


def test_every_value_is_snmpds_or_a_documented_difference(lab):
    bridge_over_vlan_over_bond()
    every_other_kind()
    ip("address add 192.0.2.1/32 dev eth2", "address add 192.0.2.9/32 dev inner")
    assert "ifType" in differential.compare(lab)
    ether_like = differential.assert_indexes_agree(lab, {"192.0.2.1": "eth2", "192.0.2.9": "inner"})
    assert {index("eth0"), index("eth2")} <= set(ether_like)


def test_a_port_with_thousands_of_vni_mappings_fits_in_a_dump(lab):
    ip("link add name br0 type bridge vlan_filtering 1",
       "link add name vx0 master br0 type vxlan external dstport 4789",
       "link set dev vx0 type bridge_slave vlan_tunnel on",
       *(f"link add name d{i} group 7 type dummy" for i in range(120)))
    run("bridge", "-batch", "-", input="vlan add dev vx0 vid 2-3001\n" + "".join(
        f"vlan add dev vx0 vid {vid} tunnel_info id {10 * vid}\n" for vid in range(2, 3002)))
    lab.start("--exclude", "d1*")
    assert len(lab.snmp.names()) == len(links.dump()) - 31
    lab.restart_daemon()
    lab.reload("exclude d2*")
    wait_equal(lambda: len(lab.snmp.names()), len(links.dump()) - 11)
    lab.reload("")
    wait_equal(lab.snmp.names, sorted(links.dump()))
    ip("link del group 7")
