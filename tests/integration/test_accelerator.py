"""What is particular to ifyang.so. The other SNMP tests run with it too."""
import random
import struct

import pytest

from harness import agentx, links, oids, snmp, wire
from harness.lab import COMMUNITY, SNMP_PORT
from harness.process import BUILD, wait_for

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)


def test_a_walk_takes_pages_and_no_agentx_request(lab):
    links.many_veths(200)
    lab.start("--counter-age", "60", snmpd_options=["-Dagentx/master"])

    def walk_without_agentx():
        requests, pages = lab.log("snmpd").count("sending pdu"), lab.status()["accelerator-pages"]
        assert len(lab.snmp.walk(oids.IF_X_ENTRY)) == 401 * 19
        return (lab.log("snmpd").count("sending pdu") == requests
                and 0 < lab.status()["accelerator-pages"] - pages < 30)

    wait_for(walk_without_agentx)  # on a busy machine a page can be late, and AgentX steps in


def test_many_columns_side_by_side(lab):
    links.many_veths(100)
    lab.start("--counter-age", "60", config="maxGetbulkResponses 1000")
    names = list(oids.COLUMNS.values())
    for first in range(1, 200, 5):
        varbinds = lab.snmp.read(snmp.GET_BULK, names, 0, 5)
        assert [v.oid for v in varbinds] == [
            column + (first + row,) for row in range(5) for column in oids.COLUMNS.values()]
        names = [v.oid for v in varbinds[-41:]]
    assert lab.status()["accelerator-pages"] < 41 * 10


def test_a_bulk_response_that_would_be_too_large_is_trimmed(lab):
    links.many_veths(100)
    lab.start(config="maxGetbulkResponses 1000\n[snmp] sendMessageMaxSize 1400")
    varbinds = lab.snmp.read(snmp.GET_BULK, [oids.COLUMNS["ifName"]], 0, 200)
    assert 20 < len(varbinds) < 100
    assert [v.oid[-1] for v in varbinds] == list(range(1, len(varbinds) + 1))


