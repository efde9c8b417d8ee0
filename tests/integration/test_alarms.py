"""Once things are quiet, a receiver's last word about a link matches the link."""
import json
import os
import random
import signal
import socket

import pytest

from harness import links, oids
from harness.lab import COMMUNITY, TRAP_PORT
from harness.links import index, ip
from harness.oids import cell
from harness.process import run, wait_equal, wait_for

leaves = pytest.mark.parametrize("leave", ["stop_daemon", "kill_daemon"])


def come_back(lab, *options):
    lab.start_daemon(*options)
    lab.wait_connected()


def detail(lab, name):
    return json.loads(lab.ctl("show", "--json", name))["interfaces"][0]


@leaves
def test_what_happens_while_we_are_away_is_sent_at_start(lab, leave):
    for name in ("falls", "flaps", "goes", "steady"):
        links.veth(name, name + "-p")
    ip("link add name rises type ifb", "link add name swapped index 70 up type ifb",
       "link add link goes name above up type macvlan")
    lab.start()
    getattr(lab, leave)()
    ip("link set dev falls-p down", "link set dev flaps-p down", "link set dev flaps-p up",
       "link del dev goes", "link set dev rises up", "link add name new up type ifb",
       "link add name shut type ifb", "link del dev swapped", "link add name other index 70 up type bridge")
    come_back(lab)
    lab.flush_traps()
    expected = {"falls": ["down"], "flaps": ["down", "up"], "goes": ["down"], "rises": ["up"], "new": ["up"],
                "swapped": ["down"], "other": ["up"], "steady": [], "above": [], "shut": [], "lo": []}
    assert {name: lab.traps.kinds(name) for name in expected} == expected
    assert [lab.snmp.cell("ifLastChange", index(name)) > 0 for name in ("falls", "flaps", "steady")] == [
        True, True, False]
    assert lab.snmp.get(oids.TABLE_LAST_CHANGE) > 0


@leaves
@pytest.mark.both_modes
def test_times_stay_as_they_were(lab, leave):
    def times():
        return [lab.snmp.column("ifLastChange"), lab.snmp.column("ifCounterDiscontinuityTime"),
                lab.snmp.get(oids.TABLE_LAST_CHANGE), lab.snmp.get(oids.STACK_LAST_CHANGE),
                {name: (entry.get("last-change"), entry["statistics"]["discontinuity-time"])
                 for name, entry in lab.interfaces().items()}]

    lab.start()
    ip("link add name t0 index 50 type ifb", "link add name t1 index 40 up type ifb")
    lab.traps.wait("t1", "up")
    before, started = times(), lab.status()["started"]
    assert before[0][40] > 0 and before[1][40] > 0
    for _ in range(20):
        getattr(lab, leave)()
        come_back(lab)
        assert times() == before
    wait_for(lambda: lab.restart_daemon() or lab.status()["started"] != started)
    assert times() == before


@leaves
def test_the_queue_survives(lab, leave):
    ip("link add name t0 up type ifb")
    lab.start()
    lab.ctl("set", "t0", "description", "at the time")
    lab.stop_snmpd()
    ip("link set dev t0 down", "link set dev t0 up")
    wait_equal(lambda: lab.status()["notifications"]["queued"], 2)
    lab.ctl("set", "t0", "description", "later")
    for _ in range(2):
        getattr(lab, leave)()
        lab.start_daemon()
    lab.start_snmpd()
    assert lab.traps.wait("t0", "down", "up").varbinds[cell("ifAlias", index("t0"))] == b"at the time"
    lab.flush_traps()
    lab.restart_daemon()
    lab.flush_traps()
    assert lab.traps.kinds("t0") == ["down", "up"]


@leaves
def test_derived_counters_survive(lab, leave):
    """Without the record, a link that has had multicasts would start with a discontinuity."""
    def unicast():
        return [lab.snmp.cell(column, own) for column in ("ifHCInUcastPkts", "ifCounterDiscontinuityTime")]

    links.veth("va", "vb")
    ip("link add name br0 address 02:00:00:00:00:01 up type bridge mcast_snooping 0",
       "link set dev va master br0")
    links.settle("br0")
    own = index("br0")
    lab.start("--counter-age", "0")
    links.send_frames("vb", 20, 100, b"\x01\0\x5e\0\0\x01")
    links.send_frames("vb", 7, 100)
    wait_equal(unicast, [7, 0])
    getattr(lab, leave)()
    links.send_frames("vb", 2, 100)
    come_back(lab, "--counter-age", "0")
    assert unicast() == [9, 0]


