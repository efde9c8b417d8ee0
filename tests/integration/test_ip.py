"""ietf-ip: addresses, neighbours, MTU and forwarding, on a host that others configure too."""
import json
import pathlib

import pytest

from harness import inet, links, yang
from harness.inet import addresses, neighbours, routes
from harness.lab import document
from harness.links import index, ip
from harness.process import PATIENCE, run, wait_equal, wait_for

MAC = "02:00:5e:00:53:09"
V4, V6 = "ietf-ip:ipv4", "ietf-ip:ipv6"
PATH = "/ietf-interfaces:interfaces/interface[name='va']/"


@pytest.fixture
def host(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    lab.start_daemon()
    return lab


def sysctl(name):
    return pathlib.Path("/proc/sys/net", name)


def test_addresses_and_neighbours_are_set_changed_and_unset(host):
    host.ctl("set", "va", "address", "192.0.2.1/24", "address", "2001:DB8:0::1/64",
             "address", "198.51.100.1/255.255.255.128", "neighbor", f"192.0.2.9={MAC.upper()}",
             "neighbor", f"2001:db8::9={MAC}")
    assert addresses("va") == ["192.0.2.1/24", "198.51.100.1/25", "2001:db8::1/64"]
    assert neighbours("va") == {"192.0.2.9": MAC, "2001:db8::9": MAC}
    assert "brd 192.0.2.255" in run("ip", "address").stdout
    yang.lint(host.running_json, "config")
    assert "IP addresses   192.0.2.1/24 (configured)" in host.ctl("show", "va")

    host.ctl("set", "va", "address", "198.51.100.1/26", "address", "2001:db8::1/48")
    assert addresses("va") == ["192.0.2.1/24", "198.51.100.1/26", "2001:db8::1/48"]
    assert host.running()["va"][V4]["address"][1] == {"ip": "198.51.100.1", "prefix-length": 26}
    assert "another prefix" in host.ctl_error("unset", "va", "address", "192.0.2.1/8")
    host.ctl("unset", "va", "address", "192.0.2.1/24")
    host.ctl("unset", "va", "neighbor", "2001:db8::9")
    host.ctl("unset", "va", "address")
    assert (addresses("va"), neighbours("va")) == ([], {"192.0.2.9": MAC})
    assert V6 not in host.running()["va"]
    host.ctl("unset", "va")
    assert neighbours("va") == {}


def test_only_explicit_settings_are_applied(host):
    forwarding = sysctl("ipv4/conf/va/forwarding")
    forwarding.write_text("1")
    ip("link set dev va mtu 1400")
    host.ctl("edit", "-", input=document({"name": "va", V4: {"enabled": True}, V6: {"enabled": True}}))
    assert (forwarding.read_text(), links.sysfs("va", "mtu")) == ("1\n", "1400")
    assert host.running()["va"][V4] == host.running()["va"][V6] == {"enabled": True}
    host.ctl("set", "va", "forwarding", "false", "mtu", "9000")
    assert (forwarding.read_text(), links.sysfs("va", "mtu")) == ("0\n", "9000")
    ip("link set dev va mtu 1400")
    host.ctl("set", "va", "address", "192.0.2.1/24")
    host.ctl("unset", "va", "mtu")
    assert links.sysfs("va", "mtu") == "1400"
    host.ctl("edit", "-", input=document({"name": "va", V6: {"mtu": 1280}}))
    assert sysctl("ipv6/conf/va/mtu").read_text() == "1280\n"


def v4(**address):
    return {V4: {"address": [{"ip": "192.0.2.1", **address}]}}


ADDRESS = "ietf-ip:ipv4/address[ip='192.0.2.1']"
MISTAKES = [
    ({V4: {"enabled": False}}, "ietf-ip:ipv4/enabled", "cannot turn IPv4 off"),
    ({V6: {"enabled": False}}, "ietf-ip:ipv6/enabled", "va/disable_ipv6=1"),
    ({V6: {"forwarding": True}}, "ietf-ip:ipv6/forwarding", "va/forwarding=1"),
    ({V6: {"dup-addr-detect-transmits": 7}}, "ietf-ip:ipv6/dup-addr-detect-transmits", "va/dad_transmits=7"),
    ({V6: {"autoconf": {"create-global-addresses": False}}}, "ietf-ip:ipv6/autoconf/create-global-addresses",
     "va/autoconf=0"),
    ({V4: {"mtu": 576}}, "ietf-ip:ipv4/mtu", "IPv6 addresses"),
    ({V4: {"mtu": 1500}, V6: {"mtu": 1280}}, "ietf-ip:ipv6/mtu", "one MTU"),
    ({V6: {"mtu": 70000}}, "ietf-ip:ipv6/mtu", "cannot set the MTU"),
    (v4(), ADDRESS + "/prefix-length", '"prefix-length" or "netmask"'),
    (v4(**{"prefix-length": 33}), ADDRESS + "/prefix-length", "from 0 to 32"),
    (v4(**{"prefix-length": 24, "netmask": "255.0.0.0"}), ADDRESS + "/netmask", "not both"),
    (v4(netmask="255.0.255.0"), ADDRESS + "/netmask", "contiguous"),
    (v4(ip="192.0.2.1/24"), "ietf-ip:ipv4/address", "no prefix length"),
    (v4(ip="224.0.0.1", netmask="255.0.0.0"), "ietf-ip:ipv4/address[ip='224.0.0.1']", "unicast"),
    (v4(origin="static"), "ietf-ip:ipv4/address/origin", "state data"),
    ({V4: {"neighbor": [{"ip": "192.0.2.9"}]}}, "ietf-ip:ipv4/neighbor[ip='192.0.2.9']/link-layer-address",
     "needs"),
    ({V4: {"neighbor": [{"ip": "192.0.2.9", "link-layer-address": MAC + ":00"}]}},
     "ietf-ip:ipv4/neighbor[ip='192.0.2.9']", "6 octets"),
    ({V4: {"neighbor": [{"ip": "192.0.2.9", "link-layer-address": ""}]}},
     "ietf-ip:ipv4/neighbor[ip='192.0.2.9']/link-layer-address", "1 to 20 octets"),
    ({"ietf-if-extensions:bandwidth": 1}, "bandwidth", "module ietf-if-extensions, which"),
]


def test_what_cannot_be_done_is_refused_by_name_and_changes_nothing(host):
    good = {"name": "vb", V4: {"mtu": 2000, "address": [{"ip": "198.51.100.1", "prefix-length": 24}]}}
    for entry, path, cause in MISTAKES:
        message = host.ctl_error("edit", "-", input=document(good, {"name": "va", **entry}))
        assert f"{PATH}{path}: " in message and cause in message and "<stdin>:" in message
    assert (host.running(), addresses("vb"), links.sysfs("vb", "mtu")) == ({}, [], "1500")
    assert "192.0.2.1/24" in host.ctl_error("set", "va", "address", "192.0.2.1")
    assert "module example-qos, which" in host.ctl_error("edit", "-",
                                                         input='<qos xmlns="urn:x:example-qos"/>')
    sysctl("ipv6/conf/va/disable_ipv6").write_text("1")
    assert "disable_ipv6=0" in host.ctl_error("set", "va", "address", "2001:db8::1/64")


def test_a_sysctl_of_ipv6_is_accepted_while_the_kernel_has_that_value(host):
    ipv6 = {"enabled": True, "forwarding": True, "dup-addr-detect-transmits": 0,
            "autoconf": {"create-global-addresses": True}}
    for name, value in [("va/forwarding", 1), ("va/dad_transmits", 0), ("vb/disable_ipv6", 1)]:
        sysctl(f"ipv6/conf/{name}").write_text(str(value))
    host.ctl("edit", "-", input=document({"name": "va", V6: ipv6}, {"name": "vb", V6: {"enabled": False}}))
    host.stop_daemon()
    host.start_daemon()
    assert host.running()["va"][V6] == ipv6 and host.status()["drifted"] == 0
    assert ipv6.items() <= host.interfaces()["va"][V6].items()

    sysctl("ipv6/conf/va/dad_transmits").write_text("3")
    host.ctl("set", "va", "address", "192.0.2.1/24")
    drift, = json.loads(host.ctl("show", "--json"))["drift"]
    assert (drift["node"], drift["configured"], drift["actual"]) == (
        "ietf-ip:ipv6/dup-addr-detect-transmits", "0", "3")
    assert host.interfaces()["va"][V6]["dup-addr-detect-transmits"] == 3


def test_they_apply_when_the_link_appears_comes_up_or_the_host_boots(host):
    wanted = (["192.0.2.1/24", "2001:db8::1/64"], {"192.0.2.9": MAC}, "1300")
    host.ctl("set", "vc", "type", "ethernetCsmacd", "address", "192.0.2.1/24", "address", "2001:db8::1/64",
             "neighbor", f"192.0.2.9={MAC}", "mtu", "1300")

    def state():
        return addresses("vc"), neighbours("vc"), links.sysfs("vc", "mtu")

    links.veth("vc", "vd")
    wait_equal(state, wanted)
    links.down("vc")
    assert addresses("vc") == ["192.0.2.1/24"]
    links.up("vc")
    wait_equal(state, wanted)
    host.kill_daemon()
    ip("address flush dev vc", "address add 198.51.100.1/24 dev vc")
    host.reboot_daemon()
    assert addresses("vc") == ["192.0.2.1/24", "198.51.100.1/24", "2001:db8::1/64"]


def test_a_rebuilt_link_has_our_addresses_and_those_of_others(host):
    host.ctl("set", "mv0", "kind", "macvlan", "parent", "va", "create", "true", "enabled", "true",
             "address", "192.0.2.1/24", "address", "192.0.2.2/24", "forwarding", "true")
    ip("address add 2001:db8::7/64 dev mv0", "route add 203.0.113.0/24 via 192.0.2.254",
       f"neighbour add 192.0.2.8 lladdr {MAC} dev mv0")
    old, before = index("mv0"), inet.snapshot()
    host.ctl("set", "mv0", "parent", "vb")
    assert index("mv0") != old and inet.snapshot() == before
    assert sysctl("ipv4/conf/mv0/forwarding").read_text() == "1\n"
    ip("link del dev mv0")
    wait_equal(lambda: links.exists("mv0") and addresses("mv0"), ["192.0.2.1/24", "192.0.2.2/24"])


def test_others_addresses_in_the_subnet_outlive_ours(host):
    sysctl("ipv4/conf/all/promote_secondaries").write_text("0")
    sysctl("ipv4/conf/va/promote_secondaries").write_text("0")
    host.ctl("set", "va", "address", "192.0.2.1/24")
    ip("address add 192.0.2.2/24 dev va", "route add default via 192.0.2.254 src 192.0.2.2")
    assert "data-missing" in host.ctl_error("unset", "va", "address", "192.0.2.2")
    host.ctl("replace", "-", input="{}")
    assert addresses("va") == ["192.0.2.2/24"] and "default" in routes()
    assert sysctl("ipv4/conf/va/promote_secondaries").read_text() == "0\n"


@pytest.mark.parametrize("theirs, named", [
    ("route add default via 192.0.2.254", "route default"),
    ("route add 203.0.113.0/24 dev va table 7", "route 203.0.113.0/24"),
    ("route add 203.0.113.0/24 dev vb src 192.0.2.1", "route 203.0.113.0/24"),
    ("route add 2001:db8:1::/48 dev vb src 2001:db8::1", "route 2001:db8:1::/48"),
    (f"neighbour add 192.0.2.8 lladdr {MAC} dev va", "neighbour 192.0.2.8"),
])
def test_an_address_stays_while_the_kernel_would_take_something_of_others_with_it(host, theirs, named):
    host.ctl("set", "va", "address", "192.0.2.1/24", "address", "2001:db8::1/64", "neighbor",
             f"192.0.2.9={MAC}")
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    ip(theirs)
    before = inet.snapshot()
    message = host.ctl_error("unset", "va")
    assert "in-use" in message and named in message and inet.snapshot() == before
    ip(theirs.replace(" add ", " del "))
    host.ctl("unset", "va")
    assert (addresses("va"), neighbours("va")) == ([], {})


def test_renumbering_in_one_edit_keeps_the_routes(host):
    host.ctl("set", "va", "address", "192.0.2.1/24")
    ip("route add default via 192.0.2.254")
    host.ctl("set", "va", "address", "192.0.2.1/23")
    host.ctl("replace", "-", input=document({"name": "va", **v4(ip="192.0.2.2", netmask="255.255.255.0")}))
    assert addresses("va") == ["192.0.2.2/24"] and "default" in routes()


def test_a_failed_edit_gives_back_all_that_it_took(host):
    host.ctl("set", "va", "address", "192.0.2.1/24", "address", "198.51.100.1/24", "neighbor",
             f"192.0.2.9={MAC}")
    inet.add_assorted_routes("va", "vb")
    before = inet.snapshot()
    assert "MTU" in host.ctl_error("replace", "-", input=document(
        {"name": "va", "enabled": False, **v4(netmask="255.0.0.0")}, {"name": "vb", V6: {"mtu": 70000}}))
    assert inet.snapshot() == before


def test_operational_has_what_the_kernel_has_with_its_origin(host):
    host.ctl("set", "va", "address", "192.0.2.1/255.255.255.0", "neighbor", f"192.0.2.9={MAC}")
    ip("address add 2001:db8::d/64 dev vb")
    sysctl("ipv6/conf/va/accept_dad").write_text("1")
    sysctl("ipv6/conf/va/dad_transmits").write_text("1")
    ip("address add 192.0.2.1/16 dev va",
       "address add 198.51.100.7/24 dev va valid_lft 900 preferred_lft 900",
       "address add 2001:db8::2/64 dev va nodad preferred_lft 0", "address add 2001:db8::d/64 dev va",
       "address add fe80::ff:fe00:1/64 dev va nodad",
       f"neighbour add 2001:db8::9 lladdr {MAC} dev va nud stale router")

    def summary(entry, family, kind):
        return {item["ip"]: " ".join(str(value) for key, value in sorted(item.items())
                                     if key not in ("ip", "@"))
                for item in entry[family][kind]}

    wait_equal(lambda: summary(host.interfaces()["va"], V6, "address"), {
        "2001:db8::2": "static 64 deprecated", "2001:db8::d": "static 64 duplicate",
        "fe80::ff:fe00:1": "link-layer 64 preferred"})
    entry = host.interfaces("--with-origin")["va"]
    assert summary(entry, V4, "address") == {"192.0.2.1": "255.255.255.0 static", "198.51.100.7": "dhcp 24"}
    assert summary(entry, V4, "neighbor") == {"192.0.2.9": f"{MAC} static"}
    assert summary(entry, V6, "neighbor") == {"2001:db8::9": f"[None] {MAC} dynamic stale"}
    assert sorted(item["@"]["ietf-origin:origin"] for item in entry[V4]["address"]) == [
        "ietf-origin:intended", "ietf-origin:learned"]
    assert (entry[V6]["mtu"], entry[V6]["forwarding"], entry[V4]["mtu"]) == (1500, False, 1500)
    yang.lint(host.write("all.json", host.ctl("get")), "data")
    old = host.write("old.json", host.ctl("get", "/interfaces-state/interface[name='va']"))
    yang.lint(old, "data")
    entry, = json.loads(old.read_text())["ietf-interfaces:interfaces-state"]["interface"]
    assert summary(entry, V4, "address") == {"192.0.2.1": "static 24", "198.51.100.7": "dhcp 24"}


@pytest.mark.both_modes
def test_ip_mib_agrees(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "va", "address", "192.0.2.1/24", "address", "2001:db8::1/64")
    ip("address add 198.51.100.1/25 dev vb")
    ours = {item["ip"]: (entry["if-index"], item["prefix-length"], {"static": 2}[item["origin"]])
            for entry in lab.interfaces().values() for family in (V4, V6)
            for item in entry.get(family, {}).get("address", [])}
    assert len(ours) == 5
    wait_equal(lambda: inet.address_table(lab.snmp), ours, 4 * PATIENCE)


def test_read_only_refuses_an_address(lab):
    lab.conf.write_text("read-only\n")
    lab.start_daemon()
    assert "access-denied" in lab.ctl_error("set", "lo", "address", "192.0.2.1/32")
    assert "192.0.2.1/32" not in addresses("lo")


def test_a_lease_that_is_configured_stays_for_good_unless_that_is_undone(host):
    ip("address add 192.0.2.1/24 dev va metric 7 valid_lft 900 preferred_lft 900",
       "address add 2001:db8::1/64 dev va valid_lft 900 preferred_lft 900")
    before = routes()
    for ending, leases in [("cancel", 2), ("confirm", 0)]:
        host.ctl("set", "--confirm", "3600", "va", "address", "192.0.2.1/24", "address", "2001:db8::1/64")
        host.ctl(ending)
        assert run("ip", "address").stdout.count("dynamic") == leases
    assert routes() == before.replace(" expires", "")


def test_a_twin_of_someone_elses_stays_and_an_address_with_a_peer_goes(host):
    host.ctl("set", "va", "address", "192.0.2.1/24")
    ip("address add 192.0.2.1/32 dev va", "address add 198.51.100.1 peer 198.51.100.2/32 dev va")
    host.ctl("set", "va", "address", "192.0.2.1/25", "address", "198.51.100.1/32")
    assert addresses("va") == ["192.0.2.1/25", "192.0.2.1/32", "198.51.100.1/32"]
    host.ctl("unset", "va")
    assert addresses("va") == ["192.0.2.1/32"]
