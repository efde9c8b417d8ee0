"""BRIDGE-MIB and Q-BRIDGE-MIB on bridges that do not filter by VLAN. tests/vm has those that do."""
import contextlib
import json
import os
import re
import socket

import pytest

from harness import agentx, bridges, links, oids, snmp, yang
from harness.bridges import addresses, addresses_by_vlan, port_names, send_from
from harness.lab import COMMUNITY, SNMP_PORT
from harness.links import index, ip
from harness.process import PATIENCE, proc_status, run, wait_equal, wait_for

GUEST, ROUTER = "52:54:00:00:00:01", "02:00:5e:00:53:fe"
BRIDGE_ADDRESS, NUM_PORTS = oids.BRIDGE_MIB + (1, 1, 0), oids.BRIDGE_MIB + (1, 2, 0)


def make_hypervisor():
    """A guest's tap is behind a firewall bridge, as in Proxmox. `vm` and `switch` are the far ends."""
    for pair in [("uplink", "switch"), ("fwpr", "fwln"), ("tap", "vm")]:
        links.veth(*pair)
    links.bridge("vmbr0", "uplink", "fwpr")
    links.bridge("fwbr", "fwln", "tap")
    send_from("vm", GUEST)
    send_from("switch", ROUTER)
    wait_equal(lambda: sum(entry["mac"] in (GUEST, ROUTER) for entry in bridges.from_kernel("fdb")), 4)


@pytest.mark.both_modes
def test_a_host_without_a_bridge_has_none_of_it(lab):
    links.veth("va", "vb")
    lab.start()
    assert lab.snmp.walk(oids.BRIDGE_MIB) == []
    links.bridge("br0")
    wait_equal(lambda: lab.snmp.get(NUM_PORTS), 0)
    ip("link del dev br0")
    wait_equal(lambda: lab.snmp.walk(oids.BRIDGE_MIB), [])


@pytest.mark.both_modes
@pytest.mark.threads
def test_an_address_leads_to_the_port_nearest_its_owner(lab):
    make_hypervisor()
    lab.start()
    assert port_names(lab) == {index(name): name for name in ("uplink", "fwpr", "fwln", "tap")}
    assert addresses(lab) == {GUEST: "tap", ROUTER: "uplink"}
    assert addresses_by_vlan(lab) == {(1, GUEST): "tap", (1, ROUTER): "uplink"}
    assert bridges.pvids(lab) == dict.fromkeys(port_names(lab).values(), 1)
    for column in [oids.CURRENT_VLAN_ENTRY + (4,), oids.CURRENT_VLAN_ENTRY + (5,),
                   oids.STATIC_VLAN_ENTRY + (2,), oids.STATIC_VLAN_ENTRY + (4,)]:
        assert bridges.port_lists(lab, column) == {1: set(port_names(lab).values())}
    assert lab.snmp.get(BRIDGE_ADDRESS).hex(":") == links.sysfs("vmbr0", "address")
    assert lab.snmp.get(NUM_PORTS) == 4 and lab.snmp.walk(oids.STP) == []
    assert lab.snmp.walk(oids.BRIDGE_MIB) == lab.snmp.walk(oids.BRIDGE_MIB, repetitions=0)
    assert lab.snmp.try_set((oids.PORT_VLAN_ENTRY + (1, index("tap")), 2)) == ("notWritable", 1)


@pytest.mark.both_modes
@pytest.mark.threads
def test_a_poll_that_starts_afresh_is_within_the_age_limit(lab):
    make_hypervisor()
    lab.start("--counter-age", "0")
    for number in range(5):
        address = f"02:00:00:00:00:0{number}"
        bridges.change(f"fdb add {address} dev tap master static")
        assert addresses(lab)[address] == "tap"
        assert lab.snmp.get(oids.FDB_ENTRY + (3, 2, 0, 0, 0, 0, number)) == 5
    assert lab.snmp.get(oids.BRIDGE_MIB + (7, 1, 2, 1, 1, 2, 1)) == 2, "only two were learnt"


@pytest.mark.both_modes
@pytest.mark.parametrize("hidden, ports, found", [
    ("tap", "uplink fwpr fwln", {ROUTER: "uplink"}), ("fwbr", "uplink fwpr", {ROUTER: "uplink"}),
    ("fwpr fwln", "uplink tap", {GUEST: "tap", ROUTER: "uplink"})], ids=["port", "bridge", "between"])
