"""On a random host, a change touches only its links. Once undone, it leaves `ip`'s listings as they were,
or the reply says exactly where not."""
import ipaddress
import os
import random
import re

import pytest

from harness import inet, links
from harness.process import run, wait_for

THEIRS, OURS = ["va", "vb", "vc", "vd"], ["br0", "mv0", "mv1"]
ROUNDS = 6
# The kernel's, an administrator's, those of DHCP and of advertisements, and a daemon's.
PROTOCOLS = [1, 2, 2, 3, 4, 9, 16, 12]
RENEWED = {*range(8, 16), 17, 18, 42, 84, 99, *range(186, 199)}


def attempt(commands):
    """The kernel refuses some random commands, and the host is then simply without them."""
    run("ip", "-force", "-batch", "-", input="".join(f"{command}\n" for command in commands), check=False)


def random_route(rng, number):
    a, b = rng.sample(range(len(THEIRS + OURS)), 2)
    name, target = (THEIRS + OURS)[a], rng.choice([f"11.{number}.0.0/16", "default"])
    protocol = rng.choice([*PROTOCOLS, rng.randrange(1, 256)])
    more = rng.choice(["", "", "metric 7", "table 9", "mtu 1300"]) + f" proto {protocol}"
    return rng.choice([
        f"route append {target} via 10.{a}.0.254 {more}",
        f"route append {target} via 10.{a}.0.254 dev {name} onlink {more}",
        f"route append {target} dev {name} {more}",
        f"route add 2001:db8:1{number:02}::/48 dev {name} {more}",
        f"route append {target} via 10.{a}.0.254 src 10.{b}.0.1 {more}",
        f"route append {target} via inet6 2001:db8:{a}::fe {more}",
        f"route append {target} {more} nexthop via 10.{a}.0.2 nexthop via 10.{b}.0.2 weight 2",
        f"route add 12.{number}.0.0/16 nhid {rng.choice([a + 1, 50])} {more}",
        f"route add 2001:db8:1{number:02}::/48 via 2001:db8:{a}::fe src 2001:db8:{b}::1 {more}",
        f"route add 2001:db8:1{number:02}::/48 {more} nexthop via 2001:db8:{a}::2 "
        f"nexthop via 2001:db8:{b}::2",
    ])


def drift_a_bridge(lab):
    """No change names these links, so the drift must stay."""
    links.veth("ve", "vf")
    lab.ctl("set", "br9", "create", "true", "kind", "bridge", "port", "ve", "enabled", "true", "mtu", "1400",
            "address", "10.99.0.1/24")
    lab.ctl("set", "mv9", "create", "true", "kind", "macvlan", "parent", "vf")
    links.ip("link set dev ve nomaster", "link set dev br9 down mtu 1300", "address flush dev br9")


def make_host(lab, rng):
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.veth("vc", "vd")
    lab.start_daemon()
    for name, *leaves in [("br0", "bridge", "port", "vd"), ("mv0", "macvlan", "parent", "vb"),
                          ("mv1", "macvlan", "parent", "br0")]:
        lab.ctl("set", name, "create", "true", "enabled", "true", "kind", *leaves)
    links.settle(*OURS)
    drift_a_bridge(lab)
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
                            f"neighbour add 10.{number}.0.8 dev {name} managed",
                            f"link set dev {name} mtu 1450"], 3))
    wait_for(lambda: "tentative" not in run("ip", "address").stdout)
    attempt([f"nexthop add id 50 group 1/3 {rng.choice(['', 'type resilient buckets 4'])}",
             *(random_route(rng, number) for number in range(40))])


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


def after(word, text, usual=""):
    found = re.search(rf" {word} (\S+)", text)
    return found[1] if found else usual


def identify(text, names):
    """An object's kind, subject, table, metric and links, from a line of a listing or from a sentence."""
    kind, subject = text.replace("proxy neighbour", "neighbour").split()[:2]
    if kind == "route" and subject != "default":
        subject = str(ipaddress.ip_network(subject))
    return kind, subject, after("table", text), after("metric", text), frozenset(names)


def identify_line(line):
    is_address = line.startswith("address")
    return identify(line, line.split()[2:3] if is_address else re.findall(r" dev (\S+)", line))


