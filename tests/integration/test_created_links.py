"""Links made from configuration. VLANs, bonds and dummies are in the VM tests."""
import json

import pytest

from harness import links
from harness.lab import Lab, document
from harness.links import index, ip
from harness.process import proc_status, run, wait_equal, wait_for


def bridge(name, *ports, **more):
    return {"name": name, "kind": "bridge", "create": True, "port": list(ports), **more}


def macvlan(name, parent, **more):
    return {"name": name, "kind": "macvlan", "create": True, "parent": parent, **more}


def edit(lab, *entries, command="edit"):
    lab.ctl(command, "-", input=document(*entries))


def snapshot():
    addresses = {link["ifname"]: sorted(a["local"] for a in link["addr_info"])
                 for link in json.loads(run("ip", "-j", "address").stdout)}
    return {name: (link["ifindex"], link.get("master"), link.get("link"), "UP" in link["flags"],
                   link["mtu"], link["address"], addresses[name]) for name, link in links.dump().items()}


@pytest.fixture
def host(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd")
    lab.start()
    return lab


def test_layers_are_made_in_dependency_order_and_removed_with_their_entries(host):
    edit(host, macvlan("a-top", "m-br", enabled=True), bridge("m-br", "z-low", "vc", enabled=True),
         macvlan("z-low", "va"))
    assert links.neighbours("a-top", "lower") == ["m-br"]
    assert links.neighbours("m-br", "lower") == ["vc", "z-low"]
    assert links.is_admin_up("a-top") and not links.is_admin_up("z-low")
    assert host.snmp.stack() == links.expected_stack()
    entry = host.interfaces()["m-br"]
    assert entry["type"] == "iana-if-type:bridge" and entry["ifyang-interfaces:create"] is True

    host.ctl("unset", "m-br", "port", "vc")
    assert links.master("vc") is None and links.is_admin_up("vc")
    host.ctl("unset", "m-br")
    assert host.unapplied() == {"a-top": "waiting for its parent m-br"}
    host.ctl("set", "z-low", "create", "false")
    assert sorted(links.dump()) == host.snmp.names() == ["lo", "va", "vb", "vc", "vd"]


def test_a_link_waits_for_its_parent_and_a_port_joins_when_it_comes(host):
    edit(host, macvlan("mv0", "late", enabled=True), bridge("br0", "late-p", "mv0"))
    assert host.unapplied()["br0"] == "created, but still without late-p, mv0"
    for _ in range(2):
        links.veth("late", "late-p")
        wait_equal(lambda: links.neighbours("br0", "lower"), ["late-p", "mv0"])
        wait_for(lambda: links.is_admin_up("mv0"))
        ip("link del dev late")
        wait_equal(lambda: list(host.unapplied()), ["br0", "mv0"])


def test_a_port_that_someone_brings_up_while_it_joins_stays_up(host):
    edit(host, bridge("br0", "late"))
    tracer = host.spawn("strace", "strace", "-etrace=sendmsg", "-einject=sendmsg:delay_exit=200ms",
                        "-p", str(host.daemon.pid))
    try:
        wait_for(lambda: proc_status(host.daemon.pid)["TracerPid"] != "0")
        links.veth("late", "late-p", bring_up=False)
        wait_for(lambda: links.master("late") == "br0")
        links.up("late")
    finally:
        tracer.kill()
        tracer.wait()
    assert host.unapplied() == {} and links.is_admin_up("late")


def test_a_link_of_ours_that_is_deleted_comes_back_and_a_renamed_one_is_let_go(host):
    edit(host, bridge("br0"))
    ip("link del dev br0")
    wait_for(lambda: "br0" in host.interfaces())
    ip("link set dev br0 name adopted")
    wait_for(lambda: "br0" in host.interfaces())
    host.ctl("unset", "br0")
    host.restart_daemon()
    assert links.exists("adopted") and not links.exists("br0")


def test_a_new_parent_rebuilds_the_link_and_what_we_put_on_it(host):
    edit(host, macvlan("mv0", "va", description="kept", enabled=True), bridge("br0", "mv0"))
    bridge_index = index("br0")
    host.ctl("set", "mv0", "parent", "vc")
    assert links.neighbours("mv0", "lower") == ["vc"] and links.master("mv0") == "br0"
    assert host.snmp.cell("ifAlias", index("mv0")) == b"kept" and links.is_admin_up("mv0")
    assert index("br0") == bridge_index


def test_what_cannot_be_is_invalid_value_with_the_reason(host):
    links.bridge("theirs", "vc")
    before = snapshot()
    for entries, reason in [
        ([bridge("a", "b"), macvlan("b", "a")], "cycle"),
        ([bridge("a", "a")], "cycle"),
        ([macvlan(f"m{i}", f"m{i + 1}") for i in range(9)], "deep"),
        ([bridge("sixteen-octets-x")], "cannot take this name"),
        ([bridge("eth8:5")], "cannot take this name"),
        ([bridge("br%d")], "cannot take this name"),
        ([bridge("a", "no good")], "no link can have"),
        ([bridge("theirs")], "did not create"),
        ([bridge("a", "vc")], "already belongs to theirs"),
        ([bridge("a", "va"), bridge("b", "va")], "only one"),
        ([bridge("a", type="iana-if-type:tunnel")], "has the type bridge"),
        ([{"name": "a", "kind": "veth", "create": True}], "cannot be created"),
        ([macvlan("a", "va"), macvlan("b", "a")], "is of the same kind"),
        ([{"name": "theirs", "kind": "bridge", "port": ["va"]}], "did not create this link"),
        ([bridge("a", "lo")], "cannot attach lo"),
        ([macvlan("a", "lo")], "cannot create a"),
    ]:
        message = host.ctl_error("edit", "-", input=document(*entries))
        assert "<stdin>:" in message and "invalid-value" in message and reason in message, entries
    assert "missing-element" in host.ctl_error("set", "a", "kind", "macvlan", "create", "true")
    assert snapshot() == before and host.running() == {}


def test_an_edit_that_fails_halfway_is_undone_in_the_kernel(host):
    edit(host, bridge("br0", "vb", "mv0", enabled=True), macvlan("mv0", "va", enabled=True))
    ip("link set dev mv0 mtu 1400", "address add 192.0.2.1/24 dev mv0")
    before, running = snapshot(), host.running()
    assert "cannot attach lo" in host.ctl_error("replace", "-", input=document(
        bridge("br0", "mv0", enabled=False), bridge("br1", "vd"), macvlan("mv0", "vc"),
        bridge("z-fails", "lo")))
    assert snapshot() == before and host.running() == running
    host.ctl("unset", "mv0")
    assert not links.exists("mv0"), "what was put back is ours again"


def test_a_restart_disturbs_no_link(host):
    edit(host, bridge("br0", "va", enabled=True), macvlan("mv0", "br0", enabled=True))
    ip("link set dev vc master br0", "address add 192.0.2.1/24 dev mv0")
    before = snapshot()
    host.restart_daemon()
    host.stop_daemon()
    assert snapshot() == before
    host.start_daemon()
    host.ctl("set", "br0", "port", "vd")
    assert links.neighbours("br0", "lower") == ["va", "vc", "vd"], "a port that others added stays"
    assert index("mv0") == before["mv0"][0]


def test_losing_running_json_does_not_delete_the_links(host):
    edit(host, bridge("br0"))
    host.stop_daemon()
    host.running_json.unlink()
    host.start_daemon()
    assert "is missing" in host.log() and links.exists("br0")
    host.running_json.write_text("{}")
    host.reload(expect=f"loaded {host.running_json}")
    assert not links.exists("br0")


def test_a_twin_that_someone_else_made_is_never_touched(host):
    edit(host, bridge("br0", "va", enabled=True))
    own = index("br0")
    host.kill_daemon()
    ip("link del dev br0", f"link add name br0 index {own} type bridge")
    host.start_daemon()
    assert "did not create" in host.unapplied()["br0"]
    assert not links.is_admin_up("br0") and links.master("va") is None
    edit(host, bridge("br1"))
    host.ctl("unset", "br0")
    assert index("br0") == own


def test_a_daemon_with_another_state_folder_leaves_our_links_alone(host):
    edit(host, bridge("br0"))
    with Lab() as other:
        other.start_daemon()
        edit(other, bridge("br1"))
        other.ctl("replace", "-", input="{}")
    assert links.exists("br0") and not links.exists("br1")


def test_a_crash_between_creating_and_marking_is_made_good(host):
    edit(host, bridge("br0"))
    host.kill_daemon()
    group = 0x40000000 | int((host.state / "owner").read_text(), 16) & 0x3fffffff
    ip("link del dev br0", f"link add name br0 index 70 group {group} type bridge",
       f"link add name unsaved group {group} type bridge")
    host.start_daemon()
    dump = links.dump()
    assert "unsaved" not in dump
    assert (dump["br0"]["ifindex"], dump["br0"]["group"]) == (70, "default")


def test_an_old_link_of_ours_makes_way_for_a_port(host):
    edit(host, macvlan("mv0", "va"), macvlan("mv1", "vc"))
    edit(host, bridge("br0", "va", "vc"), macvlan("mv1", "vd"), command="replace")
    assert links.neighbours("br0", "lower") == ["va", "vc"] and links.neighbours("mv1", "lower") == ["vd"]


def test_a_link_is_made_once_its_parent_is_free_or_changes_are_allowed(host):
    edit(host, macvlan("mv0", "va"), bridge("br0"))
    host.kill_daemon()
    ip("link del dev mv0", "link del dev br0")
    links.bridge("theirs", "va")
    host.conf.write_text("read-only")
    host.start_daemon()
    assert sorted(host.unapplied()) == ["br0", "mv0"]
    host.reload("")
    wait_equal(lambda: list(host.unapplied()), ["mv0"])
    ip("link set dev va nomaster")
    wait_equal(host.unapplied, {})


@pytest.mark.parametrize("commands", [
    ["link add link br0 name theirs type macvlan"],
    ["link add link br0 name theirs type macvlan", "link set dev theirs netns box"],
    ["link add link br0 name theirs netns box type macvlan"]], ids=["here", "moved", "born-elsewhere"])
def test_a_link_is_not_deleted_from_under_someone_elses(host, commands):
    edit(host, bridge("br0"))
    ip("netns add box", *commands)
    assert "would also delete theirs" in host.ctl_error("unset", "br0")
    run("ip", *([] if links.exists("theirs") else ["-n", "box"]), "link", "del", "dev", "theirs")
    host.ctl("unset", "br0")
    assert not links.exists("br0")


def test_the_step_before_the_network_makes_our_links_and_touches_no_other(lab):
    links.veth("va", "vb", bring_up=False)
    assert run(*lab.daemon_command("--create-links")).stderr == "" and not lab.state.exists()
    lab.start_daemon()
    edit(lab, bridge("br0", "va", enabled=True), {"name": "va", "enabled": True},
         {"name": "vb", "enabled": True})
    assert run(*lab.daemon_command("--create-links")).stderr == ""
    lab.stop_daemon()
    ip("link del dev br0", "link set dev va down", "link set dev vb down")
    lab.forget_this_boot()
    run(*lab.daemon_command("--create-links"))
    assert links.master("va") == "br0"
    assert [links.is_admin_up(name) for name in ("br0", "va", "vb")] == [True, True, False]
