"""Against snmpd's built-in tables on the same links. The VM tests do it with NICs, bonds and VLANs."""
from harness import differential, links
from harness.links import ip
from harness.process import wait_for


def make_links():
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    ip("link add name br0 up type bridge mcast_snooping 0", "link set dev va master br0",
       "link add link vb name mv0 up type macvlan", "link add link vc name mv1 type macvlan",
       "link add name vx0 up type vxlan id 1 dstport 4789", "link set dev vc up alias spare",
       "link set dev mv1 up", "address add 192.0.2.1/32 dev mv0")
    ip("link add name ve type veth peer name vf", "link set dev ve mode dormant")
    links.up("ve", "vf")
    links.settle("br0", "mv0", "vf")
    wait_for(lambda: links.sysfs("ve", "operstate") == "dormant")
    links.send_frames("va", 9, 300, b"\xff" * 6)
    wait_for(lambda: links.sysfs("mv0", "statistics/multicast") == "9")


def test_every_value_is_equal_or_a_documented_difference(lab):
    make_links()
    assert {"ifType", "ifSpeed", "ifOperStatus"} <= differential.compare(lab)
    differential.assert_indexes_agree(lab, {"192.0.2.1": "mv0", "127.0.0.1": "lo"})


def test_after_a_take_over_types_states_and_speeds_are_all_equal(lab):
    make_links()
    with links.opened_tun("tap0"), links.opened_tun("tun0", tap=False):
        differential.compare_after_a_take_over(lab)
