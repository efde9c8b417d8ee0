"""EtherLike-MIB, in place of snmpd's own dot3StatsTable."""
import contextlib
import json
import socket

import pytest

from harness import agentx, ethernet, links, oids, snmp
from harness.ethernet import table
from harness.links import index, ip
from harness.process import wait_equal, wait_for

FULL, DEFERRED, CARRIER_SENSE = 3, 7, 11


@pytest.mark.both_modes
def test_no_row_or_column_of_snmpds_goes_missing(lab):
    own = links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    links.bridge("br0", "vb")
    ip("link add link va name mv0 up type macvlan", "link add name t0 type ifb")
    lab.start_snmpd()
    theirs = table(lab, oids.DOT3_STATS_ENTRY)
    assert len(theirs[own]) >= 8
    lab.start_daemon()
    lab.wait_connected()
    ours = table(lab, oids.DOT3_STATS_ENTRY)
    assert all(row.items() <= ours[number].items() for number, row in theirs.items())
    assert set(ours) == {index(name) for name in ("va", "vb", "vc", "vd", "mv0")}
    assert ours[own] == {1: own, **dict.fromkeys([*range(2, 12), 13, 16, 18], 0), 19: FULL}
    assert table(lab, oids.DOT3_HC_STATS_ENTRY) == dict.fromkeys(ours, dict.fromkeys(range(1, 7), 0))
    assert lab.snmp.walk(oids.DOT3_PAUSE_ENTRY) == []


@pytest.mark.both_modes
def test_a_dropped_packet_is_not_a_deferred_one(lab):
    own = links.veth("va", "vb")
    links.down("vb")
    lab.start("--counter-age", "0")
    links.up("vb")
    links.settle("va")
    ip("link set dev vb mtu 100")
    for _ in range(3):
        with contextlib.suppress(OSError):
            links.send_frames("va", 1, 1000)
    assert lab.snmp.cell("ifOutDiscards", own) == 3
    assert lab.snmp.get(oids.DOT3_STATS_ENTRY + (DEFERRED, own)) == 0


@pytest.mark.both_modes
def test_an_error_shows_on_both_faces_and_outlasts_a_restart(lab):
    """A vxlan that has no route to its peer counts a carrier error for each frame."""
    links.veth("va", "vb")
    ip("link add name vx0 up type vxlan id 5 dev va remote 192.0.2.1 dstport 4789",
       "route add unreachable 192.0.2.0/24")
    links.down("vb", "va")
    lab.start("--counter-age", "0")
    errors = oids.DOT3_STATS_ENTRY + (CARRIER_SENSE, index("vx0"))
    assert lab.snmp.get(errors) == 0
    links.send_frames("vx0", 4, 100)
    assert lab.snmp.get(errors) == int(links.sysfs("vx0", "statistics/tx_carrier_errors")) == 4
    assert ethernet.compare_faces(lab, "vx0") == 6
    assert "4 carrier-sense-errors" in lab.ctl("show", "vx0") and "no errors" in lab.ctl("show", "va")
    shown, = json.loads(lab.ctl("show", "--json", "vx0"))["interfaces"]
    assert shown["ethernet-state"]["carrier-sense-errors"] == 4
    lab.restart_daemon()
    assert lab.snmp.get(errors) == 4 and lab.snmp.cell("ifCounterDiscontinuityTime", index("vx0")) == 0


@pytest.mark.both_modes
def test_rows_follow_the_links_and_the_filter(lab):
    links.veth("va", "hidden")
    lab.start("--exclude", "hidden")

    def rows():
        return [varbind.oid[-1] for varbind in lab.snmp.walk(oids.DUPLEX_STATUS)]

    assert rows() == [index("va")]
    links.veth("vc", "vd")
    wait_equal(rows, sorted(map(index, ["va", "vc", "vd"])))
    ip("link del dev vc")
    wait_equal(rows, [index("va")])
    assert lab.snmp.try_set((oids.DUPLEX_STATUS + (index("va"),), 2)) == ("notWritable", 1)


@pytest.mark.parametrize("lab", ["dlmod"], indirect=True)
def test_a_read_waits_for_a_restart_and_never_reaches_snmpds_table(lab):
    own = links.veth("va", "vb")
    lab.start()
    lab.wait_for_last_known()
    lab.kill_daemon()
    wait_for(lambda: not any(b"ifyangd" in row.value for row in lab.snmp.walk(oids.MIB_2 + (1, 9, 1, 3))))
    assert lab.snmp.walk(oids.MIB_2 + (7,)), "the walk of the MIB before it ends"
    lab.snmp.send(snmp.GET, [(oids.DOT3_STATS_ENTRY + (18, own), None)])
    with pytest.raises(socket.timeout):
        lab.snmp.receive(0.2)
    lab.start_daemon()
    assert [(varbind.type, varbind.value) for varbind in lab.snmp.receive().varbinds] == [(snmp.COUNTER32, 0)]


@pytest.mark.both_modes
@pytest.mark.parametrize("priority", [100, 126])
def test_an_agent_that_has_replaced_snmpds_table_keeps_it(lab, priority):
    own = links.veth("va", "vb")
    lab.start_snmpd()
    with contextlib.closing(agentx.subagent(lab.agentx, oids.DOT3_STATS_ENTRY[:-1], priority)) as other:
        lab.start_daemon()
        lab.wait_connected()
        assert lab.snmp.get(oids.DOT3_HC_STATS_ENTRY + (1, own)) == 0
        lab.snmp.send(snmp.GET, [(oids.DUPLEX_STATUS + (own,), None)])
        assert other.expect(agentx.GET)
