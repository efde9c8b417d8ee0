"""Whatever befalls either daemon, snmpd lives, serves its other MIBs, and misleads no poller."""
import bisect
import contextlib
import itertools
import os
import random
import signal
import socket
import threading
import time

import pytest

from harness import agentx, links, neighbours, oids, questions, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET
from harness.oids import cell, dotted
from harness.process import wait_for, wait_until
from harness.questions import BRANCHES, within

# IFYANG_NO_DLMOD shows whether a failure is snmpd's own. Only the accelerator hides restarts, though.
pytestmark = pytest.mark.parametrize("lab", ["agentx" if os.environ.get("IFYANG_NO_DLMOD") else "dlmod"],
                                     indirect=True)

SYS_CONTACT, SYS_OR_DESCR = questions.SYSTEM + (4, 0), questions.SYSTEM + (9, 1, 3)
COUNTERS = (snmp.COUNTER32, snmp.COUNTER64)

LEAD_TO_COUNTER64 = [(oids.COLUMNS["ifOutBroadcastPkts"], oids.COLUMNS["ifLinkUpDownTrapEnable"]),
                     (oids.DUPLEX_STATUS, oids.DOT3 + (12,))]

# The shortest that lets snmpd send a request again. It drops a silent subagent after two seconds.
TIMEOUTS = "agentxTimeout 1\nagentxRetries 1"

# Lines of snmpd.conf with which snmpd reads one of our values by itself.
MONITOR = ("createUser internal\nrouser internal noauth\niquerySecName internal\niquerySecLevel noauth\n"
           f'monitor -r 1 -I "fell" {dotted(cell("ifOperStatus", 1))} != 1')

SLOW = neighbours.BEFORE_IF_MIB + (1,)

# The accelerator cannot answer for a missing row, so this goes over AgentX.
MISSING = cell("ifName", 99)

# snmpd's own tables whose loading the accelerator changes: hrDeviceDescr, inetCidrRouteTable,
# ipIfStatsTable and ipAddressTable.
LOADED = [oids.MIB_2 + root for root in [(25, 3, 2, 1, 3), (4, 24, 7), (4, 31, 3), (4, 34)]]

# What follows each of these is one of our subtrees.
NEXT_TO_OURS = {"system": questions.SYSTEM, "LLDP-MIB": neighbours.LLDP_MIB,
                "mib-2.30": neighbours.BEFORE_IF_MIB, "IPV6-MIB": questions.IPV6_MIB}


@pytest.fixture(autouse=True)
def expected(lab):
    """As under systemd, so that a slow restart is still waited for."""
    (lab.dir / "control.expected").mkdir()
    lab.watch_snmpds_memory()


@contextlib.contextmanager
def repeating(*actions):
    """Calls each over and over in a thread of its own. Yields a function that raises what they raised."""
    ending, failures = threading.Event(), []

    def repeat(action, pause):
        try:
            while not ending.wait(pause):
                action()
        except Exception as failure:
            failures.append(failure)

    def check():
        if failures:
            raise failures[0]

    threads = [threading.Thread(target=repeat, args=action) for action in actions]
    for thread in threads:
        thread.start()
    try:
        yield check
    finally:
        ending.set()
        for thread in threads:
            thread.join()
    check()


@contextlib.contextmanager
def traffic(name):
    """Yields an action for repeating()."""
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw:
        raw.bind((name, 0))
        yield lambda: raw.send(b"\x02\0\0\0\0\x01\x02\0\0\0\0\x02\x88\xb5".ljust(64, b"\0")), 0.002


def snmpd_has_the_daemon(lab):
    """Read by GET, since a walk could run into our subtrees."""
    rows = lab.snmp.read(snmp.GET, [SYS_OR_DESCR + (row,) for row in range(1, 100)])
    return any(b"ifyangd" in (row.value or b"") for row in rows)


def walk(root, transport, repetitions):
    manager = (snmp.StreamManager if transport == "tcp" else snmp.Manager)(SNMP_PORT, COMMUNITY)
    try:
        return [varbind.oid for varbind in manager.walk(root, repetitions)]
    finally:
        manager.socket.close()


def is_ours(name):
    return within(name, *BRANCHES) and not within(name, *questions.NEIGHBOURS)


