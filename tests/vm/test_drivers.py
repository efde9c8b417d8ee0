"""Counters and speeds on emulated NICs."""
import contextlib
import os
import pathlib

import pytest

from harness import ethernet, links, oids
from harness.lab import WITHOUT_BUILT_INS
from harness.links import index, ip
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.vm

CASTS = {"Ucast": b"\x02\0\0\0\0\x01", "Multicast": b"\x01\0\x5e\0\0\x01", "Broadcast": b"\xff" * 6}


def send(name, count, cast="Ucast", size=100):
    """Returns once the driver has counted them."""
    before = int(links.sysfs(name, "statistics/tx_packets"))
    links.send_frames(name, count, size, CASTS[cast])
    wait_equal(lambda: int(links.sysfs(name, "statistics/tx_packets")), before + count)


def bring_up(name):
    links.up(name)
    links.settle(name)


@pytest.mark.both_modes
@pytest.mark.parametrize("driver", ["e1000", "e1000e", "vmxnet3"])
def test_broadcasts_and_multicasts_are_counted_apart(lab, machine, driver):
    with machine.fifth_nic(driver):
        bring_up("eth4")
        lab.start("--counter-age", "0")
        for count, cast in zip((10, 20, 30), CASTS):
            send("eth4", count, cast)
        row = lab.snmp.row(index("eth4"))
        for prefix in ("ifOut", "ifHCOut"):
            assert [row[f"{prefix}{cast}Pkts"] for cast in CASTS] == [10, 20, 30]
        assert row["ifOutNUcastPkts"] == 50
        statistics = lab.interfaces()["eth4"]["statistics"]
        assert [statistics[f"{way}-{cast}cast-pkts"] for way in ("out", "in")
                for cast in ("uni", "multi", "broad")] == ["10", "20", "30", "0", "0", "0"]
        assert "10 unicast, 20 multicast, 30 broadcast" in lab.ctl("show", "eth4")


def test_received_broadcasts_are_not_unicast(lab, machine):
    with machine.fifth_nic("vmxnet3"):
        for name in ("eth3", "eth4"):
            bring_up(name)
        ip("link set dev eth4 promisc on")
        lab.start("--counter-age", "0")
        for count, cast in zip((1, 2, 3), CASTS):
            send("eth3", count, cast)
        wait_equal(lambda: [lab.snmp.cell(f"ifHCIn{cast}Pkts", index("eth4")) for cast in CASTS], [1, 2, 3])
        assert lab.snmp.cell("ifInNUcastPkts", index("eth4")) == 5
        assert "out-broadcast-pkts" not in lab.interfaces()["eth3"]["statistics"], "virtio has no such count"


@pytest.mark.parametrize("commands", [["down", "up"], ["mtu 1400"]], ids=["down-up", "mtu"])
def test_a_reset_between_two_polls_is_a_discontinuity(lab, machine, commands):
    def poll():
        return [lab.snmp.cell(column, index("eth4"))
                for column in ("ifHCOutUcastPkts", "ifCounterDiscontinuityTime")]

    with machine.fifth_nic("vmxnet3"):
        bring_up("eth4")
        lab.start("--counter-age", "0")
        send("eth4", 100)
        packets, stamp = poll()
        send("eth4", 400)
        ip(*(f"link set dev eth4 {command}" for command in commands))
        links.settle("eth4")
        send("eth4", 150)
        assert (packets, poll()[0]) == (100, 150) and poll()[1] > stamp


@pytest.mark.parametrize("lab", ["dlmod"], indirect=True)
def test_a_nic_that_arrives_under_the_networking_lock_holds_up_nothing(lab):
    run("/dev/shm/modprobe", "cfg80211")
    ip("netns add source", "link set dev eth0 group 7 netns source")
    run("ip", "-n", "source", "-batch", "-",
        input="".join(f"link add name d{i} index {500 + i} group 7 type dummy\n" for i in range(200)))
    lab.start()
    try:
        links.repeat_under_the_lock(lab, lambda: lab.snmp.row(1), "source", str(os.getpid()))
        assert lab.snmp.cell("ifType", index("eth0")) == 6
    finally:
        ip("link set dev eth0 group 0", "link del group 7", "netns del source")


