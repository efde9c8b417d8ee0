"""What the accelerator must leave as it is in snmpd: its counters, aliases and notification log."""
import json
import socket
import threading

import pytest

from harness import links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT
from harness.links import ip
from harness.oids import cell
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

GIBIBYTE = 1 << 30
LOGGED, LOG_TIME = oids.MIB_2 + (92, 1, 2, 1, 0), oids.MIB_2 + (92, 1, 3, 1, 1, 2)
BAD_COMMUNITY_NAMES = oids.MIB_2 + (11, 4, 0)


def pass_over_loopback(size):
    def drain(connection):
        with connection:
            while connection.recv(1 << 24, socket.MSG_TRUNC):
                pass

    with socket.create_server(("127.0.0.1", 0)) as server:
        with socket.create_connection(server.getsockname()) as sender, open("/run/zeros", "w+b") as zeros:
            thread = threading.Thread(target=drain, args=[server.accept()[0]])
            thread.start()
            zeros.truncate(1 << 24)
            for _ in range(size >> 24):
                sender.sendfile(zeros, 0)
        thread.join()


@pytest.mark.parametrize("ending", ["stopped", "removed"])
def test_afterwards_snmpd_has_right_counters_and_its_own_aliases(lab, ending):
    own = links.bridge("br0")
    lab.start_snmpd()
    lab.snmp.set("ifAlias", own, "snmpd's own")
    lab.snmp.set("ifLinkUpDownTrapEnable", own, 1)
    lab.start_daemon()
    wait_equal(lambda: lab.snmp.cell("ifType", own), 209)
    pass_over_loopback(9 * GIBIBYTE)
    if ending == "removed":
        conf = lab.dir / "snmpd.conf"
        conf.write_text(conf.read_text().replace("dlmod", "#"))
        lab.reload_snmpd()
    lab.stop_daemon()
    assert lab.snmp.cell("ifType", own) == 6
    assert 9 * GIBIBYTE < lab.snmp.cell("ifHCInOctets", 1) <= int(links.sysfs("lo", "statistics/rx_bytes"))
    assert lab.snmp.cell("ifAlias", own) == b"snmpd's own"
    assert lab.snmp.cell("ifLinkUpDownTrapEnable", own) == 1
    lab.stop_snmpd()
    assert b"snmpd's own".hex() in (lab.dir / "net-snmp/snmpd.conf").read_text().lower()


def saved_rows(lab):
    lines = (lab.dir / "net-snmp/snmpd.conf").read_text().splitlines()
    return [int(line.split()[1][1:]) for line in lines if line.startswith("ifXTable ")]


def test_snmpd_saves_only_the_rows_that_a_manager_has_set_and_has_them_for_the_way_back(lab):
    links.many_veths(20)
    labelled, muted = links.index("a3"), links.index("a9")
    lab.start_snmpd()
    lab.snmp.set("ifAlias", labelled, "snmpd's own")
    lab.snmp.set("ifLinkUpDownTrapEnable", muted, 2)
    lab.stop_snmpd()
    assert len(saved_rows(lab)) == 41
    lab.start_daemon()
    persistent = f"includeFile {lab.dir}/net-snmp/snmpd.conf"  # which -C would leave unread
    for _ in range(2):
        lab.start_snmpd(config=persistent)
        lab.wait_connected()  # since snmpd writes the file once more after its first answer
        assert saved_rows(lab) == [labelled, muted]
        lab.reload_snmpd()
        assert lab.snmp.get(oids.MIB_2 + (4, 24, 6, 0)) is not None, "which has snmpd load all its rows"
        lab.stop_snmpd()
        assert saved_rows(lab) == [labelled, muted]
    lab.start_snmpd(config=persistent)
    lab.stop_daemon()
    assert lab.snmp.get(oids.IF_NUMBER) == len(lab.snmp.names()) == 41
    assert lab.snmp.cell("ifAlias", labelled) == b"snmpd's own"
    assert lab.snmp.cell("ifLinkUpDownTrapEnable", muted) == 2


def send_traps(lab, count):
    ip("link add name t0 type ifb")
    ip(*["link set dev t0 up", "link set dev t0 down"] * (count // 2))
    wait_for(lambda: lab.status()["notifications"]["sent"] >= count)
    ip("link del dev t0")


@pytest.mark.parametrize("is_read", [False, True])
def test_our_traps_are_logged_only_for_someone_who_uses_the_log(lab, is_read):
    lab.start()
    if is_read:
        lab.snmp.walk(LOG_TIME)
    send_traps(lab, 20)
    assert lab.snmp.get(LOGGED) == 1 + 20 * is_read, "coldStart is always logged"


def test_a_walk_of_everything_does_not_count_as_using_the_log(lab):
    lab.start()
    lab.snmp.read(snmp.GET_BULK, [oids.MIB_2 + (91,)], 0, 2)
    lab.snmp.walk(oids.MIB_2, repetitions=1)
    send_traps(lab, 20)
    assert lab.snmp.get(LOGGED) == 1


@pytest.mark.parametrize("community", ["wrong", COMMUNITY])
def test_a_wrong_community_is_counted_once_while_reads_are_held(lab, community):
    (lab.dir / "control.expected").mkdir()
    lab.start_snmpd()
    snmp.Manager(SNMP_PORT, community).send(snmp.GET, [(cell("ifName", 1), None)])
    assert lab.snmp.get(BAD_COMMUNITY_NAMES) == (community == "wrong")


def test_in_another_version_of_net_snmp_it_stays_out_and_doctor_says_so(lab):
    own = links.bridge("br0")
    source = lab.write("other.c", 'const char *netsnmp_get_version(void) { return "5.99"; }')
    run("cc", "-shared", "-fPIC", "-o", lab.dir / "other.so", source)
    lab.start_snmpd(preload=lab.dir / "other.so")
    lab.start_daemon()
    lab.wait_connected()
    lab.reload_snmpd()
    assert lab.snmp.get(cell("ifType", own)) == 209 and lab.status()["accelerator-pages"] == 0
    line, = [line for line in lab.log("snmpd").splitlines() if "ifyang:" in line]
    assert "and this is 5.99; rebuild ifyang" in line
    report = json.loads(run(*lab.ctl_command("doctor", "--json"), check=False).stdout)
    assert ["not built for Net-SNMP 5.99;" in finding["message"]
            for finding in report["findings"] if finding["check"] == "accelerator"] == [True]
