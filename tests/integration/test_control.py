"""The control socket: who may do what, and callers that misbehave."""
import contextlib
import json
import os
import pathlib
import re
import shutil
import socket

import pytest

from harness import links, wire
from harness.lab import document
from harness.process import BUILD, PATIENCE, proc_status, run, wait_equal, wait_for

SLOW_GET = wire.message(command=b"get", operational=b"",
                        xpath=b"//*[count(//*[count(//*[count(//*) > 0]) > 0]) > 0]")


def children(lab):
    return pathlib.Path(f"/proc/{lab.daemon.pid}/task/{lab.daemon.pid}/children").read_text().split()


def assert_all_works(lab):
    lab.ctl("set", "lo", "description", "alive")
    assert "alive" in lab.ctl("show", "lo")
    assert lab.snmp.cell("ifAlias", 1) == b"alive"


@pytest.mark.root
def test_changes_need_root_our_user_or_the_group(lab):
    lab.start_daemon("--user", "nobody", "--control-group", "4242")
    client = shutil.copy(BUILD / "ifyangctl", lab.dir)

    def attempt(uid, gid, groups, *arguments):
        return run(client, "-s", lab.socket, *arguments, user=uid, group=gid, extra_groups=groups,
                   check=False, input="{}")

    for ids in [(0, 0, []), (65534, 1, []), (1000, 4242, []), (1000, 1000, [7, 4242])]:
        assert attempt(*ids, "set", "lo", "description", "allowed").returncode == 0
    for arguments in [("set", "lo", "description", "x"), ("unset", "lo"), ("edit", "-"), ("replace", "-")]:
        refusal = attempt(1000, 1000, [7], *arguments).stderr
        assert "access-denied" in refusal and "control-group" in refusal
    for arguments in [("show",), ("get",), ("status",), ("validate", "-")]:
        assert attempt(1000, 1000, [], *arguments).returncode == 0
    assert lab.running()["lo"]["description"] == "allowed"


@pytest.mark.root
def test_a_group_that_is_not_known_yet_stops_nothing_and_is_found_later(lab):
    groups = lab.write("group", "root:x:0:\n")
    own_groups = ("unshare", "--mount", "sh", "-c", 'mount --bind "$0" /etc/group && exec "$@"', groups)
    client = shutil.copy(BUILD / "ifyangctl", lab.dir)

    def may_change():
        return run(client, "-s", lab.socket, "set", "lo", "description", "x", user=1000, group=4242,
                   check=False).returncode == 0

    checked = run(*lab.daemon_command("--control-group", "late", "--check"), check=False)
    assert checked.returncode == 2 and "no such group" in checked.stderr
    lab.start_snmpd()
    lab.start_daemon("--control-group", "late", wrapper=own_groups)
    lab.wait_connected()
    assert "not known yet" in lab.log() and not may_change()
    with open(groups, "a") as file:
        file.write("late:x:4242:\n")
    wait_for(may_change)
    assert "warning" not in lab.log()


def test_silent_slow_and_vanished_callers_stall_nobody(lab):
    links.many_veths(300)
    lab.start()
    request = wire.message(command=b"get", operational=b"")
    silent = [wire.connect(lab.socket) for _ in range(300)]
    halfway, deaf, vanished = (wire.connect(lab.socket) for _ in range(3))
    halfway.sendall(request[:9])
    deaf.sendall(request * 3)
    vanished.sendall(request)
    vanished.close()
    assert_all_works(lab)
    assert silent[0].recv(1) == b"", "the longest silent caller makes room"
    halfway.sendall(request[9:])
    assert b"a299" in wire.receive(halfway.makefile("rb"))
    reader = deaf.makefile("rb")
    assert all(b"a299" in wire.receive(reader) for _ in range(3))


def test_a_slow_xpath_stalls_nobody_and_ends_with_its_caller(lab):
    links.many_veths(100)
    lab.start()
    slow = wire.connect(lab.socket)
    slow.sendall(SLOW_GET)
    wait_for(lambda: children(lab))
    assert_all_works(lab)
    assert len(children(lab)) == 1
    slow.close()
    wait_equal(lambda: children(lab), [])


def test_nonsense_gets_an_error(lab):
    lab.start()
    for nonsense, tag in [(b"GET / HTTP/1.0\r\n\r\n", b"too-big"), (b"\0\0\0\3abc", b"malformed-message"),
                          (wire.message(command=b"dance"), b"operation-not-supported"),
                          (wire.message(command=b"edit"), b"malformed-message"),
                          (wire.message(command=b"page", start=b"xyz"), b"invalid-value")]:
        with wire.connect(lab.socket) as client:
            client.sendall(nonsense)
            assert tag in client.recv(4096)
    assert_all_works(lab)


