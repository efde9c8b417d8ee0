"""Beside a network manager, a link gets all that its manager gives, and then ours."""
import json
import os
import socket

import pytest

from harness import inet, links
from harness.lab import document
from harness.managers import ADDRESS, MANAGERS
from harness.peer import GATEWAY, LEASED
from harness.process import PATIENCE, run, wait_equal, wait_for
from harness.system import write

pytestmark = pytest.mark.root

OURS, NEIGHBOUR, MAC, MTU = "192.0.2.20/24", "192.0.2.9", "02:00:5e:00:53:09", 1400
BY_HAND = "198.51.100.0/24"
ALL = [(name, method) for name in MANAGERS for method in ("static", "dhcp")]


def beside(setups):
    return pytest.mark.parametrize("manager", setups, indirect=True, ids="-".join)


@pytest.fixture
def manager(request, lab, peer):
    name, method = request.param
    if method == "dhcp":
        peer.serve_dhcp()
    return MANAGERS[name](lab, method)


def entry(name, address, **ipv4):
    ip, length = address.split("/")
    return {"name": name, "type": "iana-if-type:ethernetCsmacd", "enabled": True,
            "ietf-ip:ipv4": {"address": [{"ip": ip, "prefix-length": int(length)}], "mtu": MTU, **ipv4}}


def eth0(address=OURS):
    return entry("eth0", address, neighbor=[{"ip": NEIGHBOUR, "link-layer-address": MAC}])


def store(lab, *entries):
    """As an earlier boot left it."""
    lab.state.mkdir()
    lab.running_json.write_text(document(*entries))


def route(*arguments):
    """Asks the kernel's table, and sends nothing."""
    return json.loads(run("ip", "-j", "route", *arguments, check=False).stdout or "[]")


def gateways(prefix):
    return [found.get("gateway") for found in route("show", prefix)]


def observe(manager):
    return {"manager": manager.state(), "up": links.is_admin_up("eth0"), "default": gateways("default"),
            "source": [found.get("prefsrc") for found in route("get", "203.0.113.1") + route("get", GATEWAY)],
            "addresses": inet.addresses("eth0"), "neighbours": inet.neighbours("eth0"),
            "mtu": int(links.sysfs("eth0", "mtu"))}


MANAGER_ALONE = {"manager": "configured", "up": True, "default": [GATEWAY], "source": [LEASED, LEASED],
                 "addresses": [ADDRESS], "neighbours": {}, "mtu": 1500}


def wait_for_both(manager, ours=OURS):
    wait_equal(lambda: observe(manager), {**MANAGER_ALONE, "addresses": sorted({ADDRESS, ours}),
                                          "neighbours": {NEIGHBOUR: MAC}, "mtu": MTU})


def bring_online(peer, manager):
    peer.add_card("eth0")
    manager.start()
    wait_equal(lambda: observe(manager), MANAGER_ALONE)


def configure_online_host(lab, peer, manager):
    bring_online(peer, manager)
    lab.start_daemon()
    lab.ctl("edit", "-", input=document(eth0()))
    wait_for_both(manager)


def boot(lab, manager, first):
    for start in (manager.start, lab.start_daemon)[::1 if first == "manager" else -1]:
        start()


@pytest.mark.parametrize("first", ["manager", "ifyangd"])
@beside(ALL)
def test_a_boot(lab, peer, manager, first):
    store(lab, eth0())
    peer.add_card("eth0")
    boot(lab, manager, first)
    wait_for_both(manager)


@pytest.mark.parametrize("first", ["manager", "ifyangd"])
@beside([("ifupdown", "static")])
def test_a_boot_with_the_managers_own_address_stored(lab, peer, manager, first):
    store(lab, eth0(ADDRESS))
    peer.add_card("eth0")
    boot(lab, manager, first)
    wait_for_both(manager, ADDRESS)


@beside(ALL)
def test_a_hot_plug(lab, peer, manager):
    store(lab, eth0())
    manager.expect_hot_plug()
    boot(lab, manager, "manager")
    manager.wait_until_started()
    peer.add_card("eth0")
    wait_for(lambda: "if-index" in lab.interfaces().get("eth0", {}))
    manager.notice_hot_plug()
    wait_for_both(manager)


