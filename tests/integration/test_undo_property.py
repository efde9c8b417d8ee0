"""On a random host, an undone change leaves `ip`'s listings as they were, or the reply says where not."""
import os
import random
import re

import pytest

from harness import inet, links
from harness.process import run, wait_for

THEIRS, OURS = ["va", "vb", "vc", "vd"], ["br0", "mv0", "mv1"]
ROUNDS = 6


def attempt(commands):
    """The kernel refuses some random commands, and the host is then simply without them."""
    run("ip", "-force", "-batch", "-", input="".join(f"{command}\n" for command in commands), check=False)


def random_route(rng, number):
    a, b = rng.sample(range(len(THEIRS + OURS)), 2)
    name, target = (THEIRS + OURS)[a], rng.choice([f"11.{number}.0.0/16", "default"])
    more = rng.choice(["", "", "metric 7", "table 9", "proto static", "proto dhcp", "proto bird", "mtu 1300"])
    return rng.choice([
        f"route append {target} via 10.{a}.0.254 {more}",
        f"route append {target} dev {name} {more}",
        f"route append {target} via 10.{a}.0.254 src 10.{b}.0.1 {more}",
        f"route append {target} via inet6 2001:db8:{a}::fe {more}",
        f"route append {target} {more} nexthop via 10.{a}.0.2 nexthop via 10.{b}.0.2 weight 2",
        f"route add 12.{number}.0.0/16 nhid {rng.choice([a + 1, 50])} {more}",
        f"route add 2001:db8:1{number:02}::/48 via 2001:db8:{a}::fe src 2001:db8:{b}::1 {more}",
        f"route add 2001:db8:1{number:02}::/48 nexthop via 2001:db8:{a}::2 nexthop via 2001:db8:{b}::2",
    ])


def make_host(lab, rng):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.veth("vc", "vd")
    lab.start_daemon()
    for name, *leaves in [("br0", "bridge", "port", "vd"), ("mv0", "macvlan", "parent", "vb"),
                          ("mv1", "macvlan", "parent", "br0")]:
        lab.ctl("set", name, "create", "true", "enabled", "true", "kind", *leaves)
    links.settle(*OURS)
    for number, name in enumerate(THEIRS + OURS):
        own = [f"10.{number}.0.1/24", f"10.{number}.0.9/24", f"2001:db8:{number}::1/64"]
        for address in filter(lambda _: rng.random() < 0.85, own):
            if rng.random() < 0.3:
                lab.ctl("set", name, "address", address)
            else:
                links.ip(f"address add {address} dev {name}")
        attempt(rng.sample([f"neighbour add 10.{number}.0.7 lladdr 02:00:5e:00:53:07 dev {name}",
                            f"neighbour add proxy 2001:db8:{number}::7 dev {name}",
                            f"nexthop add id {number + 1} via 10.{number}.0.3 dev {name}",
                            f"link set dev {name} mtu 1450"], 2))
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    attempt(["nexthop add id 50 group 1/3", *(random_route(rng, number) for number in range(40))])


def random_change(rng):
    name, created, number = rng.choice(THEIRS + OURS), rng.choice(OURS), rng.randrange(7)
    return rng.choice([
        ("set", name, "enabled", "false"), ("set", name, "enabled", "false"),
        ("set", name, "mtu", rng.choice(["1280", "1400", "9000"])),
        ("set", name, "address", f"10.{number}.0.{rng.choice([1, 20])}/{rng.choice([24, 32])}"),
        ("set", name, "address", f"2001:db8:{number}::20/64"),
        ("set", name, "neighbor", f"10.{number}.0.7=02:00:5e:00:53:08"),
        ("unset", name, "address"), ("unset", created), ("unset", "br0", "port"),
        ("set", "br0", "port", rng.choice(THEIRS)),
        ("set", rng.choice(OURS[1:]), "parent", rng.choice(THEIRS)),
        ("set", "new0", "kind", "macvlan", "create", "true", "parent", name, "enabled", "true"),
    ])


def is_named(line, said):
    """A listing's line starts with its kind, and then its address, destination, id or name."""
    kind, subject = line.split()[:2]
    subject = subject if kind != "route" or "/" in subject or subject == "default" else subject + "/"
    return (re.search(rf" {re.escape(subject)}", said)
            # What depends on the place of an address changes with that.
            or "as a secondary" in said and (kind == "address" or "proto kernel" in line))


@pytest.mark.parametrize("seed", range(int(os.environ.get("IFYANG_SEEDS", 4))))
def test_an_undo_gives_everything_back_or_names_the_difference(lab, seed):
    rng = random.Random(seed)
    make_host(lab, rng)
    for _ in range(ROUNDS):
        before, said, changes = inet.listings(), "", [random_change(rng) for _ in range(rng.randint(1, 3))]
        for change in changes:
            done = run(*lab.ctl_command(*change, "--confirm", "3600"), check=False)
            said += done.stderr if done.returncode else ""
        start = len(lab.log())
        if rng.random() < 0.25:
            lab.restart_daemon()
            said += lab.log()[start:]
        else:
            said += run(*lab.ctl_command("cancel"), check=False).stderr
        if "tried again" in said:
            wait_for(lambda: "that had to wait" in lab.log()[start:])
            said = lab.log()[start:]
        unnamed = [line for line in before ^ inet.listings() if not is_named(line, said)]
        assert not unnamed, (changes, said)
