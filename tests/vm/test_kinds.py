"""Link kinds and real NICs, which the build machines' kernel lacks."""
import os
import re

import pytest

from harness import differential, links, oids, ovs, yang
from harness.lab import document
from harness.links import index, ip
from harness.oids import cell
from harness.process import SOURCE, run, wait_equal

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


@pytest.mark.parametrize("compat, speeds", [("none", [2000, 1000, 0]), ("all", [10000] * 3)])
def test_a_bridges_guests_give_it_no_speed_when_its_cables_are_out(lab, machine, compat, speeds):
    bridge_over_vlan_over_bond()
    links.veth("guest", "inside")
    ip("link set dev guest master br0")
    lab.start("--compat", compat)
    for nic, speed in zip([None, "eth0", "eth1"], speeds):
        if nic:
            machine.cable(nic, False)
            wait_equal(lambda: lab.snmp.cell("ifOperStatus", index(nic)), 2)
        wait_equal(lambda: lab.snmp.cell("ifHighSpeed", index("br0")), speed)


def test_a_nic_that_knows_no_speed_leaves_a_bridge_that_of_its_guests(lab):
    links.veth("guest", "inside")
    links.up("eth3")
    bridge = links.bridge("br0", "eth3", "guest")
    lab.start()
    assert lab.snmp.cell("ifHighSpeed", bridge) == 10000


def test_configuration_applies_when_a_nic_is_plugged_in(lab, machine):
    lab.start()
    lab.ctl("set", "eth4", "type", "ethernetCsmacd", "description", "planned", "enabled", "true")
    lab.ctl("set", "eth4.7", "kind", "vlan", "parent", "eth4", "vlan-id", "7", "create", "true")
    with machine.fifth_nic("e1000"):
        trap = lab.traps.wait("eth4", "up")
        assert trap.varbinds[cell("ifAlias", index("eth4"))] == b"planned"
        assert lab.snmp.cell("ifHighSpeed", index("eth4")) == 1000
        assert (index("eth4.7"), index("eth4")) in lab.snmp.stack()
    lab.traps.wait("eth4", "up", "down")
    wait_equal(lambda: sorted(lab.unapplied()), ["eth4", "eth4.7"])


def test_every_value_is_snmpds_or_a_documented_difference(lab):
    bridge_over_vlan_over_bond()
    every_other_kind()
    ip("address add 192.0.2.1/32 dev eth2", "address add 192.0.2.9/32 dev inner")
    assert "ifType" in differential.compare(lab)
    ether_like = differential.assert_indexes_agree(lab, {"192.0.2.1": "eth2", "192.0.2.9": "inner"})
    assert {index("eth0"), index("eth2")} <= set(ether_like)


# What follows `ip link add name NAME`, and the ifType. The last five cannot be made that way.
ALL_KINDS = {
    "batadv": ("", 53), "bond": ("", 161), "bridge": ("", 209), "dummy": ("", 53), "ifb": ("", 53),
    "erspan": ("seq key 1 remote 192.0.2.1", 131), "geneve": ("id 1 remote 192.0.2.1", 131),
    "gre": ("remote 192.0.2.1", 131), "gretap": ("remote 192.0.2.1", 131), "gtp": ("role sgsn", 131),
    "ip6erspan": ("seq key 1 remote 2001:db8::1", 131), "ip6gre": ("remote 2001:db8::1", 131),
    "ip6gretap": ("remote 2001:db8::1", 131), "ip6tnl": ("remote 2001:db8::1", 131),
    "ipip": ("remote 192.0.2.1", 131), "sit": ("remote 192.0.2.1", 131), "nlmon": ("", 53),
    "team": ("", 161), "vcan": ("", 53), "veth": ("peer name peer0", 6), "vrf": ("table 1", 53),
    "vsockmon": ("", 53), "vti": ("remote 192.0.2.1", 131), "vti6": ("remote 2001:db8::1", 131),
    "vxcan": ("peer name peer1", 53), "vxlan": ("id 1 dstport 4789 dev eth0", 131), "wireguard": ("", 131),
    "xfrm": ("dev eth0 if_id 1", 131), "vlan": ("id 1", 135), "macsec": ("", 53), "macvlan": ("", 53),
    "macvtap": ("", 53), "ipvlan": ("", 53), "ipvtap": ("", 53),
    "can": None, "hsr": None, "ipoib": None, "lowpan": None, "ppp": None,
}
PARENTS = {"vlan": "eth0", "macsec": "eth0", "macvlan": "eth1", "macvtap": "eth1", "ipvlan": "eth2",
           "ipvtap": "eth2"}