def test_hidden_links_stay_hidden(lab, hidden, ports, found):
    make_hypervisor()
    lab.start("--counter-age", "600")
    assert len(addresses(lab)) == 2
    lab.reload(f"exclude {hidden}")
    wait_equal(lambda: set(port_names(lab).values()), set(ports.split()))
    assert addresses(lab) == found
    assert bridges.port_lists(lab, oids.STATIC_VLAN_ENTRY + (2,)) == {1: set(ports.split())}
    lab.reload("")
    wait_equal(lambda: len(port_names(lab)), 4)


def add_ports(*indexes):
    ip(*(f"link add name p{number} index {number} master br0 type ifb" for number in indexes))


@pytest.mark.both_modes
def test_a_port_with_a_large_index_gets_a_small_number_that_no_link_has(lab):
    links.bridge("br0")
    ip("link add name high index 53000 master br0 up type veth peer name far index 53001",
       "link set dev far up")
    add_ports(1023)
    links.settle("high", "br0")
    lab.start("--counter-age", "0", "--exclude", "hidden")
    send_from("far", GUEST)
    assert port_names(lab) == {3: "high", 1023: "p1023"}
    for number, name in [(3, "low"), (4, "hidden")]:
        ip(f"link add name {name} index {number} type ifb")
        wait_equal(lambda: port_names(lab), {number + 1: "high", 1023: "p1023"})
    assert addresses(lab) == {GUEST: "high"}
    assert bridges.port_lists(lab, oids.STATIC_VLAN_ENTRY + (2,)) == {1: {"high", "p1023"}}
    ip("link del dev p1023")
    wait_equal(lambda: lab.snmp.get(oids.STATIC_VLAN_ENTRY + (2, 1)), b"\x08\0")


@pytest.mark.parametrize("stop", ["stop_daemon", "kill_daemon"])
def test_ports_keep_their_numbers_across_a_restart(lab, stop):
    links.bridge("br0")
    lab.start("--exclude", "hidden")
    add_ports(90000, 80000, 70000, 75000)
    ip("link del dev p80000", "link add name hidden index 3 type ifb")
    wait_equal(lambda: port_names(lab), {4: "p90000", 5: "p70000", 6: "p75000"})
    getattr(lab, stop)()
    add_ports(66000)
    ip("link del dev hidden", "link add name low index 6 type ifb")
    lab.start_daemon()
    lab.wait_connected()
    expected = {3: "p66000", 4: "p90000", 5: "p70000", 7: "p75000"}
    assert port_names(lab) == expected
    ip("link del dev low")
    lab.restart_daemon()
    assert port_names(lab) == expected


def test_an_old_reading_leads_no_address_to_the_next_holder_of_a_number(lab):
    links.bridge("br0")
    add_ports(70000)
    bridges.change(f"fdb add {GUEST} dev p70000 master static", f"fdb add {ROUTER} dev p70000 master static")
    lab.start()
    first, = lab.snmp.ask(snmp.GET_NEXT, [oids.FDB_ENTRY + (2,)]).varbinds
    ip("link del dev p70000")
    add_ports(70001)
    wait_equal(lambda: lab.snmp.get(oids.BASE_PORT_IF_INDEX + (first.value,)), 70001)
    assert lab.snmp.ask(snmp.GET_NEXT, [first.oid]).varbinds[0].oid > oids.FDB_ENTRY + (4,)


@pytest.mark.both_modes
@pytest.mark.parametrize("entry, columns, change", [
    (oids.Q_FDB_ENTRY, 2, "bridge fdb add 02:00:00:00:00:01 dev tap master static"),
    (oids.FDB_ENTRY, 3, "bridge fdb add 02:00:00:00:00:01 dev tap master static"),
    (oids.STATIC_VLAN_ENTRY, 5, "ip link set dev tap nomaster")], ids=["dot1q", "dot1d", "vlans"])
def test_all_columns_of_a_walk_are_of_one_reading(lab, entry, columns, change):
    make_hypervisor()
    lab.start("--counter-age", "0")
    before = lab.snmp.walk(entry)
    assert len({varbind.oid[len(entry)] for varbind in before}) == columns
    walked = lab.snmp.ask(snmp.GET_NEXT, [entry]).varbinds
    run(*change.split())
    while len(walked) < len(before):
        walked += lab.snmp.ask(snmp.GET_NEXT, [walked[-1].oid]).varbinds
    assert walked == before
    assert lab.snmp.walk(entry) != before


def test_times_are_within_the_ranges_of_the_mib(lab):
    ip("link add name br0 up type bridge stp_state 1 forward_delay 200")
    lab.start("--counter-age", "0")
    for hundredths, seconds in [(0, 10), (4500, 45), (200000000, 1000000)]:
        ip(f"link set dev br0 type bridge ageing_time {hundredths}")
        assert lab.snmp.get(oids.BRIDGE_MIB + (4, 2, 0)) == seconds
    assert [lab.snmp.get(oids.STP + (scalar, 0)) for scalar in (11, 14)] == [200, 400]


