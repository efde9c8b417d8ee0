"""linkUp and linkDown, as a real snmptrapd receives them."""
import collections
import signal
import socket
import time

import pytest

from harness import agentx, links, oids
from harness.lab import COMMUNITY, TRAP_PORT, WITHOUT_BUILT_INS
from harness.links import ip
from harness.oids import cell
from harness.process import PATIENCE, wait_equal, wait_for


@pytest.mark.both_modes
def test_varbinds_are_in_order_and_as_of_the_event(lab):
    own = links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "va", "description", "at the time")
    with lab.frozen(lab.snmpd):
        links.down("va")
        ip("link set dev va name vz")
        lab.ctl("set", "vz", "description", "later")
    varbinds = list(lab.traps.wait("va", "down").varbinds.items())
    assert varbinds[0] == (oids.SYS_UP_TIME, lab.snmp.cell("ifLastChange", own))
    assert varbinds[1:8] == [
        (oids.TRAP_OID, oids.LINK_DOWN), (cell("ifIndex", own), own), (cell("ifAdminStatus", own), 2),
        (cell("ifOperStatus", own), 2), (cell("ifDescr", own), b"va"), (cell("ifName", own), b"va"),
        (cell("ifAlias", own), b"at the time")]
    assert lab.traps.wait("vb", "down").varbinds[cell("ifAdminStatus", links.index("vb"))] == 1


@pytest.mark.both_modes
def test_a_quick_flap_is_not_missed_at_either_end(lab):
    links.veth("va", "vb")
    lab.start()
    ip("link set dev va down", "link set dev va up")
    lab.traps.wait("va", "down", "up")
    lab.traps.wait("vb", "down", "up")


@pytest.mark.both_modes
def test_none_at_start_nor_for_a_link_created_down(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    lab.start()
    lab.restart_daemon()
    links.veth("ve", "vf", bring_up=False)
    ip("link set dev va mtu 1400", "link del dev ve", "link set dev vc up")
    lab.flush_traps()
    assert [trap for trap in lab.traps.all() if not trap.name.startswith("mark")] == []
    ip("link del dev va")
    lab.traps.wait("va", "down")


@pytest.mark.both_modes
def test_only_the_lowest_layer_sends_unless_configured(lab):
    port = links.veth("va", "vb")
    bridge = links.bridge("br0", "va")
    lab.start()
    links.down("vb")
    wait_equal(lambda: lab.snmp.cell("ifOperStatus", bridge), 7)
    links.up("vb")
    wait_equal(lambda: lab.snmp.cell("ifOperStatus", bridge), 1)
    lab.traps.wait("va", "down", "up")
    assert lab.traps.kinds("br0") == []

    lab.snmp.set("ifLinkUpDownTrapEnable", bridge, 1)
    lab.snmp.set("ifLinkUpDownTrapEnable", port, 2)
    links.down("vb")
    assert lab.traps.wait("br0", "down").varbinds[cell("ifOperStatus", bridge)] in (2, 7)
    links.down("br0")  # from one kind of down to the other
    lab.flush_traps()
    assert (lab.traps.kinds("va"), lab.traps.kinds("br0")) == (["down", "up"], ["down"])


@pytest.mark.both_modes
def test_v1_traps_v2c_informs_and_v3_auth_priv(lab):
    links.veth("va", "vb")
    receiver, engine = f"127.0.0.1:{TRAP_PORT}", "0x8000000001020304"
    lab.start_trapd(f"authCommunity log {COMMUNITY}\nauthUser log sender priv\n"
                    f"createUser -e {engine} sender SHA authsecret AES privsecret")
    lab.start_snmpd(sink=f"trapsink {receiver} {COMMUNITY}\ninformsink {receiver} {COMMUNITY}\n"
                         f"trapsess -v 3 -e {engine} -u sender -l authPriv -a SHA -A authsecret "
                         f"-x AES -X privsecret {receiver}")
    lab.start_daemon()
    lab.wait_connected()
    links.down("va")
    lab.traps.wait("va", "down", "down", "down")
    assert {tuple(trap.security.split(", ")[:2]) for trap in lab.traps.all()} == {
        ("TRAP", "SNMP v1"), ("INFORM", "SNMP v2c"), ("TRAP2", "SNMP v3")}


@pytest.mark.both_modes
def test_the_enterprise_of_an_snmpv1_trap_is_snmptraps(lab):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 16163))
        receiver.settimeout(PATIENCE)
        lab.start(config=f"trapsink 127.0.0.1:16163 {COMMUNITY}")
        ip("link add name t0 up type ifb")
        trap = next(datagram for datagram in iter(lambda: receiver.recv(2000), b"") if b"t0" in datagram)
    assert bytes.fromhex("0608 2b06010603010105 4004") in trap, "snmpTraps comes before the agent-addr"


