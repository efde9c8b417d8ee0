"""Life beside an snmpd that is absent, restarts, freezes or says no."""
import signal
import time

import pytest

from harness import agentx, links, oids, snmp
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.both_modes


def master_lines(lab):
    return [line.split("AgentX")[0].split(": ")[-1] for line in lab.log().splitlines() if "AgentX" in line]


def is_ours(lab):
    return lab.snmp.get(oids.STACK_STATUS + (0, 1)) == 1


def test_started_before_snmpd_it_works_and_catches_up(lab):
    links.veth("va", "vb")
    lab.start_trapd()
    lab.start_daemon()
    links.down("va")
    lab.ctl("set", "va", "description", "early")
    assert lab.status()["agentx"]["state"] == "connecting"
    lab.start_snmpd()
    lab.traps.wait("va", "down")
    assert lab.snmp.cell("ifAlias", links.index("va")) == b"early"
    assert master_lines(lab) == ["waiting for the ", "serving IF-MIB through the "]
    assert "master agentx" in lab.log()


@pytest.mark.threads
def test_it_serves_again_after_each_of_five_restarts(lab):
    lab.start()
    for how in [signal.SIGTERM, signal.SIGKILL] * 2 + [signal.SIGTERM]:
        lab.stop_snmpd(how)
        lab.start_snmpd()
        wait_for(lambda: is_ours(lab), 2)
    wait_equal(lambda: [line for line in master_lines(lab) if line != "waiting for the "],
               ["serving IF-MIB through the ", "lost the "] * 5 + ["serving IF-MIB through the "])


def test_snmpds_own_tables_return_when_we_leave(lab):
    bridge = links.bridge("br0")
    lab.start()
    assert lab.snmp.cell("ifType", bridge) == 209
    lab.kill_daemon()
    wait_equal(lambda: lab.snmp.cell("ifType", bridge), 6)
    lab.start_daemon()
    wait_equal(lambda: lab.snmp.cell("ifType", bridge), 209)


def test_snmpd_rereading_its_configuration_changes_nothing(lab):
    lab.start()
    for _ in range(2):
        lab.reload_snmpd()
        pages = lab.status()["accelerator-pages"]
        assert is_ours(lab)
        assert (lab.status()["accelerator-pages"] > pages) == lab.accelerated


def test_a_master_stopped_for_thirty_seconds_stalls_nothing_else(lab):
    links.ip("link add name t0 type ifb")
    lab.start("--trap-rate", "0")
    flaps = 0
    with lab.frozen(lab.snmpd):
        # The accelerator plays no part while snmpd is stopped, so once at full length is enough.
        end = time.monotonic() + (0 if lab.accelerated else 30)
        while time.monotonic() < end or lab.status()["agentx"]["state"] != "stalled":
            for state in ("up", "down"):
                links.ip(f"link set dev t0 {state}")
                lab.ctl("set", "t0", "description", state)
                assert lab.interfaces()["t0"]["oper-status"] == state
            flaps += 1
    wait_for(lambda: is_ours(lab), 2)
    lab.traps.wait("t0", *["up", "down"] * flaps)
    warnings = lab.log().count("warning: the AgentX master")
    assert warnings == 1 or lab.accelerated
    serving = "serving IF-MIB through the "
    assert master_lines(lab) == [serving, "the ", *["the "] * warnings, serving]


def test_a_second_copy_exits_and_says_why(lab):
    lab.start()
    for options, reason in [
        ([], "already using the state folder"),
        (["-d", lab.dir / "state2"], "already listening on"),
        (["-d", lab.dir / "state2", "-s", lab.dir / "control2"], "duplicate registration"),
    ]:
        second = run(*lab.daemon_command(*options), check=False)
        assert second.returncode == 1 and reason in second.stderr
        assert is_ours(lab) and lab.status()["agentx"]["state"] == "connected"


def test_a_refusal_after_a_reconnect_is_reported_and_outlasted(lab):
    lab.start()
    with lab.frozen(lab.daemon):
        lab.stop_snmpd()
        lab.start_snmpd()
        rival = agentx.subagent(lab.agentx, oids.IF_X_ENTRY[:-1], priority=100)
    wait_equal(lambda: lab.status()["agentx"]["state"], "refused")
    assert "refused ifXTable" in lab.log()
    rival.close()
    lab.wait_connected()
    assert lab.snmp.names() == ["lo"]


def test_a_frozen_daemon_does_not_hang_snmpd(lab):
    lab.start("--counter-age", "0", config="agentxTimeout 1\nagentxRetries 0")
    assert is_ours(lab)
    with lab.frozen(lab.daemon):
        assert lab.snmp.ask(snmp.GET, [oids.cell("ifName", 1)]).error == "genErr"
        assert lab.snmp.get(oids.SYS_UP_TIME) > 0
        wait_equal(lab.snmp.names, ["lo"])
    wait_for(lambda: is_ours(lab))


def test_agentx_over_tcp(lab):
    lab.agentx = "tcp:localhost:16705"
    lab.start_daemon()
    lab.start_snmpd()
    wait_for(lambda: is_ours(lab))


def test_the_echo_of_a_late_response_confirms_no_notification(lab):
    """snmpd's own queries have transaction 0, like our PDUs, so the echo is told by its packet id."""
    links.ip("link add name t0 type ifb")
    listener = agentx.listen(lab.agentx)
    lab.start_daemon()
    master = agentx.accept_subagent(listener)
    links.up("t0")
    master.answer(master.expect(agentx.PING))
    notification = master.expect(agentx.NOTIFY)
    master.answer(notification._replace(packet=notification.packet + 1000))
    master.send(agentx.GET_NEXT, agentx.encode_oid(oids.INTERFACES) + agentx.encode_oid(()))
    master.expect(agentx.RESPONSE)
    assert lab.status()["notifications"] == {"queued": 1, "sent": 0, "dropped": 0}
    master.answer(notification)
    wait_equal(lambda: lab.status()["notifications"], {"queued": 0, "sent": 1, "dropped": 0})


@pytest.mark.both_modes
@pytest.mark.parametrize("priority, first", [(127, True), (127, False), (254, True)])
def test_another_subagent_keeps_the_lag_mib(lab, priority, first):
    lab.start_snmpd()
    if not first:
        lab.start_daemon()
        lab.wait_connected()
        assert lab.snmp.get(oids.LAG_LAST_CHANGE) == 0
    other = agentx.subagent(lab.agentx, oids.LAG_MIB, priority)
    if first:
        lab.start_daemon()
        lab.wait_connected()
    assert is_ours(lab) and ("going on without IEEE8023-LAG-MIB" in lab.log()) == (priority == 254)
    lab.snmp.send(snmp.GET, [(oids.LAG_LAST_CHANGE, None)])
    other.answer(other.expect(agentx.GET), varbinds=agentx.encode_integer(oids.LAG_LAST_CHANGE, 42))
    assert lab.snmp.receive().varbinds[0].value == 42
