"""The accelerator pauses snmpd's own polling, and the tables that lean on it stay right."""
import re
import socket

import pytest

from harness import links, oids, snmp
from harness.lab import COMMUNITY
from harness.links import index, ip
from harness.process import PATIENCE, run, wait_equal, wait_for

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

IP_IF_STATS, IP_ADDRESSES = oids.MIB_2 + (4, 31, 3), oids.MIB_2 + (4, 34)
ALL = {oids.IF_ENTRY[:-1], IP_IF_STATS, IP_ADDRESSES}
NS_CACHE_STATUS, EXPIRED = (1, 3, 6, 1, 4, 1, 8072, 1, 5, 3, 1, 3), 5
NS_CACHE_TIMEOUT = NS_CACHE_STATUS[:-1] + (2,)
HR_DEVICE, HR_NETWORK = oids.MIB_2 + (25, 3, 2, 1), oids.MIB_2 + (25, 3, 4, 1, 1)


def start(lab):
    lab.start(snmpd_options=["-Dcache_timer"])
    wait_equal(lambda: timers(lab), set())


def timers(lab):
    """Which of the three tables have a running timer, from snmpd's debug log."""
    log = lab.log("snmpd")
    started = re.findall(r"OID: (\S+)\n.*starting timer (\d+)", log)
    stopped = re.findall(r"stopping timer (\d+)", log)
    return ALL & {oids.parse(oid.replace("iso", "1")) for oid, timer in started if timer not in stopped}


def let_snmpds_rows_expire(lab):
    wait_equal(lambda: lab.snmp.get(NS_CACHE_STATUS + oids.IF_ENTRY[:-1]), EXPIRED)


def test_it_pauses_while_we_serve_and_resumes_when_we_leave(lab):
    start(lab)
    for _ in range(2):
        lab.reload_snmpd()
        wait_equal(lambda: timers(lab), set())
        lab.stop_daemon()
        wait_equal(lambda: timers(lab), ALL)
        loads = lab.log("snmpd").count("loading cache")
        wait_for(lambda: lab.log("snmpd").count("loading cache") > loads)
        lab.start_daemon()
        wait_equal(lambda: timers(lab), set())


def test_it_resumes_when_the_module_is_unloaded(lab):
    start(lab)
    conf = lab.dir / "snmpd.conf"
    conf.write_text(conf.read_text().replace("dlmod", "#"))
    lab.reload_snmpd()
    wait_equal(lambda: timers(lab), ALL)


def test_the_host_resources_tables_follow_new_links(lab):
    start(lab)
    own = links.veth("va", "vb", bring_up=False)
    links.up("va")
    let_snmpds_rows_expire(lab)
    devices = {v.value: v.oid[-1] for v in lab.snmp.walk(HR_NETWORK)}
    assert sorted(devices) == [1, index("vb"), own]
    assert lab.snmp.get(HR_DEVICE + (3, devices[own])) == b"network interface va"
    assert [lab.snmp.get(HR_DEVICE + (5, devices[index(name)])) for name in ("va", "vb")] == [2, 5]
    ip("link del dev va")
    wait_equal(lambda: [v.value for v in lab.snmp.walk(HR_NETWORK)], [1])
    assert timers(lab) == set()


def test_snmpd_loads_its_rows_for_those_tables_only_after_a_change_that_they_show(lab):
    ip("link add name ax type vxlan id 5 remote 192.0.2.1 dstport 4789")
    device = (4 << 16) + index("ax")
    lab.start(snmpd_options=["-Dverbose:ifTable:ifTable_container_load"])
    lab.wait_for_last_known()
    assert lab.snmp.try_set((NS_CACHE_TIMEOUT + oids.IF_ENTRY[:-1], 1))[0] == "noError"

    def read_and_count_loads():
        before = lab.log("snmpd").count("ifTable_container_load")
        let_snmpds_rows_expire(lab)
        values = [lab.snmp.get(HR_DEVICE + (column, device)) for column in (3, 5, 6)]
        return *values, lab.log("snmpd").count("ifTable_container_load") - before

    assert read_and_count_loads() == (b"network interface ax", 5, 0, 1)
    assert read_and_count_loads() == (b"network interface ax", 5, 0, 0)
    ip("link set dev ax name bx")
    assert read_and_count_loads() == (b"network interface bx", 5, 0, 1)
    links.up("bx")
    assert read_and_count_loads() == (b"network interface bx", 2, 0, 1)
    links.send_frames("bx", 3, 100)  # it has no route
    assert read_and_count_loads() == (b"network interface bx", 2, 3, 1)


def test_snmpd_does_not_load_its_rows_while_a_nic_sleeps(lab):
    power = lab.dir / "bus/pci/devices/0000:01:00.0/net/eth0/device/power"
    power.mkdir(parents=True)
    lab.start(snmpd_options=["-Dverbose:ifTable:ifTable_container_load"])
    lab.wait_for_last_known()
    assert lab.snmp.try_set((NS_CACHE_TIMEOUT + oids.IF_ENTRY[:-1], 1))[0] == "noError"
    run("mount", "--bind", lab.dir / "bus", "/sys/bus")
    ip("link add name eth0 type ifb")
    for status, rows in [("suspending", [1]), ("suspended", [1]), ("active", [1, index("eth0")])]:
        (power / "runtime_status").write_text(status + "\n")
        let_snmpds_rows_expire(lab)
        before = lab.log("snmpd").count("ifTable_container_load")
        assert [varbind.value for varbind in lab.snmp.walk(HR_NETWORK)] == rows
        assert lab.log("snmpd").count("ifTable_container_load") - before == (status == "active")


