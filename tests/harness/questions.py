"""Random SNMP reads, and a host to put them to: links, views, a namespace and other subagents."""
import collections
import contextlib
import json
import shutil

from . import links, neighbours, oids, snmp
from .lab import SNMP_PORT, TARGET
from .process import run, wait_for

BRANCHES = (oids.LAG_MIB, oids.INTERFACES, oids.DOT3, oids.BRIDGE_MIB, oids.IF_MIB, oids.INVERTED_STACK)
SYSTEM, IPV6_MIB = oids.MIB_2 + (1,), oids.MIB_2 + (55,)
CONTEXT, ENGINE = "blue", "lab"
LARGEST = 2 ** 32 - 1

# They count from the start of snmpd.
TIMES = (oids.COLUMNS["ifLastChange"], oids.COLUMNS["ifCounterDiscontinuityTime"], oids.TABLE_LAST_CHANGE,
         oids.STACK_LAST_CHANGE, oids.LAG_LAST_CHANGE)

NEIGHBOURS = (neighbours.LLDP_MIB, neighbours.BEFORE_IF_MIB, neighbours.IF_TEST_TABLE,
              neighbours.AFTER_IF_MIB, oids.COLUMNS["ifOutErrors"], oids.COLUMNS["ifInMulticastPkts"])

# Around ours, where snmpd's own MIBs have the same rows at each start.
LANDMARKS = ((0, 0), (1, 0), (1, 2), (1, 3), oids.MIB_2, SYSTEM, SYSTEM + (7, 0), SYSTEM + (9, 1, 4, 9),
             SYSTEM + (10,), oids.INTERFACES + (3,), oids.MIB_2 + (3,), oids.MIB_2 + (29,),
             oids.MIB_2 + (10,), oids.DOT3 + (3,), oids.MIB_2 + (16, 99), oids.BRIDGE_MIB + (7,),
             oids.IF_MIB + (1,), oids.IF_MIB + (1, 7), oids.IF_MIB + (2,), oids.MIB_2 + (76,),
             oids.MIB_2 + (78,), oids.LAG_MIB + (2,), oids.LAG_MIB[:-1] + (44,), (1, 3, 7))

Caller = collections.namedtuple("Caller", "version view context")
VIEWS = ("all", "columns", "rows", "subtrees")
CALLERS = [Caller(version, view, context) for context in ("", CONTEXT) for view in VIEWS
           for version in ("v1", "v2c", "v3")]


class Question(collections.namedtuple("Question", "caller kind names non_repeaters repetitions")):
    def send(self, manager):
        manager.send(self.kind, [(name, None) for name in self.names], self.non_repeaters, self.repetitions)

    def __str__(self):
        kind = {snmp.GET: "GET", snmp.GET_NEXT: "GETNEXT"}.get(
            self.kind, f"GETBULK -Cn{self.non_repeaters} -Cr{self.repetitions}")
        return f"{self.caller}: {kind} {' '.join(map(oids.dotted, self.names))}"


def within(name, *roots):
    return any(name[:len(root)] == root for root in roots)


def community(view, context=""):
    return f"{view}-{context}" if context else view


def manager_for(caller):
    if caller.version == "v3":
        return snmp.UserManager(SNMP_PORT, caller.view, ENGINE, caller.context)
    return snmp.Manager(SNMP_PORT, community(caller.view, caller.context), int(caller.version == "v2c"))


