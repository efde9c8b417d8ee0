"""Each value of ifTable and ifXTable, against `ip`, sysfs and frames of known size."""
import os
import socket
import time

import pytest

from harness import links, oids, snmp
from harness.lab import WITHOUT_BUILT_INS
from harness.links import index, ip
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.both_modes

MULTICAST = b"\x01\0\x5e\0\0\x01"


@pytest.mark.parametrize("snmpd_options", [(), WITHOUT_BUILT_INS], ids=["built-ins", "none"])
def test_every_column_agrees_with_the_kernel(lab, snmpd_options):
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    links.bridge("br0", "va")
    ip("link add link vb name mv0 up type macvlan", "link add name vx0 type vxlan id 5 dstport 4789",
       "link add name ifb9 type ifb", "link set dev vc mtu 9000 alias spare")
    links.send_frames("va", 4, 100, MULTICAST)
    lab.start("--counter-age", "0", snmpd_options=snmpd_options)
    types = {"lo": 24, "br0": 209, "mv0": 53, "vx0": 131, "ifb9": 53}

    def expected(name):
        everything = links.dump()
        link = everything[name]
        rx, tx = link["stats64"]["rx"], link["stats64"]["tx"]
        speed = 10000 if name[0] == "v" and name != "vx0" or name in ("br0", "mv0") else 0
        row = dict.fromkeys(oids.COLUMNS, 0)
        row.update(
            ifIndex=link["ifindex"], ifDescr=name.encode(), ifName=name.encode(),
            ifType=types.get(name, 6), ifMtu=link["mtu"], ifSpecific=(0, 0),
            ifSpeed=min(speed * 10**6, 2**32 - 1), ifHighSpeed=speed,
            ifPhysAddress=b"" if name == "lo" else bytes.fromhex(link["address"].replace(":", "")),
            ifAdminStatus=1 if "UP" in link["flags"] else 2,
            ifOperStatus=links.expected_status(everything)[link["ifindex"]],
            ifInDiscards=rx["dropped"], ifInErrors=rx["errors"], ifInNUcastPkts=rx["multicast"],
            ifOutDiscards=tx["dropped"], ifOutErrors=tx["errors"],
            ifLinkUpDownTrapEnable=2 if links.neighbours(name, "lower") else 1,
            ifPromiscuousMode=1 if link["promiscuity"] else 2, ifConnectorPresent=2,
            ifAlias=link.get("ifalias", "").encode())
        for column, value in [("InOctets", rx["bytes"]), ("OutOctets", tx["bytes"]),
                              ("InUcastPkts", rx["packets"] - rx["multicast"]),
                              ("InMulticastPkts", rx["multicast"]), ("OutUcastPkts", tx["packets"])]:
            row["if" + column] = row["ifHC" + column] = value
        return row

    def steady(name, row):
        """Our own requests move the loopback's counters."""
        return {column: value for column, value in row.items()
                if column not in ("ifLastChange", "ifCounterDiscontinuityTime")
                and not (name == "lo" and column.endswith(("Octets", "UcastPkts")))}

    assert lab.snmp.get(oids.IF_NUMBER) == 9
    for own, name in socket.if_nameindex():
        wait_equal(lambda: steady(name, lab.snmp.row(own)), lambda: steady(name, expected(name)))
    assert lab.snmp.cell("ifInMulticastPkts", index("br0")) == int(
        links.sysfs("br0", "statistics/multicast"))
    assert lab.snmp.cell("ifCounterDiscontinuityTime", index("va")) == 0
    assert (lab.status()["accelerator-pages"] > 0) == lab.accelerated


def test_every_column_has_its_smi_type(lab):
    lab.start()
    strings = ["ifDescr", "ifPhysAddress", "ifName", "ifAlias"]
    for column in oids.COLUMNS:
        wanted = (snmp.STRING if column in strings
                  else snmp.COUNTER64 if column.startswith("ifHC")
                  else snmp.GAUGE if column.endswith(("Speed", "QLen"))
                  else snmp.COUNTER32 if column.startswith(("ifIn", "ifOut")) and column != "ifIndex"
                  else snmp.TIMETICKS if column.endswith(("Change", "Time"))
                  else snmp.OID if column == "ifSpecific" else snmp.INTEGER)
        assert lab.snmp.read(snmp.GET, [oids.cell(column, 1)])[0].type == wanted, column