def steady(varbind):
    """What must stay the same. Every alias that the test sets begins alike."""
    if varbind.type in COUNTERS or within(varbind.oid, *questions.TIMES):
        return varbind.type
    return varbind.type, varbind.value[:4] if within(varbind.oid, oids.COLUMNS["ifAlias"]) else varbind.value


class Truth:
    """What a caller sees of our subtrees while all is well."""

    def __init__(self, varbinds, caller):
        self.values = {varbind.oid: steady(varbind) for varbind in varbinds if is_ours(varbind.oid)
                       and (caller.version != "v1" or varbind.type != snmp.COUNTER64)}
        self.names = sorted(self.values)

    def between(self, start, end):
        return self.names[bisect.bisect_right(self.names, start):bisect.bisect_left(self.names, end)]


def steps(question, reply):
    """Each varbind of a reply, with the name that led to it. snmpd may give endOfMibView the name
    of another column, so nothing follows from that."""
    yield from zip(question.names, reply.varbinds)
    repeated, later = reply.varbinds[question.non_repeaters:], reply.varbinds[len(question.names):]
    for earlier, varbind in zip(repeated, later):
        if earlier.type != snmp.END_OF_VIEW:
            yield earlier.oid, varbind


class Period:
    """A state that comes and goes. Its count is odd while it lasts."""

    def __init__(self, count=0):
        self.count = count

    def begin(self):
        self.count |= 1

    def end(self):
        self.count += self.count % 2

    @contextlib.contextmanager
    def lasting(self):
        self.begin()
        yield
        self.end()

    def watch(self):
        """Returns a function that tells whether it has held at any time from now on."""
        count = self.count
        return lambda: count % 2 or count != self.count


class Poller:
    """It does not wait long for an answer, but judges the late ones too."""

    def __init__(self, chaos, seed, caller, manager=None):
        self.chaos, self.rng, self.caller = chaos, random.Random(seed), caller
        self.manager = manager or questions.manager_for(caller)
        self.truth = chaos.truth(caller)
        self.unanswered, self.counters = {}, {}
        self.sent = self.served = 0

    def poll(self):
        question = self.chaos.host.question(self.rng, [self.caller])
        if self.rng.random() < 0.3:
            question = question._replace(kind=snmp.GET, non_repeaters=0, repetitions=0, names=[
                cell("ifOutOctets", self.rng.choice([self.chaos.busy, self.chaos.busy, 1, 50]))])
        self.sent += 1
        with contextlib.suppress(socket.timeout, ConnectionError):
            periods = self.chaos.fault, self.chaos.amnesia, self.chaos.unjudged
            before = dict(self.counters), *(period.watch() for period in periods)
            question.send(self.manager)
            self.unanswered[self.manager.id] = question, *before
            while self.manager.id in self.unanswered:
                identity, reply = self.manager.receive_any(0.1)
                question, floors, faulty, forgetful, unjudged = self.unanswered.pop(identity)
                try:
                    if not unjudged():
                        self.judge(question, reply, floors, faulty(), forgetful())
                except AssertionError as failure:
                    got = [(dotted(name), *rest) for name, *rest in reply.varbinds]
                    raise AssertionError(f"{question}\n{reply.error}: {got}\n{failure}") from None

    def judge(self, question, reply, floors, faulty, forgetful):
        # snmpd turns the genErr of an SNMPv1 GET whose subagent has gone into noSuchName.
        if faulty and (reply.error == "genErr" or reply.error == "noSuchName" and question.kind == snmp.GET):
            return
        if reply.error == "noSuchName" and self.caller.version == "v1":
            name = question.names[reply.index - 1]
            if question.kind == snmp.GET_NEXT and len(question.names) > 1 and any(
                    first <= name < end for first, end in LEAD_TO_COUNTER64):
                return  # it does the same to a GETNEXT that has just got a Counter64 for another varbind
            pairs = [(name, snmp.Varbind(name, snmp.END_OF_VIEW, None))]
        else:
            assert reply.error == "noError"
            pairs = list(steps(question, reply))
        for asked, varbind in pairs if self.chaos.lab.accelerated else []:
            if varbind.type < snmp.NO_SUCH_OBJECT and is_ours(varbind.oid):
                self.judge_value(varbind, floors)
            if not self.caller.context:  # a namespace's daemon is not waited for
                self.judge_gap(question.kind, asked, varbind, forgetful)
        self.served += any(varbind.oid in self.truth.values for _, varbind in pairs)

    def judge_value(self, varbind, floors):
        name = varbind.oid
        assert steady(varbind) == self.truth.values.get(name), f"{dotted(name)} is not our value"
        if varbind.type in COUNTERS:
            assert varbind.value >= floors.get(name, 0), f"{dotted(name)} stepped back"
            self.counters[name] = max(varbind.value, self.counters.get(name, 0))

    def judge_gap(self, kind, asked, varbind, forgetful):
        """A subtree may be passed over from before it, if its first value is unknown or out of view."""
        found = varbind.type < snmp.NO_SUCH_OBJECT
        if kind == snmp.GET:
            assert found or asked not in self.truth.values, f"{dotted(asked)} is missing"
            return
        for name in self.truth.between(asked, varbind.oid if found else (3,)):
            branch = next(branch for branch in BRANCHES if within(name, branch))
            assert asked < branch and (forgetful or self.chaos.first[branch] not in self.truth.values), (
                f"{dotted(name)} is missing after {dotted(asked)}")


