"""On Debian's 686 kernel, where e1000's counters have 32 bits: `scripts/test i386`."""
import pytest

from harness import links
from harness.links import index, ip
from harness.process import wait_equal

pytestmark = [pytest.mark.vm, pytest.mark.i386]


def test_octets_go_on_past_two_wraps_that_nobody_polled(lab):
    ip("link set dev eth0 mtu 16000 up")
    links.settle("eth0")
    lab.start("--counter-age", "0")
    stamp = lab.snmp.cell("ifCounterDiscontinuityTime", index("eth0"))
    for total in (4_512_000_000, 13_536_000_000):
        links.send_frames("eth0", total // 16000 - int(links.sysfs("eth0", "statistics/tx_packets")), 16000)
        wait_equal(lambda: int(links.sysfs("eth0", "statistics/tx_bytes")), total % 2**32)
        row = lab.snmp.row(index("eth0"))
        assert [row[column] for column in ("ifHCOutOctets", "ifOutOctets", "ifCounterDiscontinuityTime")] == [
            total, total % 2**32, stamp]
    assert lab.interfaces()["eth0"]["statistics"]["out-octets"] == str(total)

    lab.restart_daemon()
    row = lab.snmp.row(index("eth0"))
    assert [row["ifHCOutOctets"], row["ifCounterDiscontinuityTime"]] == [total, stamp]

    lab.stop_daemon()
    (lab.state / "record").unlink()
    lab.start_daemon()
    lab.wait_connected()
    assert lab.snmp.cell("ifCounterDiscontinuityTime", index("eth0")) > stamp
