"""How long changes and their undos take beside many routes, and how long `ip` takes for the same."""
import statistics
import subprocess

from harness import inet, links
from harness.lab import Lab

from .agents import timed

ROUTES, ADDRESSES, RUNS = 200000, 250, 5
TRIAL = ("--confirm", "600")


def route_commands(way):
    return [f"route add {11 + (i >> 16)}.{i >> 8 & 255}.{i & 255}.0/24 {way}" for i in range(ROUTES)]


def list_routes():
    subprocess.run(["ip", "route", "show", "table", "all"], stdout=subprocess.DEVNULL, check=True)


def medians(run_once):
    """`run_once` returns several times."""
    return [statistics.median(times) for times in zip(*(run_once() for _ in range(RUNS)))]


def trial_and_undo(lab, *change):
    return timed(lab.ctl, *change, *TRIAL) + timed(lab.ctl, "cancel")


def beside_routes(lab, addresses):
    words = [word for address in addresses for word in ("address", address)]
    making = timed(links.ip, *(f"address add {address} dev vc" for address in addresses))
    links.ip("address flush dev vc")
    return (timed(list_routes), making, timed(lab.ctl, "set", "vc", *words), timed(lab.ctl, "unset", "vc"),
            trial_and_undo(lab, "set", "vc", "enabled", "false"))


def over_routes(lab, way, *change):
    """The change takes all the routes with it, or its undo does."""
    links.ip("route flush root 8.0.0.0/5 protocol boot")
    making, ours = timed(links.ip, *route_commands(way)), trial_and_undo(lab, *change)
    assert inet.routes().count(way) == ROUTES
    return making, ours


def measure():
    """Returns rows of a title, our time, what `ip` does, and its time."""
    inet.enable_quiet_ipv6()
    links.veth("va", "vb")
    links.veth("vc", "vd")
    links.ip("address add 192.0.2.1/24 dev va", "address add 2001:db8::1/64 dev vb")
    with Lab() as lab:
        lab.start_daemon()
        making_first, first = medians(lambda: over_routes(
            lab, "via inet6 2001:db8::2 dev vb", "set", "vb", "address", "198.51.100.1/24"))
        making, down = medians(lambda: over_routes(
            lab, "via 192.0.2.2 dev va", "set", "va", "enabled", "false"))
        listing, adding, added, removed, other = medians(lambda: beside_routes(
            lab, [f"203.0.113.{i + 1}/24" for i in range(ADDRESSES)]))
    return [("Take the routes' link down, and cancel that", down, "makes the routes", making),
            ("Give it a first IPv4 address, and cancel that", first, "makes the routes", making_first),
            ("Take another link down, and cancel that", other, "lists the routes", listing),
            (f"Set {ADDRESSES} addresses in one edit", added, "makes the addresses", adding),
            ("Unset them in one edit", removed, "lists the routes", listing)]
