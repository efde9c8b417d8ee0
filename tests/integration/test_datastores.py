"""The NMDA datastores, and their agreement with IF-MIB."""
import datetime
import json
import socket
import time

import pytest

from harness import links, oids, yang
from harness.lab import document
from harness.links import index, ip
from harness.process import BUILD, run, wait_equal, wait_for

ETHERNET = "iana-if-type:ethernetCsmacd"
ORIGIN = "ietf-origin:origin"


@pytest.fixture
def host(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    links.bridge("br0", "va")
    ip("link add link br0 name mv0 up type macvlan", "link set dev vb alias from-the-kernel")
    run("ip", "link", "add", "name", b"q'\"\xff<", "master", "br0", "type", "veth")
    lab.start("--counter-age", "0")
    lab.ctl("set", "va", "description", "tab\tcr\r<&]]>\u009b é", "enabled", "true", "bandwidth", "2.5G")
    return lab


def snmp_form(leaf, name, value, boot):
    """What RFC 8343 and docs/mapping.md say that the object holds when the leaf has this value."""
    numbers = {"up": 1, "down": 2, "lower-layer-down": 7, "enabled": 1, "disabled": 2,
               "ethernetCsmacd": 6, "softwareLoopback": 24, "bridge": 209, "propVirtual": 53}
    if name in ("ifName", "ifAlias"):
        return (value or "").encode()
    if name == "ifPhysAddress":
        return bytes.fromhex((value or "").replace(":", ""))
    if leaf.endswith(("change", "time")):
        ticks = (datetime.datetime.fromisoformat(value).timestamp() - boot) * 100 if value else 0
        return pytest.approx(max(ticks, 0), abs=150 if value else 0)
    if isinstance(value, str) and not value.isdigit():
        return numbers[value.split(":")[-1]]
    return {"ifSpeed": min(int(value or 0), 2**32 - 1),
            "ifHighSpeed": int(value or 0) // 10**6}.get(name, int(value or 0))


def test_both_faces_agree_on_every_row_of_the_mapping(host):
    rows = [line.split()[:2] for line in run(BUILD / "tests/tools/print-mapping").stdout.splitlines()
            if " if" in line]
    leaves = {leaf.replace("higher", "lower") for leaf, _ in rows}
    assert len(leaves) == 24
    links.send_frames("vb", 5, 120, b"\xff" * 6)
    links.down("vb")
    wait_equal(lambda: host.snmp.cell("ifOperStatus", index("mv0")), 7)
    boot = time.time() - host.snmp.get(oids.SYS_UP_TIME) / 100
    entries, stack = host.interfaces(), host.snmp.stack()
    names = {entry["if-index"]: name for name, entry in entries.items()}
    assert sorted(names) == sorted(own for own, _ in socket.if_nameindex())

    for own, entry in ((entry["if-index"], entry) for entry in entries.values()):
        cells = host.snmp.row(own)
        for leaf, name in rows:
            value = entry["statistics"].get(leaf[11:]) if "/" in leaf else entry.get(leaf)
            if name == "ifStackTable":
                pairs = stack if leaf == "lower-layer-if" else [pair[::-1] for pair in stack]
                assert sorted(value or []) == sorted(names[b] for a, b in pairs if a == own and b)
            elif not (own == 1 and name.startswith("ifHC")):  # our own requests move those
                assert cells[name] == snmp_form(leaf, name, value, boot), (entry["name"], leaf)


@pytest.mark.parametrize("options, kind", [
    ([], "data"), (["--with-origin"], "data"), (["--datastore", "running"], "config"),
    (["--datastore", "intended"], "config"), (["/ietf-interfaces:interfaces-state"], "data"),
    (["/interfaces/interface/oper-status"], "get")])
def test_output_validates_and_xml_says_the_same_as_json(host, options, kind):
    links.down("lo", "br0", "va")  # so that no counter moves
    host.ctl("set", "absent", "type", "l2vlan")
    wait_equal(lambda: yang.lint(host.write("out.xml", host.ctl("get", "--format", "xml", *options)), kind),
               lambda: yang.lint(host.write("out.json", host.ctl("get", *options)), kind))
    assert '"va"' in (host.dir / "out.json").read_text()
    assert "\u009b" not in (host.dir / "out.json").read_text() + (host.dir / "out.xml").read_text()


def test_origins_tell_configuration_from_what_the_system_chose(host):
    host.ctl("set", "vb", "bandwidth", "1000")
    entries = host.interfaces("--with-origin")
    assert entries["va"]["@"] == entries["vb"]["@"] == {ORIGIN: "ietf-origin:intended"}
    assert entries["vc"]["@"] == entries["vb"]["@description"] == {ORIGIN: "ietf-origin:system"}
    assert entries["va"]["@link-up-down-trap-enable"] == {ORIGIN: "ietf-origin:default"}
    assert not {"@description", "@enabled", "@oper-status"} & set(entries["va"])
    assert ORIGIN not in host.ctl("get")


def test_what_linux_does_not_know_is_absent(host):
    entries = host.interfaces()
    assert set(entries["lo"]) == {
        "name", "type", "link-up-down-trap-enable", "admin-status", "oper-status", "if-index",
        "statistics", "ifyang-interfaces:kind", "ifyang-interfaces:mtu",
        "ifyang-interfaces:carrier-transitions", "ifyang-interfaces:traps-damped",
        "ietf-ip:ipv4", "ietf-ip:ipv6"}
    counters = {"discontinuity-time", "in-octets", "in-unicast-pkts", "in-discards", "in-errors",
                "out-octets", "out-unicast-pkts", "out-discards", "out-errors"}
    assert set(entries["lo"]["statistics"]) == counters
    assert set(entries["vb"]["statistics"]) == counters | {"in-multicast-pkts"}
    assert (entries["va"]["speed"], entries["vb"]["speed"]) == ("2500000000", "10000000000")
    assert entries["vb"]["ifyang-interfaces:duplex"] == "full"
    assert entries["vb"]["ifyang-interfaces:mtu"] == 1500


def test_the_deprecated_tree_and_the_library_come_only_on_request(host):
    assert list(json.loads(host.ctl("get"))) == ["ietf-interfaces:interfaces"]
    text = host.ctl("get", "/ietf-yang-library:yang-library | /ietf-yang-library:modules-state")
    yang.lint(host.write("library.json", text), "data", "-y")
    library = json.loads(text)["ietf-yang-library:yang-library"]
    modules = {module["name"]: module for module in library["module-set"][0]["module"]}
    assert modules["ietf-interfaces"]["revision"] == "2018-02-20"
    assert sorted(modules["ietf-interfaces"]["feature"]) == ["arbitrary-names", "if-mib", "pre-provisioning"]
    assert modules["ietf-interfaces"]["deviation"] == ["ifyang-deviations"]
    assert {"ifyang-interfaces", "ifyang-interface-properties", "iana-if-type"} <= set(modules)
    assert len(library["datastore"]) == 4 and "file:" not in text


def test_xpath_selects_by_name_value_and_property(host):
    def select(predicate):
        return sorted(host.interfaces(f"/ietf-interfaces:interfaces/interface[{predicate}]"))

    def having(name):
        return select(f"derived-from(ifyang-interfaces:kind, 'ifyang-interface-properties:{name}')")

    assert select("name='va'") == ["va"] and select("name='none'") == []
    assert select("name='va' or name='lo'") == ["lo", "va"]
    assert select("lower-layer-if='va'") == ["br0"]
    assert sorted(host.interfaces("/interfaces/interface[name='va']/../interface[name='lo']")) == ["lo"]
    assert having("sub-interface") == ["mv0"] and having("physical") == []
    assert set(host.interfaces()) - set(having("ethernet-like")) == {"lo"}
    assert host.interfaces()["mv0"]["ifyang-interfaces:parent"] == "br0"
    assert "invalid-value" in host.ctl_error("get", "/interfaces/interface[")


def test_a_missing_type_is_filled_in_and_a_wrong_one_refused(host):
    host.ctl("edit", "-", input=document({"name": "br0"}))
    assert host.running()["br0"] == {"name": "br0", "type": "iana-if-type:bridge"}
    for name, wrong in [("br0", "tunnel"), ("vc", "bridge"), ("absent", "atm")]:
        assert (f"invalid-value: /ietf-interfaces:interfaces/interface[name='{name}']/type"
                in host.ctl_error("set", name, "type", wrong))
    assert "missing-element" in host.ctl_error("set", "absent", "description", "x")
    assert "kind is veth" in host.ctl_error("set", "vc", "kind", "tap")
    assert sorted(host.running()) == ["br0", "va"]


def test_an_entry_waits_for_a_link_of_its_name_and_type(lab):
    lab.start()
    lab.ctl("edit", "-", input=document(
        *({"name": name, "type": ETHERNET, "description": "planned", "enabled": True} for name in "xy")))
    assert sorted(lab.interfaces()) == ["lo"] and "waiting" in lab.unapplied()["x"]
    ip("link add name y type bridge", "link add name tmp type veth", "link set dev tmp name x")
    wait_for(lambda: links.is_admin_up("x"))
    assert lab.snmp.cell("ifAlias", index("x")) == b"planned"
    assert not links.is_admin_up("y") and "description" not in lab.interfaces()["y"]
    assert "y (ethernetCsmacd): the link's type is bridge" in lab.ctl("show")
    lab.ctl("set", "lo", "description", "an unapplied entry blocks nothing else")
    lab.ctl("set", "y", "type", "bridge")
    assert links.is_admin_up("y") and lab.unapplied() == {}


def test_only_an_explicit_enabled_is_applied_and_nobody_is_fought(lab):
    links.veth("va", "vb", bring_up=False)
    lab.start()
    lab.ctl("set", "va", "description", "a spare port")
    assert not links.is_admin_up("va") and "enabled" not in lab.interfaces()["va"]
    lab.ctl("set", "va", "enabled", "true")
    assert links.is_admin_up("va")
    links.down("va")
    lab.ctl("set", "va", "description", "shut by hand")
    assert not links.is_admin_up("va")
    lab.restart_daemon()
    assert not links.is_admin_up("va")
    lab.reboot_daemon()
    lab.wait_connected()
    assert links.is_admin_up("va")
    lab.snmp.set("ifAdminStatus", index("va"), 2)
    assert lab.running()["va"]["enabled"] is True
    lab.ctl("unset", "va", "enabled")
    lab.reboot_daemon()
    assert not links.is_admin_up("va")


def test_configuration_stays_with_the_name_when_a_link_is_renamed(lab):
    own = links.veth("va", "vb", bring_up=False)
    lab.start()
    lab.ctl("set", "va", "description", "mine")
    ip("link set dev va name vz")
    assert lab.snmp.cell("ifAlias", own) == b""
    ip("link set dev vb name va")
    assert lab.snmp.cell("ifAlias", index("va")) == b"mine"
