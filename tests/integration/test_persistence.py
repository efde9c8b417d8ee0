"""Nothing that was acknowledged is lost, and nothing that was refused takes effect."""
import contextlib
import json
import random
import shutil
import time

import pytest

from harness import links, snmp, wire
from harness.lab import WITHOUT_BUILT_INS, document
from harness.links import ip
from harness.oids import cell
from harness.process import FIXTURES, PATIENCE, proc_status, run, wait_for


@contextlib.contextmanager
def injected(lab, call, when, fault):
    """Makes one of the daemon's system calls on its state folder fail, or be its last."""
    paths = [f"-P{lab.state}{name}" for name in ("", "/staged.tmp")]
    tracer = lab.spawn("strace", "strace", "-o", "/dev/null", *paths, f"-einject={call}:{fault}:when={when}",
                       "-p", str(lab.daemon.pid))
    wait_for(lambda: proc_status(lab.daemon.pid)["TracerPid"] != "0")
    lab.status()
    yield
    tracer.terminate()
    tracer.wait(PATIENCE)


# Each step of a save: the file's open, write and fsync, the rename, and the folder's fsync.
STEPS = [("openat", 1), ("write", 1), ("fsync", 1), ("/^renameat", 1), ("fsync", 2)]


def test_two_hundred_kills_lose_nothing_acknowledged(lab):
    rng = random.Random(5)
    lab.start_snmpd(*WITHOUT_BUILT_INS)
    allowed = {"lo": {None}, "twin": {None}}
    acknowledged = 0
    for round in range(200):
        lab.start_daemon()
        stored = json.loads(lab.running_json.read_text()) if lab.running_json.exists() else {}
        found = {entry["name"]: entry["description"]
                 for entry in stored.get("ietf-interfaces:interfaces", {}).get("interface", [])}
        assert all(found.get(name) in allowed[name] for name in allowed), round
        assert found.get("twin") == found.get("twin2"), "an edit is whole or absent"
        allowed = {name: {found.get(name)} for name in allowed}
        lab.wait_connected()
        assert lab.snmp.cell("ifAlias", 1).decode() == found.get("lo", "")

        with wire.connect(lab.socket) as client:
            reader = client.makefile("rb")
            for left in reversed(range(rng.randint(1, 5))):
                value = f"{round}.{left}"
                twins = ({"name": n, "type": "other", "description": value} for n in ("twin", "twin2"))
                lab.snmp.send(snmp.SET, [(cell("ifAlias", 1), value)])
                client.sendall(wire.message(command=b"edit", document=document(*twins).encode()))
                if left:
                    assert lab.snmp.receive().error == "noError" and b"error" not in wire.receive(reader)
                    allowed = {name: {value} for name in allowed}
                    acknowledged += 1
            # The last pair is under way. The pause only picks the point in it.
            time.sleep(rng.uniform(0, 0.004))
            lab.kill_daemon()
            allowed["lo"] = {value} if lab.snmp.receive().error == "noError" else allowed["lo"] | {value}
            allowed["twin"].add(value)
            with contextlib.suppress(ConnectionError):
                if wire.receive(reader):
                    allowed["twin"] = {value}
    assert acknowledged > 200


@pytest.mark.parametrize("call, when", STEPS)
@pytest.mark.parametrize("first", [False, True], ids=["replacing", "first-file"])
def test_a_failure_at_each_step_changes_nothing(lab, call, when, first):
    own = links.veth("va", "vb")
    lab.start()
    if not first:
        lab.ctl("set", "va", "description", "old")
    before = lab.running(), lab.stored()
    with injected(lab, call, when, "error=EIO"):
        assert "Input/output error" in lab.ctl_error("set", "va", "description", "new", "enabled", "false")
    with injected(lab, call, when, "error=EIO"):
        assert lab.snmp.try_set((cell("ifAlias", own), "new"), (cell("ifAdminStatus", own), 2))[0] == (
            "commitFailed")
    assert (lab.running(), lab.stored()) == before
    assert links.is_admin_up("va")
    lab.ctl("set", "va", "description", "once the disk is well")


@pytest.mark.parametrize("call, when", STEPS)
def test_a_crash_at_each_step_leaves_links_and_file_in_agreement(lab, call, when):
    lab.start_daemon()
    lab.ctl("set", "old", "kind", "bridge", "create", "true")
    with injected(lab, call, when, "signal=KILL"):
        lab.ctl_error("replace", "-", input=document({"name": "new", "kind": "bridge", "create": True}))
    lab.restart_daemon()
    expected = "new" if (call, when) == STEPS[-1] else "old"
    assert list(lab.running()) == [expected]
    assert sorted(links.dump()) == ["lo", expected]


