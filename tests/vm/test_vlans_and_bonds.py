"""VLANs, bonds and dummies made from configuration, with the examples in conf/."""
import pathlib

import pytest

from harness import inet, links
from harness.lab import document
from harness.links import index
from harness.process import SOURCE, run, wait_equal

pytestmark = pytest.mark.vm


def vlan(name, parent, number):
    return {"name": name, "kind": "vlan", "create": True, "parent": parent, "vlan-id": number}


def shape():
    return {name: (link["ifindex"], link.get("master"), link.get("link"), "UP" in link["flags"])
            for name, link in links.dump().items()}


def example(lab, name):
    """With the names of the VM's NICs in place of those that the reader is to change."""
    return lab.write(name, (SOURCE / "conf" / name).read_text().replace("spare", "eth"))


def test_the_examples_as_they_are_touch_no_nic(lab):
    lab.start_daemon()
    before = shape()
    for name in ("vlan.xml", "named-vlan.xml", "move-vlan.xml", "bond.json"):
        lab.ctl("edit", SOURCE / f"conf/example-{name}")
    assert shape().items() > before.items()


def test_the_topology_of_appendices_d_and_e(lab):
    links.up("eth0")
    lab.start()
    lab.ctl("edit", example(lab, "example-vlan.xml"))
    assert links.dump()["eth1.10"]["linkinfo"]["info_data"]["id"] == 10
    wait_equal(lambda: {name: (entry["@"]["ietf-origin:origin"][12:], entry["oper-status"])
                        for name, entry in lab.interfaces("--with-origin").items()},
               {"eth0": ("intended", "down"), "eth1": ("intended", "up"), "eth1.10": ("intended", "up"),
                "lo1": ("intended", "up"), "lo": ("system", "up"), "eth2": ("system", "down"),
                "eth3": ("system", "down")})
    assert lab.interfaces()["eth1"]["higher-layer-if"] == ["eth1.10"]
    assert lab.snmp.cell("ifType", index("eth1.10")) == 135
    lab.ctl("replace", "-", input="{}")
    assert not links.exists("eth1.10") and not links.exists("lo1")


def test_an_enabled_vlan_on_a_parent_that_is_down_comes_up_with_it(lab):
    lab.start_daemon()
    lab.ctl("edit", example(lab, "example-named-vlan.xml"))
    assert not links.is_admin_up("customer-a")
    lab.ctl("edit", "-", input=document({**vlan("a-shut", "eth1", 6), "enabled": False},
                                        {"name": "eth1", "enabled": True}))
    assert links.is_admin_up("customer-a") and not links.is_admin_up("a-shut")
    for enabled in ("false", "true"):
        lab.ctl("set", "eth1", "enabled", enabled)
    assert links.is_admin_up("customer-a") and not links.is_admin_up("a-shut")


def test_the_move_of_appendix_f5(lab):
    links.up("eth1", "eth2")
    lab.start()
    for step, parent in [("named", "eth1"), ("move", "eth2")]:
        lab.ctl("edit", example(lab, f"example-{step}-vlan.xml"))
        assert links.neighbours("customer-a", "lower") == [parent] and links.is_admin_up("customer-a")
        assert lab.snmp.cell("ifAlias", index("customer-a")) == b"Customer A, circuit 1138"
        assert lab.snmp.stack() == links.expected_stack()

    links.ip("link add link eth1 name theirs type vlan id 5")
    before = shape()
    assert "invalid-value" in lab.ctl_error("set", "customer-a", "parent", "eth1")
    assert shape() == before
    lab.ctl("replace", "-", input=document(vlan("renamed", "eth2", 5)))
    assert links.neighbours("eth2", "upper") == ["renamed"]


def test_a_bridge_over_a_vlan_over_a_bond(lab):
    links.up("eth1")
    lab.start()
    lab.ctl("edit", example(lab, "example-bond.json"))
    assert [links.neighbours(name, "lower") for name in ("br20", "bond0.20", "bond0")] == [
        ["bond0.20"], ["bond0"], ["eth1", "eth2"]]
    wait_equal(lambda: lab.snmp.cell("ifHighSpeed", index("br20")), 2000)

    before = shape()
    lab.restart_daemon()
    assert shape() == before
    assert "cannot attach lo" in lab.ctl_error("set", "bond0", "bond-mode", "active-backup", "member", "lo")
    assert shape() == before and links.sysfs("bond0", "bonding/mode") == "balance-xor 2"

    lab.ctl("set", "bond0", "bond-mode", "active-backup")
    assert links.sysfs("bond0", "bonding/mode") == "active-backup 1"
    assert links.master("bond0.20") == "br20" and index("br20") == before["br20"][0]
    lab.ctl("unset", "bond0", "member", "eth1")
    assert links.neighbours("bond0", "lower") == ["eth2"] and links.is_admin_up("eth1")
    assert lab.snmp.stack() == links.expected_stack()


