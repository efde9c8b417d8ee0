"""With the accelerator, no restart shows a poller snmpd's own values, or a table that is missing."""
import contextlib
import select
import signal
import socket
import threading

import pytest

from harness import agentx, links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET, WITHOUT_BUILT_INS
from harness.oids import cell
from harness.process import wait_equal, wait_for

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

SYSTEM, SYS_CONTACT = oids.MIB_2 + (1,), oids.MIB_2 + (1, 4, 0)


@pytest.fixture
def bridge(lab):
    own = links.bridge("br0")
    lab.start(config=f"agentaddress tcp:{TARGET}\nview system included .1.3.6.1.2.1.1\n"
                     "view system included .1.3.6.1.2.1.88\nrocommunity limited 127.0.0.1 -V system")
    lab.ctl("set", "br0", "description", "ours")
    return own


def keep_expected(lab):
    """As systemd does while the service restarts."""
    (lab.dir / "control.expected").mkdir()


def start_waiting(lab, kind, names, *bulk):
    """snmpd reads in order, so the request has been taken once a later one is answered."""
    manager = snmp.Manager(SNMP_PORT, COMMUNITY)
    manager.send(kind, [(name, None) for name in names], *bulk)
    lab.snmp.get(oids.SYS_UP_TIME)
    assert not select.select([manager.socket], [], [], 0)[0]
    return manager


@contextlib.contextmanager
def polling(own):
    """Yields the set of answers that a poller gets to each of three requests."""
    requests = [(snmp.GET, [cell("ifType", own), cell("ifAlias", own)]),
                (snmp.GET_NEXT, [cell("ifType", 1), oids.STACK_STATUS]),
                (snmp.GET_BULK, [cell("ifAlias", 1), oids.INVERTED_STACK])]
    answers, stop = set(), threading.Event()

    def poll():
        manager = snmp.Manager(SNMP_PORT, COMMUNITY)
        while not stop.is_set():
            for kind, names in requests:
                manager.send(kind, [(name, None) for name in names], 0, kind == snmp.GET_BULK)
                with contextlib.suppress(socket.timeout):
                    if (reply := manager.receive(0.01)).error == "noError":
                        answers.add(tuple(varbind.value for varbind in reply.varbinds))

    thread = threading.Thread(target=poll)
    thread.start()
    try:
        yield answers
    finally:
        stop.set()
        thread.join()


def restart_daemon(lab):
    lab.stop_daemon()
    lab.start_daemon()


def restart_snmpd(lab, how=signal.SIGTERM):
    lab.stop_snmpd(how)
    lab.start_snmpd()


def restart_both(lab):
    lab.stop_snmpd()
    lab.stop_daemon()
    lab.start_snmpd()
    lab.start_daemon()


def test_a_poller_sees_only_our_values_through_every_restart(lab, bridge):
    ours = {(209, b"ours"), (209, 1), (b"ours", 1)}
    with polling(bridge) as answers:
        for action in [restart_daemon, lambda lab: lab.restart_daemon(), restart_snmpd,
                       lambda lab: restart_snmpd(lab, signal.SIGKILL), lambda lab: lab.reload_snmpd(),
                       keep_expected, restart_both] + [restart_daemon, restart_snmpd] * 3:
            action(lab)
            wait_for(lambda: answers >= ours)
            assert answers == ours
            answers.clear()


@pytest.mark.parametrize("snmpd_options", [(), WITHOUT_BUILT_INS], ids=["built-ins", "none"])
def test_reads_that_waited_get_what_they_would_have_got(lab, snmpd_options):
    own = links.bridge("br0")
    keep_expected(lab)
    lab.start_snmpd(*snmpd_options)
    sys_name = oids.MIB_2 + (1, 5, 0)
    reads = [(snmp.GET, [sys_name, cell("ifType", own), cell("ifName", 99), oids.STACK_STATUS + (0, 1),
                         oids.IF_MIB + (1, 3, 1), oids.IF_NUMBER, oids.INV_STACK_STATUS + (0, 1)]),
             (snmp.GET_NEXT, [oids.INTERFACES, sys_name[:-1], oids.IF_MIB, oids.INVERTED_STACK]),
             (snmp.GET_NEXT, [oids.IF_MIB + (1, 3)]),
             (snmp.GET_BULK, [sys_name[:-1], oids.COLUMNS["ifType"], oids.COLUMNS["ifAlias"]], 1, 6)]
    managers = [start_waiting(lab, *read) for read in reads]
    lab.start_daemon()
    for manager, read in zip(managers, reads):
        assert manager.receive() == lab.snmp.ask(*read)
    assert lab.snmp.cell("ifType", own) == 209