@beside(ALL)
def test_the_manager_takes_the_link_down_and_up(lab, peer, manager):
    configure_online_host(lab, peer, manager)
    manager.down()
    wait_for(lambda: ADDRESS not in inet.addresses("eth0"))
    manager.up()
    wait_for_both(manager)


@beside([(name, "dhcp") for name in MANAGERS])
def test_a_dhcp_server_that_answers_after_ifyangd_has_stopped_waiting(lab, peer, manager):
    store(lab, eth0())
    peer.serve_dhcp(delay=7)
    peer.add_card("eth0")
    boot(lab, manager, "manager")
    wait_for_both(manager)


@beside(ALL)
def test_a_cable_that_is_plugged_in_after_the_boot(lab, peer, manager):
    store(lab, eth0())
    peer.add_card("eth0", cable=False)
    boot(lab, manager, "manager")
    wait_for(manager.waits_for_carrier)
    peer.plug_cable("eth0")
    wait_for_both(manager)


@beside([(name, "static") for name in MANAGERS])
def test_links_that_the_manager_leaves_alone_get_ours_promptly(lab, peer, manager):
    """NetworkManager's files do not tell such a link from one that it is about to take, so that one waits."""
    def wait_briefly(name, address):
        wait_equal(lambda: (inet.addresses(name), links.is_admin_up(name), int(links.sysfs(name, "mtu"))),
                   ([address], True, MTU), patience)

    patience = PATIENCE if isinstance(manager, MANAGERS["NetworkManager"]) else PATIENCE / 10
    store(lab, entry("eth1", "10.1.0.1/24"), entry("eth2", "10.2.0.1/24"))
    peer.add_card("eth1")
    bring_online(peer, manager)
    lab.start_daemon()
    wait_briefly("eth1", "10.1.0.1/24")
    peer.add_card("eth2")
    wait_briefly("eth2", "10.2.0.1/24")
    assert observe(manager) == MANAGER_ALONE


@beside([("ifupdown", "dhcp")])
def test_an_address_that_a_dhcp_client_removes_is_drift_and_the_same_set_mends_it(lab, peer, manager):
    def drift():
        return json.loads(lab.ctl("show", "--json"))["drift"]

    bring_online(peer, manager)
    lab.start_daemon()
    lab.ctl("set", "eth0", "address", OURS)
    manager.remove_addresses()
    wait_for(lambda: OURS not in inet.addresses("eth0") and manager.state() == "configured")
    found, = wait_for(drift)
    assert (found["name"], found["configured"], found.get("actual")) == ("eth0", OURS, None)
    assert OURS not in inet.addresses("eth0")
    lab.ctl("set", "eth0", "address", OURS)
    assert OURS in inet.addresses("eth0")
    wait_equal(drift, [])


def disable_on_trial(lab):
    links.ip(f"route add {BY_HAND} via {GATEWAY}")
    lab.ctl("set", "eth0", "enabled", "false", "--confirm", "3600")
    assert not links.is_admin_up("eth0") and not gateways("default")


def cancel_and_wait(lab, manager):
    lab.ctl("cancel")
    wait_for_both(manager)
    wait_equal(lambda: gateways(BY_HAND), [GATEWAY])


@beside(ALL)
def test_a_trial_that_is_cancelled_at_once_leaves_the_host_online(lab, peer, manager):
    configure_online_host(lab, peer, manager)
    disable_on_trial(lab)
    cancel_and_wait(lab, manager)


@beside([setup for setup in ALL if "ifupdown" not in setup[0]])  # which never notices
def test_a_trial_that_outlasts_the_managers_patience_leaves_the_host_online(lab, peer, manager):
    manager.give_up_soon()
    configure_online_host(lab, peer, manager)
    disable_on_trial(lab)
    wait_for(lambda: manager.waits_for_carrier() and ADDRESS not in inet.addresses("eth0"))
    cancel_and_wait(lab, manager)


