"""GET, GETNEXT and GETBULK from any OID, in every version of SNMP."""
import bisect
import random
import struct

import pytest

from harness import agentx, links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET, WITHOUT_BUILT_INS
from harness.links import ip

ROOTS = (oids.INTERFACES, oids.IF_MIB, oids.INVERTED_STACK)


def build_links():
    ip("link add name br0 index 10 type bridge", "link add name br1 index 2147483647 type bridge",
       "link add name va index 300 master br0 type veth peer name vb index 20")


def all_oids(lab):
    return [varbind.oid for root in ROOTS for varbind in lab.snmp.walk(root)]


def mutate(rng, oid):
    numbers = [0, 1, 2, 9, 10, 11, 23, 255, 300, 2**31 - 1, 2**31, 2**32 - 1]
    oid = oid[:rng.randint(7, len(oid))]
    if len(oid) > 7 and rng.random() < 0.5:
        oid = oid[:-1] + (rng.choice(numbers),)
    return oid + tuple(rng.choices(numbers, k=rng.choice([0, 0, 1, 2, 100])))


@pytest.mark.both_modes
@pytest.mark.parametrize("snmpd_options", [(), WITHOUT_BUILT_INS], ids=["built-ins", "none"])
def test_any_start_gives_the_next_instance(lab, snmpd_options):
    build_links()
    lab.start(snmpd_options=snmpd_options)
    known = all_oids(lab)
    assert sum(oid[:-2] in (oids.IF_ENTRY, oids.IF_X_ENTRY) for oid in known) == 5 * (22 + 19)
    rng = random.Random(8343)
    for _ in range(1500):
        start = mutate(rng, rng.choice(known))
        expected = [oid for oid in known[bisect.bisect_right(known, start):][:4] if oid[:7] == start[:7]]
        bulk = lab.snmp.read(snmp.GET_BULK, [start], 0, 4)
        assert [v.oid for v in bulk if v.oid[:7] == start[:7] and v.type != snmp.END_OF_VIEW] == expected
        assert lab.snmp.read(snmp.GET_NEXT, [start])[0].oid == bulk[0].oid
        assert (lab.snmp.get(start) is not None) == (start in known)


@pytest.mark.both_modes
def test_a_missing_row_and_a_missing_column_differ(lab):
    lab.start()
    asked = {oids.cell("ifName", 99): snmp.NO_SUCH_INSTANCE, oids.cell("ifName", 1): snmp.STRING,
             oids.cell("ifName", 1) + (0,): snmp.NO_SUCH_INSTANCE,
             oids.IF_NUMBER[:-1] + (1,): snmp.NO_SUCH_INSTANCE,
             oids.IF_ENTRY + (23, 1): snmp.NO_SUCH_OBJECT,
             oids.STACK_STATUS[:-1] + (1, 0, 1): snmp.NO_SUCH_OBJECT}
    assert {v.oid: v.type for v in lab.snmp.read(snmp.GET, asked)} == asked


@pytest.mark.both_modes
def test_bulk_with_non_repeaters_and_several_columns(lab):
    build_links()
    lab.start()
    names = [oids.IF_NUMBER[:-1], oids.COLUMNS["ifIndex"], oids.COLUMNS["ifName"]]
    values = [v.value for v in lab.snmp.read(snmp.GET_BULK, names, 1, 3)]
    assert values == [5, 1, b"lo", 10, b"br0", 20, b"vb"]


@pytest.mark.both_modes
def test_net_snmps_tools_in_all_three_versions(lab):
    build_links()
    lab.start(config="createUser poller SHA authsecret AES privsecret\nrwuser poller priv")
    v3 = ["-v3", "-l", "authPriv", "-u", "poller", "-a", "SHA", "-A", "authsecret", "-x", "AES", "-X",
          "privsecret"]

    def walk(program, *security):
        output = lab.tool(program, *security, "-On", TARGET, oids.dotted(oids.IF_X_ENTRY)).stdout
        return [oids.parse(line.split()[0]) for line in output.splitlines()]

    everything = [column + (row,) for column in oids.COLUMNS.values() if column[:-1] == oids.IF_X_ENTRY
                  for row in (1, 10, 20, 300, 2**31 - 1)]
    assert walk("snmpwalk", "-v2c", "-c", COMMUNITY) == everything
    assert walk("snmpbulkwalk", *v3) == everything
    assert walk("snmpwalk", "-v1", "-c", COMMUNITY) == [o for o in everything if not 6 <= o[-2] <= 13]
    lab.tool("snmpset", *v3, TARGET, oids.dotted(oids.cell("ifAlias", 10)), "s", "by v3")
    old = snmp.Manager(SNMP_PORT, COMMUNITY, version=0)
    assert old.cell("ifAlias", 10) == b"by v3"
    assert old.ask(snmp.GET, [oids.cell("ifHCInOctets", 1)]).error == "noSuchName"


@pytest.mark.both_modes
def test_snmpds_views_still_decide(lab):
    build_links()
    lab.start(config=f"view some included {oids.dotted(oids.IF_X_ENTRY)}\n"
                     f"view some excluded {oids.dotted(oids.COLUMNS['ifAlias'])}\n"
                     f"view some excluded {oids.dotted(oids.cell('ifName', 20))}\n"
                     "rocommunity limited 127.0.0.1 -V some")
    limited = snmp.Manager(SNMP_PORT, "limited")
    assert limited.names() == ["br0", "br1", "lo", "va"]
    assert len(limited.walk(oids.IF_MIB)) == 18 * 5 - 1
    for repetitions in (1, 2, 100):
        assert len(limited.walk(oids.IF_MIB, repetitions)) == 18 * 5 - 1
    assert limited.try_set((oids.cell("ifAlias", 10), "x"))[0] == "noAccess"


@pytest.mark.both_modes
def test_a_request_too_large_for_agentx_does_not_end_the_session(lab):
    lab.start()
    lab.snmp.set("ifAlias", 1, "x" * 64)
    for column, count, error in [("ifAlias", 700, "tooBig"), ("ifIndex", 2500, "genErr")]:
        reply = lab.snmp.ask(snmp.GET, [oids.cell(column, 1)] * count)
        assert reply.error == ("noError" if lab.accelerated else error)
    assert lab.snmp.cell("ifAlias", 1) == b"x" * 64
    assert "lost" not in lab.log()


def test_an_agentx_bulk_from_another_master(lab):
    links.veth("va", "vb", bring_up=False)
    listener = agentx.listen(lab.agentx)
    lab.start_daemon()
    master = agentx.accept_subagent(listener)
    ranges = [(oids.INTERFACES, 0, ()), (oids.cell("ifIndex", 2), 1, oids.COLUMNS["ifDescr"]),
              (oids.COLUMNS["ifType"], 0, ())]
    master.send(agentx.GET_BULK, struct.pack("<HH", 1, 3) + b"".join(
        agentx.encode_oid(start, include) + agentx.encode_oid(end) for start, include, end in ranges))
    assert agentx.decode_integers(master.expect(agentx.RESPONSE).payload) == [
        (oids.IF_NUMBER, 3),
        (oids.cell("ifIndex", 2), 2), (oids.cell("ifType", 1), 24),
        (oids.cell("ifIndex", 3), 3), (oids.cell("ifType", 2), 6),
        (oids.cell("ifIndex", 3), None), (oids.cell("ifType", 3), 6)]