def test_traps_off_changes_only_the_default(lab):
    quiet, chosen = links.veth("quiet", "loud"), links.veth("chosen", "other")
    ip("link add name t0 up type ifb")
    lab.start("--traps-off", "q* regex:^(chosen|other)$ kind:ifb")
    lab.snmp.set("ifLinkUpDownTrapEnable", chosen, 1)
    assert lab.snmp.cell("ifLinkUpDownTrapEnable", quiet) == 2
    links.down("t0", "quiet", "chosen")
    lab.traps.wait("loud", "down")
    wait_equal(lambda: lab.snmp.cell("ifOperStatus", links.index("other")), 2)
    lab.flush_traps()
    assert sorted(trap.name for trap in lab.traps.all()[:-2]) == ["chosen", "loud"]


def test_with_compat_all_a_dormant_link_is_down_for_traps_as_for_polls(lab):
    own = links.veth("va", "vb", bring_up=False)
    ip("link set dev va mode dormant")
    lab.start("--compat", "all")
    links.up("vb", "va")
    wait_for(lambda: links.sysfs("va", "operstate") == "dormant")
    lab.flush_traps()
    assert lab.snmp.cell("ifOperStatus", own) == 2 and lab.traps.kinds("va")[-1:] in ([], ["down"])
    before = lab.traps.kinds("va")
    ip("link set dev va state up")
    assert lab.traps.wait("va", *before, "up").varbinds[cell("ifOperStatus", own)] == 1


@pytest.mark.alone
@pytest.mark.parametrize("buffer", ["33554432", "65536"], ids=["roomy", "overrun"])
def test_ten_thousand_links_go_down_during_a_walk(lab, buffer):
    links.many_veths(5000)
    ip("link set group 7 up")
    lab.start("--trap-rate", "4000", "--netlink-buffer", buffer, snmpd_options=WITHOUT_BUILT_INS)
    assert set(lab.snmp.column("ifOperStatus").values()) == {1}

    command = lab.spawn("ip", "ip", "link", "set", "group", "7", "down")
    while command.poll() is None:
        assert len(lab.snmp.column("ifHCInOctets")) == 10001
    wait_for(lambda: len(lab.snmp.column("ifName")) and len(lab.traps.all()) >= 10000, 4 * PATIENCE)
    lab.flush_traps()
    counts = collections.Counter((trap.name, trap.kind) for trap in lab.traps.all()[:-2])
    assert counts == {(f"{end}{i}", "down"): 1 for end in "ab" for i in range(5000)}
    assert lab.status()["notifications"]["dropped"] == 0
    assert "lost" not in lab.log()


def test_a_full_queue_keeps_each_links_latest_state(lab):
    names = [f"t{i}" for i in range(5)]
    ip(*(f"link add name {name} type ifb" for name in names))
    lab.start_trapd()
    lab.start_daemon("--trap-queue", "8")
    for _ in range(10):
        links.up(*names)
        links.down(*names)
    links.up("t0")
    wait_equal(lambda: lab.status()["notifications"], {"queued": 8, "sent": 0, "dropped": 93})
    lab.start_snmpd()
    wait_equal(lambda: lab.status()["notifications"], {"queued": 0, "sent": 8, "dropped": 93})
    wait_for(lambda: len(lab.traps.all()) == 8)
    assert [lab.traps.kinds(name)[-1] for name in names] == ["up"] + ["down"] * 4