def find_named(said):
    """Each object that a sentence is about, with the rest of that sentence."""
    sentences = re.findall(r"(?m)^(?:ifyangd: )?(?:warning: |after .* too, )?"
                           r"the ((?:address|route|nexthop|(?:proxy )?neighbour) .*?)"
                           r"(?: on (\w+(?: and \w+)*))? ((?:is|was|went|has) .*)", said)
    sentences += [(address, name, "stays") for name, address in re.findall(
        r"stays in the kernel \((\w+): added the (address \S+)\)", said)]
    return {identify(text, names.split(" and ") if names else []): verdict
            for text, names, verdict in sentences if "tried again" not in verdict}


def is_explained(line, is_lost, named):
    kind, subject, _, _, names = identity = identify_line(line)
    if not is_lost or line.endswith(" in use") or " nhid " in line:  # what has taken the place of a loss
        if any(other[:4] == identity[:4] for other in named):
            return True
    elif identity in named:
        return "is left to" not in named[identity] or int(after("proto", line, 3)) in RENEWED
    # When an address is back as a secondary, another has become the primary, with the subnet's route.
    # One that stays keeps that route too.
    subnets = [ipaddress.ip_interface(other[1]).network for other, verdict in named.items()
               if ("as a secondary" in verdict or verdict == "stays") and other[4] == names]
    return kind in ("address", "route") and subject != "default" and (
        ipaddress.ip_interface(subject).network in subnets)


def own_state(listing):
    """What each link has, less its routes and neighbours, which also go with a carrier."""
    state = {}
    for words in (line.split() for line in listing if line.startswith(("link", "address"))):
        state.setdefault(words[1 if words[0] == "link" else 2], set()).add(" ".join(words))
    return state


def may_change(change, dump):
    """The links that a change names, the ports that it releases, and all on top of those."""
    names = set(change) & {*THEIRS, *OURS, "new0"}
    if change[:2] == ("unset", "br0"):
        names |= {name for name, link in dump.items() if link.get("master") == "br0"}
    for _ in dump:
        names |= {dump[name].get("master") for name in names & set(dump)}
        names |= {name for name in {*OURS, "new0"} & set(dump) if dump[name].get("link") in names}
    return names


def make_change(lab, change):
    """Returns whether it was accepted, and what a refusal said."""
    before, dump = own_state(inet.listings()), links.dump()
    done = run(*lab.ctl_command(*change, "--confirm", "3600"), check=False)
    if done.returncode:
        assert re.search("in-use|invalid-value|data-missing|missing-element|rollback-failed", done.stderr)
        return False, done.stderr
    now = own_state(inet.listings())
    changed = {name for name in {*before, *now} if before.get(name) != now.get(name)}
    assert changed <= may_change(change, dump), change
    assert changed <= set(done.stdout.replace(",", "").split()), (change, done.stdout)
    return True, ""


def undo(lab, by_restart):
    start = len(lab.log())
    if by_restart:
        lab.restart_daemon()
    else:
        run(*lab.ctl_command("cancel"), check=False)
    if "tried again" in lab.log()[start:]:
        wait_for(lambda: "that had to wait" in lab.log()[start:])
    return lab.log()[start:]


@pytest.mark.parametrize("seed", range(int(os.environ.get("IFYANG_SEEDS", 4))))
def test_an_undo_gives_everything_back_or_names_the_difference(lab, seed):
    rng, accepted, rounds_with_effect = random.Random(seed), [], 0
    make_host(lab, rng)
    for _ in range(ROUNDS):
        before, changes = inet.listings(), [random_change(rng) for _ in range(rng.randint(1, 3))]
        results = [make_change(lab, change) for change in changes]
        accepted += [was_accepted for was_accepted, _ in results]
        rounds_with_effect += inet.listings() != before
        said = "\n".join(text.replace("; ", "\n") for _, text in results) + undo(lab, rng.random() < 0.25)
        named = find_named(said)
        assert not [line for line in before ^ inet.listings() if not is_explained(line, line in before, named)
                    ], (changes, said)
    assert sum(accepted) >= len(accepted) / 3 and rounds_with_effect >= 2