class Chaos:
    """Each fault ends with both daemons running."""

    def __init__(self, lab, host, rng):
        self.lab, self.host, self.rng, self.busy = lab, host, rng, links.index("busy")
        self.first = {branch: next(name for name in host.names if within(name, branch))
                      for branch in BRANCHES}
        self.amnesia = Period(1)  # from when snmpd reads its configuration until it shows our first values
        # After SIGTERM, snmpd by itself sends a subagent's answer to a GETNEXT as it is, even out of view.
        # And while nobody expects the daemon, snmpd's own tables are rightly served.
        self.unjudged = Period()
        self.fault = Period()
        self.slow = next(neighbour for neighbour in host.neighbours if neighbour.root == SLOW[:-1])
        self.reader = snmp.Manager(SNMP_PORT, COMMUNITY)
        self.setter, self.sets = snmp.Manager(SNMP_PORT, COMMUNITY), itertools.count()
        callers = [questions.Caller(version, view, "") for version, view in zip(
            rng.sample(["v1", "v2c", "v3", "v2c"], 4), questions.VIEWS)]
        callers.append(questions.Caller("v3", "all", questions.CONTEXT))
        self.pollers = [Poller(self, rng.random(), caller) for caller in callers]
        self.pollers.append(Poller(self, rng.random(), questions.Caller("v2c", "all", ""),
                                   snmp.StreamManager(SNMP_PORT, "all")))
        # snmpd takes up no other request during a SET, which would keep some faults from unfolding.
        self.between_sets = threading.Lock()
        self.check = None

    def truth(self, caller):
        manager = questions.manager_for(caller._replace(version="v2c"))
        return Truth([varbind for branch in BRANCHES for varbind in manager.walk(branch)], caller)

    def set(self):
        number = next(self.sets)
        ours, snmpds = (cell("ifAlias", self.host.bridge), f"ours {number}"), (SYS_CONTACT, "someone")
        faulty = self.fault.watch()
        with self.between_sets, contextlib.suppress(socket.timeout):
            self.setter.send(snmp.SET, [[ours], [snmpds], [snmpds, ours], [ours, (SLOW, 1)]][number % 4])
            assert self.setter.receive(0.5).error == "noError" or faulty()

    def read_snmpds_tables(self):
        faulty = self.fault.watch()
        self.reader.send(snmp.GET_NEXT, [(root, None) for root in LOADED])
        with contextlib.suppress(socket.timeout):
            assert self.reader.receive(0.5).error == "noError" or faulty()

    def send(self, kind, *pairs):
        """Nobody waits for the answer."""
        manager = snmp.Manager(SNMP_PORT, COMMUNITY)
        manager.send(kind, pairs)
        manager.socket.close()

    def pause(self, shortest, longest):
        wait_until(time.monotonic() + self.rng.uniform(shortest, longest))

    def wait(self, probe):
        def checked():
            assert not self.lab.snmpd or self.lab.snmpd.poll() is None, "snmpd died"
            self.check()
            return probe()

        wait_for(checked)

    def let_pollers(self, what, count):
        """Until each has `sent` or been `served` so many more."""
        goals = [(poller, getattr(poller, what) + count) for poller in self.pollers]
        self.wait(lambda: all(getattr(poller, what) >= goal for poller, goal in goals))

    def linger(self):
        self.let_pollers("sent", self.rng.choice([0, 1, 3]))

    def others_are_served(self):
        self.wait(lambda: not snmpd_has_the_daemon(self.lab))
        self.wait(lambda: all(neighbour.registered for neighbour in self.host.neighbours))
        assert self.lab.snmp.get(oids.SYS_UP_TIME) > 0
        for root in NEXT_TO_OURS.values():
            names = walk(root, self.rng.choice(["udp", "tcp"]), self.rng.choice([0, 10]))
            assert root not in questions.NEIGHBOURS or names == list(neighbours.served(root))
        just_before = [branch[:-1] + (branch[-1] - 1, questions.LARGEST) for branch in BRANCHES]
        known = [varbind.oid for varbind in self.lab.snmp.read(snmp.GET_NEXT, just_before)]
        if known == list(self.first.values()):
            self.amnesia.end()

    def kill_daemon(self):
        self.lab.kill_daemon()
        self.linger()
        self.others_are_served()
        self.host.start_daemon()

    def stop_daemon(self):
        self.lab.stop_daemon()
        self.others_are_served()
        self.linger()
        self.host.start_daemon()

    def restart_daemon(self):
        self.rng.choice([self.lab.kill_daemon, self.lab.stop_daemon])()
        self.host.start_daemon()

    def reload_daemon(self):
        self.lab.reload()

    def freeze_daemon(self):
        with self.lab.frozen(self.lab.daemon):
            self.linger()

    def freeze_daemon_until_it_is_dropped(self):
        with self.lab.frozen(self.lab.daemon):
            self.others_are_served()

    def freeze_and_kill_daemon(self):
        with self.lab.frozen(self.lab.daemon):
            self.let_pollers("sent", 2)
            self.lab.kill_daemon()
        self.linger()
        self.host.start_daemon()

    def freeze_snmpd(self):
        with self.lab.frozen(self.lab.snmpd):
            self.linger()

    def restart_daemon_behind_snmpds_back(self):
        with self.lab.frozen(self.lab.snmpd):
            self.restart_daemon()

    def reload_snmpd(self):
        self.amnesia.begin()
        self.lab.reload_snmpd()

    def stop_snmpd(self, how=signal.SIGTERM):
        self.amnesia.begin()
        process = self.lab.snmpd
        with self.unjudged.lasting():
            self.lab.stop_snmpd(how)
        assert process.returncode == (0 if how == signal.SIGTERM else -how), "snmpd died as it stopped"
        self.host.start_snmpd()

    def kill_snmpd(self):
        self.stop_snmpd(signal.SIGKILL)

    def disturb_snmpd_without_the_daemon(self):
        self.lab.kill_daemon()
        self.linger()
        self.rng.choice([self.reload_snmpd, self.stop_snmpd])()
        self.others_are_served()
        self.host.start_daemon()

    def restart_a_neighbour_without_the_daemon(self):
        self.lab.kill_daemon()
        self.linger()
        self.rng.choice(self.host.neighbours).hang_up()
        self.linger()
        self.host.start_daemon()

    def pause_snmpd_while_requests_time_out(self):
        """When snmpd wakes, its oldest request is out of time, and later ones are due to be sent again."""
        with self.between_sets, self.lab.frozen(self.lab.daemon):
            for _ in range(self.rng.randint(5, 7)):
                self.send(snmp.GET, (MISSING, None))
                self.pause(0.25, 0.25)
            with self.lab.frozen(self.lab.snmpd):
                self.pause(1.1, 1.5)
            self.wait(lambda: not snmpd_has_the_daemon(self.lab))

    def fill_the_socket_of_a_frozen_daemon(self):
        with self.between_sets, self.lab.frozen(self.lab.daemon):
            self.pause(0, 1.5)
            for _ in range(5):
                self.send(snmp.GET, *[(MISSING, None)] * 1500)
                self.pause(0.02, 0.02)
            self.wait(lambda: not snmpd_has_the_daemon(self.lab))

    def lose_the_daemon_under_a_request_that_waits_for_another(self):
        with self.between_sets, self.slow.stalled():
            self.send(snmp.GET, (MISSING, None), (SLOW, None))
            self.pause(0.1, 0.5)
            self.lab.kill_daemon()
            self.pause(1, 1.3)
        self.host.start_daemon()

    def lose_another_under_a_request_that_waits_for_the_daemon(self):
        with self.between_sets, self.lab.frozen(self.lab.daemon):
            self.send(snmp.GET, (MISSING, None), (SLOW, None))
            self.pause(0.1, 0.5)
            self.slow.hang_up()
            self.pause(1, 1.3)

    def disturb_a_set_that_waits_for_another(self):
        with self.between_sets, self.slow.stalled():
            self.send(snmp.SET, (cell("ifAlias", self.host.bridge), "ours"), (SLOW, 1))
            self.pause(0.1, 0.3)
            self.rng.choice([self.restart_daemon, self.reload_snmpd, self.freeze_snmpd])()
            self.pause(0, 1.3)

    def start_the_daemon_under_a_set_of_snmpds_own_row(self):
        mark = self.lab.dir / "control.expected"
        with self.unjudged.lasting():
            mark.rmdir()
            self.amnesia.begin()
            self.lab.stop_daemon()
            self.lab.stop_snmpd()
            self.host.start_snmpd()
            self.wait(lambda: self.lab.snmp.ask(snmp.GET, [SLOW]).varbinds[0].type == snmp.INTEGER)
            mark.mkdir()
            with self.between_sets, self.slow.stalled():
                self.send(snmp.SET, (cell("ifAdminStatus", 1), 1), (SLOW, 1))
                self.pause(0.2, 0.2)
                self.host.start_daemon()
                self.lab.wait_connected()
                self.reload_snmpd()
            self.wait(lambda: snmpd_has_the_daemon(self.lab))

    def recover(self):
        """The first round may still see what snmpd is about to drop."""
        for _ in range(2):
            self.wait(lambda: snmpd_has_the_daemon(self.lab))
            self.host.wait_served()
            self.let_pollers("served", 3)

    def run(self):
        faults = [self.kill_daemon, self.stop_daemon, self.restart_daemon, self.reload_daemon,
                  self.freeze_daemon, self.freeze_daemon_until_it_is_dropped, self.freeze_and_kill_daemon,
                  self.freeze_snmpd, self.restart_daemon_behind_snmpds_back, self.reload_snmpd,
                  self.stop_snmpd, self.kill_snmpd, self.disturb_snmpd_without_the_daemon,
                  self.restart_a_neighbour_without_the_daemon, self.pause_snmpd_while_requests_time_out,
                  self.fill_the_socket_of_a_frozen_daemon,
                  self.lose_the_daemon_under_a_request_that_waits_for_another,
                  self.lose_another_under_a_request_that_waits_for_the_daemon,
                  self.disturb_a_set_that_waits_for_another,
                  self.start_the_daemon_under_a_set_of_snmpds_own_row]
        self.rng.shuffle(faults)
        others = [(self.set, 0.3), (self.read_snmpds_tables, 0.2)]
        polls = [(poller.poll, 0.002) for poller in self.pollers]
        with traffic("busy") as frames, repeating(frames, *others, *polls) as self.check:
            for fault in faults:
                print(fault.__name__)  # shown if the test fails
                with self.fault.lasting():
                    fault()
                    self.recover()
                self.let_pollers("served", 10)
        print(sum(poller.sent for poller in self.pollers), "reads and", next(self.sets), "SETs")