def test_the_first_start_after_a_boot_sends_nothing(lab):
    links.veth("va", "vb")
    lab.start()
    lab.stop_daemon()
    links.down("va")
    boot_id = lab.write("boot_id", "00000000-0000-4000-8000-000000000000\n")
    run("mount", "--bind", boot_id, "/proc/sys/kernel/random/boot_id")
    come_back(lab)
    lab.flush_traps()
    assert lab.traps.kinds("va") == [] and "from another boot" in lab.log()


@pytest.mark.parametrize("damage", ["missing", "empty", "flipped", "garbage", "folder"])
def test_a_missing_or_damaged_record_costs_a_log_line(lab, damage):
    links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "va", "description", "kept")
    lab.stop_daemon()
    record, logged = lab.state / "record", len(lab.log())
    content = record.read_bytes()
    record.unlink()
    if damage == "folder":
        record.mkdir()
    elif damage != "missing":
        record.write_bytes({"empty": b"", "garbage": random.Random(1).randbytes(999),
                            "flipped": content[:-9] + bytes([content[-9] ^ 1]) + content[-8:]}[damage])
    come_back(lab)
    links.down("va")
    assert lab.traps.wait("va", "down").varbinds[cell("ifAlias", index("va"))] == b"kept"
    assert lab.log()[logged:].count("without a record") == 1


def test_a_record_that_is_deleted_is_made_again(lab):
    ip("link add name t0 up type ifb")
    lab.start()
    (lab.state / "record").unlink()
    links.down("t0")
    lab.traps.wait("t0", "down")
    lab.flush_traps()
    lab.kill_daemon()
    links.up("t0")
    come_back(lab)
    lab.traps.wait("t0", "down", "up")


def test_the_record_stays_small_and_a_cut_one_still_counts(lab):
    ip("link add name t0 up type ifb")
    lab.start()
    for _ in range(5):
        ip(*["link set dev t0 down", "link set dev t0 up"] * 3000)
        lab.reload("trap-rate 0\ntrap-queue 8")
    lab.flush_traps()
    record = lab.state / "record"
    assert record.stat().st_size < 1.5 * 2**20
    lab.kill_daemon()
    record.write_bytes(record.read_bytes()[:-3])
    links.down("t0")
    come_back(lab)
    wait_equal(lambda: lab.traps.kinds("t0")[-1], "down")


def test_links_that_a_new_filter_shows_or_hides_are_no_news(lab):
    links.veth("va", "vb")
    lab.start("--exclude", "va")
    lab.restart_daemon("--exclude", "vb")
    lab.flush_traps()
    assert lab.traps.kinds("va") == lab.traps.kinds("vb") == []


def test_a_link_that_was_hidden_for_a_while_catches_up(lab):
    ip("link add name t0 up type ifb")
    lab.start()
    links.down("t0")
    for word, count in [("up", 2), ("down", 3)]:
        lab.reload("exclude t0")
        wait_equal(lab.snmp.names, ["lo"])
        ip(f"link set dev t0 {word}")
        lab.reload("")
        lab.traps.wait("t0", *["down", "up", "down"][:count])


def test_a_bridge_that_loses_its_only_port_and_gets_it_back(lab):
    links.veth("va", "vb")
    links.bridge("br0", "va")
    lab.start()
    ip("link set dev va nomaster")
    lab.traps.wait("br0", "down")
    lab.wait_for_empty_queue()
    lab.restart_daemon()
    ip("link set dev va master br0")
    lab.traps.wait("br0", "down", "up")
    links.down("vb")  # with a port, it is silent again
    wait_equal(lambda: lab.snmp.cell("ifOperStatus", index("br0")), 7)
    lab.flush_traps()
    assert lab.traps.kinds("br0") == ["down", "up"]
    ip("link set dev va nomaster")
    lab.traps.wait("br0", "down", "up", "down")


def test_turning_traps_off_still_lets_a_raised_alarm_clear(lab):
    ip("link add name t0 up type ifb")
    lab.start()
    links.down("t0")
    lab.traps.wait("t0", "down")
    lab.snmp.set("ifLinkUpDownTrapEnable", index("t0"), 2)
    ip(*["link set dev t0 up", "link set dev t0 down"] * 3)
    lab.flush_traps()
    assert lab.traps.kinds("t0") == ["down", "up"]


