"""ifyangd's way to the AgentX socket when it runs as a user of its own."""
import os
import signal
import stat

import pytest

from harness.process import PATIENCE, SOURCE, run, wait_for

pytestmark = pytest.mark.root
GRANT = SOURCE / "conf/grant-agentx"


def mode(path):
    return stat.S_IMODE(os.stat(path).st_mode)


@pytest.mark.parametrize("permissions", ["", "agentXPerms 0600 0755"])
def test_the_grant_waits_for_the_socket_that_snmpd_listens_on(lab, permissions):
    lab.start_snmpd(config=permissions)
    lab.stop_snmpd(signal.SIGKILL)
    assert os.path.exists(lab.agentx)
    grant = lab.spawn("grant", "sh", GRANT, "--wait", "nobody", lab.agentx)
    lab.start_daemon("--user", "nobody")
    assert grant.poll() is None
    lab.start_snmpd(config=permissions)
    assert grant.wait(PATIENCE) == 0
    lab.wait_connected()


def test_revoking_leaves_the_socket_as_it_was(lab):
    lab.start_snmpd()
    before = mode(lab.agentx), run("getfacl", "-p", lab.agentx).stdout
    run("sh", GRANT, "nobody", lab.agentx)
    assert "user:nobody:rw-" in run("getfacl", "-p", lab.agentx).stdout
    run("sh", GRANT, "--revoke", "nobody", lab.agentx)
    assert (mode(lab.agentx), run("getfacl", "-p", lab.agentx).stdout) == before

    run("setfacl", "-m", "u:daemon:rw", lab.agentx)
    shared = run("getfacl", "-p", lab.agentx).stdout
    run("sh", GRANT, "nobody", lab.agentx)
    run("sh", GRANT, "--revoke", "nobody", lab.agentx)
    assert run("getfacl", "-p", lab.agentx).stdout == shared


def test_only_a_cause_that_lasts_is_a_warning(lab):
    def is_denied():
        return "Permission denied" in lab.status()["agentx"].get("cause", "")

    lab.start_daemon("--user", "nobody")
    lab.start_snmpd()
    wait_for(is_denied)
    run("sh", GRANT, "nobody", lab.agentx)
    lab.wait_connected()
    lab.stop_snmpd()
    lab.start_snmpd()
    wait_for(is_denied)
    assert "warning" not in lab.log() and "Permission denied" not in lab.log()
    wait_for(lambda: "warning: waiting for the AgentX master" in lab.log(), 10 + PATIENCE)
    assert lab.log().count("Permission denied") == 1
