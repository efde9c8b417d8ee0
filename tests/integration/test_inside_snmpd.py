"""What the accelerator must leave as it is in snmpd: its counters, aliases and notification log."""
import socket
import threading

import pytest

from harness import links, oids
from harness.process import wait_equal

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

GIBIBYTE = 1 << 30
LOGGED, LOG_TIME = oids.MIB_2 + (92, 1, 2, 1, 0), oids.MIB_2 + (92, 1, 3, 1, 1, 2)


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
