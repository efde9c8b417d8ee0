"""Makes links, and reads them from sources that do not involve ifyangd."""
import contextlib
import fcntl
import json
import os
import pathlib
import socket
import struct
import time

from .process import run, wait_for

SYSFS = pathlib.Path("/sys/class/net")


def ip(*commands):
    """Each command is what follows `ip`."""
    run("ip", "-batch", "-", input="".join(command + "\n" for command in commands))


def up(*names):
    ip(*(f"link set dev {name} up" for name in names))


def down(*names):
    ip(*(f"link set dev {name} down" for name in names))


def veth(name, peer, bring_up=True):
    ip(f"link add name {name} type veth peer name {peer}")
    if bring_up:
        up(name, peer)
        settle(name, peer)
    return index(name)


def bridge(name, *ports):
    # With snooping on, a bridge sends IGMP reports of its own, which would move counters.
    ip(f"link add name {name} type bridge mcast_snooping 0",
       *(f"link set dev {p} master {name}" for p in ports))
    up(name)
    if ports:
        settle(name)
    return index(name)


@contextlib.contextmanager
def opened_tun(name, tap=True):
    with open("/dev/net/tun", "r+b", buffering=0) as device:
        fcntl.ioctl(device, 0x400454ca, struct.pack("16sH22x", name.encode(), 0x1001 + tap))  # TUNSETIFF
        up(name)
        yield


def many_veths(pairs, group=7):
    ip(*(f"link add name a{i} group {group} type veth peer name b{i} group {group}"
         for i in range(pairs)))


def repeat_under_the_lock(lab, action, source=None, target="away"):
    """Repeats `action` while `ip` holds the kernel's networking lock for seconds, to move the some 300
    links of group 7 to another namespace, and checks that it never waited for the lock."""
    if not source:
        ip(f"netns add {target}")
    mover = lab.spawn("ip", "ip", *(["-n", source] if source else []), "link", "set", "group", "7",
                      "netns", target)
    times = [time.monotonic()]
    while mover.poll() is None:
        action()
        times.append(time.monotonic())
    assert mover.returncode == 0
    assert max(b - a for a, b in zip(times, times[1:])) < (times[-1] - times[0]) / 3


def enable_ipv6():
    """For the links that are made from now on."""
    pathlib.Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("0")


def settle(*names):
    """The kernel announces a carrier up to a second late."""
    wait_for(lambda: all(sysfs(name, "operstate") == "up" for name in names))


def index(name):
    return socket.if_nametoindex(name)


def sysfs(name, attribute):
    return (SYSFS / name / attribute).read_text().strip()


def exists(name):
    return (SYSFS / name).exists()


def is_admin_up(name):
    return bool(int(sysfs(name, "flags"), 16) & 1)


def master(name):
    path = SYSFS / name / "master"
    return path.resolve().name if path.exists() else None


def dump():
    return {link["ifname"]: link for link in json.loads(run("ip", "-j", "-d", "-s", "link").stdout)}


def neighbours(name, side):
    """`side` is "upper" or "lower"."""
    return sorted(entry[len(side) + 1:] for entry in os.listdir(SYSFS / name)
                  if entry.startswith(side + "_"))


def expected_stack():
    """ifStackTable's indexes, from sysfs."""
    rows = set()
    for own, name in socket.if_nameindex():
        rows |= {(own, lower) for lower in [index(n) for n in neighbours(name, "lower")] or [0]}
        rows |= {(upper, own) for upper in [index(n) for n in neighbours(name, "upper")] or [0]}
    return sorted(rows)


def expected_status(links):
    """ifOperStatus for each link of a dump(), worked out here from the documented rules."""
    def works(name):
        return {"UP", "LOWER_UP"} <= set(links[name]["flags"])

    def status(name):
        if works(name):
            return 5 if links[name]["operstate"] == "DORMANT" else 1
        lowers = neighbours(name, "lower")
        return 7 if "UP" in links[name]["flags"] and lowers and not any(map(works, lowers)) else 2

    return {link["ifindex"]: status(name) for name, link in links.items()}


def send_frames(name, count, size, to=b"\x02\0\0\0\0\x01"):
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
        raw.bind((name, 0))
        for _ in range(count):
            raw.send((to + b"\x02\0\0\0\0\x02\x88\xb5").ljust(size, b"\0"))
