"""Walks of IF-MIB, memory, and starts."""
import contextlib
import subprocess
import threading
import time

from harness import oids, snmp
from harness.lab import COMMUNITY

from . import agents
from .agents import AGENTX, BUILT_IN, FLOOR, INSTALLED, medians, timed


@contextlib.contextmanager
def churn():
    """A link comes and goes ten times a second."""
    stop = threading.Event()

    def feed(batch):
        while not stop.wait(0.1 - time.monotonic() % 0.1):
            batch.write("link add name churn type ifb\nlink del dev churn\n")
            batch.flush()

    with subprocess.Popen(["ip", "-batch", "-"], stdin=subprocess.PIPE, text=True) as ip:
        feeder = threading.Thread(target=feed, args=[ip.stdin])
        feeder.start()
        try:
            yield
        finally:
            stop.set()
            feeder.join()
    assert ip.returncode == 0


def walk_table(agent):
    return agent.walk(oids.IF_X_ENTRY)


def walk_column(agent):
    return agent.walk(oids.COLUMNS["ifHCInOctets"])


def step_over_counter64(agent):
    old = snmp.Manager(agent.lab.snmp.address[1], COMMUNITY, version=0)
    return [timed(old.read, snmp.GET_NEXT, [oids.COLUMNS["ifHCInOctets"]])]


def note(results, names, figures):
    for result, values in zip(results, figures):
        result.update(zip(names, values))


def measure(started, results, count):
    """Adds the figures of each agent to its result."""
    note(results, ["restart"], medians(started, 3, lambda agent: [timed(agent.restart_snmpd)], 0))
    note(results, ["wall", "cpu", "values"], medians(started, 7, walk_table))
    assert all(result["values"] >= 18 * count for result in results)
    note(results, ["column wall", "column cpu"], medians(started, 7, walk_column))
    note(results, ["v1"], medians(started, 3, step_over_counter64))
    note(results, ["private", "resident", "own resident"],
         [[sum(agent.memory("RssAnon")), sum(agent.memory("VmRSS")), agent.memory("VmRSS")[-1]]
          for agent in started])
    with churn():
        note(results, ["churn wall", "churn cpu"], medians(started, 3, walk_table))
    return {agent.variant: result for agent, result in zip(started, results)}


def measure_without_snmpds_tables(count):
    """ifyangd starts first, so that the accelerator stops snmpd's timer before its first load."""
    with agents.running(INSTALLED) as (agent,):
        agent.lab.start_daemon()
        agent.subagent = agent.lab.daemon
        agent.lab.start_snmpd(*agent.options)
        return measure([agent], [{}], count)


def compare_with_snmpd(count):
    with agents.running(BUILT_IN, INSTALLED) as both:
        starts = agents.each_alone(both, agents.Agent.start, 0)
        return measure(both, [{"start": start} for start in starts], count)


def compare_with_the_floor():
    with agents.running(FLOOR, AGENTX) as both:
        for agent in both:
            agent.start()
        results = [{}, {}]
        note(results, ["wall", "cpu", "values"], medians(both, 5, walk_table))
    return dict(zip([FLOOR, AGENTX], results))
