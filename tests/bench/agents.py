"""The hosts and the agents that `make bench` compares."""
import contextlib
import pathlib
import random
import socket
import statistics
import subprocess
import threading
import time

from harness import links, namespaces, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, WITHOUT_BUILT_INS, Lab
from harness.process import BUILD, proc_status, wait_for

BUILT_IN, FLOOR, AGENTX, INSTALLED = "built-in", "floor", "AgentX", "as installed"
DEBIANS_OPTIONS = ("-I", "-smux,mteTrigger,mteTriggerConf")
IDLE_SECONDS = 60  # the period of snmpd's slowest timer over the links
PAUSE_SECONDS = 1.2  # longer than counter-age

# A poll meets snmpd at any point between two reloads of its ifTable.
RELOAD_SECONDS, PHASES = 3, random.Random(1)


def cpu_seconds(*processes):
    return sum(int(path.read_text().split()[0]) for process in processes
               for path in pathlib.Path(f"/proc/{process.pid}/task").glob("*/schedstat")) / 1e9


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def make_host(count, bridged=False, ipv6=True):
    """A new namespace with veths that are up and, with `ipv6`, have link-local addresses."""
    namespaces.isolate()
    if ipv6:
        links.enable_ipv6()
    for setting in ("accept_dad", "router_solicitations"):  # so that the host falls quiet
        pathlib.Path("/proc/sys/net/ipv6/conf/default", setting).write_text("0")
    links.many_veths(count // 2)
    if bridged:
        links.ip("link add name br0 group 7 type bridge", "link add name br1 group 7 type bridge",
                 *(f"link set dev a{i} master br{i % 2}" for i in range(count // 2)))
    links.ip("link set group 7 up")
    # Asking for a link by name makes newer kernels announce its carrier without the usual delay.
    links.ip(*(f"link show dev {end}{i}" for i in range(count // 2) for end in "ab"))
    for _, name in socket.if_nameindex()[1:]:
        wait_for(lambda: links.sysfs(name, "operstate") == "up", count)


class Agent:
    def __init__(self, variant, lab):
        self.variant, self.lab = variant, lab
        self.options = DEBIANS_OPTIONS if variant in (BUILT_IN, INSTALLED) else WITHOUT_BUILT_INS
        self.subagent = None

    @property
    def processes(self):
        return [self.lab.snmpd, *filter(None, [self.subagent])]

    def start(self):
        """Returns the time from the last program's start to the first answer."""
        lab, begin = self.lab, time.perf_counter()
        lab.start_snmpd(*self.options)
        if self.variant == FLOOR:
            self.subagent = lab.spawn("floor", BUILD / "tests/bench/floor", lab.agentx,
                                      str(len(socket.if_nameindex())))
        elif self.variant != BUILT_IN:
            begin = time.perf_counter()
            self.subagent = lab.daemon = lab.spawn("ifyangd", *lab.daemon_command())
        first = oids.STACK_STATUS + (0, 1) if lab.daemon else oids.cell("ifName", 1)
        while lab.snmp.read(snmp.GET_NEXT, [first[:-1]])[0].oid != first:
            time.sleep(0.0005)
        return time.perf_counter() - begin

    def restart_snmpd(self):
        self.lab.stop_snmpd()
        self.lab.start_snmpd(*self.options)
        assert self.lab.snmp.cell("ifName", 1) == b"lo"

    def cpu(self):
        return cpu_seconds(*self.processes)

    def memory(self, field):
        """In MiB, for each process."""
        return [int(proc_status(process.pid)[field].split()[0]) / 1024 for process in self.processes]

    def walk(self, *roots, repetitions=25):
        """Returns the time, the agent's CPU time, and the number of values."""
        before, begin = self.cpu(), time.perf_counter()
        with open(self.lab.dir / "walk", "w+") as output:
            for root in roots:
                subprocess.run(["snmpbulkwalk", "-v2c", "-c", COMMUNITY, f"-Cr{repetitions}", "-t300", "-r0",
                                "-Onq", self.lab.target, oids.dotted(root)],
                               env=self.lab.env, stdout=output, check=True)
            wall, cpu = time.perf_counter() - begin, self.cpu() - before
            output.seek(0)
            return wall, cpu, sum(line.startswith(".") for line in output)


@contextlib.contextmanager
def running(*variants):
    """Yields agents that run side by side, each on a port of its own, and have yet to be started."""
    with contextlib.ExitStack() as stack:
        yield [Agent(variant, stack.enter_context(Lab(variant == INSTALLED, SNMP_PORT + 10 * number)))
               for number, variant in enumerate(variants)]


def each_alone(agents, action, pause=PAUSE_SECONDS):
    """The results of action(agent) after a pause. snmpd alone polls the kernel, so it is stopped
    during the others' turns."""
    results = []
    for agent in agents:
        with contextlib.ExitStack() as stack:
            for other in agents:
                if other is not agent and other.variant == BUILT_IN and other.lab.snmpd:
                    stack.enter_context(other.lab.frozen(other.lab.snmpd))
            if agent.variant == BUILT_IN and pause:
                agent.lab.snmp.get(oids.SYS_UP_TIME)  # after the reload that it owes from the stop
                time.sleep(PHASES.uniform(0, RELOAD_SECONDS))
            time.sleep(pause)
            results.append(action(agent))
    return results


def medians(agents, rounds, action, pause=PAUSE_SECONDS):
    """For each agent, the median of each figure that `action` returns. The agents take turns."""
    turns = [each_alone(agents, action, pause) for _ in range(rounds)]
    return [[statistics.median(figure) for figure in zip(*results)] for results in zip(*turns)]


def idle(agents):
    """Each one's share of a core."""
    time.sleep(5)  # for what a start or a turn has left to do
    before = [agent.cpu() for agent in agents]
    time.sleep(IDLE_SECONDS)
    return [(agent.cpu() - cpu) / IDLE_SECONDS for agent, cpu in zip(agents, before)]


@contextlib.contextmanager
def another_poller(agent, interval):
    """Yields the list of how long each of its GETs has waited."""
    manager, waits, stop = snmp.Manager(agent.lab.snmp.address[1], COMMUNITY), [], threading.Event()

    def poll():
        while not waits or not stop.wait(interval):
            begin = time.perf_counter()
            manager.send(snmp.GET, [(oids.cell("ifOperStatus", 1), None)])
            manager.receive(300)
            waits.append(time.perf_counter() - begin)

    thread = threading.Thread(target=poll)
    thread.start()
    try:
        yield waits
    finally:
        stop.set()
        thread.join()