@pytest.mark.parametrize("trouble", ["No space left", "Read-only file system"])
def test_a_full_or_read_only_disk_fails_the_write_and_reads_go_on(lab, trouble):
    own = links.veth("va", "vb")
    lab.state.mkdir()
    run("mount", "-t", "tmpfs", "-o", "size=64k", "none", lab.state)
    lab.start()
    lab.snmp.set("ifAlias", own, "old")
    stored = lab.running_json.read_bytes()
    if trouble == "No space left":
        run("dd", "if=/dev/zero", f"of={lab.state}/filler", check=False)
    else:
        # The kernel refuses this for the moment that the daemon writes its record.
        wait_for(lambda: run("mount", "-o", "remount,ro,bind", lab.state, check=False).returncode == 0)
    assert trouble in lab.ctl_error("set", "va", "description", "new", "enabled", "false")
    assert lab.snmp.try_set((cell("ifAlias", own), "new"))[0] == "commitFailed"
    lab.flush_traps()
    assert lab.traps.kinds("va") == [], "the link was never touched"
    lab.restart_daemon()
    assert lab.snmp.cell("ifAlias", own) == b"old" and lab.running_json.read_bytes() == stored
    run("umount", "--lazy", lab.state)


@pytest.mark.parametrize("content, line", [
    (b"", 1), (b"\0" * 4096, 1), (document({"name": "lo", "enabled": True}).encode()[:-20], 6),
    (document({"name": "lo", "enabled": "maybe"}).encode(), 6), (document({"name": "gone"}).encode(), 4)],
    ids=["empty", "zeros", "truncated", "invalid", "no-type"])
def test_a_damaged_file_is_named_and_left_alone(lab, content, line):
    lab.state.mkdir()
    lab.running_json.write_bytes(content)
    checked = run(*lab.daemon_command("--check"), check=False)
    lab.start_daemon()
    assert checked.returncode == 1 and f"{lab.running_json}:{line}: " in checked.stderr in lab.log()
    assert "could not be loaded" in lab.ctl_error("set", "lo", "description", "x")
    assert lab.running_json.read_bytes() == content


def test_a_symbolic_link_that_leads_nowhere_is_not_an_empty_configuration(lab):
    lab.state.mkdir()
    lab.running_json.symlink_to(lab.dir / "unmounted/running.json")
    lab.start_daemon()
    assert "cannot read" in lab.log() and "could not be loaded" in lab.status()["changes-refused"]


def test_check_changes_nothing_and_works_beside_the_daemon(lab):
    assert "valid" in run(*lab.daemon_command("--check")).stdout and not lab.state.exists()
    links.veth("va", "vb")
    lab.start_daemon()
    lab.ctl("set", "va", "enabled", "false")
    links.up("va")
    assert "valid" in run(*lab.daemon_command("--check")).stdout and links.is_admin_up("va")


def test_an_edit_by_hand_is_never_overwritten_and_sighup_loads_it(lab):
    links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "lo", "description", "old")
    lab.running_json.write_text("{ oops")
    assert "SIGHUP" in lab.ctl_error("set", "lo", "description", "new")
    lab.reload(expect="keeping the old configuration")
    assert lab.snmp.try_set((cell("ifAlias", 1), "new"))[0] == "commitFailed"
    assert lab.running_json.read_text() == "{ oops" and lab.snmp.cell("ifAlias", 1) == b"old"

    lab.running_json.write_text(document({"name": "va", "enabled": False}))
    lab.reload(expect="loaded " + str(lab.running_json))
    assert list(lab.running()) == ["va"] and not links.is_admin_up("va")
    assert "ethernetCsmacd" in lab.running_json.read_text(), "the type that was filled in is stored"
    lab.ctl("set", "lo", "description", "new")


def test_a_state_folder_of_format_1_opens_whole(lab):
    links.veth("va", "vb")
    ip("link add name br0 index 40 type bridge",
       "link property add dev br0 altname ifyang-0123456789abcdef-40-br0")
    shutil.copytree(FIXTURES / "state-v1", lab.state)
    lab.state.chmod(0o755)
    lab.start_daemon()
    stored = json.loads((FIXTURES / "state-v1/running.json").read_text())["ietf-interfaces:interfaces"]
    # libyang 3 leaves out the module of an identity that is the leaf's own, as RFC 7951 allows.
    running = json.loads(json.dumps(lab.running()).replace(': "ifyang-interfaces:', ': "'))
    stored = json.loads(json.dumps(stored).replace(': "ifyang-interfaces:', ': "'))
    assert running == {entry["name"]: entry for entry in stored["interface"]}
    assert links.index("br0") == 40 and links.master("va") == "br0"


def test_a_set_that_snmpd_sends_again_is_applied_once(lab):
    """It does so only without the accelerator."""
    lab.start(config="agentxTimeout 1\nagentxRetries 30", snmpd_options=["-Dagentx/master"])
    with lab.frozen(lab.daemon):
        lab.snmp.send(snmp.SET, [(cell("ifAlias", 1), "late")])
        wait_for(lambda: "resend on session" in lab.log("snmpd"))
    assert lab.snmp.receive().error == "noError"
    assert lab.snmp.cell("ifAlias", 1) == b"late"
