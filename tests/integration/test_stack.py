"""ifStackTable, ifInvStackTable and ifRcvAddressTable."""
import pytest

from harness import links, oids
from harness.links import index, ip
from harness.process import wait_equal, wait_for

pytestmark = pytest.mark.both_modes


def assert_stack_is_the_kernels(lab):
    wait_equal(lab.snmp.stack, links.expected_stack)
    inverted = lab.snmp.walk(oids.INV_STACK_STATUS)
    assert [v.oid[-2:] for v in inverted] == sorted(row[::-1] for row in links.expected_stack())
    assert {v.value for v in inverted + lab.snmp.walk(oids.STACK_STATUS)} == {1}


def test_layers_are_what_sysfs_shows(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd")
    links.bridge("br0", "va")
    lab.start()
    assert (index("br0"), index("va")) in lab.snmp.stack()
    for command in ["link set dev vc master br0", "link add link br0 name mv0 type macvlan",
                    "link add name vx0 type vxlan id 7 dev vb dstport 4789",
                    "link add name vx1 type vxlan id 8 dstport 4789", "link add name br1 type bridge",
                    "link set dev vc master br1", "link set dev vx0 master br1", "link del dev br0",
                    "link del dev va"]:
        ip(command)
        assert_stack_is_the_kernels(lab)


def test_leaving_a_bridge_is_not_a_deletion(lab):
    port = links.veth("va", "vb")
    links.bridge("br0", "va")
    lab.start()
    ip("link set dev va nomaster")
    assert_stack_is_the_kernels(lab)
    lab.flush_traps()
    assert lab.snmp.cell("ifOperStatus", port) == 1
    assert lab.snmp.cell("ifLastChange", port) == 0
    assert lab.traps.kinds("va") == []


def test_a_parent_in_another_namespace_is_no_layer(lab):
    parent = links.veth("va", "vb")
    ip("link add link va name mv0 type macvlan", "netns add other")
    lab.start()
    ip("link set dev va netns other", f"link add name br0 index {parent} type bridge")
    assert (index("mv0"), 0) in lab.snmp.stack()
    lab.restart_daemon()
    assert (index("mv0"), 0) in lab.snmp.stack()
    lab.tool("ip", "-n", "other", "link", "set", "dev", "va", "netns", str(lab.daemon.pid))
    wait_for(lambda: (index("mv0"), index("va")) in lab.snmp.stack())
    assert_stack_is_the_kernels(lab)


def test_receive_addresses_are_own_broadcast_and_multicast(lab):
    ip("link add name va address 02:00:00:00:00:09 type veth peer name vb",
       "maddress add 01:00:5e:01:02:03 dev va")
    lab.start()
    own = index("va")
    rows = {v.oid[-6:]: v.value for v in lab.snmp.walk(oids.RCV_ADDRESS_ENTRY + (2, own, 6))}
    groups = {tuple(bytes.fromhex(line.split()[-1])) for line in open("/proc/thread-self/net/dev_mcast")
              if line.split()[1] == "va"}
    assert (1, 0, 0x5e, 1, 2, 3) in groups
    assert rows == dict.fromkeys(groups | {(2, 0, 0, 0, 0, 9), (255,) * 6}, 1)
    assert lab.snmp.get(oids.RCV_ADDRESS_ENTRY + (3, own, 6, 2, 0, 0, 0, 0, 9)) == 2
    ip("link del dev va")
    assert lab.snmp.walk(oids.RCV_ADDRESS_ENTRY) == []