@pytest.mark.parametrize("seed", range(int(os.environ.get("IFYANG_SEEDS", 1))))
def test_pollers_are_not_misled_through_random_faults(lab, seed):
    rng = random.Random(seed)
    host = questions.Host(lab, rng, counter_age=("0.2", "1", "0")[seed % 3], slowness=0.01,
                          config=f"{TIMEOUTS}\n{'' if seed % 2 else MONITOR}")
    with host.running():
        lab.ctl("set", "br0", "description", "ours")
        Chaos(lab, host, rng).run()


@pytest.mark.parametrize("answers", ["meanwhile", "afterwards"])
def test_a_restart_under_a_getnext_that_waits_for_another_subagent(lab, answers):
    """Its first varbind is finished in the first round. The second reaches the other subagent in
    the second round, and IF-MIB in the third."""
    lab.start(config="agentxTimeout 600")
    if lab.accelerated:
        lab.wait_for_last_known()
    root = neighbours.BEFORE_IF_MIB
    with contextlib.closing(agentx.subagent(lab.agentx, root)) as slow:
        poller = snmp.Manager(SNMP_PORT, COMMUNITY)
        poller.send(snmp.GET_NEXT, [(oids.COLUMNS["ifDescr"], None), (oids.MIB_2 + (29,), None)])
        request = slow.expect(agentx.GET_NEXT)
        lab.kill_daemon()
        wait_for(lambda: not snmpd_has_the_daemon(lab))
        if answers == "meanwhile":
            neighbours.answer(slow, request, {})
            lab.snmp.get(oids.SYS_UP_TIME)
        lab.start_daemon()
        lab.wait_connected()
        if answers == "afterwards":
            neighbours.answer(slow, request, {})
        reply = poller.receive()
    assert reply.error == "genErr" or [(varbind.oid, varbind.value) for varbind in reply.varbinds] == [
        (cell("ifDescr", 1), b"lo"), (cell("ifName", 1), b"lo")]
    assert lab.snmp.names() == ["lo"]