def test_after_a_stop_a_read_that_waited_gets_snmpds_present_values(lab, bridge):
    links.veth("va", "vb")
    lab.stop_daemon()
    manager = start_waiting(lab, snmp.GET, [cell("ifType", bridge), oids.IF_NUMBER, cell("ifName", 99)])
    assert [(v.type, v.value) for v in manager.receive().varbinds] == [
        (snmp.INTEGER, 6), (snmp.INTEGER, 4), (snmp.NO_SUCH_INSTANCE, None)]
    assert lab.snmp.stack() == [] and "ifyang:" not in lab.log("snmpd")


def test_without_a_daemon_nothing_waits(lab):
    own = links.bridge("br0")
    lab.start_snmpd("-Dsnmp_agent")
    assert lab.snmp.cell("ifType", own) == 6
    lab.snmp.set("ifAlias", own, "snmpd's")
    assert "delegate session" not in lab.log("snmpd") and "ifyang:" not in lab.log("snmpd")


def test_a_daemon_that_cannot_register_is_not_waited_for_long(lab):
    own = links.bridge("br0")
    keep_expected(lab)
    lab.start_daemon("-x", lab.dir / "elsewhere")
    lab.start_snmpd()
    assert lab.snmp.cell("ifType", own) == 6
    assert "ifyangd runs but does not register" in lab.log("snmpd")


def test_a_set_is_refused_meanwhile_and_waiting_reads_do_not_hold_it_up(lab, bridge):
    keep_expected(lab)
    lab.kill_daemon()
    manager = start_waiting(lab, snmp.GET, [cell("ifType", bridge)])
    assert lab.snmp.try_set((SYS_CONTACT, "first")) == ("noError", 0)
    assert lab.snmp.try_set((SYS_CONTACT, "second"), (cell("ifAlias", bridge), "lost")) == (
        "resourceUnavailable", 2)
    assert lab.snmp.get(SYS_CONTACT) == b"first" and "assert" not in lab.log("snmpd")
    lab.start_daemon()
    assert lab.snmp.cell("ifAlias", bridge) == b"ours" and manager.receive().varbinds[0].value == 209


def test_other_objects_and_views_without_ours_are_answered_meanwhile(lab, bridge):
    keep_expected(lab)
    lab.stop_daemon()
    limited = snmp.Manager(SNMP_PORT, "limited")
    assert {varbind.oid[6] for varbind in limited.walk(oids.MIB_2)} == {1, 88}
    assert lab.snmp.get(oids.MIB_2 + (4, 20, 1, 2, 127, 0, 0, 1)) == 1
    assert lab.snmp.get(oids.MIB_2 + (32, 1)) is None


def test_a_read_over_tcp_fails_and_of_a_flood_the_latest_reads_wait(lab, bridge):
    keep_expected(lab)
    lab.stop_daemon()
    over_tcp = lab.tool("snmpget", "-v2c", "-c", COMMUNITY, f"tcp:{TARGET}",
                        oids.dotted(cell("ifType", bridge)), check=False)
    assert "genError" in over_tcp.stderr
    oldest, *_, latest = [start_waiting(lab, snmp.GET, [cell("ifType", bridge)]) for _ in range(257)]
    lab.start_daemon()
    assert latest.receive().varbinds[0].value == 209 and not select.select([oldest.socket], [], [], 0)[0]


