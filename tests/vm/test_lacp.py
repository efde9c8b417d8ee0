"""Bond members, against `ip -d -j link` and with SNMP::Info as the client."""
import json
import pathlib

import pytest

from harness import doctor, links, oids, snmp, yang
from harness.lab import COMMUNITY, TARGET
from harness.links import index, ip
from harness.process import BUILD, run, wait_equal, wait_for

pytestmark = pytest.mark.vm

FLAGS = "activity short-timeout aggregation synchronization collecting distributing defaulted expired".split()
BOND, MEMBER = "ifyang-interfaces:bond-state", "ifyang-interfaces:member-state"
NOBODY = "00:00:00:00:00:00"


def slave(name):
    return links.dump()[name]["linkinfo"]["info_slave_data"]


def make_bonds():
    """left and right are joined by two veths, and left has a third that leads nowhere."""
    ip("link add left type bond mode 802.3ad miimon 100 lacp_rate fast ad_actor_sys_prio 77",
       "link add right type bond mode 802.3ad miimon 100 lacp_rate fast ad_user_port_key 3 "
       "ad_actor_system 02:00:5e:00:53:99",
       "link add l0 type veth peer name r0", "link add l1 index 3000 type veth peer name r1",
       "link add lone type veth peer name nowhere",
       *(f"link set dev {name} master left" for name in ("l0", "l1", "lone")),
       *(f"link set dev {name} master right" for name in ("r0", "r1")))
    links.up("left", "right", "nowhere")
    wait_for(lambda: all(slave(name)["ad_partner_oper_port_state"] == 0x3f for name in "l0 l1 r0 r1".split()))
    wait_for(lambda: slave("lone")["ad_actor_oper_port_state"] == 0x47)