def test_our_ipv6_address_does_not_become_the_source_in_place_of_a_lease(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.ip("address add 2001:db8::10/64 dev va nodad valid_lft 900 preferred_lft 900")
    lab.start_daemon()
    lab.ctl("set", "va", "address", "2001:db8::20/64", "address", "fd00::20/64")
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    assert [route("get", to)[0]["prefsrc"] for to in ("2001:db8::1", "fd00::1")] == [
        "2001:db8::10", "fd00::20"]


def test_a_lease_of_any_client_becomes_the_source_and_a_virtual_address_does_not(lab):
    links.veth("va", "vb")
    lab.start_daemon()
    lab.ctl("set", "va", "address", OURS)
    links.ip("address add 192.0.2.100/24 dev va")
    lab.restart_daemon()
    assert route("get", GATEWAY)[0]["prefsrc"] == "192.0.2.20"
    links.ip("address del 192.0.2.100/24 dev va",
             "address add 192.0.2.10/24 dev va valid_lft 900 preferred_lft 900",
             f"route add default via {GATEWAY}")
    wait_for(lambda: "added the address" in lab.log())
    assert route("get", "203.0.113.1")[0]["prefsrc"] == "192.0.2.10" and OURS in inet.addresses("va")


@beside([("ifupdown", "static")])
def test_enabled_false_follows_ifup_but_not_ip_link_set(lab, peer, manager):
    store(lab, {"name": "eth0", "type": "iana-if-type:ethernetCsmacd", "enabled": False})
    bring_online(peer, manager)
    lab.start_daemon()
    wait_for(lambda: not links.is_admin_up("eth0"))
    run("ifdown", "eth0")
    run("ifup", "eth0")
    wait_for(lambda: lab.log().count("took it down") == 2)
    lab.ctl("set", "eth0", "neighbor", f"{NEIGHBOUR}={MAC}")
    links.ip(f"neighbour del {NEIGHBOUR} dev eth0", "link set dev eth0 up")
    wait_for(lambda: inet.neighbours("eth0"))
    assert links.is_admin_up("eth0")


@beside([("ifupdown", "static")])
def test_our_own_old_ipv6_address_is_not_taken_for_the_managers(lab, peer, manager):
    inet.enable_quiet_ipv6()
    bring_online(peer, manager)
    lab.start_daemon()
    for last in (1, 2):
        lab.ctl("replace", "-", input=document({"name": "eth0", "ietf-ip:ipv6": {
            "address": [{"ip": f"2001:db8::{last}", "prefix-length": 64}]}}))
    assert "2001:db8::2/64" in inet.addresses("eth0") and "deprecated" not in run("ip", "address").stdout


@beside([("networkd", "static")])
@pytest.mark.parametrize("meanwhile", ["crash", "trial", "unset"])
def test_what_waits_for_the_manager_after_an_undo_outlasts_what_happens_meanwhile(lab, peer, manager,
                                                                                  meanwhile):
    bring_online(peer, manager)
    lab.start_daemon()
    lab.ctl("set", "eth0", "neighbor", f"{NEIGHBOUR}={MAC}")
    disable_on_trial(lab)
    assert f"{BY_HAND} via {GATEWAY} on eth0 is put back after" in run(*lab.ctl_command("cancel")).stderr
    if meanwhile == "crash":
        lab.restart_daemon()
    elif meanwhile == "trial":
        # networkd fails for good if the link goes down while it adds its routes.
        wait_equal(lambda: (gateways("default"), manager.state()), ([GATEWAY], "configured"))
        lab.ctl("set", "eth0", "enabled", "false", "--confirm", "4")
    else:
        lab.ctl("unset", "eth0")
    wait_for(lambda: "confirm-within" not in lab.status() and "undo.postponed" not in lab.stored())
    assert gateways(BY_HAND) == [GATEWAY] and bool(inet.neighbours("eth0")) == (meanwhile != "unset")


STATIC = [(name, "static") for name in MANAGERS]


@pytest.mark.parametrize("daemon", ["runs", "is stopped"])
@beside(STATIC)
def test_drift_stays_until_the_manager_configures_the_link_again(lab, peer, manager, daemon):
    configure_online_host(lab, peer, manager)
    links.ip(f"address del {OURS} dev eth0")
    lab.restart_daemon()
    assert OURS not in inet.addresses("eth0") and "waits" not in lab.ctl("show")
    if daemon == "runs":
        manager.configure_again()
    else:
        lab.stop_daemon()
        getattr(manager, "restart", manager.configure_again)()
        lab.start_daemon()
    wait_for_both(manager)


@pytest.mark.parametrize("action", ["restart", "configure_again"])
@beside([("networkd", "static")])
def test_a_port_that_networkd_takes_out_of_our_bridge_is_back(lab, peer, manager, action):
    bring_online(peer, manager)
    lab.start_daemon()
    lab.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "eth0")
    getattr(manager, action)()
    wait_for(lambda: "eth0: attached it to its master" in lab.log())
    assert links.dump()["eth0"]["master"] == "br0"


