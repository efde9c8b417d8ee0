"""An edit applies what it names, and whatever the kernel lacks of the configuration shows."""
import json
import pathlib

import pytest

from harness import inet, links, yang
from harness.inet import addresses, neighbours
from harness.lab import document
from harness.links import ip
from harness.process import FIXTURES, run, wait_for

MAC = "02:00:5e:00:53:09"
SETTINGS = {"address": "192.0.2.1/24", "neighbor": f"192.0.2.9={MAC}", "mtu": "1400", "forwarding": "true"}


@pytest.fixture
def host(lab):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    lab.start_daemon()
    return lab


@pytest.fixture
def drifted(host):
    host.ctl("set", "va", *sum(SETTINGS.items(), ()))
    host.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "vb", "enabled", "true")
    assert drift(host) == {} and host.status()["drifted"] == 0
    ip("address flush dev va", "link set dev va mtu 1300", "link set dev vb nomaster",
       "link set dev br0 down")
    pathlib.Path("/proc/sys/net/ipv4/conf/va/forwarding").write_text("0")
    return host


def drift(lab):
    return {item.get("leaf", item["node"]): (item["name"], item["configured"], item.get("actual"))
            for item in json.loads(lab.ctl("show", "--json"))["drift"]}


def test_drift_shows_on_every_face(drifted):
    assert drift(drifted) == {
        "address": ("va", "192.0.2.1/24", None), "neighbor": ("va", f"192.0.2.9={MAC}", None),
        "mtu": ("va", "1400", "1300"), "forwarding": ("va", "true", "false"),
        "enabled": ("br0", "true", "false"), "port": ("br0", "vb", None)}
    assert "va: mtu is 1300, and is configured as 1400" in drifted.ctl("show", "va")
    assert drifted.status()["drifted"] == 6 and "lacks 6 of the configured" in drifted.ctl("status")
    assert {"node": "ietf-ip:ipv4/address[ip='192.0.2.1']", "configured": "192.0.2.1/24"} in (
        drifted.interfaces()["va"]["ifyang-interfaces:drift"])
    yang.lint(drifted.write("all.json", drifted.ctl("get")), "data")
    findings = json.loads(run(*drifted.ctl_command("doctor", "--json"), check=False).stdout)["findings"]
    cures = [finding["cure"][0] for finding in findings if finding["check"] == "drift"]
    assert len(cures) == 6 and any(cure.endswith("set va address 192.0.2.1/24") for cure in cures)


def test_an_edit_mends_what_it_names_and_warns_of_the_rest(drifted):
    stored = drifted.running_json.stat().st_ino
    said = run(*drifted.ctl_command("set", "va", "mtu", "1400")).stderr
    assert "the configured address 192.0.2.1/24 is missing" in said and "mtu" not in said
    for name, leaf, value in [("br0", "port", "vb"), ("br0", "enabled", "true"),
                              *(("va", *item) for item in SETTINGS.items() if item[0] != "mtu")]:
        before = set(drift(drifted))
        drifted.ctl("set", name, leaf, value)
        assert set(drift(drifted)) == before - {leaf} != before
    assert drifted.running_json.stat().st_ino == stored


def test_sending_the_whole_file_again_mends_all_and_a_description_nothing(drifted):
    drifted.ctl("set", "va", "description", "only this")
    assert len(drift(drifted)) == 6
    drifted.ctl("replace", "-", input=drifted.ctl("get", "--datastore", "running"))
    assert drift(drifted) == {} and neighbours("va") == {"192.0.2.9": MAC}


def test_a_boot_logs_what_it_applies(drifted):
    start = len(drifted.log())
    drifted.reboot_daemon()
    assert [line.split(" to ", 1)[1] for line in drifted.log()[start:].splitlines() if "applied" in line] == [
        "vb: attached it to its master", "br0: brought it up",
        "va: set the MTU to 1400, turned IPv4 forwarding on, added the address 192.0.2.1/24, "
        "set the neighbour 192.0.2.9"]


def test_an_ipv6_mtu_that_only_a_sysctl_can_set_shows(host):
    pathlib.Path("/proc/sys/net/ipv6/conf/va/mtu").write_text("1300")
    done = run(*host.ctl_command("edit", "-"), input=document({"name": "va", "ietf-ip:ipv6": {"mtu": 1500}}))
    assert "only a sysctl" in done.stderr and drift(host) == {"ietf-ip:ipv6/mtu": ("va", "1500", "1300")}


