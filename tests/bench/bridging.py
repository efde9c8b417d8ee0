"""Walks of a large forwarding database, and of an uplink with nearly every VLAN."""
import subprocess

from harness import bridges, links, namespaces, oids
from harness.process import run

from . import agents

PORTS = 50


def make_bridge(options=""):
    namespaces.isolate()
    links.many_veths(PORTS)
    links.ip(f"link add name br0 group 7 type bridge ageing_time 360000 {options}",
             *(f"link set dev a{i} master br0" for i in range(PORTS)), "link set group 7 up")
    links.settle("br0")


def kernel_filters_by_vlan():
    namespaces.isolate()
    return subprocess.run("ip link add name br0 type bridge vlan_filtering 1".split(),
                          capture_output=True).returncode == 0


def with_addresses(count):
    make_bridge()
    bridges.change(*(f"fdb add 02:00:00:{i.to_bytes(3, 'big').hex(':')} dev a{i % PORTS} master dynamic"
                     for i in range(count)))
    return oids.Q_FDB_ENTRY + (2,), "fdb"


def with_vlans(count):
    make_bridge("vlan_filtering 1")
    bridges.change(f"vlan add dev a0 vid 2-{count}")
    return oids.STATIC_VLAN_ENTRY + (2,), "vlan"


def measure(make_host, count):
    """Each walk starts afresh. `bridge` reads the same from the kernel, for comparison."""
    column, subject = make_host(count)

    def walk(agent):
        with agents.another_poller(agent, 0.01) as waits:
            wall, cpu, values = agent.walk(column)
        assert values == count, values
        return wall, cpu, max(waits), agents.timed(run, "bridge", subject)

    with agents.running(agents.INSTALLED) as (agent,):
        agent.start()
        figures, = agents.medians([agent], 5, walk)
    links.ip("link del group 7")
    return dict(zip(["wall", "cpu", "wait", "bridge"], figures))
