"""An undo leaves alone the addresses and routes that a live owner will renew, or has withdrawn."""
import json

import pytest

from harness import inet, links
from harness.owners import Bird, Keepalived
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.root

OWN = "192.0.2.10/24"


@pytest.fixture
def host(lab, peer):
    links.enable_ipv6()
    run("tee", "/proc/sys/net/ipv6/conf/default/accept_dad", input="0")
    peer.add_card("eth0")
    links.ip(f"address add {OWN} dev eth0", "link set dev eth0 up")
    links.settle("eth0")
    lab.start_daemon()
    return lab


def disable_on_trial(lab):
    lab.ctl("set", "eth0", "enabled", "false", "--confirm", "3600")
    assert not links.is_admin_up("eth0")


def routes(family, protocol):
    return sorted(found["dst"] for found in json.loads(
        run("ip", "-j", family, "route", "show", "proto", protocol).stdout))


def test_a_virtual_address_that_has_failed_over_stays_with_the_peer(host, peer):
    virtual = ["192.0.2.100/24", "2001:db8::100/64"]

    def held():
        return [[address for address in virtual if address in addresses]
                for addresses in (inet.addresses("eth0"), peer.addresses())]

    here = Keepalived(host, virtual)
    wait_equal(held, [virtual, []])
    there = Keepalived(host, virtual, in_peer=True)
    wait_equal(there.states, ["BACKUP"] * 2)
    disable_on_trial(host)
    wait_equal(held, [[], virtual])
    host.ctl("cancel")
    wait_equal(here.states, ["BACKUP"] * 2)
    assert held() == [[], virtual] and OWN in inet.addresses("eth0")


def test_router_advertisements_go_on_being_taken(host, peer):
    def configured_from(prefix):
        return any(address.startswith(prefix) for address in inet.addresses("eth0"))

    peer.advertise("2001:db8:a::")
    wait_for(lambda: configured_from("2001:db8:a:") and routes("-6", "ra") == ["default"])
    disable_on_trial(host)
    with host.frozen(peer.dnsmasq):  # so that a route could only be our copy
        host.ctl("cancel")
        assert routes("-6", "ra") == []
    wait_for(lambda: configured_from("2001:db8:a:") and routes("-6", "ra") == ["default"])
    peer.advertise("2001:db8:b::")
    wait_for(lambda: configured_from("2001:db8:b:"))


def test_a_route_that_bird_has_withdrawn_stays_away(host):
    kept, withdrawn = "198.51.100.0/24", "203.0.113.0/24"
    bird = Bird(host, [kept, withdrawn])
    wait_equal(lambda: routes("-4", "bird"), [kept, withdrawn])
    disable_on_trial(host)
    wait_equal(bird.routes, [])
    bird.withdraw(withdrawn)
    with host.frozen(bird.process):  # so that a route could only be our copy
        host.ctl("cancel")
        assert routes("-4", "bird") == []
    wait_equal(lambda: routes("-4", "bird"), [kept])
