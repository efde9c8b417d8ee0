"""The store converges on the kernel's state, whatever happens to the events."""
import os
import pathlib
import random
import socket
import struct

import pytest

from harness import links, oids
from harness.links import index, ip
from harness.oids import cell
from harness.process import resident_kib, run, wait_equal, wait_for

pytestmark = pytest.mark.threads


def random_operations(rng, count):
    """Many of them fail, which is fine: the kernel decides what the truth is."""
    for _ in range(count):
        a, b = (f"n{number}" for number in rng.sample(range(12), 2))
        yield rng.choice([
            f"link add name {a} up type veth peer name {b}", f"link add name {a} up type bridge",
            f"link add link {b} name {a} up type macvlan", f"link set dev {a} master {b}",
            f"link add name {a} type vxlan id {rng.randrange(99)} dev {b} dstport 4789",
            f"link add name {a} index {rng.randrange(500, 503)} type ifb",
            f"link set dev {a} master {b}", f"link set dev {a} nomaster", f"link set dev {a} up",
            f"link set dev {a} up", f"link set dev {a} down", f"link set dev {a} name {b}",
            f"link set dev {a} mtu {rng.randrange(1300, 1500)}", f"link del dev {a}",
            f"link set dev {a} netns away"])


def churn(rng, count):
    for command in random_operations(rng, count):
        run("ip", *command.split(), check=False)
    for name in rng.sample([f"n{number}" for number in range(12)], 6):
        run("ip", "-n", "away", "link", *rng.choice([("set", "dev", name, "netns", str(os.getpid())),
                                                     ("del", "dev", name)]), check=False)


def assert_converges(lab):
    def ours():
        return [lab.snmp.column(name) for name in ("ifName", "ifMtu", "ifOperStatus")], lab.snmp.stack()

    def kernels():
        dump = links.dump()
        return [{link["ifindex"]: name.encode() for name, link in dump.items()},
                {link["ifindex"]: link["mtu"] for link in dump.values()},
                links.expected_status(dump)], links.expected_stack()

    wait_equal(ours, kernels)


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("lossy", [False, True], ids=["every-event", "overruns"])
def test_random_operations_end_in_what_a_fresh_dump_shows(lab, seed, lossy):
    rng = random.Random(seed)
    ip("netns add away")
    lab.start(*(["--netlink-buffer", "4096"] if lossy else []))
    for _ in range(5):
        if lossy:
            with lab.frozen(lab.daemon):
                churn(rng, 40)
        else:
            churn(rng, 40)
        assert_converges(lab)
    assert (lab.status()["netlink-overruns"] > 0) == lossy


def test_the_traps_that_an_overrun_hid_are_sent(lab):
    for name in ("steady", "falls", "flaps", "goes"):
        links.veth(name, name + "-p")
    ip("link add name rises type ifb", "link add link goes name above up type macvlan")
    lab.start("--netlink-buffer", "4096")
    with lab.frozen(lab.daemon):
        ip(*(f"link set dev steady mtu {1300 + i}" for i in range(100)))
        ip("link set dev falls down", "link set dev rises up", "link del dev goes",
           "link set dev flaps-p down", "link set dev flaps-p up", "link add name new up type ifb",
           "link add name br0 up type bridge", "link add name port up master br0 type ifb")
    for name, kinds in [("falls", ["down"]), ("rises", ["up"]), ("goes", ["down"]), ("new", ["up"]),
                        ("flaps", ["down", "up"])]:
        lab.traps.wait(name, *kinds)
    lab.flush_traps()
    assert [lab.traps.kinds(name) for name in ("steady", "above", "br0")] == [[], [], []]
    assert lab.status()["netlink-overruns"] > 0


@pytest.mark.alone
def test_an_interrupted_dump_is_taken_again(lab):
    links.many_veths(1000)
    script = lab.write("churn", "link add name c type ifb\nlink del dev c\n" * 20000)
    churner = lab.spawn("ip", "ip", "-batch", script)
    lab.start("--verbose")
    wait_for(lambda: lab.reload() or "dump is incomplete" in lab.log())
    assert len(lab.snmp.column("ifName")) >= 2001, "a dump with gaps removes nothing"
    churner.kill()
    churner.wait()
    wait_equal(lab.snmp.names, lambda: sorted(links.dump()))


@pytest.mark.both_modes
def test_rows_that_vanish_during_walks_and_sets(lab):
    lab.start()
    script = "".join(f"link add name v{i} index {9 + i % 3} up type veth peer name w{i}\n"
                     f"link add link v{i} name m{i} type macvlan\nlink del dev v{i}\n" for i in range(60))
    churner = lab.spawn("ip", "ip", "-force", "-batch", lab.write("churn", script))
    outcomes = set()
    while churner.poll() is None:
        for root in (oids.INTERFACES, oids.IF_MIB):
            assert lab.snmp.walk(root, 7)
        for own in (9, 10, 11):
            outcomes.add(lab.snmp.try_set((cell("ifAlias", own), "x"), (cell("ifAdminStatus", own), 2))[0])
    assert "noCreation" in outcomes and outcomes <= {"noError", "noCreation", "commitFailed"}
    assert_converges(lab)


def test_a_message_that_is_not_from_the_kernel_is_ignored(lab):
    own = links.veth("va", "vb")
    lab.start()
    listeners = [int(fields[2]) for fields in map(str.split, open("/proc/thread-self/net/netlink"))
                 if fields[1] == "0" and fields[3] == "00000111"]
    assert len(listeners) == 1, "only ifyangd follows links in this namespace"
    body = struct.pack("=BxHiII", 0, 1, own, 0, 0) + struct.pack("=HH4s", 7, 3, b"va")
    with socket.socket(socket.AF_NETLINK, socket.SOCK_RAW) as sender:
        sender.sendto(struct.pack("=IHHII", 16 + len(body), 17, 0, 0, 0) + body, (listeners[0], 0))
    lab.flush_traps()
    assert lab.snmp.cell("ifName", own) == b"va" and lab.traps.kinds("va") == []


def soak(lab, rounds):
    for round in range(rounds):
        ip("link add name br0 up type bridge",
           *(f"link add name a{i} group 7 up master br0 type veth peer name b{i}" for i in range(20)))
        lab.snmp.set("ifAlias", index("a0"), f"round {round}")
        lab.ctl("set", "mv0", "kind", "macvlan", "parent", "br0", "create", "true")
        assert len(lab.interfaces()) == 43 and lab.snmp.walk(oids.IF_X_ENTRY)
        lab.ctl_error("edit", "-", input="<broken")
        lab.ctl("unset", "mv0")
        ip("link set dev br0 group 7", "link del group 7")
        if round % 10 == 9:
            lab.reload()
            lab.stop_snmpd()
            lab.start_snmpd()
            lab.wait_connected()
    wait_equal(lambda: lab.status()["notifications"]["queued"], 0)


@pytest.mark.memory
def test_churn_leaves_memory_and_descriptors_flat(lab):
    def descriptors():
        return len(os.listdir(f"/proc/{lab.daemon.pid}/fd"))

    lab.start()
    idle = descriptors()
    soak(lab, 10)
    settled = resident_kib(lab.daemon.pid)
    soak(lab, 30)
    wait_for(lambda: descriptors() <= idle)
    # A sanitizer holds on to freed memory, and reports leaks by itself at exit.
    if "san.so" not in pathlib.Path(f"/proc/{lab.daemon.pid}/maps").read_text():
        assert resident_kib(lab.daemon.pid) - settled < 256
