"""Traps, link events, SETs and the YANG face."""
import fcntl
import os
import socket
import statistics
import struct
import subprocess
import time

from harness import links
from harness.lab import TRAP_PORT, document
from harness.process import wait_for

from . import agents
from .agents import cpu_seconds, timed

SO_TIMESTAMPNS, SIOCSIFFLAGS = 35, 0x8914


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


def measure(count):
    with agents.running(agents.INSTALLED) as (agent,):
        agent.start()
        lab = agent.lab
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