@pytest.mark.parametrize("polled_before", [False, True])
def test_ipifstatstable_has_all_the_columns_that_snmpd_alone_gives(lab, polled_before):
    def columns():
        return {(varbind.oid[-1], varbind.oid[-3]) for varbind in lab.snmp.walk(IP_IF_STATS)}

    links.enable_ipv6()
    own = links.veth("va", "vb")
    lab.start_snmpd("-Dcache_timer")
    if polled_before:
        columns()
    lab.start_daemon()
    lab.wait_for_last_known()
    assert timers(lab) == ({IP_IF_STATS} if polled_before else set())
    links_with_rows = [own] if polled_before else [own, links.veth("vc", "vd")]
    assert columns() >= {(link, column) for link in links_with_rows for column in (3, 12, 13, 26, 30, 31)}


@pytest.mark.parametrize("config, options", [
    ("", []), ("include_ifmib_iface_prefix a\ninterface_fadeout 0", []), ("", ["-I", "-hr_network"])],
    ids=["all", "some", "none"])
def test_the_host_resources_tables_are_those_of_snmpd_alone(lab, config, options):
    links.many_veths(4)
    ip("link set dev a1 up", "tuntap add name any mode tun", "link add name above index 70000 type ifb",
       "link add name ax up type vxlan id 5 remote 192.0.2.1 dstport 4789")
    links.send_frames("ax", 3, 100)
    first = (4 << 16) + 1
    names = [column + rest for column in (HR_DEVICE + (3,), HR_DEVICE + (6,), HR_NETWORK) for rest in [
        (), (0,), (first - 1,), (first,), (first, 0), (first + 3,), (first + 500,), (2 ** 32 - 1,)]]

    def read():
        walks = [lab.snmp.walk(root, most) for root in (HR_DEVICE, HR_NETWORK) for most in (0, 7)]
        return walks, lab.snmp.read(snmp.GET, names), [v.oid for v in lab.snmp.read(snmp.GET_NEXT, names)]

    lab.start_snmpd(*options, config=config)
    wait_for(lambda: not config or lab.snmp.get(HR_NETWORK + (first,)) is None)  # gone with a reload
    alone = read()
    assert bool(alone[0][-1]) == (not options)
    lab.start_daemon()
    lab.wait_for_last_known()
    assert read() == alone
    lab.stop_daemon()
    assert lab.snmp.cell("ifType", index("ax")) == 6 and read() == alone


def test_the_ip_tables_follow_new_links_and_keep_their_timers_once_read(lab):
    start(lab)
    links.enable_ipv6()
    own = links.veth("va", "vb")
    ip("address add 192.0.2.1/24 dev va", "route add 2001:db8::/32 dev va")
    let_snmpds_rows_expire(lab)
    routes = lab.snmp.walk(oids.MIB_2 + (4, 24, 7, 1, 7))
    assert [v.value for v in routes if v.oid[11:17] == (2, 16, 0x20, 1, 0xd, 0xb8)] == [own]
    assert lab.snmp.get(oids.MIB_2 + (4, 20, 1, 2, 192, 0, 2, 1)) == own
    assert timers(lab) == set()
    assert lab.snmp.get(oids.MIB_2 + (4, 32, 1, 5, own, 1, 4, 192, 0, 2, 0, 24)) is not None
    assert timers(lab) == {IP_ADDRESSES}
    assert lab.snmp.get(IP_ADDRESSES + (1, 3, 1, 4, 192, 0, 2, 1)) == own
    assert lab.snmp.get(IP_IF_STATS + (1, 3, 2, own)) is not None
    assert timers(lab) == {IP_IF_STATS, IP_ADDRESSES}
    assert "unknown interface" not in lab.log("snmpd")


@pytest.mark.alone
def test_a_get_is_answered_while_the_networking_lock_is_held(lab):
    links.many_veths(150)
    ip("link set group 7 up")  # so that snmpd has traps to send meanwhile
    links.settle("a149", "b149")
    start(lab)
    links.repeat_under_the_lock(lab, lambda: lab.snmp.row(1))
    lab.traps.wait("a0", "down")
    assert "loading cache" not in lab.log("snmpd").rpartition("stopping timer")[2]


@pytest.mark.parametrize("setting, expected", [("", "192.0.2.1"), ("v1trapaddress 192.0.2.9", "192.0.2.9")])
def test_an_snmpv1_trap_has_the_agent_address_that_snmpd_would_give_it(lab, setting, expected):
    links.veth("va", "vb")
    ip("link add name t0 type ifb")
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 16163))
        receiver.settimeout(PATIENCE)
        lab.start(config=f"trapsink 127.0.0.1:16163 {COMMUNITY}\n{setting}")
        ip("address add 192.0.2.1/24 dev va")
        for state in ("up", "down"):
            ip(f"link set dev t0 {state}")
            trap = next(datagram for datagram in iter(lambda: receiver.recv(2000), b"") if b"t0" in datagram)
            assert b"\x40\x04" + socket.inet_aton(expected) in trap
            lab.reload_snmpd()