def make_all_kinds():
    made = {kind: recipe for kind, recipe in ALL_KINDS.items() if recipe}
    ip(*(f"link add {f'link {PARENTS[kind]}' if kind in PARENTS else ''} name k-{kind} type {kind} {options}"
         for kind, (options, _) in made.items()), "link set dev eth3 master k-batadv")
    return made


@pytest.mark.parametrize("state", ["down", "up"])
def test_after_a_take_over_every_kind_has_snmpds_type_state_and_speed(lab, machine, state):
    make_all_kinds()
    ip("link set dev k-veth master k-bridge", "link set dev k-dummy master k-bond",
       "link set dev k-bridge type bridge mcast_snooping 0", "link set dev eth3 nomaster")  # for quiet
    with links.opened_tun("tap0"), links.opened_tun("tun0", tap=False):
        ip("link set dev tap0 master k-bridge")
        for name in [*links.dump(), *links.dump()] if state == "up" else ():  # some need a lower link up
            if name != "k-nlmon":  # which would count every request
                run("ip", "link", "set", "dev", name, "up", check=False)
        machine.cable("eth1", False)
        if state == "up":
            links.settle("eth0", "eth2", "k-vlan", "k-macsec", "k-bridge", "k-bond")
            wait_equal(lambda: links.sysfs("k-macvlan", "operstate"), "lowerlayerdown")
        differential.compare_after_a_take_over(lab)


def test_the_type_and_layers_of_every_kind_in_the_kernel(lab):
    aliases = next(SOURCE.glob(f"build/kernel/lib/modules/{os.uname().release}/modules.alias"))
    assert set(re.findall(r"rtnl-link-(\S+)", aliases.read_text())) | {"hsr"} == set(ALL_KINDS)
    lab.start()
    made = make_all_kinds()
    for _ in range(2):  # from events, then from a dump
        assert {kind: lab.snmp.cell("ifType", index(f"k-{kind}")) for kind in made} == {
            kind: number for kind, (_, number) in made.items()}
        wait_equal(lab.snmp.stack, links.expected_stack)
        lab.restart_daemon()
    yang.lint(lab.write("all.xml", lab.ctl("get", "--format", "xml")), "data")


def test_6lowpan_is_above_its_radio(lab):
    run("/dev/shm/modprobe", "fakelb", "numlbs=1")
    try:
        ip("link add link wpan0 name lowpan0 type lowpan")
        lab.start()
        assert (index("lowpan0"), index("wpan0")) in lab.snmp.stack()
        assert lab.interfaces()["lowpan0"]["ifyang-interfaces:parent"] == "wpan0"
    finally:
        run("/dev/shm/modprobe", "-r", "fakelb")


def test_open_vswitch_bridges_are_bridges_with_no_false_layer_and_keep_their_entries(lab):
    lab.state.mkdir()
    lab.running_json.write_text(document(  # as 0.1.0 stored them
        {"name": "ovs1", "type": "iana-if-type:propVirtual", "description": "from before"},
        {"name": "ovs2", "type": "iana-if-type:propVirtual", "description": "with a kind",
         "kind": "ifyang-interfaces:other-virtual-ethernet"}))
    with ovs.datapath(bridges=["ovs1", "ovs2"], ports=["eth0", "eth1"]):
        assert links.master("eth0") == "ovs-system"
        lab.start()
        assert [lab.snmp.cell("ifType", index(name)) for name in ("ovs1", "ovs2", "ovs-system")] == [
            209, 209, 53]
        assert all(0 in row for row in lab.snmp.stack())
        lab.snmp.set("ifAlias", index("ovs1"), "changed")
        assert [lab.snmp.cell("ifAlias", index(name)) for name in ("ovs1", "ovs2")] == [
            b"changed", b"with a kind"]
        assert lab.unapplied() == {}
        assert "already belongs" in lab.ctl_error("set", "br0", "kind", "bridge", "create", "true",
                                                  "port", "eth0")


def test_a_parent_in_another_namespace_is_not_taken_for_a_local_link(lab):
    lab.start()
    ip("netns add away")
    try:
        run("ip", "-n", "away", "-batch", "-", input=(
            f"link add name far index {index('eth0')} type dummy\n"
            f"link add link far name guest index 900 type ipvtap\nlink set dev guest netns {os.getpid()}\n"))
        assert links.dump()["guest"]["link"] == "eth0", "the kernel's own word misleads"
        for _ in range(2):
            assert (900, 0) in lab.snmp.stack() and lab.snmp.stack() == links.expected_stack()
            lab.restart_daemon()
    finally:
        ip("link del dev guest", "netns del away")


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