@pytest.mark.parametrize("order", [(snmp.SET, snmp.GET), (snmp.GET, snmp.SET)], ids=["set-get", "get-set"])
def test_a_set_and_a_get_for_a_frozen_daemon_do_not_silence_snmpd(lab, order):
    """Each is sent six times, as Net-SNMP's tools do when no answer comes."""
    lab.start("--counter-age", "0", config="agentxRetries 1")
    manager = snmp.Manager(SNMP_PORT, COMMUNITY)
    with lab.frozen(lab.daemon):
        for kind in order * 6:
            manager.send(kind, [(cell("ifAlias", 1), "late" if kind == snmp.SET else None)])
        assert lab.snmp.get(oids.SYS_UP_TIME) > 0
    wait_for(lambda: lab.snmp.ask(snmp.GET, [cell("ifName", 1)]).varbinds[0].value == b"lo")


@pytest.mark.parametrize("transport", ["udp", "tcp"])
@pytest.mark.parametrize("repetitions", [0, 10], ids=["getnext", "getbulk"])
def test_the_mibs_next_to_ours_are_walked_to_their_end_after_a_kill(lab, transport, repetitions):
    def walks():
        """sysORTable loses the daemon's row."""
        return {mib: [name for name in walk(root, transport, repetitions)
                      if not within(name, SYS_OR_DESCR[:-1])] for mib, root in NEXT_TO_OURS.items()}

    lab.start(config=f"agentaddress tcp:{TARGET}")
    with neighbours.Neighbour(lab.agentx, neighbours.LLDP_MIB) as lldp, \
            neighbours.Neighbour(lab.agentx, neighbours.BEFORE_IF_MIB) as other:
        wait_for(lambda: lldp.registered and other.registered)
        before = walks()
        lab.kill_daemon()
        wait_for(lambda: not snmpd_has_the_daemon(lab))
        assert walks() == before and all(before.values())


def test_a_counter_does_not_step_back_between_overlapping_pages(lab):
    """Reads of the rows before it fetch pages that all hold the counter, each as of its own time."""
    links.many_veths(8)
    busy = links.veth("busy", "sink")
    links.ip(*(f"link add name after{number} type ifb" for number in range(16)))
    lab.start("--counter-age", "0.1")
    rng, seen = random.Random(0), [0]
    with traffic("busy") as frames, repeating(frames):
        while len(seen) < 40:
            lab.snmp.cell("ifHCOutOctets", busy + rng.randint(-15, 15))
            value = lab.snmp.cell("ifHCOutOctets", busy)
            assert value >= seen[-1]
            if value > seen[-1]:
                seen.append(value)
