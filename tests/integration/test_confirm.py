"""Changes that undo themselves unless they are confirmed, with ifyangctl, and the log of changes."""
import json

import pytest

from harness import inet, links
from harness.inet import addresses
from harness.lab import document
from harness.links import index, ip
from harness.oids import cell
from harness.process import run, wait_equal, wait_for

LONG = ("--confirm", "3600")


@pytest.fixture
def host(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.veth("vc", "vd")
    lab.start()
    lab.ctl("set", "va", "description", "before", "address", "192.0.2.1/24", "address", "2001:db8::1/64")
    return lab


def everything(lab):
    return lab.running(), inet.snapshot(), {
        name: (link["ifindex"], "UP" in link["flags"], link["mtu"], link.get("master"))
        for name, link in links.dump().items()}


def test_a_confirmed_change_is_saved_and_not_before(host):
    stored = host.stored()["running.json"]
    host.ctl("set", "va", "description", "--confirm", "enabled", "false", *LONG)
    host.ctl("unset", "--confirm=3000", "va", "address")
    assert host.running()["va"]["description"] == "--confirm" and not links.is_admin_up("va")
    assert host.stored()["running.json"] == stored and 2900 < host.status()["confirm-within"] <= 3000
    assert "ifyangctl confirm" in host.ctl("status")
    host.ctl("confirm")
    assert "confirm-within" not in host.status() and "undo" not in host.stored()
    wanted = everything(host)
    host.restart_daemon()
    assert everything(host) == wanted and addresses("va") == []
    for command in ("confirm", "cancel"):
        assert "no change waits" in host.ctl_error(command)
    assert "number of seconds" in host.ctl_error("set", "va", "enabled", "true", "--confirm", "soon")


@pytest.mark.both_modes
@pytest.mark.parametrize("ending", ["confirm", "cancel"])
def test_ifalias_is_the_saved_description(lab, ending):
    links.veth("va", "vb")
    links.veth("vc", "vd")
    ip("link set dev vb alias kernel")
    lab.start("--counter-age", "60")
    lab.ctl("edit", "-", input=document(*({"name": name, "description": "saved"} for name in ("va", "vc"))))
    indexes = [index(name) for name in ("va", "vb", "vc", "vd")]

    def aliases():
        return [lab.snmp.cell("ifAlias", own).decode() for own in indexes]

    lab.ctl("replace", *LONG, "-", input=document(
        *({"name": name, "description": "on trial"} for name in ("va", "vb", "vd"))))
    assert aliases() == ["saved", "kernel", "saved", ""]
    assert lab.interfaces()["va"]["description"] == "on trial"
    links.down("va")
    assert lab.traps.wait("va", "down").varbinds[cell("ifAlias", indexes[0])] == b"saved"
    lab.traps.wait("vb", "down")
    lab.snmp.set("ifAlias", indexes[3], "by SNMP")
    assert aliases() == ["saved", "kernel", "saved", "by SNMP"]
    lab.ctl(ending)
    assert aliases() == {"confirm": ["on trial", "on trial", "", "by SNMP"],
                         "cancel": ["saved", "kernel", "saved", "by SNMP"]}[ending]


def test_writing_back_ifalias_during_a_trial_leaves_the_saved_description_whole(host):
    host.ctl("set", "va", "description", "x" * 100)
    host.ctl("set", *LONG, "va", "description", "on trial")
    host.snmp.set("ifAlias", index("va"), host.snmp.cell("ifAlias", index("va")).decode())
    host.ctl("cancel")
    assert host.running()["va"]["description"] == "x" * 100


ENDINGS = {
    "timeout": lambda lab: lab.ctl("edit", "--confirm", "1", "-", input="{}"),
    "cancel": lambda lab: lab.ctl("cancel"),
    "stop": lambda lab: (lab.stop_daemon(), lab.start_daemon()),
    "crash": lambda lab: lab.restart_daemon(),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_an_unconfirmed_change_is_undone_in_the_kernel_too(host, ending):
    host.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "vd", "enabled", "true")
    host.ctl("set", "mv0", "kind", "macvlan", "parent", "vc", "create", "true", "enabled", "true")
    inet.add_assorted_routes("va", "mv0")
    ip("address add 198.51.100.1/24 dev vb")
    before = everything(host)

    host.ctl("set", *LONG, "va", "enabled", "false", "mtu", "1300", "address", "192.0.2.1/25")
    host.ctl("set", *LONG, "vb", "address", "198.51.100.1/24", "address", "203.0.113.1/24",
             "neighbor", "203.0.113.9=02:00:5e:00:53:09")
    host.ctl("set", *LONG, "vc", "mtu", "1280")
    host.ctl("set", *LONG, "mv1", "kind", "macvlan", "parent", "vb", "create", "true")
    for name in ("mv0", "br0"):
        host.ctl("unset", *LONG, name)
    assert not links.exists("br0") and "default" not in inet.routes()
    ENDINGS[ending](host)
    wait_for(lambda: "confirm-within" not in host.status())
    assert everything(host) == before and "undo" not in host.stored()
    assert "not confirmed" in host.log() and "error" not in host.log()


@pytest.mark.parametrize("ending", ["cancel", "crash"])
def test_a_set_that_was_acknowledged_meanwhile_is_kept(host, ending):
    host.ctl("set", *LONG, "va", "description", "on trial", "bandwidth", "1G")
    host.ctl("set", *LONG, "vb", "description", "the same")
    host.snmp.set("ifAlias", index("va"), "by SNMP")
    host.snmp.set("ifAlias", index("vb"), "the same")
    host.snmp.set("ifLinkUpDownTrapEnable", index("vc"), 2)
    assert "bandwidth" not in host.running_json.read_text()
    ENDINGS[ending](host)
    running = host.running()
    assert [running[name]["description"] for name in ("va", "vb")] == ["by SNMP", "the same"]
    assert running["vc"]["link-up-down-trap-enable"] == "disabled" and "bandwidth" not in json.dumps(running)


@pytest.mark.parametrize("ending", ["cancel", "crash"])
def test_a_set_of_the_admin_status_outranks_the_undo(host, ending):
    host.ctl("set", *LONG, "vc", "enabled", "false")
    host.snmp.set("ifAdminStatus", index("vc"), 2)
    ENDINGS[ending](host)
    assert not links.is_admin_up("vc")


def test_other_edits_wait_and_a_failed_one_leaves_the_trial_as_it_was(host):
    assert "MTU" in host.ctl_error("edit", *LONG, "-", input=document(
        {"name": "va", "enabled": False}, {"name": "vb", "ietf-ip:ipv6": {"mtu": 70000}}))
    assert "confirm-within" not in host.status() and "undo" not in host.stored()
    host.ctl("set", *LONG, "vc", "enabled", "false")
    assert "ifyangctl confirm" in host.ctl_error("set", "vb", "description", "would be lost")
    host.ctl_error("set", *LONG, "vb", "bandwidth", "0")
    host.running_json.write_text("{}")
    host.reload(expect="waits to be confirmed")
    assert "was edited" in host.ctl_error("confirm") and not links.is_admin_up("vc")
    host.ctl("cancel")
    assert links.is_admin_up("vc")


def test_a_link_that_appears_meanwhile_ends_with_the_old_configuration(host):
    host.ctl("set", "ve", "type", "ethernetCsmacd", "enabled", "true", "address", "198.51.100.1/24")
    host.ctl("set", *LONG, "ve", "address", "203.0.113.1/24")
    ip("link add name ve type veth")
    wait_equal(lambda: addresses("ve"), ["198.51.100.1/24", "203.0.113.1/24"])
    host.ctl("cancel")
    assert addresses("ve") == ["198.51.100.1/24"] and links.is_admin_up("ve")


def test_the_undo_spares_what_others_built_on_the_change(host):
    host.ctl("set", *LONG, "br0", "kind", "bridge", "create", "true")
    host.ctl("set", *LONG, "vc", "address", "198.51.100.1/24")
    ip("link add link br0 name theirs type macvlan", "route add default via 198.51.100.254")
    assert "some of the change stays" in run(*host.ctl_command("cancel")).stderr
    assert links.exists("theirs") and "default" in inet.routes() and list(host.running()) == ["va"]
    assert "also delete theirs" in host.log() and "route default" in host.log()


def test_each_change_leaves_one_line_in_the_log(host):
    start = len(host.log())
    host.ctl("replace", "-", input=document({"name": "vb"}, {"name": "lo"}))
    host.ctl("set", "vb", "type", "ethernetCsmacd")
    host.snmp.set("ifAlias", index("vb"), "x")
    host.snmp.set("ifAdminStatus", index("vc"), 2)
    host.ctl("edit", "-", input=document(*({"name": f"e{i:02}", "type": "other"} for i in range(23))))
    host.running_json.write_text(host.running_json.read_text().replace('"x"', '"y"'))
    host.reload(expect="running.json\n")
    assert [line[9:] for line in host.log()[start:].splitlines() if ", changed " in line] == [
        "user root (0), through ifyangctl, changed lo (new), va (removed), vb (new)",
        "a manager, through SNMP, changed vb",
        "a manager, through SNMP, changed vc (ifAdminStatus down)",
        "user root (0), through ifyangctl, changed " + ", ".join(f"e{i:02} (new)" for i in range(20))
        + " and 3 more",
        "a reload, through running.json, changed vb"]


@pytest.mark.parametrize("ending", ["cancel", "crash"])
def test_a_first_address_is_undone_though_routes_and_neighbours_were_there_before(host, ending):
    host.ctl("set", "vc", "neighbor", "198.51.100.9=02:00:5e:00:53:09")
    ip("route add 10.9.0.0/16 dev vc", "neighbour add 10.9.0.1 lladdr 02:00:5e:00:53:01 dev vc")
    before = everything(host)
    host.ctl("set", *LONG, "vc", "address", "198.51.100.1/24")
    ENDINGS[ending](host)
    assert everything(host) == before


def test_a_crash_does_not_undo_a_failed_edit_twice(host):
    host.ctl("set", *LONG, "vd", "mtu", "1400")
    host.ctl_error("edit", *LONG, "-", input=document(
        {"name": "vb", "ietf-ip:ipv4": {"address": [{"ip": "10.8.0.1", "prefix-length": 24}]}},
        {"name": "vc", "ietf-ip:ipv6": {"mtu": 70000}}))
    ip("address add 10.8.0.1/24 dev vb")
    host.restart_daemon()
    assert addresses("vb") == ["10.8.0.1/24"] and links.sysfs("vd", "mtu") == "1500"
