"""One snmpd, and an ifyangd for the host and for each of two namespaces."""
import json
import signal

import pytest

from harness import links, namespaces, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET, TRAP_PORT
from harness.process import BUILD, PATIENCE, run, wait_equal, wait_for

pytestmark = pytest.mark.both_modes

NAMES = ("blue", "red-2")
V3 = ("-v3", "-u", "noc", "-l", "authNoPriv", "-a", "SHA", "-A", "password1")
CONTEXT_NAME = oids.parse("1.3.6.1.6.3.16.1.1.1.1")
CONFIG = "\n".join([
    "createUser noc SHA password1", "engineID lab", "view all included .1",
    "group noc usm noc", 'access noc "" usm auth prefix all all none',
    f"trapsess {' '.join(V3)} 127.0.0.1:{TRAP_PORT}",
    *(f"rwcommunity {name}-secret 127.0.0.1 .1 {name}\n"
      f"proxy -Cn {name} -v2c -c {COMMUNITY} {TARGET} .1.3.6.1.2.1.1" for name in NAMES)])


def start_instance(lab, name, *options, inside=None):
    socket = lab.dir.with_name(f"{lab.dir.name}@{name}") / "control"
    command = lab.daemon_command("--netns", name, "-d", lab.dir / name, "-s", socket, *options)
    return lab.spawn(name, "ip", "netns", "exec", inside or name, *command)


def status(lab, name):
    return json.loads(lab.ctl("-n", name, "status", "--json", check=False) or "{}")


@pytest.fixture
def daemons(lab):
    """Each has an eth0 with the index 2, and an MTU that tells whose it is."""
    links.ip("link add name eth0 mtu 1300 type ifb")
    for mtu, name in enumerate(NAMES, 1301):
        links.ip(f"netns add {name}")
        run("ip", "-n", name, "link", "add", "name", "eth0", "mtu", str(mtu), "type", "ifb")
    lab.start_trapd("disableAuthorization yes\n"
                    f"createUser -e 0x80001f8804{b'lab'.hex()} noc SHA password1")
    lab.start_snmpd(config=CONFIG)
    lab.start_daemon()
    lab.wait_connected()
    started = {name: start_instance(lab, name) for name in NAMES}
    for name in NAMES:
        wait_for(lambda: status(lab, name).get("agentx", {}).get("state") == "connected")
    yield started
    for name, process in started.items():
        process.send_signal(signal.SIGCONT)
        process.terminate()
        assert process.wait(PATIENCE) == 0
        lab.dir.with_name(f"{lab.dir.name}@{name}").rmdir()


def managers(lab):
    return [lab.snmp, *(snmp.Manager(SNMP_PORT, f"{name}-secret") for name in NAMES)]


def v3(lab, program, context, *arguments):
    return lab.tool(program, *V3, "-n", context, "-Oqv", "-t", str(PATIENCE), TARGET,
                    *arguments).stdout.strip()


def test_each_context_reads_and_sets_its_own_links(lab, daemons):
    host, blue, red = managers(lab)
    for _ in range(3):  # while the pages of each are fresh
        assert [manager.column("ifMtu")[2] for manager in (host, blue, red)] == [1300, 1301, 1302]
    mtu, alias = (oids.dotted(oids.cell(column, 2)) for column in ("ifMtu", "ifAlias"))
    assert [v3(lab, "snmpget", context, mtu) for context in ("", *NAMES)] == ["1300", "1301", "1302"]
    assert [bool(status(lab, name)["accelerator-pages"]) for name in NAMES] == [lab.accelerated] * 2
    assert blue.get(oids.SYS_UP_TIME) > 0, "by the proxy line"

    blue.set("ifAlias", 2, "by community")
    v3(lab, "snmpset", "red-2", alias, "s", "by user")
    red.set("ifAdminStatus", 2, 1)
    assert [(manager.cell("ifAlias", 2), manager.cell("ifAdminStatus", 2))
            for manager in (host, blue, red)] == [
        (b"", 2), (b"by community", 2), (b"by user", 1)]
    assert lab.running() == {} and "by user" in (lab.dir / "red-2/running.json").read_text()
    assert "`ifyangctl -n blue confirm`" in run(*lab.ctl_command(
        "set", "-n", "blue", "--confirm", "3600", "eth0", "mtu", "1400")).stderr
    assert "SNMP context   blue" in lab.ctl("--netns", "blue", "status")
    inside = run("ip", "netns", "exec", "blue", "env", f"IFYANG_SOCKET={lab.socket}", BUILD / "ifyangctl",
                 "show")
    assert "by community" in inside.stdout


def test_a_trap_names_its_context_in_each_version(lab, daemons):
    run("ip", "-n", "blue", "link", "set", "dev", "eth0", "up")
    lab.traps.wait("eth0", "up", "up")
    links.up("eth0")
    lab.traps.wait("eth0", *["up"] * 4)
    marked = [(trap.security.split(", ", 1)[1].strip(), trap.varbinds.get(CONTEXT_NAME + (4, *b"blue")))
              for trap in lab.traps.all()]
    assert set(marked) == {
        ("SNMP v2c, community lab", b"blue"), ("SNMP v3, user noc, context blue", b"blue"),
        ("SNMP v2c, community lab", None), ("SNMP v3, user noc, context", None)}


def test_one_that_is_away_is_not_stood_in_for_and_disturbs_no_other(lab, daemons):
    host, blue, red = managers(lab)
    assert [manager.cell("ifMtu", 2) for manager in (host, blue, red)] == [1300, 1301, 1302]
    links.ip("netns del blue")
    assert daemons["blue"].wait(PATIENCE) == 0 and "was deleted" in lab.log("blue")
    wait_equal(lambda: blue.column("ifMtu"), {})
    assert "ifyangd --netns blue" in lab.ctl_error("-n", "blue", "show")
    namespaces.pretend_systemd()
    assert "systemctl start ifyangd@blue" in lab.ctl_error("-n", "blue", "show")
    with lab.frozen(daemons["red-2"]):
        red.send(snmp.GET, [(oids.cell("ifName", 1), None)])
        assert host.cell("ifMtu", 2) == 1300
    lab.stop_daemon()
    lab.reload_snmpd()
    wait_equal(lambda: red.cell("ifMtu", 2), 1302)


def test_mistakes_and_a_change_of_context(lab):
    links.ip("netns add blue", "netns add red")
    assert start_instance(lab, "blue", inside="red").wait(PATIENCE) == 1
    assert "this is not the namespace blue" in lab.log("blue")
    for options, cause in [(["--context", "x" * 33], "at most 32"), (["--netns", "a/b"], "ip netns list"),
                           (["--netns", "x" * 40], "give the setting `context` one")]:
        done = run(*lab.daemon_command(*options), check=False)
        assert done.returncode == 2 and cause in done.stderr
    lab.start(config="rocommunity other 127.0.0.1 .1 green")
    assert "so this is about the host's links" in run(
        "ip", "netns", "exec", "red", "env", f"IFYANG_SOCKET={lab.socket}", BUILD / "ifyangctl",
        "show").stderr
    assert "there is no namespace bleu" in lab.ctl("-n", "bleu", "doctor", check=False)
    lab.reload("context green")
    wait_for(lambda: "in the context green" in lab.log())
    assert snmp.Manager(SNMP_PORT, "other").stack() == [(0, 1), (1, 0)]