class Host:
    """What varies is drawn from `rng`. The links `busy` and `sink` are there to carry traffic."""

    def __init__(self, lab, rng, counter_age, config="", slowness=0):
        self.lab, self.options, self.slowness = lab, ("--counter-age", counter_age), slowness
        self._make_links(rng)
        self.config = "\n".join([f"agentaddress tcp:{TARGET}", "dontRetainLogs yes", *self._access(rng),
                                 config])
        self.roots = [*NEIGHBOURS[:2], *(root for root in NEIGHBOURS[2:] if rng.random() < 0.5)]

    def _make_links(self, rng):
        """More than a first page holds, with gaps between their indexes."""
        links.veth("busy", "sink")
        self.bridge = links.bridge("br0")
        links.ip(*(f"link add name d{index} index {index} type ifb"
                   for index in [*rng.sample(range(5, 40), 16), 300, 2 ** 31 - 1]),
                 "link add name port index 50 master br0 type veth peer name far index 51",
                 f"netns add {CONTEXT}")
        for index in (2, 3, 9):
            run("ip", "-n", CONTEXT, "link", "add", "name", f"b{index}", "index", str(index), "type", "ifb")
        self.indexes = sorted(link["ifindex"] for link in links.dump().values())

    def _access(self, rng):
        """Each view has a community for each context, and a user of its name."""
        dotted, columns = oids.dotted, list(oids.COLUMNS.values())
        tables = [oids.IF_NUMBER[:-1], oids.IF_ENTRY[:-1], oids.IF_X_ENTRY[:-1], oids.STACK_STATUS[:-2]]
        hidden = {
            "all": [],
            "columns": map(dotted, rng.sample(columns, 14)),
            "rows": [f"{dotted(entry + (0, index))} {mask}" for index in rng.sample(self.indexes, 8)
                     for entry, mask in ((oids.IF_ENTRY, "ff:a0"), (oids.IF_X_ENTRY, "ff:d0"))],
            "subtrees": map(dotted, rng.sample([*BRANCHES, *tables, neighbours.BEFORE_IF_MIB], 3))}
        yield f"engineID {ENGINE}"
        for view in VIEWS:
            yield f"view {view} included .1"
            yield from (f"view {view} excluded {family}" for family in hidden[view])
            yield f"createUser {view}"
            yield from (f"group {view} {model} {view}" for model in ("v1", "v2c", "usm"))
            yield f'access {view} "" any noauth prefix {view} none none'
            yield f"com2sec {view} 127.0.0.1 {community(view)}"
            yield f"com2sec -Cn {CONTEXT} {view} 127.0.0.1 {community(view, CONTEXT)}"

    def start_snmpd(self):
        self.lab.start_snmpd(config=self.config, sink="")

    def start_daemon(self):
        self.lab.start_daemon(*self.options)

    def wait_served(self):
        def context_is_served():
            status = json.loads(self.lab.ctl("-n", CONTEXT, "status", "--json", check=False) or "{}")
            return status.get("agentx", {}).get("state") == "connected"

        self.lab.wait_connected()
        wait_for(context_is_served)
        wait_for(lambda: all(neighbour.registered for neighbour in self.neighbours))

    @contextlib.contextmanager
    def running(self):
        lab = self.lab
        folder = lab.dir.with_name(f"{lab.dir.name}@{CONTEXT}")
        with contextlib.ExitStack() as stack:
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            self.start_snmpd()
            self.start_daemon()
            lab.spawn(CONTEXT, "ip", "netns", "exec", CONTEXT, *lab.daemon_command(
                "--netns", CONTEXT, "-d", lab.dir / CONTEXT, "-s", folder / "control", *self.options))
            self.neighbours = [stack.enter_context(neighbours.Neighbour(
                lab.agentx, root, self.slowness if root == neighbours.BEFORE_IF_MIB else 0))
                for root in self.roots]
            self.wait_served()
            self.names = [varbind.oid for branch in BRANCHES for varbind in lab.snmp.walk(branch)]
            self.rarer_names = [name for name in self.names
                                if not within(name, oids.IF_ENTRY, oids.IF_X_ENTRY)]
            yield self

    def _name(self, rng):
        """The name of a value, or one near it. The edges of tables and subtrees get more than their share."""
        name = rng.choice([
            lambda: rng.choice(self.names),
            lambda: rng.choice(self.names),
            lambda: rng.choice(self.rarer_names),
            lambda: oids.cell(rng.choice(["ifSpecific", "ifCounterDiscontinuityTime", "ifName", "ifIndex",
                                          "ifInOctets", "ifHCInOctets"]), rng.choice(self.indexes)),
            lambda: rng.choice([oids.IF_NUMBER, oids.TABLE_LAST_CHANGE, oids.STACK_LAST_CHANGE,
                                oids.LAG_LAST_CHANGE, oids.AGG_PORT_LIST, *BRANCHES]),
            lambda: rng.choice(NEIGHBOURS) + (rng.randrange(7),)])()
        floor = next(len(root) for root in (*BRANCHES, *NEIGHBOURS) if within(name, root))
        last = name[-1] if len(name) > floor else None
        return rng.choice([
            name, name, name, name, name[:rng.randint(floor, len(name))],
            name if last is None else name[:-1] + (rng.choice([0, max(last - 1, 0), last + 1, LARGEST]),),
            name + rng.choice([(0,), (LARGEST,), (1,) * (128 - len(name))]),
            rng.choice(LANDMARKS)])

    def question(self, rng, callers=CALLERS):
        caller = rng.choices(callers, [1 if caller.context else 4 for caller in callers])[0]
        kind = rng.choice([snmp.GET, snmp.GET_NEXT] + [snmp.GET_BULK] * (caller.version != "v1"))
        names = [self._name(rng) for _ in range(rng.choice([1, 1, 2, 3, 6]))]
        if kind != snmp.GET_BULK:
            return Question(caller, kind, names, 0, 0)
        non_repeaters = rng.choice([0, 0, rng.randint(0, len(names))])
        # Where a view hides a result, snmpd by itself mixes up the repeaters' columns, or hangs.
        if caller.view != "all":
            names = names[:non_repeaters + 1]
        return Question(caller, kind, names, non_repeaters, rng.choice([0, 1, 2, 3, 5, 10, 25]))