@pytest.mark.parametrize("holder", ["va", "br0"])
@pytest.mark.parametrize("family", ["ipv4", "ipv6"])
def test_a_receiver_behind_the_link_hears_linkup_once_the_address_is_back(lab, holder, family):
    near, far, sink = {"ipv4": ("192.0.2.1/24", "192.0.2.2/24", "udp:192.0.2.2"),
                       "ipv6": ("2001:db8::1/64", "2001:db8::2/64 nodad", "udp6:[2001:db8::2]")}[family]
    if family == "ipv6":
        links.enable_ipv6()
    links.veth("va", "vb")
    if holder == "br0":
        links.bridge("br0", "va")
    ip("netns add away", "link set dev vb netns away", f"address add {near} dev {holder}")
    run("ip", "-n", "away", "-batch", "-", input=f"link set dev vb up\naddress add {far} dev vb\n")
    lab.start_trapd(wrapper=["ip", "netns", "exec", "away"], address=f"{sink}:{TRAP_PORT}")
    lab.start_snmpd(sink=f"trap2sink {sink}:{TRAP_PORT} {COMMUNITY}")
    links.settle("va")
    come_back(lab)
    ip("link set dev va down", f"address flush dev {holder} scope global")
    wait_equal(lambda: lab.status()["notifications"]["sent"], 1)
    links.up("va")
    wait_equal(lambda: lab.status()["notifications"]["sent"], 2)
    links.settle(holder)
    assert lab.traps.kinds("va") == []
    ip(f"address add {near} dev {holder}")
    trap = lab.traps.wait("va", "up")
    assert trap.varbinds[oids.SYS_UP_TIME] == lab.snmp.cell("ifLastChange", index("va"))


def test_a_link_that_lost_no_address_sends_no_second_linkup(lab):
    links.enable_ipv6()  # whose link-local addresses go and come with each flap
    for name in ("kept", "first", "lost"):
        links.veth(name, name + "-p")
    ip("address add 192.0.2.1/32 dev kept", "address add 192.0.2.2/32 dev lost")
    lab.start()
    ip("address flush dev lost scope global")
    links.down("kept", "first", "lost")
    links.up("kept", "first", "lost")
    lab.traps.wait("lost", "down", "up")
    wait_for(lambda: not run("ip", "address", "show", "tentative").stdout)
    ip("address add 192.0.2.3/32 dev kept", "address add 192.0.2.4/32 dev first",
       "address add 192.0.2.2/32 dev lost", "address add 192.0.2.5/32 dev lost")
    lab.traps.wait("lost", "down", "up", "up")
    lab.flush_traps()
    assert [lab.traps.kinds(name) for name in ("kept", "first")] == [["down", "up"]] * 2


def test_no_linkup_is_repeated_for_a_link_whose_traps_are_off(lab):
    ip("link add name off type ifb", "link add name on type ifb")
    lab.start()
    links.up("off", "on")
    lab.traps.wait("on", "up")
    lab.ctl("set", "off", "link-up-down-trap-enable", "disabled")
    for name in ("off", "on"):
        add = f"address add 192.0.2.1/32 dev {name}"
        ip(add, f"link set dev {name} down", f"address flush dev {name}", f"link set dev {name} up", add)
    lab.traps.wait("on", "up", "down", "up", "up")
    assert lab.traps.kinds("off") == ["up"]


@pytest.mark.parametrize("away_for", ["loss", "return"])
def test_an_address_that_goes_or_returns_while_we_are_away(lab, away_for):
    add = "address add 192.0.2.1/32 dev t0"
    ip("link add name t0 up type ifb", add)
    lab.start()
    for step, commands in [("loss", ["link set dev t0 down", "address flush dev t0"]),
                           ("up", ["link set dev t0 up"]), ("return", [add])]:
        if step == away_for:
            lab.stop_daemon()
        ip(*commands)
        if step == away_for:
            come_back(lab)
        lab.flush_traps()
    lab.traps.wait("t0", "down", "up", "up")


