"""SNMP SETs: their errors, their atomicity and what they store."""
import json

import pytest

from harness import links, oids
from harness.links import index, ip
from harness.oids import cell

pytestmark = pytest.mark.both_modes


def test_stored_values_follow_the_name_across_kill_and_a_new_index(lab):
    old = links.veth("va", "vb")
    lab.start()
    assert lab.snmp.try_set((cell("ifAlias", old), "to the core <&\"é>"),
                            (cell("ifLinkUpDownTrapEnable", old), 2)) == ("noError", 0)
    assert json.loads(lab.running_json.read_text()) == {"ietf-interfaces:interfaces": {"interface": [
        {"name": "va", "description": "to the core <&\"é>", "type": "iana-if-type:ethernetCsmacd",
         "link-up-down-trap-enable": "disabled"}]}}
    lab.kill_daemon()
    ip("link del dev va", f"link add name other index {old} type bridge")
    new = links.veth("va", "vb")
    lab.start_daemon()
    lab.wait_connected()
    assert lab.snmp.cell("ifAlias", new) == "to the core <&\"é>".encode()
    assert lab.snmp.cell("ifLinkUpDownTrapEnable", new) == 2
    assert lab.snmp.cell("ifAlias", old) == b""


def test_admin_status_changes_the_kernel_and_is_not_stored(lab):
    own = links.veth("va", "vb")
    lab.start()
    for value in (2, 1):
        lab.snmp.set("ifAdminStatus", own, value)
        assert links.is_admin_up("va") == (value == 1)
        assert lab.snmp.cell("ifAdminStatus", own) == value
    assert not lab.running_json.exists()


def test_each_bad_case_has_its_error_and_spoils_the_whole_request(lab):
    own = links.veth("va", "vb")
    lab.start()
    for oid, value, error in [
        (cell("ifAlias", own), "x" * 65, "wrongLength"),
        (cell("ifAlias", own), b"\xff", "wrongValue"),
        (cell("ifAlias", own), b"a\0b", "wrongValue"),
        (cell("ifAlias", own), b"\x1b[2J", "wrongValue"),
        (cell("ifAlias", own), "\ufffe", "wrongValue"),
        (cell("ifAlias", own), 1, "wrongType"),
        (cell("ifAlias", 999), "x", "noCreation"),
        (cell("ifAlias", own) + (0,), "x", "noCreation"),
        (cell("ifAdminStatus", own), 3, "wrongValue"),
        (cell("ifAdminStatus", own), -1, "wrongValue"),
        (cell("ifAdminStatus", own), "down", "wrongType"),
        (cell("ifLinkUpDownTrapEnable", own), 0, "wrongValue"),
        (cell("ifPromiscuousMode", own), 1, "notWritable"),
        (cell("ifDescr", own), "x", "notWritable"),
        (oids.IF_NUMBER, 1, "notWritable"),
        (oids.STACK_STATUS + (own, 0), 6, "notWritable"),
        (oids.RCV_ADDRESS_ENTRY + (2, own, 6, 2, 0, 0, 0, 0, 1), 4, "notWritable"),
    ]:
        good = [(cell("ifAlias", index("vb")), "good"), (cell("ifAdminStatus", index("vb")), 2)]
        assert lab.snmp.try_set(*good, (oid, value)) == (error, 3), (oid, value)
    assert links.is_admin_up("vb")
    assert lab.running() == {}


def test_a_kernel_refusal_undoes_the_rest_of_the_request(lab):
    own = links.veth("va", "vb")
    # Two tunnels cannot both listen on one port in these two ways.
    ip("link add name vx0 up type vxlan id 1 dstport 4789",
       "link add name vx1 type vxlan id 2 dstport 4789 gbp")
    lab.start()
    assert lab.snmp.try_set((cell("ifAlias", own), "new"), (cell("ifAdminStatus", own), 2),
                            (cell("ifAdminStatus", index("vx1")), 1))[0] == "commitFailed"
    assert links.is_admin_up("va")
    assert lab.snmp.cell("ifAlias", own) == b""
    assert lab.stored() == {}
    assert "cannot bring up vx1" in lab.log()


def test_writing_back_the_alias_keeps_a_longer_description(lab):
    lab.start()
    description = "d" * 63 + "é and much more"
    lab.ctl("set", "lo", "description", description)
    lab.snmp.set("ifAlias", 1, lab.snmp.cell("ifAlias", 1))
    assert lab.running()["lo"]["description"] == description
    lab.snmp.set("ifAlias", 1, "")
    assert lab.snmp.cell("ifAlias", 1) == b""


def test_an_entry_meant_for_another_type_is_not_overwritten(lab):
    lab.start()
    lab.ctl("set", "x0", "type", "l2vlan", "description", "planned")
    own = links.bridge("x0")
    assert lab.snmp.cell("ifAlias", own) == b""
    assert lab.snmp.try_set((cell("ifAlias", own), "new")) == ("inconsistentValue", 1)
    assert lab.running()["x0"]["description"] == "planned"


def test_a_read_right_after_a_write_sees_it(lab):
    lab.start("--counter-age", "60")
    for round in range(50):
        lab.snmp.set("ifAlias", 1, f"snmp {round}")
        assert lab.snmp.cell("ifAlias", 1) == f"snmp {round}".encode()
    for round in range(10):
        lab.ctl("set", "lo", "description", f"cli {round}")
        assert lab.snmp.cell("ifAlias", 1) == f"cli {round}".encode()


def test_ifadminstatus_is_not_writable_without_its_setting(lab):
    own = links.veth("va", "vb")
    lab.options = ()
    lab.start()
    down = [(cell("ifAlias", own), "with it"), (cell("ifAdminStatus", own), 2)]
    assert lab.snmp.try_set(*down) == ("notWritable", 2) and "admin-status-writable" in lab.log()
    assert links.is_admin_up("va") and lab.running() == {}
    lab.snmp.set("ifAlias", own, "alone")
    lab.reload("admin-status-writable yes")
    assert lab.snmp.try_set(*down) == ("noError", 0) and not links.is_admin_up("va")
