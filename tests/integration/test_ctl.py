"""ifyangctl as a person sees it."""
import contextlib
import datetime
import json
import os
import pty
import re
import subprocess
import termios
import threading

from harness import doctor, links, wire
from harness.lab import document
from harness.links import ip
from harness.process import BUILD, PATIENCE, SOURCE, run, wait_for


def read_terminal(ours, until=None):
    output = b""
    with contextlib.suppress(OSError):  # the program has ended
        while not (until and until(output)):
            output += os.read(ours, 65536)
    return output.decode().replace("\r\n", "\n")


def on_terminal(lab, *arguments, **env):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(lab.ctl_command(*arguments), stdout=theirs, stderr=theirs,
                               env={"TERM": "xterm", **env})
    os.close(theirs)
    output = read_terminal(ours)
    os.close(ours)
    process.wait()
    return output


def test_the_table_is_aligned_with_human_units_and_escaped_text(lab):
    links.veth("va", "vb")
    ip("link add name 网络 type bridge")
    run("ip", "link", "set", "dev", "vb", "alias", b"bell\x07\xc2\x9b")
    links.send_frames("va", 3, 1024)
    lab.start_daemon()
    lab.ctl("set", "va", "description", "two\nlines", "bandwidth", "2.5G")
    assert lab.ctl("show").splitlines() == [
        "INDEX  NAME  KIND      ADMIN  OPER     SPEED    MTU       IN      OUT  DESCRIPTION",
        "    1  lo    loopback  up     up           -  65536      0 B      0 B",
        "    2  vb    veth      up     up     10 Gb/s   1500  3.0 KiB      0 B  bell\ufffd\\u009b",
        "    3  va    veth      up     up    2.5 Gb/s   1500      0 B  3.0 KiB  two\\x0alines",
        "    4  网络  bridge    down   down         -   1500      0 B      0 B"]


def test_colour_is_for_terminals_that_want_it(lab):
    lab.start_daemon()
    assert "\x1b[32mup" in on_terminal(lab, "show")
    assert "\x1b" not in on_terminal(lab, "show", NO_COLOR="1") + lab.ctl("show")


