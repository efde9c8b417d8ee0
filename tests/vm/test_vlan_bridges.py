"""Bridges that filter by VLAN, against `bridge -j` and with SNMP::Info as the client."""
import json
import pathlib

import pytest

from harness import bridges, links, oids, yang
from harness.bridges import send_from
from harness.lab import COMMUNITY, TARGET
from harness.links import index, ip
from harness.process import wait_equal

pytestmark = pytest.mark.vm

GUEST, TRUNKED, OLD_STYLE, ROUTER = (f"52:54:00:00:01:0{number}" for number in range(1, 5))
FILTERING = ("uplink", "fwpr", "trunk")
LEARNT = {(10, GUEST): "tap", (30, TRUNKED): "trunk", (20, OLD_STYLE): "tap20", (10, ROUTER): "uplink",
          (4000, ROUTER): "uplink"}


@pytest.fixture
def hypervisor():
    """Both of Proxmox's layouts: vmbr0 filters by VLAN, and vmbr1v20 sits on a VLAN link."""
    for pair in [("uplink", "switch"), ("fwpr", "fwln"), ("tap", "vm"), ("trunk", "vm2"), ("tap20", "vm3")]:
        links.veth(*pair)
    ip("link add link eth0 name eth0.20 type vlan id 20",
       "link add name vmbr0 up type bridge vlan_filtering 1 mcast_snooping 0",
       *(f"link set dev {port} master vmbr0" for port in FILTERING))
    links.bridge("fwbr", "fwln", "tap")
    links.bridge("vmbr1v20", "eth0.20", "tap20")
    bridges.change("vlan add dev uplink vid 10-40", "vlan add dev uplink vid 4000", "vlan del dev fwpr vid 1",
                   "vlan add dev fwpr vid 10 pvid untagged", "vlan del dev trunk vid 1",
                   "vlan add dev trunk vid 30-31")
    links.settle("vmbr0")
    for name, address, vlan in [("vm", GUEST, None), ("vm2", TRUNKED, 30), ("vm3", OLD_STYLE, None),
                                ("switch", ROUTER, 10), ("switch", ROUTER, 4000)]:
        send_from(name, address, vlan)
    wait_equal(lambda: sum("52:54:00:00:01:" in entry["mac"] for entry in bridges.from_kernel("fdb")), 7)


def kernels_vlans(flag=None):
    """The VLANs of each port: the kernel's where its bridge filters, and else the one that it is in."""
    found = {port["ifname"]: {v["vlan"] for v in port["vlans"] if not flag or flag in v.get("flags", [])}
             for port in bridges.from_kernel("vlan") if port["ifname"] in FILTERING}
    return {**found, "fwln": {10}, "tap": {10}, "eth0.20": {20}, "tap20": {20}}


@pytest.mark.both_modes
def test_vlans_and_addresses_are_the_kernels_on_both_faces(lab, hypervisor):
    lab.start("--counter-age", "0")
    assert bridges.addresses_by_vlan(lab) == LEARNT
    assert bridges.addresses(lab) == {address: port for (_, address), port in LEARNT.items()}
    vlans = set().union(*kernels_vlans().values())
    for flag, columns in [(None, (4, 2)), ("Egress Untagged", (5, 4))]:
        ports = kernels_vlans(flag)
        expected = {vlan: {name for name in ports if vlan in ports[name]} for vlan in vlans}
        assert bridges.port_lists(lab, oids.CURRENT_VLAN_ENTRY + columns[:1]) == expected
        assert bridges.port_lists(lab, oids.STATIC_VLAN_ENTRY + columns[1:]) == expected
    assert bridges.pvids(lab) == {name: vlan for name, only in kernels_vlans("PVID").items() for vlan in only}
    assert lab.snmp.get(oids.BRIDGE_MIB + (7, 1, 1, 4, 0)) == len(vlans) == 33
    assert [lab.snmp.get(oids.PORT_VLAN_ENTRY + (2, index(name))) for name in ("uplink", "trunk")] == [1, 2]

    entries = lab.interfaces()
    assert [entries[name]["ifyang-interfaces:bridge-port"] for name in ("uplink", "trunk")] == [
        {"stp-state": "forwarding", "vlan-filtering": True, "pvid": 1, "vlans": "1,10-40,4000",
         "untagged-vlans": "1"}, {"stp-state": "forwarding", "vlan-filtering": True, "vlans": "30-31"}]
    yang.lint(lab.write("all.json", lab.ctl("get")), "data")
    assert "1,10-40,4000; untagged 1; PVID 1" in lab.ctl("show", ROUTER)
    assert "30-31; untagged none; no PVID" in lab.ctl("show", TRUNKED)
    bridges.change("vlan add dev trunk vid 99 pvid untagged")
    assert bridges.pvids(lab)["trunk"] == 99


def test_snmp_info_finds_the_guests_and_the_vlans(lab, hypervisor):
    lab.start()
    (lab.dir / "mibs").mkdir()
    script = pathlib.Path(__file__).with_name("bridge.pl")
    info = json.loads(lab.tool("perl", script, TARGET, COMMUNITY, lab.dir / "mibs").stdout)
    names = {str(index(name)): name for name in kernels_vlans()}
    assert {(int(info["qb_fw_vlan"][row]), address): names[info["bp_index"][info["fw_port"][row]]]
            for row, address in info["fw_mac"].items()} == LEARNT
    for method, flag in [("i_vlan_membership", None), ("i_vlan_membership_untagged", "Egress Untagged")]:
        assert {names[port]: set(map(int, vlans)) for port, vlans in info[method].items()} == {
            name: vlans for name, vlans in kernels_vlans(flag).items() if vlans}
    assert info["i_vlan"][str(index("tap"))] == "10" and info["v_name"]["4000"] == "VLAN 4000"
    assert info["b_mac"] == links.sysfs("vmbr0", "address")


@pytest.mark.both_modes
def test_a_trunk_with_a_large_index_can_be_walked_in_bulk(lab):
    ip("link add name br0 up type bridge vlan_filtering 1",
       "link add name trunk index 53000 master br0 up type veth peer name switch index 53001")
    bridges.change("vlan add dev trunk vid 2-120")
    lab.start()
    number, = bridges.port_names(lab)
    lists = [varbind.value for varbind in lab.snmp.walk(oids.STATIC_VLAN_ENTRY + (2,), repetitions=100)]
    assert [bridges.ports_in(octets) for octets in lists] == [[number]] * 120
    assert max(map(len, lists)) <= 4