def test_the_same_address_with_another_prefix_stays(host):
    ip("address add 192.0.2.10/24 dev va", "address add 2001:db8::10/64 dev va")
    host.ctl("set", "va", "address", "192.0.2.10/32")
    assert "prefix length 64" in host.ctl_error("set", "va", "address", "2001:db8::10/128")
    assert addresses("va") == ["192.0.2.10/24", "192.0.2.10/32", "2001:db8::10/64"]
    host.ctl("unset", "va")
    assert addresses("va") == ["192.0.2.10/24", "2001:db8::10/64"]


def test_the_loopback_keeps_its_own_addresses(host):
    host.ctl("set", "lo", "address", "127.0.0.1/8", "address", "::1/128", "address", "192.0.2.1/32")
    assert "prefix length 128" in host.ctl_error("set", "lo", "address", "::1/64")
    host.ctl("unset", "lo")
    assert addresses("lo") == ["127.0.0.1/8", "::1/128"]


def test_netconf_state_says_why_an_entry_does_not_apply(connect, lab):
    ip("link property add dev eth0 altname uplink")
    lab.ctl("edit", "-", input=document(
        {"name": "GigabitEthernet2", "type": "ethernetCsmacd"}, {"name": "lo1", "type": "softwareLoopback"},
        {"name": "uplink", "type": "ethernetCsmacd"}, {"name": "eth1", "description": "applies"}))
    session = connect()
    for filter in (None, ("subtree", "<interfaces><unapplied/></interfaces>")):
        found = session.get(filter).data_ele.findall(".//{*}unapplied")
        assert {item.findtext("{*}name"): item.findtext("{*}reason")[:30] for item in found} == {
            "GigabitEthernet2": "no Linux link can have this na", "lo1": "Linux has one loopback link; f",
            "uplink": "this is an alternative name of"}
    yang.lint(lab.write("all.json", lab.ctl("get")), "data")


def upgrade_from_a_release_without_the_file_applied(lab):
    lab.stop_daemon()
    (lab.state / "applied").unlink()
    lab.start_daemon()


def stop_and_start(lab):
    lab.stop_daemon()
    run(*lab.daemon_command("--create-links"))
    lab.start_daemon()


def try_a_rebuild(lab, end):
    lab.ctl("set", "--confirm", "3600", "mv0", "parent", "vd")
    end(lab)


def flap_the_carrier(lab):
    for change in (links.down, links.up):
        change("vb")
        wait_for(lambda: (lab.interfaces()["va"]["oper-status"] == "up") == (change is links.up))


def edit_the_file_while_it_is_stopped(lab):
    lab.stop_daemon()
    lab.running_json.write_text(lab.running_json.read_text().replace('"vb"', '"vb", "vc"'))
    lab.start_daemon()
    assert links.master("vc") == "br0"


def restart_with_a_port_that_cannot_join(lab):
    lab.ctl("set", "br0", "port", "vc")
    with lab.frozen(lab.daemon):
        ip("link del vc", "link add name theirs type bridge", "link add name vc master theirs type veth")
    wait_for(lambda: "already belongs to theirs" in lab.log())
    ip("link set dev vc nomaster")
    lab.restart_daemon()
    assert links.master("vc") == "br0"


def try_a_link_down(lab, end):
    lab.ctl("set", "--confirm", "3600", "va", "enabled", "false")
    end(lab)


def lose_a_link_on_top(lab):
    ip("link del mv0")
    wait_for(lambda: links.exists("mv0"))


@pytest.mark.parametrize("event", [
    lambda lab: lab.restart_daemon(), stop_and_start, upgrade_from_a_release_without_the_file_applied,
    lambda lab: lab.reload(), flap_the_carrier, lose_a_link_on_top, edit_the_file_while_it_is_stopped,
    restart_with_a_port_that_cannot_join,
    lambda lab: try_a_link_down(lab, lambda lab: lab.ctl("cancel")),
    lambda lab: try_a_link_down(lab, lambda lab: lab.restart_daemon()),
    lambda lab: lab.ctl("set", "br1", "kind", "bridge", "create", "true"),
    lambda lab: lab.ctl("set", "br0", "port", "vc"),
    lambda lab: lab.ctl("set", "br0", "create", "true"),
    lambda lab: lab.ctl("set", "mv1", "kind", "macvlan", "create", "true", "parent", "br0"),
    lambda lab: lab.ctl("unset", "mv0"),
    lambda lab: try_a_rebuild(lab, lambda lab: lab.ctl("cancel")),
    lambda lab: try_a_rebuild(lab, lambda lab: lab.restart_daemon()),
    lambda lab: (lab.ctl("unset", "--confirm", "3600", "br0"), lab.ctl("cancel")),
])
def test_drift_stays_where_nobody_asks_to_mend_it(drifted, event):
    links.veth("vc", "vd")
    drifted.ctl("set", "mv0", "kind", "macvlan", "create", "true", "parent", "br0")
    before = drift(drifted)
    event(drifted)
    assert drift(drifted) == before and len(before) == 6