def test_damping_bounds_a_flapping_links_traps_and_ends_with_its_state(lab):
    for name in ("ends-up", "ends-down"):
        links.veth(name, name + "-p")
    ip("link add name calm up type ifb")
    lab.start("--trap-damping", "yes")
    transitions = detail(lab, "ends-up")["carrier-transitions"]
    for _ in range(50):
        for status, change in [(2, links.down), (1, links.up)]:
            change("ends-up", "ends-down")
            wait_equal(lambda: lab.snmp.cell("ifOperStatus", index("ends-up")), status)
    ip("link set dev ends-down down", "link set dev calm down", "link set dev calm up")
    lab.traps.wait("calm", "down", "up")
    lab.wait_for_empty_queue()
    lab.restart_daemon("--trap-damping", "yes")
    entry, bounded = lab.interfaces()["ends-up"], ["down", "up", "down", "up", "down"]
    assert entry["ifyang-interfaces:traps-damped"] and lab.traps.kinds("ends-up") == bounded
    assert entry["ifyang-interfaces:carrier-transitions"] == transitions + 100 == int(
        links.sysfs("ends-up", "carrier_changes"))
    assert "damped while it flaps" in lab.ctl("show", "ends-up") and not detail(lab, "calm")["traps-damped"]
    lab.traps.wait("ends-up", *bounded, "up")
    wait_for(lambda: not detail(lab, "ends-down")["traps-damped"])
    lab.flush_traps()
    assert lab.traps.kinds("ends-down") == bounded and not detail(lab, "ends-up")["traps-damped"]


class Chaos:
    """Random things that happen to links and to both daemons."""

    def __init__(self, lab, seed, options):
        self.lab, self.rng, self.options, self.frozen = lab, random.Random(seed), options, set()

    def change_links(self):
        a, b = (f"n{number}" for number in self.rng.sample(range(8), 2))
        flap = f"link set dev {a} down\nlink set dev {a} up\n"
        run("ip", "-force", "-batch", "-", check=False, input=self.rng.choice([
            f"link add name {a} up type veth peer name {b}\nlink set dev {b} up", flap, flap * 40,
            f"link add name {a} up type bridge", f"link add link {b} name {a} up type macvlan",
            f"link add name {a} index {self.rng.randrange(500, 502)} up type ifb",
            f"link set dev {a} up", f"link set dev {a} down", f"link set dev {a} master {b}",
            f"link set dev {a} master {b}", f"link set dev {a} nomaster", f"link del dev {a}",
            f"link set dev {a} down\nlink set dev {a} name {b}\nlink set dev {b} up"]) + "\n")

    def freeze_or_thaw(self):
        process = self.rng.choice([self.lab.daemon, self.lab.snmpd])
        self.frozen ^= {process}
        process.send_signal(signal.SIGSTOP if process in self.frozen else signal.SIGCONT)

    def replace(self, process, leave, start):
        self.frozen.discard(process)
        leave()
        for _ in range(self.rng.randrange(4)):
            self.change_links()
        start()

    def replace_daemon(self):
        self.replace(self.lab.daemon, self.rng.choice([self.lab.kill_daemon, self.lab.stop_daemon]),
                     lambda: self.lab.start_daemon(*self.options))

    def replace_snmpd(self):
        self.replace(self.lab.snmpd, lambda: self.lab.stop_snmpd(signal.SIGKILL), self.lab.start_snmpd)

    def run(self, steps):
        for action in self.rng.choices([self.change_links, self.freeze_or_thaw, self.replace_daemon,
                                        self.replace_snmpd], [20, 3, 2, 1], k=steps):
            action()
        while self.frozen:
            self.frozen.pop().send_signal(signal.SIGCONT)


def untrue_words(lab):
    """A link with a lower layer sends no linkDown, but must still clear the ones that it has sent."""
    status, names = links.expected_status(links.dump()), dict(socket.if_nameindex())
    last = {trap.index: trap.kind for trap in lab.traps.all()}
    wrong = {own: word for own, word in last.items() if own not in status and word != "down"}
    for own, name in names.items():
        word, truth = last.get(own), "up" if status[own] == 1 else "down"
        if links.neighbours(name, "lower") and word != "down":
            continue
        if name != "lo" and (word or "down") != truth:
            wrong[name] = word
    return wrong


@pytest.mark.parametrize("seed", range(int(os.environ.get("IFYANG_SEEDS", 4))))
def test_the_rule_holds_through_random_trouble(lab, seed):
    options = ["--netlink-buffer", "4096" if seed % 2 else "1000000", "--trap-queue", "200"]
    lab.conf.write_text("trap-damping yes" if seed % 4 == 3 else "")
    lab.start(*options)
    chaos = Chaos(lab, seed, options)
    for _ in range(4):
        chaos.run(50)
        lab.reload("")  # which ends any damping
        for _ in range(2):  # a backlog may pass through the truth on its way
            lab.flush_traps()
            wait_equal(lambda: untrue_words(lab), {})
        lab.reload("trap-damping yes" if seed % 4 == 3 else "")
    assert len(lab.traps.all()) > 20 and lab.log().count("without a record") == 1