@pytest.mark.parametrize("kind, pairs", [
    (snmp.GET_NEXT, [(oids.COLUMNS["ifName"], None)]),
    (snmp.GET, [(oids.cell("ifName", 99), None)]),
    (snmp.GET, [(oids.cell("ifName", 99), None)] * 1500),
], ids=["walks", "missing-rows", "large"])
def test_a_frozen_daemon_does_not_hang_snmpd_under_a_flood_of_requests(lab, kind, pairs):
    lab.start()
    assert lab.snmp.names() == ["lo"]
    flood = snmp.Manager(SNMP_PORT, COMMUNITY)
    with lab.frozen(lab.daemon):
        for _ in range(max(30, 1000 // len(pairs))):
            flood.send(kind, pairs)
            assert lab.snmp.get(oids.SYS_UP_TIME) > 0
    wait_for(lambda: lab.snmp.ask(snmp.GET, [oids.STACK_STATUS + (0, 1)]).varbinds[0].value == 1)


def test_a_frozen_daemon_does_not_hang_snmpd_with_a_large_set(lab):
    lab.start()
    with lab.frozen(lab.daemon):
        assert lab.snmp.try_set(*[(oids.cell("ifAlias", 1), "x" * 64)] * 550)[0] == "genErr"
        assert lab.snmp.get(oids.SYS_UP_TIME) > 0


def test_snmpds_own_monitor_sees_a_link_fall(lab):
    own = links.veth("va", "vb")
    lab.start_daemon()
    lab.start_trapd()
    lab.start_snmpd(config="createUser internal\nrouser internal noauth\niquerySecName internal\n"
                           "iquerySecLevel noauth\n"
                           f'monitor -r 1 -I "fell" {oids.dotted(oids.cell("ifOperStatus", own))} != 1')
    wait_for(lambda: lab.status()["accelerator-pages"] > 0)
    fired = oids.dotted(oids.MIB_2 + (88, 2, 0, 1))
    assert fired not in lab.log("snmptrapd")
    links.down("va")
    wait_for(lambda: fired in lab.log("snmptrapd"))


def test_the_view_holds_when_agentx_takes_over_within_a_bulk(lab):
    links.many_veths(20)
    lab.start("--counter-age", "60", snmpd_options=["-Dagentx/master"],
              config=f"view some included .1\nview some excluded {oids.dotted(oids.cell('ifName', 17))}\n"
                     "rocommunity limited 127.0.0.1 -V some")
    limited = snmp.Manager(SNMP_PORT, "limited")
    limited.read(snmp.GET_NEXT, [oids.COLUMNS["ifName"]])  # fetches a page of 16
    with lab.frozen(lab.daemon):
        limited.send(snmp.GET_BULK, [(oids.COLUMNS["ifName"], None)], 0, 20)
        wait_for(lambda: "sending pdu" in lab.log("snmpd"))
    assert [v.oid[-1] for v in limited.receive().varbinds] == [*range(1, 17), *range(18, 22)]


def test_without_the_daemons_socket_agentx_answers(lab):
    lab.start(config="ifyangSocket /nonexistent")
    assert lab.snmp.stack() == [(0, 1), (1, 0)]
    assert lab.status()["accelerator-pages"] == 0
    assert lab.log("snmpd").count("not accelerating") == 1


def test_another_subagents_subtree_is_left_to_it(lab):
    lab.start()
    other = agentx.subagent(lab.agentx, oids.COLUMNS["ifInMulticastPkts"])
    lab.snmp.send(snmp.GET_NEXT, [(oids.cell("ifName", 1), None)])
    other.expect(agentx.GET_NEXT)
    other.close()
    lab.snmp.receive()
    assert lab.snmp.cell("ifAlias", 1) == b""


def test_bad_pages_cannot_hurt_snmpd(lab):
    lab.start(config=f"ifyangSocket {lab.dir}/impostor")
    impostor = agentx.listen(lab.dir / "impostor")
    header = struct.pack("=5I", 0x108, 1, 1000, 1, 0)
    for reply in [b"\xff" * 99, wire.message(body=header + struct.pack("=BBH", 2, 200, 60000)),
                  wire.message(body=random.Random(1).randbytes(500)), b""]:
        lab.reload_snmpd()  # ends the pause that follows a bad page
        lab.snmp.send(snmp.GET, [(oids.cell("ifName", 1), None)])
        with impostor.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(reply)
            assert lab.snmp.receive().varbinds[0].value == b"lo"


def test_it_can_be_unloaded_and_loaded_in_a_running_snmpd(lab):
    lab.start("--counter-age", "0")
    conf = lab.dir / "snmpd.conf"
    with_module = conf.read_text()
    without = with_module.replace(f"dlmod ifyang {BUILD}/ifyang.so", "")
    for text in (without, with_module):
        conf.write_text(text)
        lab.reload_snmpd()
        pages = lab.status()["accelerator-pages"]
        assert lab.snmp.stack() == [(0, 1), (1, 0)]
        assert (lab.status()["accelerator-pages"] > pages) == (text == with_module)


def test_it_may_be_named_twice(lab):
    lab.start(config=f"dlmod ifyang {BUILD}/ifyang.so")
    for _ in range(2):
        pages = lab.status()["accelerator-pages"]
        assert lab.snmp.stack() == [(0, 1), (1, 0)] and lab.status()["accelerator-pages"] > pages
        lab.reload_snmpd()


def test_snmpv1_passes_the_counter64_columns_without_reading_them(lab):
    links.many_veths(500)
    lab.start()
    before = lab.wait_for_last_known()
    old = snmp.Manager(SNMP_PORT, COMMUNITY, version=0)
    assert old.read(snmp.GET_NEXT, [oids.COLUMNS["ifHCInOctets"]])[0].oid == oids.cell(
        "ifLinkUpDownTrapEnable", 1)
    assert lab.status()["accelerator-pages"] - before <= 9