@beside([("networkd", "static")])
def test_a_leftover_networkmanager_conf_holds_up_nothing(lab, peer, manager):
    write("/etc/NetworkManager/NetworkManager.conf", "[main]\n")
    store(lab, entry("eth1", "10.1.0.1/24"))
    peer.add_card("eth1", cable=False)
    bring_online(peer, manager)
    lab.start_daemon()
    assert inet.addresses("eth1") == ["10.1.0.1/24"]


@beside([("NetworkManager", "static")])
def test_a_packet_socket_such_as_lldpds_is_no_dhcp_client(lab, peer, manager):
    store(lab, entry("eth2", "10.2.0.1/24"))
    peer.add_card("eth2")
    bring_online(peer, manager)
    wait_for(lambda: os.path.exists(f"/run/NetworkManager/devices/{links.index('eth2')}"))
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as listener:
        listener.bind(("eth2", 3))
        lab.start_daemon()
        wait_equal(lambda: inet.addresses("eth2"), ["10.2.0.1/24"])


PROXMOX = f"""auto lo
iface lo inet loopback

iface eth0 inet manual

auto eth1
iface eth1 inet manual

auto eth2
iface eth2 inet manual

auto vmbr0
iface vmbr0 inet static
\taddress {ADDRESS}
\tgateway {GATEWAY}
\tbridge-ports eth0
\tbridge-stp off
\tbridge-fd 0

source /etc/network/interfaces.d/*
"""


@beside([("ifupdown2", "static")])
def test_a_proxmox_host(lab, peer, manager):
    def observe_host():
        return (inet.addresses("vmbr0"), inet.addresses("eth1"), links.sysfs("eth1", "mtu"),
                links.is_admin_up("eth2"), gateways("default"), route("get", GATEWAY)[0]["prefsrc"])

    whole = ([ADDRESS, OURS], ["10.1.0.1/24"], str(MTU), False, [GATEWAY], LEASED)
    write("/etc/network/interfaces", PROXMOX)
    bridge = {"name": "vmbr0", "type": "iana-if-type:bridge",
              "ietf-ip:ipv4": {"address": [{"ip": OURS[:-3], "prefix-length": 24}]}}
    store(lab, bridge, entry("eth1", "10.1.0.1/24"), {**entry("eth2", "10.2.0.1/24"), "enabled": False})
    for name in ("eth0", "eth1", "eth2"):
        peer.add_card(name, cable=name != "eth1")
    manager.start()
    manager.wait_until_started()
    lab.start_daemon()
    wait_equal(observe_host, whole)
    assert route("show", "default")[0]["protocol"] == "kernel"

    said = run(*lab.ctl_command("set", "vmbr0", "enabled", "false", "--confirm", "3600")).stderr
    assert f"cut off the route default proto kernel via {GATEWAY} on vmbr0" in said
    assert run(*lab.ctl_command("cancel")).stderr == "" and observe_host() == whole

    start = len(lab.log())
    manager.configure_again()
    wait_equal(observe_host, whole)
    assert f"vmbr0: added the address {OURS}" in lab.log()[start:]