def test_a_tap_has_a_nominal_speed_on_every_kernel_and_lends_it_to_a_bridge_or_bond(lab):
    ip("link add name br0 up type bridge", "link add name bond0 up type bond miimon 100")
    lab.start()
    with links.opened_tun("tun0", tap=False), links.opened_tun("tap0"), links.opened_tun("tap1"), \
            links.opened_tun("tap2"):
        ip("link set dev tap0 master br0", *(f"link set dev tap{i} down\nlink set dev tap{i} master bond0"
                                             for i in (1, 2)))
        made_up = int(links.sysfs("tun0", "speed"))
        wait_equal(lambda: [links.sysfs(name, "speed") for name in ("tun0", "br0", "bond0")],
                   [str(made_up * count) for count in (1, 1, 2)])
        assert [lab.snmp.cell("ifHighSpeed", index(name)) for name in ("tun0", "tap0", "br0", "bond0")] == [
            0, 10000, 10000, 20000]
        ip("link set dev eth0 master br0 up")
        wait_equal(lambda: lab.snmp.cell("ifHighSpeed", index("br0")), 1000)


@pytest.mark.parametrize("hidden", ["nothing", "eth* veth*"])
def test_a_bridge_has_the_speed_of_the_nics_below_it_whichever_guests_come_and_go(lab, machine, hidden):
    ip("link add bond0 type bond miimon 100", *(f"link set dev eth{i} master bond0" for i in (1, 2)),
       "link set dev bond0 up", "link add link bond0 name bond0.20 up type vlan id 20")
    bring_up("eth0")
    links.bridge("br0", "eth0")
    links.bridge("br20", "bond0.20")
    ip("link add link br0 name br0.5 up type vlan id 5")
    lab.start("--counter-age", "0", "--exclude", hidden)

    def speeds():
        return [lab.snmp.cell("ifHighSpeed", index(name)) for name in ("br0", "br0.5", "br20")]

    wait_equal(speeds, [1000, 1000, 2000])
    links.veth("veth0", "veth1")
    ip("link set dev veth0 master br0", "link set dev veth1 master br20")
    assert links.sysfs("br0", "speed") == "10000" and speeds() == [1000, 1000, 2000]
    machine.cable("eth0", False)
    wait_equal(speeds, [0, 0, 2000])
    ip("link set dev eth0 nomaster")
    wait_equal(speeds, [10000, 10000, 2000])
    ip("link del dev veth0")
    wait_equal(speeds, [0, 0, 2000])


@pytest.mark.both_modes
@pytest.mark.parametrize("driver", ["e1000", "e1000e"])
def test_a_nic_has_all_that_snmpds_etherlike_table_gave_it_and_its_flow_control(lab, machine, driver):
    with machine.fifth_nic(driver):
        bring_up("eth4")
        ip("link add bond0 type bond", "link set dev eth1 master bond0", "link set dev bond0 up",
           "link add link eth4 name v5 up type vlan id 5")
        lab.start_snmpd()
        theirs = ethernet.table(lab, oids.DOT3_STATS_ENTRY)
        lab.start_daemon("--counter-age", "0")
        lab.wait_connected()
        own, ours = index("eth4"), ethernet.table(lab, oids.DOT3_STATS_ENTRY)
        assert len(theirs[own]) >= 12 and all(set(row) <= set(ours[at]) for at, row in theirs.items())
        wait_equal(lambda: [lab.snmp.get(oids.DUPLEX_STATUS + (index(name),))
                            for name in ("eth4", "bond0", "v5", "eth3")], [3, 3, 3, 1])
        assert ethernet.compare_faces(lab, "eth4") == 15
        run("ethtool", "-A", "eth4", "autoneg", "off", "rx", "on", "tx", "off")
        pauses = ethernet.table(lab, oids.DOT3_PAUSE_ENTRY)
        assert pauses[own][1] == 3 and index("v5") not in pauses
        assert "Flow control" in lab.ctl("show", "eth4")