def test_a_loopback_is_up_and_has_no_speed(lab):
    lab.start()
    row = lab.snmp.row(1)
    assert links.sysfs("lo", "operstate") == "unknown"
    assert (row["ifOperStatus"], row["ifSpeed"], row["ifHighSpeed"]) == (1, 0, 0)


def test_frames_of_known_size_are_counted(lab):
    sender = links.veth("va", "vb")
    ip("link add link vb name mv0 address 02:00:00:00:00:01 up type macvlan")
    lab.start("--counter-age", "0")
    links.send_frames("va", 7, 200)
    links.send_frames("va", 3, 64, b"\xff" * 6)
    out = lab.snmp.row(sender)
    assert (out["ifHCOutOctets"], out["ifOutOctets"], out["ifHCOutUcastPkts"]) == (1592, 1592, 10)
    wait_equal(lambda: lab.snmp.cell("ifHCInMulticastPkts", index("mv0")), 3)
    assert lab.snmp.cell("ifHCInUcastPkts", index("mv0")) == 7
    assert lab.snmp.cell("ifHCInOctets", index("vb")) == 1592


def test_32_bit_counters_are_the_low_halves(lab):
    sender = links.veth("va", "vb")
    ip("link set dev va mtu 65000", "link set dev vb mtu 65000")
    lab.start("--counter-age", "0")
    links.send_frames("va", 66200, 65000)
    assert lab.snmp.cell("ifHCOutOctets", sender) == 66200 * 65000 > 2**32
    assert lab.snmp.cell("ifOutOctets", sender) == 66200 * 65000 - 2**32


def test_counters_are_no_older_than_counter_age(lab):
    sender = links.veth("va", "vb")
    lab.start("--counter-age", "200ms")
    for sent in range(1, 6):
        lab.snmp.cell("ifHCOutUcastPkts", sender)
        links.send_frames("va", 1, 60)
        limit = time.monotonic() + 0.2
        while True:
            asked = time.monotonic()
            if lab.snmp.cell("ifHCOutUcastPkts", sender) == sent:
                break
            assert asked < limit


@pytest.mark.root
def test_speed_follows_ethtool_at_once(lab):
    ip("tuntap add name tun0 mode tun")
    links.bridge("br0")
    with links.opened_tun("tap0"):
        ip("link set dev tap0 master br0 up")
        lab.start("--counter-age", "3600")
        assert [lab.snmp.cell("ifType", index(name)) for name in ("tap0", "tun0")] == [6, 131]
        for megabits, bits in [(100, 10**8), (2500, 25 * 10**8), (400000, 2**32 - 1)]:
            run("ethtool", "-s", "tap0", "speed", str(megabits), "duplex", "full", "autoneg", "off")
            for name in ("tap0", "br0"):
                wait_equal(lambda: lab.snmp.cell("ifHighSpeed", index(name)), megabits)
                assert lab.snmp.cell("ifSpeed", index(name)) == bits


@pytest.mark.both_modes
def test_the_setting_bandwidth_gives_speeds_by_name_unless_a_link_has_its_own(lab):
    links.veth("guest0", "guest1")
    links.veth("uplink", "other", bring_up=False)
    lab.conf.write_text("bandwidth guest* 1G\nbandwidth guest1 2.5 Gb/s\nbandwidth 'lo' 100000000\n")
    lab.start("--bandwidth", "uplink 40G")

    def speeds(*names):
        return [lab.snmp.cell("ifHighSpeed", index(name)) for name in names]

    assert speeds("lo", "guest0", "guest1", "uplink", "other") == [100, 1000, 2500, 40000, 10000]
    assert lab.interfaces()["guest0"]["speed"] == "1000000000"
    lab.ctl("set", "guest0", "bandwidth", "5M")
    ip("link set dev other name guest2")
    wait_equal(lambda: speeds("guest0", "guest2"), [5, 1000])
    lab.reload("bandwidth guest2 7M")
    wait_equal(lambda: speeds("lo", "guest0", "guest1", "guest2"), [0, 5, 10000, 7])
    for bad in ("guest*", "guest* 0", "guest* fast", "a* b* 1G", "1G guest*", "guest* -5"):
        lab.reload(f"bandwidth {bad}", expect="expected one pattern and a speed above 0")
    assert speeds("guest2") == [7]


