"""No setting for monitoring, and no damaged file, costs the host its network or its monitoring."""
import json

import pytest

from harness import inet, links, namespaces, oids
from harness.inet import addresses
from harness.lab import document
from harness.links import index, ip
from harness.process import run, wait_equal, wait_for
from harness.take_over import SETTINGS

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


def check(lab):
    return run(*lab.daemon_command("--check"), check=False)


def findings(lab):
    """doctor reads the settings at their usual place, where the test has put the lab's."""
    namespaces.hide(str(SETTINGS.parent))
    SETTINGS.write_text(lab.conf.read_text())
    done = run(*lab.ctl_command("doctor", "--json"), check=False)
    return {finding["check"]: finding["message"] for finding in json.loads(done.stdout)["findings"]}


@pytest.mark.parametrize("line", [
    "exlude veth*", "trap-queue 0", "include nothing regex:(", "counter-age = 5", "verbose \u201cyes\u201d",
    "admin-status-writable noo", "trap-rate 7", "agentx", "contact me"])
def test_a_start_skips_a_bad_line_that_a_check_and_a_reload_refuse(stored, line):
    stored.conf.write_text(f"trap-rate 5\n{line}\nexclude eth1\n")
    assert run(*stored.daemon_command("--create-links")).returncode == 0 and links.exists("br0")
    stored.start()
    assert is_configured() and set(stored.interfaces()) == {"lo", "eth0", "br0"}
    assert f"{stored.conf}:2: " in stored.log() and "this line is skipped" in stored.log()
    stored.flush_traps()
    assert check(stored).returncode == 2 and "settings" in findings(stored)
    stored.reload(expect="keeping the old settings")


@pytest.mark.parametrize("line", ["read-only ys", "readonly yes", "read_only=yes", "\tstate-dri /x",
                                  "usr nobody", "context two words", "socket", "username nobody",
                                  "state-directory /x"])
def test_a_start_refuses_a_bad_line_that_may_guard_access_or_the_state(stored, line):
    stored.conf.write_text(line)
    done = run(*stored.daemon_command(), check=False)
    assert done.returncode == 2 and f"{stored.conf}:1: " in done.stderr and not links.exists("br0")


def test_a_bad_line_does_not_leave_the_take_overs_write_access_in_place(stored):
    stored.write("ifyangd.conf.take-over", "admin-status-writable yes")
    stored.conf.write_text("admin-status-writable noo")
    assert run(*stored.daemon_command(), check=False).returncode == 2


def test_read_only_beside_stored_addresses_is_named_everywhere(stored):
    stored.start_daemon()
    assert check(stored).returncode == 0 and "read-only" not in findings(stored)
    stored.conf.write_text("read-only yes")
    assert check(stored).returncode == 1 and "such as those of br0" in check(stored).stderr
    assert "a boot applies no address" in findings(stored)["read-only"]
    stored.reload()
    assert "a boot applies no address" in stored.log()


@pytest.mark.parametrize("file, damage", [("running.json", '{"ietf-interfaces:interfaces": {"interf'),
                                          ("running.json", None), ("owner", "x")])
def test_with_a_damaged_state_links_are_served_and_nothing_is_changed(stored, file, damage):
    stored.start_daemon()
    stored.stop_daemon()
    path, whole = stored.state / file, (stored.state / file).read_text()
    path.unlink() if damage is None else path.write_text(damage)
    files, kernel = stored.stored(), inet.listings()
    stored.start()
    assert stored.snmp.cell("ifName", index("br0")) == b"br0" and file in stored.log()
    for command in [("set", "eth0", "description", "x"), ("unset", "eth0"),
                    ("get", "--datastore", "running")]:
        assert "could not be loaded" in stored.ctl_error(*command)
    assert stored.snmp.try_set((oids.cell("ifAlias", index("eth0")), "x"))[0] != "noError"
    assert run(*stored.ctl_command("status", "--check"), check=False).returncode == 1
    assert "could not be loaded" in findings(stored)["changes"]
    stored.flush_traps()
    assert stored.stored() == files and kernel <= inet.listings()
    path.write_text(whole)
    stored.restart_daemon() if file == "owner" else stored.reload(expect=f"loaded {path}")
    stored.ctl("set", "eth0", "description", "x")
    wait_equal(lambda: set(stored.running()), {"br0", "eth0"})


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_file_that_was_damaged_at_the_first_start_is_applied_once_it_is_mended(stored, how):
    whole = stored.running_json.read_text()
    stored.running_json.write_text(whole[:-9])
    stored.start_daemon()
    stored.running_json.write_text(whole)
    stored.reload(expect="loaded /") if how == "reload" else stored.restart_daemon()
    assert is_configured()


def test_what_a_reload_could_not_apply_is_applied_once_that_is_allowed(stored):
    stored.running_json.write_text("{}")
    stored.conf.write_text("read-only")
    stored.start_daemon()
    stored.running_json.write_text(document(ETH0, BR0))
    stored.reload(expect="loaded /")
    stored.reload("")
    wait_for(is_configured)