def test_what_a_killed_master_had_not_confirmed_is_sent_again(lab):
    ip("link add name t0 type ifb")
    lab.start()
    with lab.frozen(lab.snmpd):
        for _ in range(10):
            ip("link set dev t0 up", "link set dev t0 down")
        wait_equal(lambda: lab.status()["notifications"]["queued"], 20)
        lab.stop_snmpd(signal.SIGKILL)
    lab.start_snmpd()
    lab.traps.wait("t0", *["up", "down"] * 10)


@pytest.mark.both_modes
def test_polls_are_answered_between_traps_that_stall_snmpd(lab):
    """For each inform, snmpd waits to learn the engine id of a receiver that is away."""
    ip("link add name t0 type ifb")
    lab.start(config="trapsess -Ci -v3 -u away -l noAuthNoPriv -t 0.2 -r 0 127.0.0.1:16163")
    with lab.frozen(lab.snmpd):
        ip(*["link set dev t0 up", "link set dev t0 down"] * 3)
        wait_equal(lambda: lab.status()["notifications"]["queued"], 6)
    answers = collections.Counter()

    def poll():
        answers[lab.snmp.get(oids.MIB_2 + (11, 29, 0))] += 1  # snmpOutTraps
        return len(lab.traps.kinds("t0")) == 6

    wait_for(poll)
    assert lab.traps.kinds("t0") == ["up", "down"] * 3
    assert sum(count > 1 for count in answers.values()) >= 5


def test_the_master_rests_for_the_time_that_a_trap_took_and_not_for_other_work(lab):
    ip("link add name t0 type ifb")
    listener = agentx.listen(lab.agentx)
    lab.start_daemon()
    master = agentx.accept_subagent(listener)
    ip("link set dev t0 up", "link set dev t0 down", "link set dev t0 up")
    for began, spent in [(360000, 0), (720000, 30)]:  # each time, it was busy for an hour before
        master.answer(master.expect(agentx.PING), uptime=began)
        notification = master.expect(agentx.NOTIFY)
        answered = time.monotonic()
        master.answer(notification, uptime=began + spent)
    master.expect(agentx.PING)
    assert time.monotonic() - answered >= 0.8 and master.expect(agentx.NOTIFY)


def test_one_noisy_link_delays_no_other(lab):
    ip("link add name noisy type ifb", "link add name other up type ifb")
    lab.start()
    with lab.frozen(lab.snmpd):
        ip(*["link set dev noisy up", "link set dev noisy down"] * 1500, "link set dev other down")
        wait_equal(lambda: lab.status()["notifications"]["queued"], 3001)
    lab.traps.wait("noisy", *["up", "down"] * 1500)
    assert [trap.name for trap in lab.traps.all()].index("other") <= 10


@pytest.mark.parametrize("hidden", ["nothing", "veth*"])
def test_hiding_its_lower_layers_does_not_turn_a_links_traps_on(lab, hidden):
    own = links.bridge("docker0")
    links.veth("veth8", "veth9")
    ip("link add link veth8 name mv0 type macvlan")
    lab.start("--exclude", hidden)
    for _ in range(2):
        ip("link add name veth0 master docker0 up type veth peer name veth1", "link set dev veth1 up")
        wait_equal(lambda: lab.snmp.cell("ifOperStatus", own), 1)
        assert lab.snmp.cell("ifLinkUpDownTrapEnable", own) == 2
        links.down("veth1")
        wait_for(lambda: lab.snmp.cell("ifOperStatus", own) != 1)
        ip("link del dev veth0")
        wait_equal(lambda: lab.snmp.cell("ifLinkUpDownTrapEnable", own), 1)
    links.up("mv0")
    lab.flush_traps()
    assert lab.traps.kinds("docker0") == lab.traps.kinds("mv0") == []
