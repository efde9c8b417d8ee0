"""What happens between the phases of a SET. A second subagent holds the real snmpd there."""
import concurrent.futures
import signal

import pytest

from harness import agentx, inet, links, snmp
from harness.links import ip
from harness.oids import cell
from harness.process import wait_equal, wait_for

pytestmark = pytest.mark.both_modes

OTHER = (1, 3, 6, 1, 4, 1, 8072, 9999, 9999, 1)


@pytest.fixture
def held(lab):
    """A SET of three values on va, stopped before CommitSet."""
    own = links.veth("va", "vb")
    lab.start(config="agentxTimeout 60")
    other = agentx.subagent(lab.agentx, OTHER)
    lab.snmp.send(snmp.SET, [(cell("ifAlias", own), "by snmp"), (cell("ifAdminStatus", own), 2),
                             (cell("ifLinkUpDownTrapEnable", own), 2), (OTHER + (0,), 1)])
    other.test = other.expect(agentx.TEST_SET)
    lab.status()
    yield other
    other.close()


def go_to_commit(lab, other):
    other.answer(other.test)
    commit = other.expect(agentx.COMMIT_SET)
    wait_for(lambda: not links.is_admin_up("va") and "va" in lab.running())
    return commit


def fail_commit(lab, other, commit):
    other.answer(commit, agentx.COMMIT_FAILED)
    other.answer(other.expect(agentx.UNDO_SET))
    assert lab.snmp.receive().error == "commitFailed"


def test_another_subagents_failure_undoes_memory_disk_and_kernel(lab, held):
    fail_commit(lab, held, go_to_commit(lab, held))
    assert links.is_admin_up("va")
    assert lab.running() == {}
    lab.restart_daemon()
    assert lab.running() == {}


def test_an_undo_gives_back_the_routes_that_went_with_the_link(lab, held):
    links.ip("address add 192.0.2.1/24 dev va", "route add default via 192.0.2.254")
    commit = go_to_commit(lab, held)
    assert "default" not in inet.routes()
    fail_commit(lab, held, commit)
    assert "default via 192.0.2.254" in inet.routes()


def test_an_undo_saves_no_description_that_is_on_trial(lab, held):
    lab.ctl("set", "va", "description", "saved")
    lab.ctl("set", "--confirm", "3600", "va", "description", "on trial")
    fail_commit(lab, held, go_to_commit(lab, held))
    assert lab.snmp.cell("ifAlias", links.index("va")) == b"saved"
    assert '"saved"' in lab.running_json.read_text()


@pytest.mark.parametrize("description", ["by hand", "by snmp"])
def test_an_undo_leaves_someone_elses_change(lab, held, description):
    commit = go_to_commit(lab, held)
    lab.ctl("set", "va", "description", description, "enabled", "false")
    lab.ctl("set", "vb", "description", "unrelated")
    fail_commit(lab, held, commit)
    running = lab.running()
    assert running["va"] == {"name": "va", "type": "iana-if-type:ethernetCsmacd",
                             "description": description, "enabled": False}
    assert running["vb"]["description"] == "unrelated"
    assert not links.is_admin_up("va")


@pytest.mark.parametrize("change", [["link del dev va"], ["netns add n", "link set dev va netns n"],
                                    ["link set dev va down", "link set dev va name vz"]],
                         ids=["deleted", "moved", "renamed"])
def test_a_link_that_changes_between_phases_fails_the_set(lab, held, change):
    ip(*change)
    held.answer(held.test)
    held.answer(held.expect(agentx.COMMIT_SET))
    held.answer(held.expect(agentx.UNDO_SET))
    assert lab.snmp.receive().error == "commitFailed"
    assert lab.running() == {}


def test_a_link_deleted_before_the_undo_leaves_no_entry(lab, held):
    commit = go_to_commit(lab, held)
    ip("link del dev va")
    fail_commit(lab, held, commit)
    assert lab.running() == {}


@pytest.mark.parametrize("committed", [False, True])
def test_a_master_killed_between_phases_leaves_nothing_open(lab, held, committed):
    if committed:
        go_to_commit(lab, held)
    lab.stop_snmpd(signal.SIGKILL)
    lab.ctl("set", "vb", "description", "still works")
    assert ("va" in lab.running()) == committed != links.is_admin_up("va")
    lab.start_snmpd()
    lab.wait_connected()
    lab.snmp.set("ifAlias", links.index("va"), "afterwards")
    assert lab.running()["va"]["description"] == "afterwards"


@pytest.mark.threads
def test_concurrent_sets_and_edits_all_land(lab):
    links.many_veths(4)
    lab.start()

    def edit(name):
        for round in range(10):
            lab.ctl("set", name, "bandwidth", str(1000 + round))

    names = [f"a{i}" for i in range(4)]
    with concurrent.futures.ThreadPoolExecutor() as pool:
        editors = [pool.submit(edit, name) for name in names]
        for round in range(25):
            for name in names:
                lab.snmp.set("ifAlias", links.index(name), f"round {round}")
    assert [editor.result() for editor in editors] == [None] * 4
    lab.restart_daemon()
    wait_equal(lambda: {(e["description"], e["ifyang-interfaces:bandwidth"])
                        for e in lab.running().values()}, {("round 24", "1009")})