def test_a_ports_address_filter_and_a_vxlans_own_table_are_left_out(lab):
    links.veth("va", "vb")
    ip("link add name vx up type vxlan id 7 dstport 4789")
    links.bridge("br0", "va", "vx")
    bridges.change("fdb add 02:00:00:00:00:01 dev va self permanent",
                   "fdb add 02:00:00:00:00:02 dev vx self dynamic dst 127.0.0.2",
                   f"fdb add {GUEST} dev vx master static")
    lab.start()
    assert addresses(lab) == {GUEST: "vx"}


def bridge_id(name):
    return bytes.fromhex(links.sysfs(name, "bridge/bridge_id").replace(".", ""))


def test_two_spanning_trees_are_shown_as_those_of_one_bridge(lab):
    for pair in [("a0", "a1"), ("b0", "b1"), ("c0", "c1")]:
        links.veth(*pair)
    ip(*(f"link add name {name} up type bridge stp_state 1 hello_time 100 priority {priority}"
         for name, priority in [("hidden", 0), ("first", 4096), ("second", 8192), ("below", 12288)]),
       "link set dev a0 master first", "link set dev a1 master below", "link set dev b0 master second",
       "link set dev b1 master second", "link set dev c0 master below")
    lab.start("--counter-age", "0", "--exclude", "hidden")
    one = bridge_id("first")
    assert lab.snmp.get(BRIDGE_ADDRESS) == one[2:] and lab.snmp.get(oids.STP + (5, 0)) == one
    designated = {"a0": "a0", "a1": "a0", "b0": "b0", "b1": "b0", "c0": "c0"}
    wait_equal(lambda: {name: [lab.snmp.get(oids.STP_PORT_ENTRY + (column, index(name)))
                               for column in (6, 8, 9)] for name in designated},
               {name: [one, one, bytes([128, index(port)])] for name, port in designated.items()})


@pytest.mark.both_modes
def test_the_spanning_tree_is_there_where_it_runs(lab):
    links.bridge("plain")
    for pair in [("a0", "b0"), ("a1", "b1"), ("c0", "c1")]:
        links.veth(*pair)
    ip("link add name leaf up type bridge stp_state 1 forward_delay 200 hello_time 100",
       "link add name root up type bridge stp_state 1 forward_delay 200 hello_time 100 priority 4096",
       *(f"link set dev {end}{i} master {bridge}" for end, bridge in [("a", "root"), ("b", "leaf")]
         for i in (0, 1)), "link set dev c0 master plain")
    lab.start("--counter-age", "0")

    def cell(column, name):
        return lab.snmp.get(oids.STP_PORT_ENTRY + (column, index(name)))

    wait_equal(lambda: [cell(3, name) for name in ("a0", "a1", "b0", "b1", "c0")], [5, 5, 5, 2, None])
    root = (4096).to_bytes(2, "big") + bytes.fromhex(links.sysfs("root", "address").replace(":", ""))
    assert {v.oid[-2]: v.value for v in lab.snmp.walk(oids.STP) if len(v.oid) == 10} == {
        1: 3, 2: 32768, 5: root, 6: 2, 7: index("b0"), 8: 2000, 9: 100, 10: 100, 11: 200}
    assert lab.snmp.get(BRIDGE_ADDRESS).hex(":") == links.sysfs("leaf", "address")
    assert [cell(column, "b1") for column in (1, 2, 4, 5, 6, 7, 8, 9, 11)] == [
        index("b1"), 128, 1, 2, root, 0, root, b"\x80\x02", 2]
    states = {port["ifname"]: port["state"] for port in bridges.from_kernel("link")}
    assert {name: entry["ifyang-interfaces:bridge-port"]["stp-state"]
            for name, entry in lab.interfaces().items() if name in states} == states
    assert re.search(r"Bridge port +blocking\n +Port VLANs +1, as its bridge does not", lab.ctl("show", "b1"))
    yang.lint(lab.write("all.json", lab.ctl("get")), "data")


@pytest.mark.both_modes
@pytest.mark.parametrize("first", ["other", "we"])
def test_another_agent_keeps_the_mib(lab, first):
    own = links.bridge("br0")
    lab.start_snmpd()
    if first == "we":
        lab.start_daemon()
        wait_equal(lambda: lab.snmp.get(NUM_PORTS), 0)
    with contextlib.closing(agentx.subagent(lab.agentx, oids.BRIDGE_MIB)) as other:
        if first == "other":
            lab.start_daemon()
        wait_equal(lambda: lab.snmp.cell("ifType", own), 209)
        lab.snmp.send(snmp.GET, [(NUM_PORTS, None)])
        other.answer(other.expect(agentx.GET), varbinds=agentx.encode_integer(NUM_PORTS, 77))
        assert lab.snmp.receive().varbinds[0].value == 77
    wait_equal(lambda: lab.snmp.get(NUM_PORTS), 0)