@pytest.mark.parametrize("how", ["killed", "frozen"])
def test_the_walk_of_another_mib_ends_at_our_last_known_value(lab, bridge, how):
    keep_expected(lab)
    lab.wait_for_last_known()
    whole = [varbind.oid for varbind in lab.snmp.walk(SYSTEM)]
    starts = [whole[-1], (1, 2), oids.MIB_2 + (30,), oids.MIB_2 + (76,)]
    ends = lab.snmp.read(snmp.GET_NEXT, starts)
    with lab.frozen(lab.daemon) if how == "frozen" else contextlib.nullcontext(lab.kill_daemon()):
        for _ in range(3):
            assert lab.snmp.read(snmp.GET_NEXT, starts) == ends
            lab.snmp.get(oids.MIB_2 + (4, 1, 0))
        for transport in ("udp", "tcp"):
            walk = lab.tool("snmpbulkwalk", "-v2c", "-c", COMMUNITY, "-On", f"{transport}:{TARGET}",
                            oids.dotted(SYSTEM))
            assert walk.stdout.count(".1.3.6.1.2.1.1.") >= len(whole) - 3, "all but our row of sysORTable"


def test_a_v3_read_waits_too_and_one_with_a_wrong_key_does_not(lab):
    own = links.bridge("br0")
    keep_expected(lab)
    lab.start_snmpd("-Dusm", config="createUser poller SHA right-secret AES\nrouser poller priv")

    def get(name, key):
        return lab.spawn(name, "snmpget", "-v3", "-lauthPriv", "-upoller", "-aSHA", "-xAES", "-A", key,
                         "-X", key, "-t60", "-r0", "-Oqv", TARGET, oids.dotted(cell("ifType", own)))

    right = get("right", "right-secret")
    wait_for(lambda: "Verification succeeded" in lab.log("snmpd"))
    assert get("wrong", "wrong-secret").wait() != 0 and right.poll() is None
    lab.start_daemon()
    assert right.wait() == 0 and lab.log("right").splitlines()[-1] == "209"


def test_reads_that_wait_outlast_a_reload_and_another_subagents_registration(lab, bridge):
    keep_expected(lab)
    lab.stop_daemon()
    root = (1, 3, 6, 1, 3, 1)
    manager = start_waiting(lab, snmp.GET, [cell("ifType", bridge), root + (0,)])
    lab.reload_snmpd()
    with contextlib.closing(agentx.subagent(lab.agentx, root)) as other:
        lab.start_daemon()
        other.answer(other.expect(agentx.GET), varbinds=agentx.encode_integer(root + (0,), 7))
        assert [varbind.value for varbind in manager.receive().varbinds] == [209, 7]


def test_snmpd_stops_while_reads_wait(lab, bridge):
    keep_expected(lab)
    lab.stop_daemon()
    start_waiting(lab, snmp.GET_NEXT, [oids.IF_MIB])
    snmpd = lab.snmpd
    lab.stop_snmpd()
    assert snmpd.returncode == 0


def test_a_set_of_snmpds_own_is_not_held_up_by_a_read_that_waits(lab):
    keep_expected(lab)
    authen_traps = oids.MIB_2 + (11, 30, 0)
    lab.start_snmpd(config="createUser internal\nrwuser internal noauth\niquerySecName internal\n"
                           f"iquerySecLevel noauth\nrepeat 2 {oids.dotted(authen_traps)} = 1")
    start_waiting(lab, snmp.GET, [cell("ifType", 1)])
    wait_equal(lambda: lab.snmp.get(authen_traps), 1, 10)  # the SET would time out after 30 s


def test_a_waiting_read_also_gets_its_varbinds_from_before_mib_2(lab):
    """Our registration of the LAG-MIB splits the subtree that the first two are in."""
    lab.start_daemon()
    with lab.frozen(lab.daemon):
        lab.start_snmpd()
        manager = start_waiting(lab, snmp.GET_NEXT, [oids.MIB_2 + (1,), (1, 2), oids.STACK_STATUS])
    assert [varbind.oid for varbind in manager.receive().varbinds] == [
        oids.MIB_2 + (1, 1, 0), oids.LAG_LAST_CHANGE, oids.STACK_STATUS + (0, 1)]
