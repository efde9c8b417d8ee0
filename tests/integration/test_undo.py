"""An undo or a rebuild gives back what the change took, and names what it could not."""
import itertools
import json
import pathlib

import pytest

from harness import inet, links
from harness.inet import addresses, routes
from harness.lab import document
from harness.links import index, ip
from harness.process import proc_status, run, wait_for

LONG = ("--confirm", "3600")
MAC = "02:00:5e:00:53:09"


@pytest.fixture
def host(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.veth("vc", "vd")
    ip("address add 10.1.0.1/24 dev va", "address add 10.2.0.1/24 dev vc")
    lab.start_daemon()
    return lab


def warnings(lab, *command):
    return run(*lab.ctl_command(*command)).stderr


def cancel(lab):
    return warnings(lab, "cancel")


def create(lab, name, kind, *more):
    lab.ctl("set", name, "kind", kind, "create", "true", "enabled", "true", *more)


def bridge(*command):
    return run("bridge", *command).stdout


@pytest.mark.parametrize("change", [("unset", *LONG, "mv0"), ("set", *LONG, "mv0", "parent", "vd")])
def test_a_route_elsewhere_that_has_its_source_on_our_link(host, change):
    create(host, "mv0", "macvlan", "parent", "vb", "address", "192.0.2.1/32", "address", "2001:db8::1/128")
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    ip("route add default via 10.1.0.254 src 192.0.2.1", "route add 2001:db8:1::/48 dev va src 2001:db8::1")
    before = inet.listings()
    said = warnings(host, *change)
    assert ("src 192.0.2.1" in routes()) == ("parent" in change) == ("the route default" not in said)
    assert cancel(host) == "" and inet.listings() == before


def test_the_first_of_two_default_routes_is_first_again(host):
    ip("route add default via 10.1.0.254", "route append default via 10.2.0.254")
    before = inet.listings()
    for name in ("va", "vc"):
        host.ctl("set", *LONG, name, "enabled", "false")
        assert cancel(host) == "" and inet.listings() == before


def test_a_subnet_of_two_links_that_changes_hands_is_named(host):
    ip("address add 10.1.0.2/24 dev vc")
    host.ctl("set", *LONG, "va", "enabled", "false")
    assert "10.1.0.0/24 src 10.1.0.1 proto kernel on va is back, but another route" in cancel(host)


def test_a_multipath_route_returns_with_the_hops_that_the_kernel_takes(host):
    ip("route add 10.5.0.0/16 nexthop via 10.1.0.2 nexthop via 10.2.0.2", "link set dev vc down")
    host.ctl("set", *LONG, "va", "enabled", "false")
    assert "10.5.0.0/16 on va and vc is back without its hops on links that are down" in cancel(host)
    assert "10.5.0.0/16 via 10.1.0.2" in routes() and "without its hops" in host.log()


def test_nexthop_objects_return_as_objects(host):
    ip("nexthop add id 1 via 10.1.0.2 dev va", "nexthop add id 2 via 10.2.0.2 dev vc",
       "nexthop add id 3 group 1/2,5", "route add 10.5.0.0/16 nhid 1", "route add 10.6.0.0/16 nhid 3")
    before = inet.listings()
    host.ctl("set", *LONG, "va", "enabled", "false")
    assert cancel(host) == "" and inet.listings() == before


def test_what_needs_a_carrier_is_put_back_once_the_link_has_one(host):
    ip("nexthop add id 1 via 10.1.0.2 dev va", "route add 10.5.0.0/16 nhid 1")
    host.ctl("set", *LONG, "va", "enabled", "false")
    links.down("vb")
    assert "the nexthop 1 via 10.1.0.2 on va is tried again" in cancel(host)
    links.up("vb")
    wait_for(lambda: "10.5.0.0/16 nhid 1" in routes())


def test_what_others_do_during_the_trial_stays(host):
    ip("route add 10.5.0.0/16 via 10.1.0.2 proto bird", "route add 10.6.0.0/16 via 10.2.0.2",
       "address add 10.1.0.100/24 dev va")
    host.ctl("set", *LONG, "va", "enabled", "false", "mtu", "1400")
    ip("route del 10.6.0.0/16", "address del 10.1.0.100/24 dev va", "link set dev va mtu 1300")
    said = cancel(host)
    assert "proto bird via 10.1.0.2 on va is left to the daemon" in said
    assert "10.1.0.100/24 on va was removed by another program" in said
    assert "10.5.0.0" not in routes() and "10.6.0.0" not in routes()
    assert (addresses("va"), links.sysfs("va", "mtu")) == (["10.1.0.1/24"], "1300")


def test_a_route_that_the_kernel_refuses_is_named_with_its_reason(host):
    ip("route add 10.5.0.0/16 via 10.1.0.2 src 10.2.0.1")
    host.ctl("set", *LONG, "va", "enabled", "false")
    ip("address flush dev vc")
    lost = "10.5.0.0/16 src 10.2.0.1 via 10.1.0.2 on va is lost, since the kernel refuses it: Invalid prefsrc"
    assert lost in cancel(host) and lost in host.log()


def test_netconf_hears_of_a_loss_as_rollback_failed(connect):
    from ncclient.operations import RPCError
    ip("address add 10.1.0.1/24 dev eth0", "address add 10.1.0.2/24 dev eth1")
    session = connect()
    session.edit_config('<config><interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces"><interface>'
                        "<name>eth0</name><enabled>false</enabled></interface></interfaces></config>")
    session.commit(confirmed=True)
    with pytest.raises(RPCError) as raised:
        session.cancel_commit()
    assert raised.value.tag == "rollback-failed" and "10.1.0.0/24" in raised.value.message
    assert links.is_admin_up("eth0")


def test_a_failed_edit_names_what_its_rollback_lost(host):
    ip("address add 10.1.0.2/24 dev vc")
    message = host.ctl_error("edit", "-", input=document(
        {"name": "va", "enabled": False}, {"name": "vb", "ietf-ip:ipv6": {"mtu": 70000}}))
    assert "rollback-failed" in message and "cannot set the MTU" in message and "10.1.0.0/24" in message


def test_the_mtu_of_links_above_a_bridge(host):
    ip("link set dev vb mtu 9000")
    links.bridge("br0", "vb")
    ip("link add link br0 name mv0 mtu 9000 type macvlan")
    before = inet.listings()
    host.ctl("set", *LONG, "vb", "mtu", "1500")
    assert links.sysfs("mv0", "mtu") == "1500"
    assert cancel(host) == "" and inet.listings() == before


@pytest.mark.parametrize("change", [("unset", *LONG, "br0", "port"), ("unset", *LONG, "br0")])
def test_the_options_of_a_bridge_and_its_port(host, change):
    create(host, "br0", "bridge", "port", "vb")
    ip("link property add dev br0 altname uplink",
       "link set dev br0 alias theirs txqueuelen 77 type bridge ageing_time 1200 priority 5",
       "link set dev vb type bridge_slave cost 7 isolated on learning off")
    bridge("fdb", "add", MAC, "dev", "vb", "master", "static", "sticky")

    def options():
        dump = links.dump()
        own, port = dump["br0"]["linkinfo"]["info_data"], dump["vb"]["linkinfo"]["info_slave_data"]
        return ([dump["br0"][key] for key in ("ifalias", "txqlen", "address", "altnames")],
                own["ageing_time"], own["priority"], port["cost"], port["isolated"], port["learning"],
                [line for line in bridge("fdb").splitlines() if MAC in line])

    before = options()
    host.ctl(*change)
    assert cancel(host) == "" and options() == before and before[-1]


def test_a_rebuilt_link_keeps_its_master_state_mtu_and_mac(host):
    host.ctl("set", "mv0", "kind", "macvlan", "parent", "vb", "create", "true")
    links.bridge("theirs", "vd")
    ip("link set dev mv0 mtu 1400 master theirs up", "link set dev mv0 type bridge_slave cost 7",
       "link add name ve up type veth")
    before = links.dump()["mv0"]
    assert warnings(host, "set", "mv0", "parent", "ve") == ""
    after = links.dump()["mv0"]
    assert after["ifindex"] != before["ifindex"] and after["linkinfo"]["info_slave_data"]["cost"] == 7
    assert [after[key] for key in ("master", "mtu", "address")] == ["theirs", 1400, before["address"]]
    assert links.is_admin_up("mv0")


def test_deleting_a_link_says_what_of_others_went_with_it(host):
    create(host, "br0", "bridge", "port", "vb", "address", "192.0.2.1/24")
    ip("link set dev vd master br0", "address add 198.51.100.1/24 dev br0",
       "route add default via 192.0.2.254 proto static", "route add 10.5.0.0/16 dev br0 proto bird")
    said = warnings(host, "unset", "br0").splitlines()
    assert [line.split()[3:5] for line in said] == [
        ["port", "vd"], ["address", "198.51.100.1/24"], ["route", "default"], ["route", "10.5.0.0/16"]]
    assert "proto static" in said[2] and "proto bird" in said[3] and "the port vd" in host.log()


def test_an_address_that_returns_as_a_secondary_is_named(host):
    host.ctl("set", "vb", "address", "192.0.2.1/24", "address", "192.0.2.2/24")
    before = inet.listings()
    host.ctl("unset", *LONG, "vb")
    assert cancel(host) == "" and inet.listings() == before
    host.ctl("unset", *LONG, "vb", "address", "192.0.2.1")
    assert "192.0.2.1/24 on vb is back as a secondary" in cancel(host)


def test_a_kill_at_any_request_of_a_rebuild_loses_nothing(host):
    """strace kills the daemon at its nth netlink request, for every third n until the edit succeeds."""
    create(host, "mv0", "macvlan", "parent", "vb")
    ip("address add 198.51.100.1/24 dev mv0", "route add default via 198.51.100.254")
    before, indexes = inet.snapshot(), set()
    for count in itertools.count(1, 3):
        tracer = host.spawn("strace", "strace", "-qq", "-o", "/dev/null", "-p", str(host.daemon.pid),
                            "-e", "trace=sendmsg", "-e", f"inject=sendmsg:signal=KILL:when={count}")
        wait_for(lambda: proc_status(host.daemon.pid)["TracerPid"] != "0")
        done = run(*host.ctl_command("set", "mv0", "parent", "vd"), check=False).returncode == 0
        indexes.add(links.exists("mv0") and index("mv0"))
        host.restart_daemon()
        tracer.wait()
        assert inet.snapshot() == before and "undo" not in host.stored()
        assert links.neighbours("mv0", "lower") == [host.running()["mv0"]["ifyang-interfaces:parent"]]
        if done:
            break
    assert len(indexes) > 2


def test_the_undo_of_a_first_address_beside_many_routes(host):
    ip("address add 2001:db8::1/64 dev vb",
       *(f"route add 11.{i // 250}.{i % 250}.0/24 via inet6 2001:db8::2 dev vb" for i in range(3000)))
    before = inet.listings()
    host.ctl("set", *LONG, "vb", "address", "192.0.2.1/24")
    assert cancel(host) == "" and inet.listings() == before


def test_a_lifetime_goes_on_from_where_it_was(host):
    ip("address add 2001:db8::1/128 dev va valid_lft 900 preferred_lft 600")
    host.ctl("set", *LONG, "va", "enabled", "false")
    assert cancel(host) == ""
    lease, = json.loads(run("ip", "-j", "-6", "address", "show", "dev", "va").stdout)[0]["addr_info"]
    assert 800 < lease["valid_life_time"] <= 900 and 500 < lease["preferred_life_time"] <= 600


def test_what_others_do_elsewhere_between_the_inventories_is_no_loss(host):
    """The daemon is killed after its step, so the second inventory is the next daemon's."""
    links.veth("ve", "vf", bring_up=False)
    ip("route add 10.5.0.0/16 via 10.1.0.2", "route add 10.6.0.0/16 via 10.2.0.2")
    tracer = host.spawn("strace", "strace", "-qq", "-o", "/dev/null", "-p", str(host.daemon.pid),
                        "-e", "trace=/^rename", "-e", "inject=/^rename:signal=KILL")
    wait_for(lambda: proc_status(host.daemon.pid)["TracerPid"] != "0")
    host.ctl_error("set", "va", "enabled", "false")
    tracer.wait()
    ip("link set dev ve up mtu 1400", "route del 10.6.0.0/16")
    assert not links.is_admin_up("va")
    host.restart_daemon()
    assert "10.5.0.0/16" in routes() and "10.6.0.0/16" not in routes()
    assert links.is_admin_up("ve") and links.sysfs("ve", "mtu") == "1400"


def test_a_route_waits_for_its_source_to_pass_duplicate_detection(host):
    ip("address add 2001:db8::1/64 dev va")
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    ip("route add default via 2001:db8::2 src 2001:db8::1")
    for name in ("keep_addr_on_down", "accept_dad"):
        pathlib.Path("/proc/sys/net/ipv6/conf/va", name).write_text("1")
    host.ctl("set", *LONG, "va", "enabled", "false")
    assert "tried again" in cancel(host)
    wait_for(lambda: "default via 2001:db8::2" in routes())


def test_a_damaged_undo_file_is_followed_only_up_to_the_damage(host):
    host.ctl("set", *LONG, "va", "mtu", "1400")
    whole = len(host.stored()["undo"])
    host.ctl("set", *LONG, "vc", "mtu", "1400")
    host.kill_daemon()
    content = host.stored()["undo"]
    (host.state / "undo").write_bytes(content[:whole + 100] + b"\xff" * (len(content) - whole - 100))
    host.start_daemon()
    assert [links.sysfs(name, "mtu") for name in ("va", "vc")] == ["1500", "1400"] and "damaged" in host.log()


@pytest.mark.parametrize("theirs, change", [
    ("route add 192.0.2.0/24 dev vb proto kernel table 100", ("set", "vb", "enabled", "false")),
    ("route add 2001:db8::/64 dev vb proto kernel table 100", ("set", "vb", "enabled", "false")),
    ("neighbour add proxy 192.0.2.7 dev vb", ("unset", "vb", "address"))])
def test_copies_of_the_kernels_routes_and_proxy_neighbours(host, theirs, change):
    host.ctl("set", "vb", "address", "192.0.2.1/24")
    ip(theirs)
    before = inet.listings()
    host.ctl(*change, *LONG)
    assert cancel(host) == "" and inet.listings() == before


GATEWAYS = ["route add default via 192.0.2.254 proto kernel dev {} onlink",
            "route add default via 2001:db8::fe proto kernel dev {} onlink"]


@pytest.mark.parametrize("theirs", [
    *(gateway.format("vb") for gateway in GATEWAYS), "route add 10.7.0.0/16 dev vb proto kernel",
    "route add 10.7.0.0/16 dev vb proto redirect", "neighbour add 192.0.2.7 dev vb managed",
    f"neighbour add 192.0.2.7 lladdr {MAC} dev vb extern_learn nud stale",
    "nexthop add id 1 via 192.0.2.7 dev vb\nnexthop add id 2 group 1 type resilient buckets 8 idle_timer 60\n"
    "route add 10.7.0.0/16 nhid 2"])
def test_whatever_a_link_took_down_with_it_is_back(host, theirs):
    ip("address add 192.0.2.1/24 dev vb", "address add 2001:db8::1/64 dev vb")
    alone = inet.listings()
    ip(theirs)
    before = inet.listings()
    host.ctl("set", *LONG, "vb", "enabled", "false")
    assert not (before - alone) & inet.listings()
    assert cancel(host) == "" and inet.listings() == before


@pytest.mark.parametrize("gateway", GATEWAYS)
def test_ifupdown2s_gateway_outlasts_a_rebuild_and_holds_its_address(host, gateway):
    create(host, "mv0", "macvlan", "parent", "vb", "address", "192.0.2.1/24", "address", "2001:db8::1/64")
    ip(gateway.format("mv0"))
    assert warnings(host, "set", "mv0", "parent", "vd") == "" and "default via" in routes()
    assert "in-use" in host.ctl_error("unset", "mv0", "address")


@pytest.mark.parametrize("needed, other, route", [
    ("192.0.2.1/24", "198.51.100.1/24", "default via 192.0.2.254"),
    ("192.0.2.1/24", "198.51.100.1/24", "default nexthop via 10.1.0.254 nexthop via 192.0.2.254"),
    ("2001:db8::1/64", "2001:db8:1::1/64", "default via 2001:db8::fe")])
def test_the_address_in_a_gateways_subnet_is_in_use_until_another_is_there(host, needed, other, route):
    host.ctl("set", "vb", "address", needed, "address", other)
    ip(f"route add {route}")
    message = host.ctl_error("unset", "vb", "address", needed)
    assert "in-use" in message and "the route default" in message and needed in addresses("vb")
    host.ctl("set", "vb", "address", needed.replace("1/", "2/"))
    host.ctl("unset", "vb", "address", needed)
    assert needed not in addresses("vb") and "default" in routes()


@pytest.mark.parametrize("change, changed, why", [
    (("va", "enabled", "false"), "va", "is down"),
    (("vb", "enabled", "false"), "vb", "has lost its carrier"),
    (("br0", "kind", "bridge", "create", "true", "port", "va"), "br0, va", "is now a port of another link")])
def test_the_reply_names_the_changed_links_and_what_went_with_a_default_route(host, change, changed, why):
    ip("route add default via 10.1.0.254", "route add 10.5.0.0/16 via 10.1.0.2",
       "route add 10.6.0.0/16 via 10.2.0.2")
    done = run(*host.ctl_command("set", *change))
    assert done.stdout == f"changed in the kernel: {changed}\n" and done.stdout in host.log()
    for route in ("default via 10.1.0.254", "10.5.0.0/16 via 10.1.0.2"):
        assert f"cut off the route {route} on va, which {why}" in done.stderr
    assert "10.6.0.0" not in done.stderr


def test_the_reply_names_a_link_that_changed_through_another_and_a_loopback_that_is_down(host):
    ip("link add link va name mv0 type macvlan")
    assert host.ctl("set", *LONG, "va", "mtu", "1400") == "changed in the kernel: mv0, va\n"
    assert host.ctl("cancel") == "changed in the kernel: mv0, va\n"
    assert host.ctl("set", "va", "description", "no change") == ""
    assert warnings(host, "set", "va", "enabled", "false") == ""
    assert "all traffic within this host" in warnings(host, "set", "lo", "enabled", "false")


def test_a_nexthop_group_of_other_links_stays_as_others_make_it(host):
    ip("nexthop add id 1 via 10.2.0.2 dev vc", "nexthop add id 2 via 10.2.0.3 dev vc",
       "nexthop add id 8 group 1/2")
    host.ctl("set", *LONG, "va", "enabled", "false")
    ip("nexthop replace id 8 group 1")
    assert cancel(host) == "" and "nexthop 8 group 1 " in inet.listings()


def test_an_address_of_the_trial_does_not_come_back_through_a_rebuild(host):
    create(host, "mv0", "macvlan", "parent", "vb")
    host.ctl("set", *LONG, "mv0", "address", "2001:db8::1/64")
    host.ctl("set", *LONG, "mv0", "parent", "vd")
    assert cancel(host) == "" and addresses("mv0") == []


def test_a_bridges_mtu_that_a_port_had_lowered_before_it_was_set(host):
    create(host, "br0", "bridge", "port", "vb")
    ip("link set dev vd mtu 1450")
    host.ctl("set", *LONG, "br0", "port", "vd")
    host.ctl("set", *LONG, "br0", "mtu", "1280")
    assert cancel(host) == "" and links.sysfs("br0", "mtu") == "1500"
