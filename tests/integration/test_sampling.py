"""Values that are fetched on demand, beside slow drivers, a held lock, and changes without events."""
import contextlib
import json
import os
import pathlib
import re

import pytest

from harness import links, namespaces, oids, snmp, wire
from harness.lab import WITHOUT_BUILT_INS
from harness.links import index, ip
from harness.oids import cell
from harness.process import PATIENCE, proc_status, run, wait_equal, wait_for


def threads(lab):
    return os.listdir(f"/proc/{lab.daemon.pid}/task")


@contextlib.contextmanager
def traced(lab, *options):
    """Yields a function that lists the calls to ethtool so far."""
    wait_for(lambda: len(threads(lab)) > 1)
    tracer = lab.spawn("strace", "strace", "-f", "-etrace=ioctl", *options,
                       "-p", str(lab.daemon.pid))
    wait_for(lambda: all(proc_status(thread)["TracerPid"] != "0" for thread in threads(lab)))
    yield lambda: re.findall("SIOCETHTOOL", lab.log("strace"))
    tracer.terminate()
    tracer.wait(PATIENCE)


@pytest.mark.both_modes
def test_a_read_of_one_link_wakes_no_other(lab):
    links.many_veths(31)
    lab.start("--counter-age", "0.2")
    assert len(lab.snmp.column("ifHighSpeed")) == 63
    with traced(lab) as calls:
        wait_for(lambda: lab.snmp.cell("ifHighSpeed", 10) and calls())
        lab.status()
        assert len(calls()) == 1


def pretend_device(name, bus):
    """Gives a link a device in this test's /sys. Returns the file that says whether it sleeps."""
    folder, device = pathlib.Path("/sys/class/net", name).resolve(), pathlib.Path("/run/devices", name, "0")
    entries = ("uevent", "flags", "ifindex", "operstate", "master/uevent", "brport/state")
    kept = {entry: (folder / entry).read_text() for entry in entries if (folder / entry).exists()}
    namespaces.hide(str(folder))
    for entry, text in kept.items():
        (folder / entry).parent.mkdir(exist_ok=True)
        (folder / entry).write_text(text)
    (folder / "device").symlink_to(device)
    (device / "power").mkdir(parents=True)
    status = device / "power/runtime_status"
    if bus == "usb":
        (device / "bInterfaceNumber").write_text("00\n")
        status.write_text("suspended\n")  # as an idle interface of a device that is awake says
        (device / "net" / name).mkdir(parents=True)
        namespaces.hide("/sys/bus")
        pathlib.Path("/sys/bus/usb/devices").mkdir(parents=True)
        pathlib.Path("/sys/bus/usb/devices/1-1:1.0").symlink_to(device)
        status = device.parent / "power/runtime_status"
        status.parent.mkdir()
    status.write_text("active\n")
    return status


@pytest.mark.parametrize("state", ["suspended", "suspending"])
@pytest.mark.parametrize("bus", ["pci", "usb"])
def test_a_bridge_does_not_ask_a_sleeping_nic_for_its_speed(lab, bus, state):
    links.veth("va", "vb")
    links.veth("vc", "vd")
    links.bridge("br0", "va", "vc")
    links.down("vb")
    wait_equal(lambda: links.sysfs("va", "operstate"), "lowerlayerdown")
    status = pretend_device("va", bus)
    lab.start("--counter-age", "0", "--include", "br0")
    assert lab.snmp.cell("ifHighSpeed", index("br0")) == 10000
    with traced(lab) as calls:
        def calls_of_a_poll(speed):
            before = len(calls())
            assert lab.snmp.cell("ifHighSpeed", index("br0")) == speed
            return len(calls()) - before

        awake = min(calls_of_a_poll(10000) for _ in range(3))
        status.write_text(f"{state}\n")
        assert 0 < calls_of_a_poll(0) < awake, "its one NIC has no carrier"


