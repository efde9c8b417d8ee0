"""ifyangctl as a person sees it."""
import json
import os
import pty
import subprocess

from harness import links
from harness.lab import document
from harness.links import ip
from harness.process import BUILD, SOURCE, run, wait_for


def on_terminal(lab, *arguments, **env):
    ours, theirs = pty.openpty()
    subprocess.run(lab.ctl_command(*arguments), stdout=theirs, env={"TERM": "xterm", **env}, check=True)
    output = os.read(ours, 65536).decode()
    os.close(ours)
    os.close(theirs)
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
        (["show", "--format", "xml"], "--format does not belong"),
        (["frobnicate"], "--help"),
    ]:
        assert advice in lab.ctl_error(*arguments), arguments
    assert "\x1b" not in lab.ctl_error("set", "lo", "\x1b[2J", "x")
    assert lab.running() == {}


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


def test_status_for_people(lab):
    lab.start()
    lab.ctl("set", "absent", "type", "bridge")
    text = lab.ctl("status")
    assert f"AgentX master  connected at {lab.agentx}" in text
    assert "1, of which 1 not applied" in text and "0 sent, 0 queued, 0 dropped" in text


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
