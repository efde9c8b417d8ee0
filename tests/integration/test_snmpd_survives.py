"""Each of these sequences once crashed snmpd. test_random_faults.py looks for more of their kind."""
import contextlib
import select
import time

import pytest

from harness import agentx, links, neighbours, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT
from harness.oids import cell
from harness.process import wait_equal, wait_for, wait_until

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

OTHER = neighbours.AFTER_IF_MIB


@pytest.fixture(autouse=True)
def watched(lab):
    lab.watch_snmpds_memory()


def start_reading(lab, *names):
    """snmpd reads in order, so the request has been taken once a later one is answered."""
    manager = snmp.Manager(SNMP_PORT, COMMUNITY)
    manager.send(snmp.GET, [(name, None) for name in names])
    lab.snmp.get(oids.SYS_UP_TIME)
    return manager


def serves_again(lab):
    wait_for(lambda: lab.snmp.ask(snmp.GET, [oids.STACK_STATUS + (0, 1)]).varbinds[0].value == 1)


def test_one_request_times_out_when_another_is_due_to_be_sent_again(lab):
    lab.start("--counter-age", "0", config="agentxTimeout 1\nagentxRetries 1")
    with lab.frozen(lab.daemon):
        first = start_reading(lab, cell("ifOperStatus", 1))
        began = time.monotonic()
        wait_until(began + 1.2)
        second = start_reading(lab, cell("ifOperStatus", 1))
        with lab.frozen(lab.snmpd):
            wait_until(began + 2.4)
        assert first.receive().error == second.receive().error == "genErr"
        assert lab.snmp.get(oids.SYS_UP_TIME) > 0
    serves_again(lab)


@pytest.mark.parametrize("gone", ["ifyangd", "the other"])
def test_one_subagent_goes_under_a_request_that_still_waits_for_the_other(lab, gone):
    lab.start("--counter-age", "0", config="agentxTimeout 1\nagentxRetries 5")
    with contextlib.closing(agentx.subagent(lab.agentx, OTHER)) as other:
        with lab.frozen(lab.daemon):
            manager = start_reading(lab, cell("ifOperStatus", 1), OTHER + (1,))
            began = time.monotonic()
            request = other.expect(agentx.GET)
            lab.kill_daemon() if gone == "ifyangd" else other.close()
            assert manager.receive().error == "genErr"
            wait_until(began + 1.3)
        if gone == "ifyangd":
            neighbours.answer(other, request, {})
            lab.start_daemon()
        serves_again(lab)


def test_a_subagent_gets_all_its_time_and_no_request_twice(lab):
    lab.start(config="agentxTimeout 1\nagentxRetries 1")
    with contextlib.closing(agentx.subagent(lab.agentx, OTHER)) as other:
        began = time.monotonic()
        manager = start_reading(lab, OTHER + (1,))
        other.expect(agentx.GET)
        assert manager.receive().error == "genErr" and time.monotonic() >= began + 2
        assert other.reader.read() == b""


@pytest.mark.parametrize("meanwhile", ["reload", "stop", "idle"])
def test_the_daemon_comes_while_a_set_holds_one_of_snmpds_rows(lab, meanwhile):
    own = links.veth("va", "vb")
    lab.start_snmpd("-Dcache_timer", config="agentxTimeout 60")
    with contextlib.closing(agentx.subagent(lab.agentx, OTHER)) as other:
        setter = snmp.Manager(SNMP_PORT, COMMUNITY)
        setter.send(snmp.SET, [(cell("ifAdminStatus", own), 2), (OTHER + (0,), 1)])
        test = other.expect(agentx.TEST_SET)
        lab.start_daemon()
        lab.wait_connected()
        if meanwhile == "reload":
            lab.reload_snmpd()
        elif meanwhile == "stop":
            lab.stop_daemon()
            wait_for(lambda: "loading cache" in lab.log("snmpd").rpartition("stopping timer")[2])
        elif meanwhile == "idle":
            wait_until(time.monotonic() + 3.1)  # when snmpd's rows are too old
            lab.restart_daemon()
        assert not select.select([setter.socket], [], [], 0)[0]
        other.answer(test)
        other.answer(other.expect(agentx.COMMIT_SET))
        assert setter.receive().error == "noError" and not links.is_admin_up("va")
    wait_equal(lambda: lab.snmp.cell("ifAdminStatus", own), 2)