@pytest.mark.parametrize("upper", ["mv0", "br0", "mv1"])
def test_a_sleeping_usb_nic_is_not_asked_through_the_links_above_it(lab, upper):
    links.veth("va", "vb")
    if upper == "mv0":
        ip("link add link va name mv0 up type macvlan")
    else:
        links.bridge("br0", "va")
        ip("link add link br0 name mv1 up type macvlan")
    links.settle("va", upper)
    status = pretend_device("va", "usb")
    lab.start("--counter-age", "0", "--include", upper)
    assert lab.snmp.cell("ifHighSpeed", index(upper)) == 10000
    status.write_text("suspended\n")
    with traced(lab) as calls:
        assert lab.snmp.cell("ifHighSpeed", index(upper)) == 10000 and calls() == []


@pytest.mark.both_modes
def test_a_walk_takes_the_counters_from_one_dump_and_a_get_from_one_request(lab):
    links.many_veths(200)
    links.up("a150", "b150")
    links.settle("a150", "b150")
    lab.start("--counter-age", "600")
    lab.snmp.column("ifHighSpeed")
    links.send_frames("a150", 3, 100)
    with traced(lab, "-etrace=sendmsg"):
        def requests():
            """Whether each is for a dump. Each batch begins with one that only waits for the lock."""
            return ["NLM_F_DUMP" in line for line in lab.log("strace").splitlines() if "RTM_GETSTATS" in line]

        assert lab.snmp.cell("ifHCOutOctets", index("a3")) == 0
        wait_equal(requests, [False, False])
        assert lab.snmp.column("ifHCOutOctets")[index("a150")] == 300
        wait_equal(lambda: requests().count(True), 1)
        assert len(requests()) < 15


def test_a_show_or_get_of_one_link_wakes_no_other(lab):
    links.many_veths(31)
    lab.start_daemon("--counter-age", "0")
    lab.ctl("show")
    with traced(lab) as calls:
        for arguments in [("show", "a3"), ("show", "a3[0]"), ("get", "//interface[name='a3']")]:
            lab.ctl(*arguments)
        assert 0 < len(calls()) < 20


def test_others_are_served_while_the_values_for_a_show_are_fetched(lab):
    links.many_veths(500)
    lab.start("--counter-age", "0")
    lab.ctl("show")
    with traced(lab, "-einject=ioctl:delay_enter=20000") as calls, wire.connect(lab.socket) as slow:
        slow.sendall(wire.message(command=b"show"))
        wait_for(calls)
        assert lab.snmp.cell("ifDescr", 1) == b"lo" and lab.status()
        assert len(calls()) < 1000


@pytest.mark.both_modes
@pytest.mark.alone
def test_slow_ethtool_calls_spoil_no_value(lab):
    own = links.veth("va", "vb")
    lab.start("--counter-age", "0.2")
    with traced(lab, "-einject=ioctl:delay_enter=8000"):
        links.many_veths(31)
        links.send_frames("va", 3, 100)
        wanted = [cell("ifHighSpeed", index("a0")), cell("ifHCOutOctets", own)]
        speed, _ = lab.snmp.read(snmp.GET, wanted)
        assert speed.value == 10000
        wait_equal(lambda: lab.snmp.get(wanted[1]), 300)
        assert list(lab.snmp.column("ifHighSpeed").values()) == [0] + [10000] * 64


@pytest.mark.both_modes
@pytest.mark.alone
@pytest.mark.threads
def test_counters_and_speeds_are_right_while_the_networking_lock_is_held(lab):
    own = links.veth("va", "vb")
    links.many_veths(150)
    lab.start("--counter-age", "0", snmpd_options=() if lab.accelerated else WITHOUT_BUILT_INS)
    wait_for(lambda: len(threads(lab)) > 1)  # which reads the speeds ahead

    def send_and_read():
        links.send_frames("va", 1, 100)
        read = lab.snmp.read(snmp.GET, [cell(column, own) for column in (
            "ifHCOutOctets", "ifHCOutUcastPkts", "ifHighSpeed", "ifCounterDiscontinuityTime")])
        sent = int(links.sysfs("va", "statistics/tx_packets"))
        assert [varbind.value for varbind in read] == [100 * sent, sent, 10000, 0]

    links.repeat_under_the_lock(lab, send_and_read)


