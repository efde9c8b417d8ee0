"""The whole poll that an NMS sends. These are the walks of Observium that depend on the links."""
from harness import links, oids

from . import agents
from .agents import BUILT_IN, INSTALLED

WALKS = {name: oids.MIB_2 + root for name, root in {
    "hrDeviceType": (25, 3, 2, 1, 2), "hrDeviceDescr": (25, 3, 2, 1, 3), "hrProcessorLoad": (25, 3, 3, 1, 2),
    "ipSystemStatsTable": (4, 31, 1), "ifEntry": (2, 2, 1), "ifXEntry": (31, 1, 1, 1),
    "dot3StatsDuplexStatus": (10, 7, 2, 1, 19), "ipIfStatsHCInOctets": (4, 31, 3, 1, 6),
    "ipIfStatsHCOutOctets": (4, 31, 3, 1, 33), "dot1dBasePortIfIndex": (17, 1, 4, 1, 2),
    "dot1qPvid": (17, 7, 1, 4, 5, 1, 1), "dot1qVlanStaticUntaggedPorts": (17, 7, 1, 4, 3, 1, 4),
    "dot1qTpFdbEntry": (17, 7, 1, 2, 2, 1)}.items()}
NS_CACHE_STATUS, EMPTY = (1, 3, 6, 1, 4, 1, 8072, 1, 5, 3, 1, 3), 3
PERIOD = 300
PAUSE_SECONDS = 3.2  # longer than snmpd keeps its ifTable


def whole_poll(agent):
    """Returns the time, the CPU time, the longest wait of another poller, and the CPU time of each walk."""
    # snmpd keeps its dot3StatsTable for a minute, and so not from one poll to the next.
    assert agent.lab.snmp.try_set((NS_CACHE_STATUS + oids.DOT3 + (2,), EMPTY)) == ("noError", 0)
    with agents.another_poller(agent, 0.05) as waits:
        walls, cpus, _ = zip(*(agent.walk(root, repetitions=10) for root in WALKS.values()))
    return sum(walls), sum(cpus), max(waits), *cpus


def measure(count, rounds, with_idle):
    """Returns the figures of snmpd alone, and those as installed."""
    agents.make_host(count, bridged=True)
    with agents.running(BUILT_IN, INSTALLED) as both:
        for agent in both:
            agent.start()
        unpolled = agents.idle(both) if with_idle else None
        results = [dict(zip(["wall", "cpu", "wait", *WALKS], figures))
                   for figures in agents.medians(both, rounds, whole_poll, PAUSE_SECONDS)]
        for result, before, after in zip(results, unpolled, agents.idle(both)) if with_idle else ():
            result.update({"idle": before, "between": after,
                           "period": result["cpu"] + after * (PERIOD - result["wall"])})
    links.ip("link del group 7")
    return results
