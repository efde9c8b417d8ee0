"""Settings, signals and privileges."""
import hashlib
import os
import pathlib
import socket

import pytest

from harness import links, namespaces, netconf, oids, yang
from harness.links import index, ip
from harness.oids import cell
from harness.process import BUILD, PATIENCE, SOURCE, proc_status, run, wait_equal, wait_for

NET_ADMIN = f"{1 << 12:016x}"
POWERLESS = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"]


@pytest.mark.both_modes
def test_compat_changes_the_snmp_face_alone(lab):
    links.veth("va", "vb")
    bridge = links.bridge("br0", "va")
    lab.start("--compat", "snmpd")
    lab.ctl("set", "br0", "link-up-down-trap-enable", "enabled")
    links.down("va")
    assert lab.traps.wait("br0", "down").varbinds[cell("ifOperStatus", bridge)] == 2
    entry = lab.interfaces()["br0"]
    assert (entry["type"], entry["oper-status"]) == ("iana-if-type:bridge", "lower-layer-down")
    assert (lab.snmp.cell("ifType", bridge), lab.snmp.cell("ifOperStatus", bridge)) == (6, 2)
    assert lab.snmp.cell("ifType", 1) == 24


@pytest.mark.both_modes
def test_an_excluded_link_has_no_row_no_layer_and_no_trap(lab):
    links.veth("veth1", "eth0")
    bridge = links.bridge("docker0", "veth1")
    lab.start("--exclude", "veth* tap?")
    assert lab.snmp.names() == sorted(lab.interfaces()) == ["docker0", "eth0", "lo"]
    assert lab.snmp.get(oids.IF_NUMBER) == 3 and (bridge, 0) in lab.snmp.stack()
    assert "lower-layer-if" not in lab.interfaces()["docker0"]
    assert lab.snmp.walk(oids.RCV_ADDRESS_ENTRY + (2, index("veth1"))) == []
    lab.ctl("set", "veth1", "enabled", "false")
    assert not links.is_admin_up("veth1") and lab.unapplied() == {}
    lab.traps.wait("eth0", "down")
    assert lab.traps.kinds("veth1") == []
    ip("link set dev veth1 name port1")
    assert (bridge, index("port1")) in lab.snmp.stack() and lab.snmp.get(oids.TABLE_LAST_CHANGE) > 0


@pytest.mark.both_modes
@pytest.mark.threads
def test_sighup_takes_good_settings_and_keeps_the_old_over_bad_ones(lab):
    links.veth("eth0", "eth1")
    bridge = links.bridge("br0")
    lab.start()
    assert lab.snmp.cell("ifType", bridge) == 209
    lab.reload("include eth* br*\nexclude eth1\ncompat snmpd\n")
    wait_equal(lab.snmp.names, ["br0", "eth0"])
    lab.reload("compat none\nexclude\n", expect="keeping the old settings")
    assert f"{lab.conf}:2: exclude needs a value" in lab.log()
    assert lab.snmp.cell("ifType", bridge) == 6
    lab.reload("")
    wait_equal(lab.snmp.names, ["br0", "eth0", "eth1", "lo"])
    lab.flush_traps()
    assert lab.traps.kinds("eth1") == lab.traps.kinds("lo") == []


def test_the_command_line_wins_over_the_file(lab):
    lab.conf.write_text("read-only yes\nsocket /nonexistent/socket\n")
    lab.start_daemon("--read-only", "no")
    lab.reload()
    assert lab.status()["read-only"] is False


@pytest.mark.both_modes
def test_read_only_refuses_every_set_and_kernel_change(lab):
    own = links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "va", "enabled", "false")
    links.up("va")
    lab.restart_daemon("--read-only")
    assert links.is_admin_up("va")
    for column, value in [("ifAlias", "x"), ("ifAdminStatus", 2), ("ifLinkUpDownTrapEnable", 2)]:
        assert lab.snmp.try_set((cell(column, own), value))[0] == "notWritable"
    assert "read-only" in lab.ctl_error("set", "vb", "enabled", "false")
    assert "read-only" in lab.ctl_error("set", "br0", "kind", "bridge", "create", "true")
    lab.ctl("set", "vb", "description", "no kernel change")
    assert sorted(lab.running()) == ["va", "vb"] and not links.exists("br0")


@pytest.mark.root
def test_the_user_setting_keeps_cap_net_admin_alone(lab):
    own = links.veth("va", "vb")
    lab.start("--user", "nobody", config="agentXPerms 0666")
    lab.snmp.row(own)  # starts the sampling thread
    threads = [path.name for path in pathlib.Path(f"/proc/{lab.daemon.pid}/task").iterdir()]
    assert len(threads) > 1
    for status in map(proc_status, threads):
        assert set(status["Uid"].split()) == set(status["Gid"].split()) == {"65534"}
        assert status["CapEff"] == status["CapPrm"] == status["CapBnd"] == NET_ADMIN
        assert status["NoNewPrivs"] == "1" and "0" not in status["Groups"].split()
    assert lab.snmp.try_set((cell("ifAlias", own), "x"), (cell("ifAdminStatus", own), 2))[0] == "noError"
    assert lab.running_json.stat().st_uid == 65534 and not links.is_admin_up("va")