@pytest.mark.parametrize("lab", ["dlmod"], indirect=True)
@pytest.mark.alone
def test_a_walk_does_not_wait_for_each_of_many_short_holds_of_the_lock(lab):
    links.many_veths(500)
    lab.start("--counter-age", "0.2")
    script = "".join(f"link set dev {end}{i} netns away\n" for i in range(200) for end in "ab")
    ip("netns add away")
    mover = lab.spawn("ip", "ip", "-batch", lab.write("moves", script))
    wait_for(lambda: not links.exists("a0"))
    assert len(lab.snmp.column("ifHCInOctets")) > 600 and len(lab.snmp.column("ifAlias")) > 600
    assert mover.poll() is None


def test_events_under_traffic_are_no_discontinuity(lab):
    own = links.veth("va", "vb")
    lab.start("--counter-age", "0")
    script = "".join(f"link set dev va mtu {1400 + i % 2}\n" for i in range(3000))
    sender = lab.spawn("sender", "/usr/bin/python3", "-B", "-c",
                       "from harness import links; links.send_frames('va', 10**9, 60)")
    churner = lab.spawn("ip", "ip", "-batch", lab.write("churn", script))
    seen = [wait_for(lambda: lab.snmp.cell("ifHCOutOctets", own))]
    while churner.poll() is None or len(seen) < 100:
        seen.append(lab.snmp.cell("ifHCOutOctets", own))
    assert sender.poll() is None and seen == sorted(seen)
    assert lab.snmp.cell("ifCounterDiscontinuityTime", own) == 0


@pytest.mark.both_modes
def test_what_changes_unannounced_while_a_link_is_down(lab):
    first, second = links.veth("va", "vb"), index("vb")
    ip("link add name vx0 type vxlan id 5 dev va dstport 4789", "link set dev vb mtu 1400")
    lab.start("--counter-age", "0.1")
    assert (index("vx0"), first) in lab.snmp.stack()
    ip("link set dev vx0 type vxlan dev vb")
    wait_equal(lab.snmp.stack, links.expected_stack)
    assert (index("vx0"), second) in lab.snmp.stack() and lab.snmp.get(oids.STACK_LAST_CHANGE) > 0
    assert lab.snmp.cell("ifMtu", index("vx0")) == int(links.sysfs("vx0", "mtu"))
    ip("link set dev vx0 type vxlan dev va")
    wait_equal(lambda: [layer["name"] for layer in json.loads(lab.ctl("show", "--json", "va"))[
        "interfaces"][0]["higher-layers"]], ["vx0"])


@pytest.mark.root
def test_a_tap_has_the_speed_of_a_veth_until_someone_sets_one(lab):
    run("ip", "link", "add", "name", "br0", "up", "type", "bridge")
    with links.opened_tun("tap0"), links.opened_tun("hidden0"), links.opened_tun("tun0", tap=False):
        ip("link set dev hidden0 master br0", "link add link br0 name mv0 up type macvlan")
        links.settle("br0")
        lab.start("--exclude", "hidden*")

        def speeds():
            return [lab.snmp.cell("ifHighSpeed", index(name)) for name in ("tun0", "tap0", "br0", "mv0")]

        assert speeds() == [0, 10000, 10000, 10000]
        assert lab.interfaces()["tap0"]["ifyang-interfaces:duplex"] == "full"
        assert lab.snmp.get(oids.DUPLEX_STATUS + (index("tap0"),)) == 3
        ip("link set dev hidden0 down")
        assert speeds() == [0, 10000, 10000, 10000], "a guest that is stopped still counts"
        ip("link set dev hidden0 nomaster")
        wait_equal(speeds, [0, 10000, 0, 0])
        ip("link set dev tap0 master br0")
        for megabits in (5, 40000):
            run("ethtool", "-s", "tap0", "speed", str(megabits), "duplex", "full", "autoneg", "off")
            wait_equal(speeds, [0, megabits, megabits, megabits])