def test_status_follows_carrier_and_layers(lab):
    first, second = links.veth("va", "vb"), links.veth("vc", "vd")
    bridge = links.bridge("br0", "va", "vc")
    lab.start()

    def statuses():
        return [lab.snmp.cell("ifOperStatus", i) for i in (first, second, bridge)]

    assert statuses() == [1, 1, 1]
    links.down("vb")
    wait_equal(statuses, [2, 1, 1])
    links.down("vd")
    wait_equal(statuses, [2, 2, 7])
    links.down("br0")
    wait_equal(statuses, [2, 2, 2])
    ip("link set dev va mode dormant", "link set dev vb up")
    wait_equal(statuses, [5, 2, 2])


@pytest.mark.parametrize("place", [[], ["-n", "container"]], ids=["here", "in-a-container"])
def test_promiscuity_that_the_kernel_does_not_announce(lab, place):
    own = links.veth("va", "vb")
    ip("netns add container", f"link add link va name mv0 {'netns container' if place else ''} type macvlan")
    lab.start("--counter-age", "0.1")
    for state, truth in [("up", 1), ("down", 2)]:
        run("ip", *place, "link", "set", "dev", "mv0", state)
        wait_equal(lambda: lab.snmp.cell("ifPromiscuousMode", own), truth)


def test_times_are_against_the_masters_uptime(lab):
    own = links.veth("va", "vb")
    lab.start()
    stamps = [oids.cell("ifLastChange", own), oids.TABLE_LAST_CHANGE, oids.STACK_LAST_CHANGE]
    assert [lab.snmp.get(oid) for oid in stamps] == [0, 0, 0]
    before = wait_for(lambda: (now := lab.snmp.get(oids.SYS_UP_TIME)) > 30 and now)
    links.down("va")
    links.bridge("br0")
    for oid in stamps:
        assert before - 10 <= wait_for(lambda: lab.snmp.get(oid)) <= lab.snmp.get(oids.SYS_UP_TIME)

    lab.stop_snmpd()
    lab.start_snmpd()
    lab.wait_connected()
    assert [lab.snmp.get(oid) for oid in stamps] == [0, 0, 0]


def test_a_link_made_again_has_one_row_and_a_reused_index_is_a_discontinuity(lab):
    ip("link add name br0 index 50 type bridge")
    lab.start()
    ip("link add name br1 index 60 type bridge")
    assert lab.snmp.cell("ifCounterDiscontinuityTime", 50) == 0
    assert lab.snmp.cell("ifCounterDiscontinuityTime", index("br1")) == 0
    ip("link del dev br0")
    assert lab.snmp.names() == ["br1", "lo"]
    ip("link add name br0 index 50 type bridge")
    assert lab.snmp.names() == ["br0", "br1", "lo"]
    assert lab.snmp.cell("ifCounterDiscontinuityTime", 50) > 0


def test_names_follow_a_rename_and_stay_utf8(lab):
    ip("link add name br0 type bridge")
    own = index("br0")
    lab.start()
    old = "br0"
    for raw, shown in [(b"a'b\"c]<&", b"a'b\"c]<&"), (b"caf\xc3\xa9", b"caf\xc3\xa9"),
                       (b"x\xff\x1b[1m", b"x:xff:x1b[1m")]:
        run("ip", "link", "set", "dev", old, "name", raw)
        old = os.fsdecode(raw)
        assert lab.snmp.cell("ifName", own) == lab.snmp.cell("ifDescr", own) == shown
        lab.snmp.set("ifAlias", own, "named")
        assert lab.running()[shown.decode()]["description"] == "named"


@pytest.mark.parametrize("state", ["up", "down"])
def test_the_kernels_alias_shows_until_there_is_a_description(lab, state):
    ip("link add name br0 type bridge", f"link set dev br0 {state}")
    own = index("br0")
    lab.start("--counter-age", "0.1")
    for alias, shown in [(b"uplink", b"uplink"), (b"a" * 63 + "é".encode(), b"a" * 63),
                         (b"caf\xe9", "caf\ufffd".encode())]:
        run("ip", "link", "set", "dev", "br0", "alias", alias)
        wait_equal(lambda: lab.snmp.cell("ifAlias", own), shown)
    lab.snmp.set("ifAlias", own, "stored")
    assert lab.snmp.cell("ifAlias", own) == b"stored"
    assert (links.SYSFS / "br0/ifalias").read_bytes() == b"caf\xe9\n"


def test_the_capabilities_are_in_sys_or_table(lab):
    lab.start()
    assert (1, 3, 6, 1, 4, 1, 8072, 9999, 8343, 1) in [v.value for v in lab.snmp.walk(oids.SYS_OR_ID)]