def test_the_detail_view_draws_the_layers(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    links.bridge("br0", "va", "vc")
    ip("link add link br0 name mv0 up type macvlan")
    lab.start_daemon()
    detail = lab.ctl("show", "mv0")
    assert "Properties     virtual, sub-interface, multicast, ethernet-like" in detail
    assert detail.endswith("  Layers below   mv0\n"
                           "                 └─ br0 (bridge) up\n"
                           "                    ├─ va (veth) up\n"
                           "                    └─ vc (veth) down\n")
    shown, = json.loads(lab.ctl("show", "va", "--json"))["interfaces"]
    assert shown["higher-layers"][0]["layers"][0]["name"] == "mv0"


def test_set_unset_edit_replace_and_validate(lab):
    links.veth("va", "vb")
    lab.start_daemon()
    lab.ctl("set", "va", "description", "--not an option", "link-up-down-trap-enable", "disabled")
    lab.ctl("unset", "va", "link-up-down-trap-enable")
    lab.ctl("unset", "lo", "description")
    assert [list(entry.values())[1] for entry in lab.running().values()] == ["--not an option"]
    file = lab.write("vb.json", document({"name": "vb", "enabled": False}))
    assert lab.ctl("validate", file) == ""
    assert sorted(lab.running()) == ["va"] and links.is_admin_up("vb")
    lab.ctl("edit", file)
    assert sorted(lab.running()) == ["va", "vb"] and not links.is_admin_up("vb")
    exported = lab.ctl("get", "--datastore", "running", "--format", "xml")
    lab.ctl("replace", file)
    assert sorted(lab.running()) == ["vb"]
    lab.ctl("unset", "vb")
    lab.ctl("replace", "-", input=lab.ctl("get", "--datastore", "running", "--format", "xml"))
    assert lab.running() == {}
    lab.ctl("replace", "-", input=exported)
    assert lab.ctl("get", "--datastore", "running", "--format", "xml") == exported


def test_errors_say_what_to_do_next(lab):
    assert "ifyangd is not running" in lab.ctl_error("show")
    lab.start_daemon()
    for arguments, advice in [
        (["show", "nope"], "`ifyangctl show` lists"),
        (["unset", "nope"], "`ifyangctl show` lists"),
        (["set", "nope", "description", "x"], "give its type too"),
        (["set", "lo", "descr", "x"], "it has description, type, enabled"),
        (["set", "lo", "speed", "1G"], "bandwidth overrides it"),
        (["set", "lo", "name", "x"], "ip link set"),
        (["set", "lo", "enabled", "yes"], "Use true or false"),
        (["set", "lo", "link-up-down-trap-enable", "on"], "one of: enabled, disabled"),
        (["set", "lo", "bandwidth", "fast"], "100M or 2.5G"),
        (["set", "lo", "vlan-id", "5"], 'needs a "kind"'),
        (["set", "lo", "description", b"\xff"], "not UTF-8"),
        (["set", "lo", "description", "two", "words"], "in quotes"),
        (["get", "--datastore", "startup"], "running, candidate, intended or operational"),
        (["get", "lo"], "takes an XPath"),
        (["edit", "/nonexistent"], "No such file"),
        (["show", "--format", "xml"], "--format does not belong to show"),
        (["--confirm", "5", "show"], "--confirm does not belong to show"),
        (["frobnicate"], "--help"),
        (["stauts"], 'did you mean "status"?'),
        (["help", "sho"], 'did you mean "show"?'),
        (["show", "--jsno"], 'did you mean "--json"?'),
        (["show", "-xyz"], 'no option "-xyz"'),
        (["show", "--json", "-jx"], 'no option "-x"'),
        (["show", "--master", "l0"], 'did you mean "lo"?'),
        (["monitor", "l0"], 'did you mean "lo"?'),
        (["show", "--json=1"], "takes no value"),
        (["show", "--state"], "--state needs a value"),
        (["show", "--state", "sideways"], "a state is up, down"),
        (["show", "--kind", "brige"], 'did you mean "bridge"?'),
        (["show", "l0"], 'did you mean "lo"?'),
        (["set", "LO", "description", "x"], 'did you mean "lo"?'),
        (["set", "lo", "descirption", "x"], 'did you mean "description"?'),
        (["set", "lo", "adress", "192.0.2.1/24"], 'did you mean "address"?'),
        (["set", "lo", "ip", "192.0.2.1/24"], 'forwarding; did you mean "address"?'),
        (["set", "lo"], "`ifyangctl help set`"),
        (["set", "lo", "up"], 'write "enabled true"'),
        (["set", "lo", "mtu", "1500", "down"], 'write "enabled false"'),
        (["set", "lo", "bandwidth", "10GB"], "100M or 2.5G"),
        (["set", "lo", "bandwidth", "Gb"], "100M or 2.5G"),
        (["top", "--interval", "nan"], "from 0.2"),
    ]:
        assert advice in lab.ctl_error(*arguments), arguments
    assert "\x1b" not in lab.ctl_error("set", "lo", "\x1b[2J", "x")
    assert lab.running() == {}


def test_an_error_has_its_tag_and_path_only_for_scripts(lab):
    lab.start_daemon()
    mistake = ("set", "lo", "bandwidth", "fast")
    assert lab.ctl_error(*mistake).startswith("ifyangctl: error: invalid-value: /ietf-interfaces:interfaces/"
                                              "interface[name='lo']/ifyang-interfaces:bandwidth: ")
    assert on_terminal(lab, *mistake).startswith("ifyangctl: error: lo bandwidth: Invalid")


def test_help_fits_and_covers_every_command(lab):
    overview = lab.ctl("help")
    commands = [line.split()[0] for line in overview.split("\n\n")[1].splitlines()]
    manual = (SOURCE / "man/ifyangctl.1.in").read_text()
    for command in commands:
        text = lab.ctl("help", command)
        assert text.startswith(f"Usage: ifyangctl {command}") and text == lab.ctl(command, "--help")
        assert max(map(len, (text + overview).splitlines())) <= 80
        assert f".It Cm {command}" in manual
    assert len(commands) == 17 and lab.ctl("-V") == lab.ctl("--version")


def test_show_selects_and_fits_the_terminal(lab):
    links.veth("va", "vb")
    links.veth("a-very-long-one", "vd", bring_up=False)
    links.bridge("br0", "va")
    ip("link add link vd name mv0 up type macvlan",
       "link property add dev vb altname enp0s31f6-and-much-more")
    lab.start_daemon()
    lab.ctl("set", "va", "description", "网络 " * 40)

    def names(*words):
        return " ".join(link["name"] for link in json.loads(lab.ctl("show", "--json", *words))["interfaces"])

    for words, expected in [
        (["va", "lo"], "lo va"), (["v?"], "vb va vd"), (["1", "enp0s31f6-and-much-more"], "lo vb"),
        (["--kind", "bridge"], "br0"), (["down"], "vd a-very-long-one mv0"), (["lower-layer-down"], "mv0"),
        (["v*", "--state", "up", "veth"], "vb va"), (["bridge", "macvlan"], "br0 mv0"), (["x*"], ""),
        (["--master", "br0"], "va"), (["master", "br0"], "va"), (["master", "b*", "down"], ""),
        (["--master", str(links.index("br0"))], "va"), (["--master", "enp0s31f6-and-much-more"], ""),
    ]:
        assert names(*words) == expected
    assert "  Also named     enp0s31f6-and-much-more\n  Driver         veth\n" in lab.ctl("show", "2")
    assert lab.ctl("show", "enp0s31f6-and-much-more").startswith("vb\n")
    assert [line.split()[1:6] for line in lab.ctl("show", "va", "mv0").splitlines()] == [
        ["NAME", "KIND", "ADMIN", "OPER", "MASTER"], ["va", "veth", "up", "up", "br0"],
        ["mv0", "macvlan", "up", "lower-layer-down", "vd"]]
    for columns in (40, 80, 100, 200):
        lines = on_terminal(lab, "show", COLUMNS=str(columns), NO_COLOR="1").splitlines()
        assert max(len(line) + line.count("网") + line.count("络") for line in lines) <= columns
        assert ("MASTER" in lines[0], "MTU" in lines[0]) == (columns > 40, columns > 100)
        assert "a-very-long-one" in lines[5] and lines[3].endswith("…")


def test_times_are_local_for_people(lab):
    lab.start_daemon()
    started = datetime.datetime.fromisoformat(lab.status()["started"]) + datetime.timedelta(hours=5.5)
    assert f"since {started:%Y-%m-%d %H:%M:%S} IST" in on_terminal(lab, "status", TZ="IST-5:30")


def test_set_takes_what_people_type_and_says_when_it_has_no_effect(lab):
    links.veth("va", "vb")
    ip("link property add dev va altname enp1s0")
    lab.start_daemon()
    assert run(*lab.ctl_command("set", "enp1s0", "enabled", "False")).stderr == ""
    assert lab.running()["va"]["enabled"] is False and not links.is_admin_up("va")
    for word, wanted in [("TRUE", True), ("False", False), ('"true"', True)]:
        lab.ctl("edit", "-", input=document({"name": "va", "enabled": "?"}).replace('"?"', word))
        assert links.is_admin_up("va") == wanted
    lab.ctl("edit", "-",
            input=lab.ctl("get", "--datastore", "running", "--format", "xml").replace("true", "False"))
    assert not links.is_admin_up("va")
    lab.ctl("unset", "enp1s0")
    assert json.loads(lab.ctl("get", "--json", "--datastore", "running")) == {}
    warning = run(*lab.ctl_command("set", "tap*", "type", "ethernetCsmacd", "bandwidth", "10G")).stderr
    assert "applies to no link" in warning and "not a pattern" in warning
    absent = document(*({"name": name, "type": "l2vlan"} for name in "xyz"))
    assert "lists 2 more" in run(*lab.ctl_command("edit", "-"), input=absent).stderr


def test_options_may_come_before_the_command_and_are_spelled_as_for_ip(lab):
    lab.start_daemon()
    for words in (["-j", "show"], ["show", "-j"], ["-json", "show"], ["-j", "--kind", "loopback", "show"]):
        assert [link["name"] for link in json.loads(lab.ctl(*words))["interfaces"]] == ["lo"]
    lab.ctl("--confirm", "600", "set", "lo", "description", "-j")
    assert json.loads(lab.ctl("-j", "status"))["confirm-within"] > 0
    assert "<description>-j<" in lab.ctl("--datastore", "running", "--format", "xml", "get")


def test_a_bandwidth_may_have_its_unit(lab):
    lab.start_daemon()
    for text, bits in [("10Gb", 10**10), ("10Gbps", 10**10), ("2.5 Gb/s", 25 * 10**8), ("100mbit", 10**8),
                       ("64kbit/s", 64000), ("9600bps", 9600), ("1T", 10**12), ("300", 300)]:
        lab.ctl("set", "lo", "bandwidth", text)
        assert json.loads(lab.ctl("-j", "show", "lo"))["interfaces"][0]["speed"] == bits, text


def test_an_index_goes_wherever_a_name_does(lab):
    links.veth("va", "vb")
    lab.start_daemon()
    va, vb = str(links.index("va")), str(links.index("vb"))

    def only(*words):
        link, = json.loads(lab.ctl("-j", "show", *words))["interfaces"]
        return link

    lab.ctl("set", va, "description", "by index")
    lab.ctl("set", "br0", "kind", "bridge", "create", "true", "port", va)
    lab.ctl("set", "mv0", "kind", "macvlan", "create", "true", "parent", vb)
    assert only("master", "br0")["description"] == "by index" and only("mv0")["parent"] == "vb"
    lab.ctl("unset", str(links.index("br0")), "port", va)
    lab.ctl("unset", va)
    assert set(lab.running()) == {"br0", "mv0"} and "master" not in only("va")

    # A link may be named by a number, and then the name goes first.
    lab.ctl("set", va, "kind", "bridge", "create", "true")
    lab.ctl("set", va, "description", "by name")
    assert only(va)["kind"] == "bridge" and lab.running()[va]["description"] == "by name"


def test_top_gives_rates_with_the_busiest_first(lab):
    links.veth("idle", "too")
    links.veth("va", "vb")
    lab.start_daemon("--counter-age", "3600")
    lab.ctl("set", "va", "bandwidth", "1M")
    done = threading.Event()

    def send():
        while not done.is_set():
            links.send_frames("va", 10, 1000)

    sender = threading.Thread(target=send)
    sender.start()
    try:
        rows = json.loads(lab.ctl("top", "--json", "--interval", "0.3"))["interfaces"]
        text = lab.ctl("top", "--interval", "0.2", "va", "idle").splitlines()
    finally:
        done.set()
        sender.join()
    assert {row["name"] for row in rows[:2]} == {"va", "vb"} and not any(row["in-bits"] for row in rows[2:])
    va, = (row for row in rows if row["name"] == "va")
    assert va["out-bits"] > 0 and abs(va["out-bits"] / va["out-packets"] - 8000) < 1
    assert abs(va["load"] - va["out-bits"] / 1e4) < 1 and va["in-bits"] == va["out-errors"] == 0
    assert [line.split()[0] for line in text] == ["NAME", "va", "idle"]


def test_top_is_live_on_a_terminal_and_puts_it_back(lab):
    lab.start_daemon()
    ours, theirs = pty.openpty()
    before = termios.tcgetattr(theirs)
    top = lab.spawn("top", "setsid", "--ctty", *lab.ctl_command("top", "--interval", "0.2"), stdin=theirs,
                    stdout=theirs, env={"TERM": "xterm"})
    assert "LOAD" in read_terminal(ours, until=lambda output: output.count(b"\x1b[H") > 1)
    os.write(ours, b"q")
    assert top.wait(PATIENCE) == 0 and termios.tcgetattr(theirs) == before
    os.close(ours)
    os.close(theirs)


def test_monitor_reports_links_and_configuration(lab):
    lab.start()
    lab.spawn("json", *lab.ctl_command("monitor", "--json"))
    lab.spawn("text", *lab.ctl_command("monitor"))
    wait_for(lambda: "watching" in lab.log("json") and "watching" in lab.log("text"))
    ip("link add name t0 type ifb", "link set dev t0 name t1", "link set dev t1 up")
    lab.snmp.set("ifAlias", links.index("t1"), "x")
    lab.ctl("unset", "t1")
    ip("link del dev t1")
    wait_for(lambda: "removed" in lab.log("json") and "removed" in lab.log("text"))
    events = [json.loads(line) for line in lab.log("json").splitlines()[1:]]
    assert [(event["event"], event["name"], event["oper-status"]) for event in events] == [
        ("added", "t0", "down"), ("renamed", "t1", "down"), ("status", "t1", "up"),
        ("configured", "t1", "up"), ("unconfigured", "t1", "up"), ("status", "t1", "down"),
        ("removed", "t1", "down")]
    assert "t1  down -> up (admin up)" in lab.log("text")


def test_monitor_selects_as_show_does(lab):
    links.veth("va", "vb")
    links.bridge("br0", "va")
    ip("link add name t0 type ifb", "link property add dev vb altname enp1s0")
    lab.start_daemon()
    cases = {
        "index": ([str(links.index("va"))], {"va"}), "other-name": (["enp1s0"], {"vb"}),
        "pattern": (["t*"], {"t1", "u1"}), "ports": (["master", "br0"], {"va"}),
        "kind": (["--kind", "veth"], {"va", "vb"}), "state": (["up", "veth"], {"va", "vb"}),
        "all": ([], None),
    }
    for name, (words, _) in cases.items():
        lab.spawn(name, *lab.ctl_command("-j", "monitor", *words))
    wait_for(lambda: all("watching" in lab.log(name) for name in cases))

    def heard(name):
        return {json.loads(line)["name"] for line in lab.log(name).split("\n")[1:-1]}

    ip("link set dev t0 name t1", "link set dev t1 name u1", "link set dev u1 up", "link set dev vb down")
    wait_for(lambda: heard("all") >= {"t1", "u1", "va", "vb", "br0"})
    for name, (_, expected) in cases.items():
        wait_for(lambda: not expected or heard(name) == expected)
    assert '"event":"status"' not in lab.log("pattern")


def test_status_for_people(lab):
    lab.start()
    lab.ctl("set", "absent", "type", "bridge")
    text = lab.ctl("status")
    assert f"AgentX master  connected at {lab.agentx}" in text
    assert "1, of which 1 not applied" in text and "0 sent, 0 queued, 0 dropped" in text


def test_status_and_the_log_give_the_cause_and_check_fails(lab):
    def check():
        done = run(*lab.ctl_command("status", "--check"), check=False)
        return done.returncode, done.stdout

    log = lab.dir / "ifyangd.log"
    log.touch()
    lab.start_daemon(env={"JOURNAL_STREAM": f"{log.stat().st_dev}:{log.stat().st_ino}"})
    assert check()[0] == 1 and "Cause          waiting for the AgentX master" in lab.ctl("status")
    lab.agentx.touch()
    wait_for(lambda: "Connection refused" in lab.status()["agentx"]["cause"])
    lab.agentx.unlink()
    lab.start_snmpd()
    lab.wait_connected()
    assert check()[0] == 0 and "cause" not in lab.status()["agentx"]
    lines = [line for line in lab.log().splitlines() if "AgentX" in line]
    assert lines[0].startswith("<6>waiting") and "No such file" in lines[0]
    assert lines[-1].startswith("<6>serving") and "<4>" not in lab.log()

    lab.ctl("set", "--confirm", "60", "lo", "description", "x")
    assert check()[0] == 0 and "waits to be confirmed" in check()[1]
    lab.ctl("confirm")
    lab.running_json.write_text("{}")
    assert check()[0] == 1 and "All changes    refused: " in check()[1] and "was edited" in check()[1]
    lab.reload(expect="loaded /")
    assert check()[0] == 0
    with lab.frozen(lab.daemon):
        assert check() == (1, "")


def test_a_trial_and_a_lock_are_healthy_for_the_check_and_for_doctor(lab):
    def assert_healthy(reason):
        assert reason in lab.ctl("status", "--check")
        assert [finding["level"] for finding in doctor.examine(lab)["changes"]] == ["advice"]

    lab.start()
    lab.ctl("set", "--confirm", "60", "lo", "description", "x")
    assert_healthy("waits to be confirmed")
    lab.ctl("cancel")
    with wire.connect(lab.socket) as session:
        session.sendall(wire.message(command=b"lock"))
        wait_for(lambda: "lock-holder" in lab.status())
        assert_healthy("holds the lock")


def test_status_is_the_same_from_the_child_that_reads_addresses(lab):
    links.veth("va", "vb")
    lab.start()
    lab.ctl("set", "va", "enabled", "true")
    from_the_loop = lab.status()
    lab.ctl("set", "va", "address", "192.0.2.1/24")
    assert lab.status() == from_the_loop and from_the_loop["agentx"]["pid"] == lab.snmpd.pid


def test_status_says_when_the_disk_takes_no_change(lab):
    lab.state.mkdir()
    run("mount", "-t", "tmpfs", "-o", "size=64k", "small", lab.state)
    try:
        lab.start_daemon()
        run("dd", "if=/dev/zero", f"of={lab.state}/filler", check=False)
        assert "no room" in lab.status()["changes-refused"]
        (lab.state / "filler").unlink()
        assert "changes-refused" not in lab.status()
        run("mount", "-o", "remount,bind,ro", lab.state)
        assert "Read-only" in lab.status()["changes-refused"]
    finally:
        run("umount", "--lazy", lab.state)


def test_bash_completion(lab):
    links.veth("va", "vb")
    lab.start_daemon()

    def complete(*words):
        script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _ifyangctl; '
                  'printf "%s\\n" "${COMPREPLY[@]}"')
        return sorted(run("bash", "-c", script, SOURCE / "conf/ifyangctl.bash", BUILD / "ifyangctl",
                          "-s", lab.socket, *words).stdout.split())

    assert complete("s") == ["set", "show", "status"]
    assert complete("show", "v") == ["va", "vb"]
    assert complete("set", "va", "e") == ["enabled"]
    assert complete("set", "va", "enabled", "") == ["false", "true"]
    assert complete("get", "--datastore", "r") == ["running"]
    assert complete("help", "d") == ["doctor"] and complete("top", "--state", "u") == ["up"]
    assert complete("-j", "monitor", "--master", "v") == ["va", "vb"]
    assert complete("set", "--confirm", "60", "va", "enabled", "t") == ["true"]
    assert complete("--n") == ["--netns"] and complete("status", "--c") == ["--check"]

    offered = {option for command in complete("") for option in complete(command, "--")} | set(complete("-"))
    table = re.findall(r'{ "([a-z-]+)", +(\w+)_argument', (SOURCE / "src/ctl/main.c").read_text())
    assert len(complete("")) == 17 and offered == {f"--{name}" for name, _ in table}
    for name, argument in table:  # no value is taken for the command
        assert complete(f"--{name}", *["1"] * (argument == "required"), "sh") == ["show"], name
