"""The measurements of `make bench`. docs/performance.md explains each."""
import contextlib
import fcntl
import os
import pathlib
import socket
import statistics
import struct
import subprocess
import threading
import time

from harness import links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET, TRAP_PORT, WITHOUT_BUILT_INS, Lab, document
from harness.process import BUILD, resident_kib, wait_for

SO_TIMESTAMPNS, SIOCSIFFLAGS = 35, 0x8914
IDLE_SECONDS = 60  # the period of snmpd's slowest timer over the links
NAMES = oids.COLUMNS["ifName"]
VARIANTS = ("built-in", "floor", "AgentX", "as installed")
COMPARED = ("built-in", "as installed")
DEBIANS_OPTIONS = ("-I", "-smux,mteTrigger,mteTriggerConf")


def cpu_seconds(*processes):
    return sum(int(path.read_text().split()[0]) for process in processes
               for path in pathlib.Path(f"/proc/{process.pid}/task").glob("*/schedstat")) / 1e9


def timed(action, *arguments):
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def make_links(count):
    links.many_veths(count // 2)
    links.ip("link set group 7 up")
    # Asking for a link by name makes newer kernels announce its carrier without the usual delay.
    links.ip(*(f"link show dev {end}{i}" for i in range(count // 2) for end in "ab"))
    for _, name in socket.if_nameindex()[1:]:
        wait_for(lambda: links.sysfs(name, "operstate") == "up", count)


def poll_hard(probe):
    while not probe():
        time.sleep(0.0005)


@contextlib.contextmanager
def agent(variant):
    """Yields the lab, the processes that make up the agent, and its time to the first answer."""
    with Lab(accelerated=variant == "as installed") as lab:
        startup = timed(lab.start_snmpd, *(DEBIANS_OPTIONS if variant in COMPARED else WITHOUT_BUILT_INS))
        start, processes = time.perf_counter(), [lab.snmpd]
        if variant == "floor":
            processes.append(lab.spawn("floor", BUILD / "tests/bench/floor", lab.agentx,
                                       str(len(socket.if_nameindex()))))
        elif variant != "built-in":
            lab.daemon = lab.spawn("ifyangd", *lab.daemon_command())
            processes.append(lab.daemon)
        first = oids.STACK_STATUS + (0, 1) if lab.daemon else NAMES + (1,)
        poll_hard(lambda: lab.snmp.read(snmp.GET_NEXT, [first[:-1]])[0].oid == first)
        yield lab, processes, time.perf_counter() - start + (startup if variant == "built-in" else 0)


def walk(lab, processes):
    before = cpu_seconds(*processes)
    with open(lab.dir / "walk", "w+") as output:
        start = time.perf_counter()
        subprocess.run(["snmpbulkwalk", "-v2c", "-c", COMMUNITY, "-Cr25", "-t30", "-Onq", TARGET,
                        oids.dotted(oids.IF_X_ENTRY)], env=lab.env, stdout=output, check=True)
        wall = time.perf_counter() - start
        output.seek(0)
        return wall, cpu_seconds(*processes) - before, sum(1 for _ in output)


def best_walk(lab, processes):
    """The fastest, since snmpd's periodic reload would otherwise count against some of its walks."""
    return min(walk(lab, processes) for _ in range(7))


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


def step_over_counter64():
    old, start = snmp.Manager(SNMP_PORT, COMMUNITY, version=0), oids.COLUMNS["ifHCInOctets"]
    time.sleep(1.1)  # so that nothing is left of the last read
    return timed(old.read, snmp.GET_NEXT, [start])


def idle(processes):
    before = cpu_seconds(*processes)
    time.sleep(IDLE_SECONDS)
    return (cpu_seconds(*processes) - before) / IDLE_SECONDS


def serving(variant, count):
    with agent(variant) as (lab, processes, startup):
        wall, cpu, values = best_walk(lab, processes)
        assert values >= 18 * count, lab.logs()
        result = {"wall": wall, "cpu": cpu, "values": values}
        if variant != "floor":
            result.update({"start": startup, "memory": resident_kib(processes[-1].pid) / 1024,
                           "total memory": sum(resident_kib(process.pid) for process in processes) / 1024})
        if variant in COMPARED:
            result["idle"] = idle(processes)
            result["v1"] = statistics.median(step_over_counter64() for _ in range(5))
            with churn():
                result["churn wall"], result["churn cpu"], _ = best_walk(lab, processes)
        return result


def trap_latency(lab):
    """From just before the system call that brings a link up to the trap's arrival, so an upper bound."""
    links.ip("link add name probe type ifb")
    delays = []
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", TRAP_PORT))
        receiver.settimeout(30)
        # The kernel's stamp, since the call goes on with work of its own long after the event.
        receiver.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        for flags in [1, 0] * 500:
            time.sleep(0.002)  # stays under trap-rate, and lets the processes fall asleep
            start = time.time_ns()
            fcntl.ioctl(receiver, SIOCSIFFLAGS, struct.pack("16sH22x", b"probe", flags))
            seconds, nanoseconds = struct.unpack("ll", receiver.recvmsg(2000, 64)[1][0][2])
            delays += [(seconds * 10**9 + nanoseconds - start) / 1e9] * flags
    links.ip("link del dev probe")
    return statistics.quantiles(delays, n=100)[98]


def daemon_cpu(lab, *commands):
    before = cpu_seconds(lab.daemon)
    links.ip(*commands)
    lab.status()
    return cpu_seconds(lab.daemon) - before


def get_everything(lab):
    """Returns its time, and the slowest SNMP GET meanwhile."""
    start, slowest = time.perf_counter(), 0
    getter = subprocess.Popen(lab.ctl_command("get"), stdout=subprocess.DEVNULL)
    while getter.poll() is None:
        slowest = max(slowest, timed(lab.snmp.cell, "ifName", 1))
        time.sleep(0.005)
    assert getter.returncode == 0
    return time.perf_counter() - start, slowest


def netconf_get_one(lab):
    """The median time of a <get> that names one interface, in a session that is open."""
    with subprocess.Popen(lab.ctl_command("netconf"), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, bufsize=0) as server:
        def exchange(message, expected):
            server.stdin.write(f"{message}]]>]]>".encode())
            reply = b""
            while not reply.endswith(b"]]>]]>"):
                reply += server.stdout.read(65536)
            assert expected in reply

        exchange("<hello><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability>"
                 "</capabilities></hello>", b"session-id")
        get = ('<rpc message-id="1"><get><filter><interfaces><interface><name>a1</name></interface>'
               "</interfaces></filter></get></rpc>")
        return statistics.median(timed(exchange, get, b"in-octets") for _ in range(31))


def plain_fsync(lab):
    with open(lab.dir / "copy", "wb") as file:
        file.write(lab.running_json.read_bytes())
        file.flush()
        return timed(os.fsync, file.fileno())


def managing(count):
    with agent("as installed") as (lab, _, _):
        events = [f"link set dev a0 mtu {1400 + i % 2}" for i in range(2000)]
        result = {"trap": trap_latency(lab), "event": daemon_cpu(lab, *events) / len(events)}
        lab.ctl("edit", "-", input=document(
            *({"name": name, "description": f"port {own}"} for own, name in socket.if_nameindex()[1:])))
        result["set"] = statistics.median(timed(lab.snmp.set, "ifAlias", 2, f"alias {i}") for i in range(15))
        result["fsync"] = statistics.median(plain_fsync(lab) for _ in range(15))
        gets = [get_everything(lab) for _ in range(5)]
        result["get"], result["get stall"] = statistics.median(g[0] for g in gets), max(g[1] for g in gets)
        one = lab.ctl_command("get", "/interfaces/interface[name='a1']")
        result["get one"] = statistics.median(timed(subprocess.check_output, one) for _ in range(31))
        result["netconf one"] = netconf_get_one(lab)
        lab.ctl("replace", "-", input="{}")
        lab.reload("trap-rate 0")
        result["delete"] = daemon_cpu(lab, "link del group 7")
        wait_for(lambda: lab.status()["interfaces"] == 1)
        result["create"] = daemon_cpu(lab, *(f"link add name a{i} group 7 type veth peer name b{i}"
                                             for i in range(count // 2)))
        return result