def test_failing_to_drop_privileges_is_fatal(lab):
    lab.state.mkdir()
    failed = run(*POWERLESS, *lab.daemon_command("--user", "nobody"), check=False)
    assert failed.returncode == 1 and "cannot drop privileges" in failed.stderr
    assert "no such user" in run(*lab.daemon_command("--user", "nobody-at-all"), check=False).stderr


def test_without_any_privilege_it_serves_reads_aliases_and_traps(lab):
    own = links.veth("va", "vb")
    lab.start_trapd()
    lab.start_snmpd()
    lab.start_daemon(wrapper=POWERLESS)
    lab.wait_connected()
    assert int(proc_status(lab.daemon.pid)["CapEff"], 16) == 0
    lab.snmp.set("ifAlias", own, "works")
    assert lab.snmp.cell("ifHighSpeed", own) == 10000
    assert lab.snmp.try_set((cell("ifAdminStatus", own), 2))[0] == "notWritable"
    for arguments in [("va", "enabled", "false"), ("br0", "kind", "bridge", "create", "true")]:
        refusal = lab.ctl_error("set", *arguments)
        assert "access-denied" in refusal and "CAP_NET_ADMIN" in refusal
    links.down("va")
    assert lab.traps.wait("va", "down").varbinds[cell("ifAlias", own)] == b"works"


def test_systemd_hears_ready_watchdog_and_stopping(lab):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(lab.dir / "notify"))
        manager.settimeout(PATIENCE)
        lab.start_daemon(env={"NOTIFY_SOCKET": str(lab.dir / "notify"), "WATCHDOG_USEC": "2000000"})
        assert [manager.recv(99), manager.recv(99)] == [b"READY=1", b"WATCHDOG=1"]
        lab.stop_daemon()
        while (message := manager.recv(99)) == b"WATCHDOG=1":
            continue
        assert message == b"STOPPING=1" and not lab.socket.exists()


def test_a_file_in_the_sockets_place_is_not_removed(lab):
    lab.socket.write_text("precious")
    assert "not a socket" in run(*lab.daemon_command(), check=False).stderr
    assert lab.socket.read_text() == "precious"


def test_every_setting_is_in_the_manual():
    keys = [line.split("--")[1].split()[0]
            for line in run(BUILD / "ifyangd", "--help").stdout.split("Settings")[1].splitlines()
            if "--" in line]
    assert len(keys) >= 14
    for key in keys:
        assert f".It Ic {key}" in (SOURCE / "man/ifyangd.conf.5.in").read_text()


def test_the_packaged_settings_file_is_as_released_and_still_valid(lab):
    """If it changes, dpkg stops the upgrade with a question wherever the user has edited it."""
    packaged = SOURCE / "conf/ifyangd.conf"
    assert hashlib.sha256(packaged.read_bytes()).hexdigest().startswith("90b425e0c361633c")
    run(BUILD / "ifyangd", "--check", "-d", lab.state, "-c", packaged)


@pytest.mark.root
def test_a_run_as_root_leaves_its_files_to_the_state_folders_owner(lab):
    lab.state.mkdir(0o750)
    os.chown(lab.state, 65534, 65534)
    lab.start_daemon()
    lab.ctl("set", "br0", "kind", "bridge", "create", "true")
    lab.stop_daemon()
    assert {path.name: path.stat().st_uid for path in lab.state.iterdir()} == {
        "running.json": 65534, "owner": 65534, "record": 65534, "applied": 65534}
    lab.start_daemon("--user", "nobody")
    assert list(lab.running()) == ["br0"]


def test_the_agentx_address_in_effect_can_be_printed(lab):
    def printed():
        return run(BUILD / "ifyangd", "-c", lab.conf, "--print-agentx").stdout

    assert printed() == "/var/agentx/master\n"
    lab.conf.write_text('AgentX "/run/moved socket"  # a comment\n', encoding="utf-16")
    assert printed() == "/run/moved socket\n"


def test_an_unreachable_master_elsewhere_names_the_units_drop_in(lab):
    namespaces.pretend_systemd()
    lab.start_daemon("-x", "tcp:localhost:705")
    wait_for(lambda: "is snmpd running" in lab.log())
    lab.stop_daemon()
    assert "IPAddressAllow" not in lab.log()
    lab.start_daemon("-x", "tcp:192.0.2.1:705")  # this namespace has no route
    wait_for(lambda: "IPAddressAllow=" in lab.log() and "systemctl edit ifyangd" in lab.log())


def test_the_log_says_when_a_rename_leaves_an_entry_behind(lab):
    links.veth("eth0", "eth1", bring_up=False)
    lab.start_daemon()
    lab.ctl("set", "eth0", "description", "to the core")
    links.ip("link set dev eth1 name lan0", "link set dev eth0 name wan0")
    wait_for(lambda: "eth0 was renamed to wan0, so the entry for eth0 no longer applies" in lab.log())
    assert "lan0" not in lab.log()


def test_no_yang_file_of_the_build_is_read_at_run_time(lab):
    namespaces.hide(*{str(path.parent) for path in yang.standard_modules().values()})
    lab.start()
    reply, = netconf.converse(lab, netconf.rpc("<get/>"))
    assert "lo" in netconf.names(reply)