def start_monitor(lab):
    monitor = wire.connect(lab.socket)
    monitor.sendall(wire.message(command=b"monitor"))
    reader = monitor.makefile("rb")
    wire.receive(reader)
    return reader


def test_a_monitor_that_does_not_read_is_told_what_it_lost(lab):
    lab.start_daemon()
    reader = start_monitor(lab)
    entries = ",".join(f'{{"name":"{i:0200}","type":"other"}}' for i in range(40000))
    lab.ctl("edit", "-", input='{"ietf-interfaces:interfaces":{"interface":[%s]}}' % entries)
    seen = 0
    while b'"lost"' not in (event := wire.receive(reader)):
        seen += 1
    assert b'"count":%d}' % (40000 - seen) in event


def test_status_from_a_child_knows_the_state_folder(lab):
    links.veth("va", "vb")
    lab.start_daemon()
    lab.ctl("set", "va", "address", "192.0.2.1/24")
    assert "changes-refused" not in lab.status()
    lab.running_json.write_text("{}")
    assert lab.status()["storage-error"] == "in-use"


@pytest.mark.memory
@pytest.mark.parametrize("options, wrapper", [
    ((), ()),
    ((), ("setpriv", "--bounding-set=-all,+net_admin", "--inh-caps=+net_admin",
          "--ambient-caps=+net_admin")),
    pytest.param(("--user", "nobody"), (), marks=pytest.mark.root)])
def test_a_child_has_no_capability_and_no_descriptor_of_the_daemon(lab, options, wrapper):
    def descriptors(pid):
        return {int(path.name): os.readlink(path) for path in pathlib.Path(f"/proc/{pid}/fd").iterdir()}

    links.many_veths(100)
    lab.start_daemon(*options, wrapper=wrapper)
    assert int(proc_status(lab.daemon.pid)["CapEff"], 16)
    with wire.connect(lab.socket) as slow:
        slow.sendall(SLOW_GET)
        child, = wait_for(lambda: children(lab))
        wait_equal(lambda: [int(proc_status(child)[key], 16) for key in (
            "CapPrm", "CapEff", "CapInh", "CapAmb", "NoNewPrivs")], [0, 0, 0, 0, 1])
        wait_for(lambda: len(os.listdir(f"/proc/{child}/fd")) == 3)
        shared = [fd for fd in range(3)
                  if os.readlink(f"/proc/{child}/fd/{fd}") in descriptors(lab.daemon.pid).values()]
        # The reply goes through a pipe to the daemon, and a sanitizer reports to the log.
        assert shared == ([1, 2] if "san.so" in pathlib.Path(f"/proc/{child}/maps").read_text() else [1])


def test_a_child_that_cannot_drop_its_capabilities_runs_no_request(lab):
    lab.start_daemon()
    tracer = lab.spawn("strace", "strace", "-f", "-etrace=capset", "-einject=capset:error=EPERM",
                       "-p", str(lab.daemon.pid))
    wait_for(lambda: "attached" in lab.log("strace"))
    assert "cannot drop its privileges" in lab.ctl_error("get")
    tracer.terminate()
    tracer.wait(PATIENCE)
    lab.ctl("get")


def test_a_child_needs_no_capability_for_what_it_asks_the_kernel(lab):
    links.veth("va", "vb")
    links.ip("link property add dev va altname uplink", "address add 192.0.2.1/24 dev va",
             "neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev va")
    lab.start_daemon()
    shown, = json.loads(lab.ctl("show", "--json", "uplink"))["interfaces"]
    assert (shown["driver"], shown["alternative-names"], shown["speed"]) == ("veth", ["uplink"], 10**10)
    assert shown["addresses"][0]["ip"] == "192.0.2.1"
    assert lab.interfaces()["va"]["ietf-ip:ipv4"]["neighbor"][0]["ip"] == "192.0.2.2"


def test_many_patterns_are_matched_in_the_child(lab):
    links.many_veths(100)
    lab.start()
    endless = [b"*[%s]" % (b"x" * 1000)] * 50000
    for command in (b"show", b"traffic"):
        with wire.connect(lab.socket) as slow:
            slow.sendall(wire.message(command=command, name=endless))
            wait_for(lambda: children(lab))
            assert_all_works(lab)
            assert len(children(lab)) == 1
        wait_equal(lambda: children(lab), [])