def test_show_finds_the_link_that_has_or_has_learnt_an_address(lab):
    make_hypervisor()
    links.veth("525400000001", "other")
    ip("link set dev other address 02:00:00:00:00:0a", "link set dev fwbr address 02:00:00:00:00:0b",
       "link set dev fwln address 02:00:00:00:00:0b")
    lab.start_daemon("--exclude", "uplink")

    def found(word):
        return [link["name"] for link in json.loads(lab.ctl("show", "--json", word))["interfaces"]]

    assert [found(word) for word in (GUEST, "52-54-00-00-00-01", "5254.0000.0001")] == [["tap"]] * 3
    assert found("525400000001") == ["525400000001"], "a name comes first"
    assert found("02:00:00:00:00:0A") == found("02000000000a") == ["other"]
    assert found("02:00:00:00:00:0b") == ["fwln", "fwbr"]
    shown = run(*lab.ctl_command("show", GUEST))
    assert shown.stdout.startswith("tap\n") and f"{GUEST} was learnt on tap in VLAN 1" in shown.stderr
    for unknown in (ROUTER, "02:00:00:00:00:99"):
        assert f"no link has the address {unknown}, and no bridge" in lab.ctl_error("show", unknown)
    for word in ("52:54:00:00:00", "52:54:00:00:00:01:", "52:54-00:00:00:01", "52:54:00:00:00:0g"):
        assert "there is no such interface" in lab.ctl_error("show", word)


def threads(lab):
    return set(os.listdir(f"/proc/{lab.daemon.pid}/task"))


@pytest.mark.parametrize("lab", ["dlmod"], indirect=True)
def test_nothing_is_read_while_nobody_asks(lab):
    make_hypervisor()
    lab.start()
    lab.wait_for_last_known()
    lab.snmp.walk(oids.IF_X_ENTRY)
    before = threads(lab)
    assert lab.snmp.get(NUM_PORTS) == 4 and lab.ctl("show") and threads(lab) == before
    assert addresses(lab) and threads(lab) > before, "a reading has a thread of its own"


@contextlib.contextmanager
def held_up(lab, thread, call, *options):
    tracer = lab.spawn("strace", "strace", f"-etrace={call}", f"-einject={call}:delay_enter=60s", *options,
                       "-p", str(thread))
    try:
        wait_for(lambda: proc_status(thread)["TracerPid"] != "0")
        yield
    finally:
        tracer.kill()
        tracer.wait(PATIENCE)


@pytest.mark.both_modes
def test_others_are_answered_while_a_reading_is_slow(lab):
    make_hypervisor()
    lab.start("--counter-age", "0")
    lab.snmp.walk(oids.IF_X_ENTRY)
    port = oids.FDB_ENTRY + (2, 0x52, 0x54, 0, 0, 0, 1)
    before = threads(lab)
    lab.snmp.get(port)
    reader, = threads(lab) - before
    poller = snmp.Manager(SNMP_PORT, COMMUNITY)
    with held_up(lab, reader, "sendmsg"):
        poller.send(snmp.GET, [(port, None)])
        assert lab.snmp.cell("ifName", 1) == b"lo"
        assert lab.snmp.get(oids.PORT_VLAN_ENTRY + (1, index("tap"))) == 1
        with pytest.raises(socket.timeout):
            poller.receive(0.01)
        assert poller.receive().varbinds[0].value == index("tap"), "the last reading must do"
    assert addresses(lab)[GUEST] == "tap" and lab.log().count("serving IF-MIB") == 1
    bridges.change("fdb add 02:00:00:00:00:01 dev tap master static")
    assert "02:00:00:00:00:01" in addresses(lab), "a wait does not make a small table a large one"


@pytest.mark.both_modes
def test_a_first_reading_that_does_not_come_is_an_error(lab):
    make_hypervisor()
    lab.start()
    lab.snmp.walk(oids.IF_X_ENTRY)
    with held_up(lab, lab.daemon.pid, "bind", "-f"):
        assert lab.snmp.ask(snmp.GET_NEXT, [oids.Q_FDB_ENTRY]).error == "genErr"
    assert len(addresses_by_vlan(lab)) == 2 and lab.log().count("serving IF-MIB") == 1