def test_a_kind_that_the_kernel_lacks(lab):
    lab.start_daemon()
    loader = pathlib.Path("/proc/sys/kernel/modprobe")
    lab.tool("/dev/shm/modprobe", "-r", "macvtap", "macvlan")
    loader.write_text("/bin/false")
    try:
        for parent in ("eth0", "absent"):
            refusal = lab.ctl_error("set", "mv0", "kind", "macvlan", "parent", parent, "create", "true")
            assert "invalid-value" in refusal and "cannot make macvlan links" in refusal
    finally:
        loader.write_text("/dev/shm/modprobe")


def test_an_undo_gives_back_the_mtu_and_routes_of_the_vlans_above(lab):
    lab.start_daemon()
    lab.ctl("set", "eth1", "enabled", "true", "mtu", "9000")
    links.ip("link add link eth1 name theirs up type vlan id 5", "address add 192.0.2.1/24 dev theirs",
             "route add 198.51.100.0/24 via 192.0.2.2 metric 7")
    for change in (["enabled", "false"], ["mtu", "1400"]):
        lab.ctl("set", "--confirm", "60", "eth1", *change)
        lab.ctl("cancel")
        assert links.is_admin_up("theirs") and links.dump()["theirs"]["mtu"] == 9000
        assert "via 192.0.2.2 dev theirs metric 7" in run("ip", "route").stdout
    links.ip("link set dev eth1 mtu 1500")


def test_a_vlan_in_someones_vrf_keeps_its_place_through_a_rebuild(lab):
    links.up("eth1")
    lab.start_daemon()
    lab.ctl("edit", "-", input=document(vlan("v5", "eth1", 5)))
    links.ip("link add name blue up type vrf table 9", "link set dev v5 mtu 1400 master blue up",
             "address add 192.0.2.1/24 dev v5", "route add default via 192.0.2.254 vrf blue")
    assert run(*lab.ctl_command("set", "v5", "vlan-id", "6")).stderr == ""
    assert (links.master("v5"), links.sysfs("v5", "mtu"), links.is_admin_up("v5")) == ("blue", "1400", True)
    assert "default via 192.0.2.254 dev v5" in run("ip", "route", "show", "table", "9").stdout
    assert "192.0.2" not in run("ip", "route").stdout


def test_a_deleted_bond_returns_with_its_mac_and_options(lab):
    lab.start_daemon()
    lab.ctl("set", "bond0", "kind", "bond", "bond-mode", "802.3ad", "create", "true", "member", "eth1",
            "member", "eth2", "enabled", "true")
    links.ip("link set dev bond0 type bond xmit_hash_policy layer3+4 min_links 1")
    before = inet.listings()
    lab.ctl("unset", "--confirm", "600", "bond0")
    assert run(*lab.ctl_command("cancel")).stderr == "" and inet.listings() == before
    assert [links.sysfs("bond0", f"bonding/{name}") for name in ("xmit_hash_policy", "min_links")] == [
        "layer3+4 1", "1"]


def test_an_undo_gives_back_the_vlans_of_a_bridge_and_its_port(lab):
    links.up("eth1")
    lab.start_daemon()
    lab.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "eth1", "enabled", "true")
    links.ip("link set dev br0 type bridge vlan_filtering 1")
    run("bridge", "-batch", "-", input="vlan add dev eth1 vid 10-20\nvlan add dev eth1 vid 7 pvid untagged\n"
        "vlan del dev eth1 vid 1\nvlan add dev br0 vid 7 self\n")
    before = run("bridge", "vlan").stdout
    lab.ctl("unset", "--confirm", "600", "br0")
    assert run(*lab.ctl_command("cancel")).stderr == "" and run("bridge", "vlan").stdout == before
    assert links.sysfs("br0", "bridge/vlan_filtering") == "1"


def test_an_undo_leaves_down_a_vlan_that_was_down_and_gives_the_default_route_back_to_a_dummy(lab):
    links.up("eth1")
    lab.start_daemon()
    lab.ctl("set", "lo1", "kind", "dummy", "create", "true", "enabled", "true", "address", "198.51.100.1/32")
    links.ip("link add link eth1 name theirs type vlan id 5", "address add 192.0.2.1/24 dev eth1",
             "route add default via 192.0.2.254 src 198.51.100.1")
    before = inet.listings()
    for change in (["set", "eth1", "enabled", "false"], ["unset", "lo1"]):
        lab.ctl(*change, "--confirm", "600")
        lab.ctl("cancel")
        assert inet.listings() == before


def test_a_member_that_someone_took_out_stays_out_through_a_rebuild(lab):
    lab.start_daemon()
    lab.ctl("edit", example(lab, "example-bond.json"))
    links.ip("link set dev eth2 nomaster")
    assert "eth2" not in lab.ctl("set", "bond0", "bond-mode", "active-backup")
    assert [links.neighbours(name, "lower") for name in ("br20", "bond0")] == [["bond0.20"], ["eth1"]]