def test_a_long_request_gets_fresh_counters(lab):
    links.veth("va", "vb")
    lab.start_daemon("--counter-age", "0")
    names = [b"x%d*" % i for i in range(2000)] + [b"va"]
    for sent, fields in enumerate([{"command": b"show"}, {"command": b"get", "operational": b""}], 1):
        links.send_frames("va", 1, 100)
        reply = wire.call(lab.socket, wire.message(**fields, name=names))
        assert re.findall(rb'"out-octets": "?(\d+)', reply) == [b"%d00" % sent]


@pytest.mark.parametrize("uid", [0, pytest.param(1000, marks=pytest.mark.root)])
def test_a_long_request_is_for_a_child_or_a_change(lab, uid):
    lab.start_daemon()
    padding = [b""] * 10000
    for command in (b"status", b"page", b"monitor"):
        assert b"too-big" in wire.call(lab.socket, wire.message(command=command, x=padding), uid)
    broken = wire.message(command=b"get", x=padding)[:-1] + b"!"
    assert b"malformed-message" in wire.call(lab.socket, broken, uid)


def test_a_caller_that_sends_ahead_is_made_to_wait(lab):
    links.many_veths(100)
    lab.start()
    with wire.connect(lab.socket) as eager:
        eager.sendall(SLOW_GET)
        wait_for(lambda: children(lab))
        eager.setblocking(False)
        taken = 0
        for _ in range(30):
            lab.status()
            with contextlib.suppress(BlockingIOError):
                taken += eager.send(bytes(1 << 20))
        assert taken < 2 * eager.getsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF) + (1 << 17)


def test_requests_that_are_sent_ahead_are_all_answered(lab):
    lab.start_daemon()
    with wire.connect(lab.socket) as eager:
        eager.sendall(wire.message(command=b"show") + wire.message(command=b"leave", x=bytes(1000)) * 150)
        reader = eager.makefile("rb")
        assert all(wire.receive(reader).startswith(b"body") for _ in range(151))


def test_a_burst_of_events_is_not_written_to_a_monitor_one_by_one(lab):
    lab.start_daemon()
    reader = start_monitor(lab)
    tracer = lab.spawn("strace", "strace", "-etrace=sendto", "-p", str(lab.daemon.pid))
    wait_for(lambda: "attached" in lab.log("strace"))
    lab.ctl("edit", "-", input=document(*({"name": f"n{i}", "type": "other"} for i in range(500))))
    assert all(b'"configured"' in wire.receive(reader) for _ in range(500))
    tracer.terminate()
    tracer.wait(PATIENCE)
    assert lab.log("strace").count("sendto(") < 100


@pytest.mark.root
@pytest.mark.memory
def test_a_child_has_a_memory_limit_that_depends_on_trust(lab):
    lab.start_daemon()
    if "san.so" in pathlib.Path(f"/proc/{lab.daemon.pid}/maps").read_text():
        return  # A sanitizer takes too long to fill this much memory.
    lab.ctl("set", "lo", "description", "x" * 4000)
    # libyang holds all the arguments of a function at once, which here is over 300 MiB.
    copies = b"concat(%s)" % b",".join([b"."] * 40)
    greedy = wire.message(command=b"get",
                          xpath=b"//description[concat(%s, count(0))]" % b",".join([copies] * 2000))
    refusal = wire.call(lab.socket, greedy, uid=1000)
    assert b"resource-denied" in refusal and b"256 MiB of memory" in refusal
    assert b"invalid-value" in wire.call(lab.socket, greedy), "root gets as far as the wrong last argument"
    assert b"xxxx" in wire.call(lab.socket, wire.message(command=b"get"), uid=1000)


def test_a_child_that_is_slow_to_end_holds_up_nobody(lab):
    links.many_veths(100)
    lab.start()
    with wire.connect(lab.socket) as slow:
        slow.sendall(SLOW_GET)
        child, = wait_for(lambda: children(lab))
        tracer = lab.spawn("strace", "strace", "-etrace=none", "-p", child)
        wait_for(lambda: "attached" in lab.log("strace"))
        # A traced process cannot be reaped before its tracer has seen its end.
        with lab.frozen(tracer):
            slow.close()
            assert_all_works(lab)
            assert children(lab) == [child]
    wait_equal(lambda: children(lab), [])
