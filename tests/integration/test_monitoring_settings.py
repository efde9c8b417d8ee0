"""No setting for monitoring, and no damaged file, costs the host its network or its monitoring."""
import json

import pytest

from harness import inet, links, snmp
from harness.inet import addresses
from harness.lab import document
from harness.links import index, ip
from harness.process import run, wait_equal, wait_for

ETH0 = {"name": "eth0", "type": "iana-if-type:ethernetCsmacd", "enabled": True,
        "ietf-ip:ipv4": {"address": [{"ip": "192.0.2.1", "prefix-length": 24}]}}
BR0 = {"name": "br0", "kind": "bridge", "create": True, "port": ["eth1"], "enabled": True}


@pytest.fixture
def stored(lab):
    """As an earlier boot left it."""
    links.veth("eth0", "eth1", bring_up=False)
    lab.state.mkdir()
    lab.running_json.write_text(document(ETH0, BR0))
    return lab


def is_configured():
    return (links.is_admin_up("eth0") and addresses("eth0") == ["192.0.2.1/24"]
            and links.dump()["eth1"].get("master") == "br0")


@pytest.mark.parametrize("settings", ["exclude eth* br*", "include lo"])
def test_hidden_links_are_configured_like_any_other(stored, settings):
    stored.conf.write_text(settings)
    stored.start_daemon()
    assert is_configured() and set(stored.interfaces()) == {"lo"}
    assert stored.unapplied() == {} and stored.status()["unapplied"] == 0
    ip("link del eth0")
    links.veth("eth0", "eth1", bring_up=False)
    wait_for(is_configured)
    ip("address flush dev eth0")
    assert "eth0: the configured address 192.0.2.1/24 is missing" in stored.ctl("show")
    assert stored.status()["drifted"] == 1
    stored.reload("")
    wait_for(lambda: "eth0" in stored.interfaces())
    assert addresses("eth0") == []


def test_a_hidden_link_can_be_changed(lab):
    links.veth("eth0", "eth1")
    lab.start_daemon("--exclude", "eth*")
    assert run(*lab.ctl_command("set", "eth0", "address", "192.0.2.1/24")).stderr == ""
    lab.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "eth1")
    assert is_configured()