def ports(lab, bond):
    octets = lab.snmp.get(oids.AGG_PORT_LIST + (index(bond),))
    return {bit + 1 for bit in range(8 * len(octets)) if octets[bit // 8] & 0x80 >> bit % 8}


def port_cell(lab, column, name):
    return lab.snmp.get(oids.AGG_PORT_ENTRY + (column, index(name)))


def assert_faces_agree(lab, entries):
    cells = {varbind.oid: varbind.value for varbind in lab.snmp.walk(oids.LAG_MIB)}
    rows = [line.split() for line in run(BUILD / "tests/tools/print-mapping").stdout.splitlines()
            if "dot3ad" in line]
    assert len(rows) == 18
    for leaf, name, column in rows:
        table = oids.AGG_PORT_ENTRY if "AggPort" in name else oids.AGG_ENTRY
        for entry in entries.values():
            value, cell = entry, cells.get(table + (int(column), entry["if-index"]))
            for step in f"ifyang-interfaces:{leaf}".split("/"):
                value = value and value.get(step)
            if leaf.endswith("/state") and cell:
                cell = " ".join(flag for bit, flag in enumerate(FLAGS) if cell[0] & 0x80 >> bit)
            assert value == (cell.hex(":") if isinstance(cell, bytes) else
                             bool(cell) if isinstance(value, bool) else cell), (entry["name"], leaf)


def ask_snmp_info(lab):
    """It wants MIB text, which Debian has none of, so it gets the few names that it looks for."""
    (lab.dir / "mibs").mkdir()
    script = pathlib.Path(__file__).with_name("aggregates.pl")
    return json.loads(lab.tool("perl", script, TARGET, COMMUNITY, lab.dir / "mibs").stdout)


@pytest.mark.both_modes
def test_a_member_without_a_partner_shows_and_so_does_one_that_loses_it(lab):
    make_bonds()
    lab.start()
    entries, dump = lab.interfaces(), links.dump()
    assert lab.snmp.cell("ifOperStatus", index("lone")) == 1, "IF-MIB cannot tell"
    assert ports(lab, "left") == {index("l0"), 3000} and ports(lab, "right") == {index("r0"), index("r1")}
    assert [port_cell(lab, column, name) for name in ("l1", "lone") for column in (12, 13, 21, 24)] == [
        index("left"), index("left"), b"\xfc", 1, 0, 0, b"\xe2", 1]
    for name in ("left", "right"):
        info, lacp = dump[name]["linkinfo"]["info_data"], entries[name][BOND]["lacp"]
        active = info["ad_info"]
        assert lacp["partner"] == {"system-id": active["partner_mac"], "key": active["partner_key"]}
        assert lacp["actor"] == {
            "system-id": info["ad_actor_system"].replace(NOBODY, dump[name]["address"]),
            "system-priority": info["ad_actor_sys_prio"], "key": active["actor_key"]}
    for name in ("l0", "l1", "lone", "r0"):
        info, state = dump[name]["linkinfo"]["info_slave_data"], entries[name][MEMBER]
        assert (state["role"].upper(), state["monitor"].upper(), state["link-failures"]) == (
            info["state"], info["mii_status"], info["link_failure_count"])
        for party in ("actor", "partner"):
            assert state["lacp"][party]["state"].split() == [
                flag for bit, flag in enumerate(FLAGS) if info[f"ad_{party}_oper_port_state"] >> bit & 1]
    assert entries["l1"][MEMBER]["lacp"]["partner"] == entries["r1"][MEMBER]["lacp"]["actor"]
    assert entries["l1"][MEMBER]["lacp"]["partner"]["system-id"] == "02:00:5e:00:53:99"
    assert entries["lone"][MEMBER]["lacp"]["partner"]["system-id"] == NOBODY
    assert_faces_agree(lab, entries)
    assert bool(lab.status()["accelerator-pages"]) == lab.accelerated
    assert lab.snmp.read(snmp.GET, [oids.AGG_ENTRY + (5, index("left"))])[0].type == snmp.NO_SUCH_OBJECT
    assert "lone: backup, not in the aggregate, monitor up" in lab.ctl("show", "left")
    assert "LACP partner   none" in lab.ctl("show", "lone")
    if lab.accelerated:
        yang.lint(lab.write("out.json", lab.ctl("get")), "data")
        assert ask_snmp_info(lab) == {str(index(port)): str(index(bond)) for port, bond in [
            ("l0", "left"), ("l1", "left"), ("r0", "right"), ("r1", "right")]}

    before = lab.snmp.get(oids.LAG_LAST_CHANGE)
    ip("link set dev r1 nomaster", "link set dev r1 up")
    wait_equal(lambda: (ports(lab, "left"), port_cell(lab, 9, "l1")), ({index("l0")}, bytes(6)))
    assert lab.snmp.cell("ifOperStatus", 3000) == 1 and port_cell(lab, 13, "r1") is None
    assert before < lab.snmp.get(oids.LAG_LAST_CHANGE) <= lab.snmp.get(oids.SYS_UP_TIME)


def test_without_privilege_the_verdict_stays_and_the_identities_go(lab):
    make_bonds()
    lab.start_snmpd()
    lab.start_daemon(wrapper=["setpriv", "--bounding-set=-net_admin"])
    lab.wait_connected()
    assert ports(lab, "left") == {index("l0"), 3000}
    assert {varbind.oid[-2] for varbind in lab.snmp.walk(oids.AGG_PORT_ENTRY)} == {12, 13, 21, 23, 24}
    assert_faces_agree(lab, lab.interfaces())


def test_active_backup_has_its_members_in_yang_and_no_lag_rows(lab, machine):
    ip("link add b0 type bond mode active-backup miimon 100", "link set dev eth1 master b0",
       "link set dev eth2 master b0", "link set dev b0 up")
    lab.start()

    def states():
        entries = lab.interfaces()
        return [entries["b0"].get(BOND), *(entries[name][MEMBER] for name in ("eth1", "eth2"))]

    links.settle("eth1", "eth2")
    wait_for(lambda: slave("eth1")["mii_status"] == slave("eth2")["mii_status"] == "UP")
    ip("link set dev b0 type bond active_slave eth1")
    failures = {name: slave(name)["link_failure_count"] for name in ("eth1", "eth2")}
    machine.cable("eth1", False)
    wait_equal(states, [{"active-member": "eth2"},
                        {"role": "backup", "monitor": "down", "link-failures": failures["eth1"] + 1},
                        {"role": "active", "monitor": "up", "link-failures": failures["eth2"]}])
    assert "Active member  eth2" in lab.ctl("show", "b0")
    assert [varbind.oid for varbind in lab.snmp.walk(oids.LAG_MIB)] == [oids.LAG_LAST_CHANGE]


def test_doctors_cure_gives_two_bonds_keys_of_their_own(lab):
    ip(*(f"link add {name} type bond mode 802.3ad miimon 100 lacp_rate fast" for name in ("left", "right")),
       *(f"link add l{i} type veth peer name r{i}" for i in (0, 1)),
       *(f"link set dev {name[0]}{i} master {name}" for name in ("left", "right") for i in (0, 1)))
    links.up("left", "right")
    lab.start("--counter-age", "0")

    def keys(column, entry, *names):
        return [lab.snmp.get(entry + (column, index(name))) for name in names]

    wait_equal(lambda: keys(7, oids.AGG_ENTRY, "left", "right"), [15, 15])
    finding, = doctor.examine(lab)["lacp-key"]
    assert finding["level"] == "advice" and all(command.startswith("# ") for command in finding["cure"])
    doctor.apply_cures(lab, [finding], optional=True)
    wait_equal(lambda: keys(7, oids.AGG_ENTRY, "left", "right"), [15, 79])
    wait_equal(lambda: keys(5, oids.AGG_PORT_ENTRY, "l0", "l1", "r0", "r1"), [15, 15, 79, 79])
    wait_equal(lambda: ports(lab, "right"), {index("r0"), index("r1")})
    assert "lacp-key" not in doctor.examine(lab)