@contextlib.contextmanager
def said_to_sleep(lab, name):
    """No emulated PCI NIC can be suspended, as none can wake its host."""
    status = pathlib.Path(f"/sys/class/net/{name}/device/power/runtime_status").resolve()
    run("mount", "--bind", lab.write("runtime_status", "suspended\n"), status)
    try:
        yield
    finally:
        run("umount", "--lazy", status)


def test_a_sleeping_nic_keeps_its_rows_and_its_drivers_counts(lab, machine):
    def poll():
        row = lab.snmp.row(index("eth4"))
        return [row["ifHighSpeed"], row["ifHCOutBroadcastPkts"], row["ifCounterDiscontinuityTime"]]

    def rows():
        return [index("eth4") in ethernet.table(lab, entry) for entry in ethernet.TABLES.values()]

    with machine.fifth_nic("e1000e"):
        bring_up("eth4")
        lab.start("--counter-age", "0")
        send("eth4", 3, "Broadcast")
        wait_equal(lambda: poll()[:2], [1000, 3])
        stamp = poll()[2]
        assert all(rows())
        with said_to_sleep(lab, "eth4"):
            send("eth4", 2, "Broadcast")
            assert poll() == [1000, 3, stamp]
        wait_equal(poll, [1000, 5, stamp])
        with said_to_sleep(lab, "eth4"):
            links.down("eth4")
            wait_equal(poll, [0, 5, stamp])
            assert all(rows()) and "e1000e" not in lab.ctl("show", "eth4")
            lab.restart_daemon()
            assert poll() == [0, 5, stamp] and rows() == [True, False, False]
        wait_equal(rows, [True] * 3)
        bring_up("eth4")
        wait_equal(poll, [1000, 5, stamp])


def test_a_usb_nic_sleeps_with_its_device_and_a_bond_over_it_keeps_its_speed(lab, machine):
    power = pathlib.Path("/sys/class/net/usb0/device/../power")
    run("/dev/shm/modprobe", "-a", "xhci_pci", "cdc_ether")
    machine.execute("device_add", driver="qemu-xhci", id="usb")
    machine.execute("device_add", driver="usb-net", id="usb0", bus="usb.0")
    try:
        wait_for(lambda: links.exists("usb0"))
        ip("link add bond0 up type bond miimon 100", "link set dev eth1 master bond0",
           "link set dev usb0 master bond0", "link set dev usb0 down")
        lab.start("--counter-age", "0", snmpd_options=WITHOUT_BUILT_INS)
        assert "cdc_ether" in lab.ctl("show", "usb0")
        (power / "control").write_text("auto")
        wait_equal(lambda: (power / "runtime_status").read_text(), "suspended\n")
        awake = (power / "runtime_active_time").read_text()
        assert lab.snmp.row(index("usb0"))["ifHighSpeed"] == 0
        assert (power / "runtime_active_time").read_text() == awake
        assert "cdc_ether" not in lab.ctl("show", "usb0")
        assert lab.snmp.cell("ifHighSpeed", index("bond0")) == 1000
        lab.restart_daemon()
        assert lab.snmp.walk(oids.MIB_2 + (10, 7)) and lab.interfaces()["usb0"]
        assert (power / "runtime_status").read_text() == "suspended\n"
        assert (power / "runtime_active_time").read_text() == awake
    finally:
        machine.execute("device_del", id="usb")
        wait_for(lambda: not links.exists("usb0"))


def test_the_kernels_collisions_count_only_where_half_duplex_is_possible(lab, machine):
    with machine.fifth_nic("vmxnet3"):
        lab.start()
        half, full = (set(lab.interfaces()[name]["ifyang-interfaces:ethernet-state"])
                      for name in ("eth0", "eth4"))
        collisions = {"late-collisions", "excessive-collisions", "sqe-test-errors"}
        assert collisions <= half
        assert "fcs-errors" in full and not collisions & full