def test_a_start_applies_what_has_come_or_changed_meanwhile_and_what_had_failed(drifted):
    def entry(name, address):
        return {"name": name, "type": "ethernetCsmacd",
                "ietf-ip:ipv4": {"address": [{"ip": address, "prefix-length": 24}]}}

    links.veth("ve", "vf")
    drifted.ctl("edit", "-", input=document(entry("vc", "10.1.0.1"), entry("ve", "10.2.0.1")))
    drifted.ctl("set", "br1", "kind", "bridge", "create", "true", "enabled", "true")
    before = drift(drifted)
    drifted.stop_daemon()
    links.veth("vc", "vd")
    ip("link del br1")
    drifted.running_json.write_text(drifted.running_json.read_text().replace("10.2.0.1", "10.2.0.2"))
    drifted.start_daemon("--read-only")
    assert addresses("vc") == [] and not links.exists("br1")
    drifted.restart_daemon()
    assert addresses("vc") == ["10.1.0.1/24"] and "10.2.0.2/24" in addresses("ve")
    assert links.is_admin_up("br1") and drift(drifted) == before


def test_a_link_that_came_during_a_trial_has_the_old_entry_after_a_crash(host):
    host.ctl("set", "vc", "type", "ethernetCsmacd", "mtu", "1400")
    host.ctl("set", "--confirm", "3600", "vc", "mtu", "1300")
    links.veth("vc", "vd")
    wait_for(lambda: links.sysfs("vc", "mtu") == "1300")
    host.restart_daemon()
    assert links.sysfs("vc", "mtu") == "1400"


def test_neighbours_that_went_with_a_bridges_address_are_back(host):
    ip("link set dev vb address 02:00:00:00:00:02", "link set dev va address 02:00:00:00:00:01")
    host.ctl("set", "br0", "kind", "bridge", "create", "true", "port", "vb", "enabled", "true",
             "neighbor", SETTINGS["neighbor"])
    links.veth("vc", "vd")
    ip("link set dev vc address 02:00:00:00:00:00 master br0")
    wait_for(lambda: "br0: set the neighbour" in host.log())
    assert neighbours("br0") == {"192.0.2.9": MAC}


def test_the_file_applied_of_format_1_is_followed(lab):
    """In it, all of va was applied, and vb still waited for its MTU."""
    ip("link add name va index 10 address 02:00:00:00:00:0a type veth "
       "peer name vb index 11 address 02:00:00:00:00:0b")
    lab.start_daemon()
    lab.stop_daemon()
    this_boot = (lab.state / "applied").read_text().split(" ", 3)[3]
    heading, lines = (FIXTURES / "applied-v1/applied").read_text().split("\n", 1)
    (lab.state / "applied").write_text(" ".join(heading.split()[:3]) + f" {this_boot}{lines}")
    lab.running_json.write_bytes((FIXTURES / "applied-v1/running.json").read_bytes())
    lab.start_daemon()
    assert {leaf: name for leaf, (name, *_) in drift(lab).items()} == {"address": "va", "enabled": "va"}
    assert links.sysfs("vb", "mtu") == "1400"


def test_a_link_that_is_made_again_during_a_trial_loses_the_trials_values(host):
    host.ctl("set", "br0", "kind", "bridge", "create", "true")
    host.ctl("set", "a0", "kind", "macvlan", "create", "true", "parent", "br0")
    host.ctl("set", "--confirm", "3600", "br0", "address", "192.0.2.1/24")
    ip("link del br0")
    wait_for(lambda: links.exists("a0") and addresses("br0"))
    host.ctl("cancel")
    assert addresses("br0") == [] and links.exists("a0")
