"""`ifyangctl doctor`: each finding is true of a real snmpd, and its cure works when it is run."""
import json
import os
import random
import re
import select
import signal
import time

import pytest

from harness import links, oids, snmp
from harness.doctor import ALIAS, SECRET, apply_cures, examine, serve, start_snmpd
from harness.lab import COMMUNITY, SNMP_PORT, TRAP_PORT
from harness.links import ip
from harness.process import BUILD, run, wait_equal, wait_for


@pytest.mark.both_modes
def test_a_sound_host_has_nothing_broken_and_is_not_changed(lab):
    lab.start()
    before = lab.stored(), (lab.dir / "snmpd.conf").read_text()
    assert list(examine(lab)) == ([] if lab.accelerated else ["accelerator"])
    assert (lab.stored(), (lab.dir / "snmpd.conf").read_text()) == before
    assert "ok      ifyangd is connected to snmpd" in lab.ctl("doctor")


def test_from_no_daemon_to_a_poller_that_sees_the_tables(lab):
    conf = start_snmpd(lab,
                       f"view systemonly included .1.3.6.1.2.1.1\nrocommunity {SECRET} default -V systemonly")
    given = ("--snmpd-conf", conf)
    found = examine(lab, *given)
    assert sorted(found) == ["accelerator", "daemon", "master", "traps", "view"]
    assert found["daemon"][0]["cure"][0] == "sudo systemctl start ifyangd"
    assert (found["view"][0]["level"], found["view"][0]["line"]) == ("broken", 4)
    lab.start_daemon()
    apply_cures(lab, examine(lab, *given)["master"])
    poller = snmp.Manager(SNMP_PORT, SECRET)
    assert poller.names() == []
    apply_cures(lab, examine(lab)["view"])
    assert poller.names() == ["lo"] and poller.stack()
    assert {finding["level"] for findings in examine(lab).values() for finding in findings} == {"advice"}
    with lab.frozen(lab.daemon):
        assert "does not answer" in lab.tool(*lab.ctl_command("doctor", *given), check=False).stdout


def test_without_systemd_no_cure_needs_it(lab):
    conf = start_snmpd(lab, f"rocommunity {SECRET}")
    os.rmdir("/run/systemd/system")

    def report():
        text = lab.ctl("doctor", "--snmpd-conf", conf, check=False)
        assert not re.search("systemctl|journalctl", text) and "restart snmpd once" in text
        return text

    assert "start ifyangd with this host's service manager" in report()
    lab.start_daemon("--exclude", "*")
    assert f"sudo kill -HUP {lab.daemon.pid}\n" in report()


def test_a_master_that_is_elsewhere_stopped_or_closed_to_us(lab):
    conf = start_snmpd(lab, f"master agentx\nagentXSocket {lab.dir}/other\nrocommunity {SECRET}")
    lab.start_daemon()
    finding, = examine(lab, "--snmpd-conf", conf)["master"]
    assert f'''echo 'agentx "{lab.dir}/other"' ''' in finding["cure"][0]
    lab.stop_daemon()
    lab.agentx = lab.dir / "other"
    lab.agentx.chmod(0)
    lab.start_daemon(wrapper=["setpriv", "--bounding-set=-dac_override"])
    finding, = examine(lab, "--snmpd-conf", conf)["master"]
    assert "may not use" in finding["message"] and "grant-agentx ifyang" in finding["cure"][0]
    lab.stop_snmpd(signal.SIGKILL)
    lab.agentx.unlink()
    wait_for(lambda: "No such file" in lab.status()["agentx"]["cause"])
    assert "\n          sudo systemctl restart snmpd" in lab.ctl("doctor", "--snmpd-conf", conf, check=False)


def test_includes_are_followed_and_what_may_not_be_read_is_named(lab):
    (lab.dir / "it's.d").mkdir()
    lab.write("it's.d/a.conf",
              f"includeFile ../own.conf\r\n[snmp] pass {ALIAS} /x\r\nincludeFile deep.txt\r\n")
    lab.write("it's.d/off.conf.bak", f"pass {ALIAS} /x\n")
    deep = lab.write("it's.d/deep.txt", f"# pass {ALIAS} /x\n  PASS '{ALIAS}' /nonexistent {SECRET} # no\n")
    conf = lab.write("own.conf", f"rocommunity {SECRET}\nincludeDir \"{lab.dir}/it's.d\"\nincludeFile gone\n")
    found = examine(lab, "--snmpd-conf", conf)
    assert [(finding["file"], finding["line"]) for finding in found["shadow"]] == [(str(deep), 2)]
    assert "gone: No such file" in found["snmpd-conf"][0]["message"]
    run("bash", "-c", found["shadow"][0]["cure"][0].removeprefix("sudo "))
    assert "shadow" not in examine(lab, "--snmpd-conf", conf)
    deep.chmod(0)
    found = examine(lab, "--snmpd-conf", conf,
                    wrapper=["setpriv", "--bounding-set=-dac_override,-dac_read_search"])
    assert f"may not read {deep}" in found["snmpd-conf"][0]["message"]
    assert "traps" not in found, "the receiver may be in that file"
    assert examine(lab, "--snmpd-conf", lab.dir / "absent")["snmpd-conf"][0]["level"] == "broken"


def test_an_encoding_that_snmpd_cannot_read_is_named(lab):
    text = f"rocommunity {SECRET}\nmaster agentx\n"
    for content, flaw in [(text.encode("utf-8-sig"), "byte-order mark"), (text.encode("utf-16"), "UTF-16"),
                          (text.replace("\n", "\r"), "CR alone")]:
        assert flaw in examine(lab, "--snmpd-conf",
                               lab.write("own.conf", content))["snmpd-conf"][0]["message"]
    assert "snmpd-conf" not in examine(lab, "--snmpd-conf", lab.write("own.conf", text.replace("\n", "\r\n")))


SHADOWS = [
    (f"pass {ALIAS} SCRIPT", "ifAlias", True),
    (f"pass_persist -p 200 {ALIAS}.1 /bin/true", "ifAlias", True),
    ("override .1.3.6.1.2.1.2.2.1.5.1 uinteger 7", "ifSpeed", True),
    ("override -rw iso.3.6.1.2.1.2.1.0 integer 7", "ifNumber", True),
    ("pass -p 50 .1.3.6.1.2.1.31.1.1 SCRIPT", "ifXTable", True),
    (f"proxy -v2c -c {SECRET} -r 0 -t 0.01 127.0.0.1:9 .1.3.6.1.2.1.31.1.2.1", "ifStackTable", True),
    ("extend .1.3.6.1.2.1.31.1.4 mine /bin/true", "ifRcvAddressTable", True),
    ("pass -p 120 .1.3.6.1.2.1.31.1.1 SCRIPT", "ifXTable", False),
    ("pass .1.3.6.1.2.1.31 SCRIPT", "ifXTable", False),
    (f"proxy -Cn other -v2c -c {SECRET} 127.0.0.1:9 {ALIAS}", None, False),
    ("pass .1.3.6.1.4.1.8072.9999.1 SCRIPT", None, False),
]


def test_a_line_is_called_a_shadow_exactly_when_pollers_lose_our_value(lab):
    script = lab.write("script", '#!/bin/sh\n[ "$1" = -g ] && printf "%s\\nstring\\ntheirs\\n" "$2"\n')
    script.chmod(0o755)
    probes = [oids.cell("ifAlias", 1), oids.cell("ifSpeed", 1), oids.IF_NUMBER, oids.STACK_STATUS + (0, 1),
              oids.RCV_ADDRESS_ENTRY + (2, 2, 6, *b"\xff" * 6)]

    def poll():
        return [lab.snmp.ask(snmp.GET, [oid]) for oid in probes]

    links.veth("va", "vb")
    serve(lab, f"rocommunity {COMMUNITY}")
    ours = poll()
    for line, name, shadows in SHADOWS:
        serve(lab, f"rocommunity {COMMUNITY}\n{line.replace('SCRIPT', str(script))}\n")
        found = examine(lab)
        findings = found.get("shadow", []) + found.get("ineffective", [])
        assert (poll() != ours) == shadows == ("shadow" in found), line
        assert [name in finding["message"] for finding in findings] == [True] * bool(name), line
    serve(lab, f"rocommunity {COMMUNITY}\npass {ALIAS} {script}\n")
    assert lab.snmp.cell("ifAlias", 1) == b"theirs"
    apply_cures(lab, examine(lab)["shadow"])
    assert poll()[1:] == ours[1:] and lab.running()["lo"]["description"] == "theirs"


FAMILIES = [".1", ".1.3.6.1.2.1", ".1.3.6.1.2.1.1", ".1.3.6.1.2.1.2", ".1.3.6.1.2.1.2.2", ".1.3.6.1.2.1.31",
            ".1.3.6.1.2.1.31.1.1", ".1.3.6.1.2.1.31.1.1.1.1", ".1.3.6.1.2.1.2.2.1.0.1 ff:a0"]


@pytest.mark.parametrize("seed", range(3))
def test_views_are_judged_as_snmpd_judges_them(lab, seed):
    chance, lines, count = random.Random(seed), [], 12
    for number in range(count):
        if number % 4 == 3:
            lines.append(f"rocommunity {SECRET}{number} default {chance.choice(FAMILIES[:6])}")
            continue
        lines += [f"view v{number} {chance.choice(['included'] * 2 + ['excluded'])} {family}"
                  for family in chance.sample(FAMILIES, 3)]
        lines += [f"rocommunity {SECRET}{number} default -V v{number}"] if number % 2 else [
            f"com2sec s{number} default {SECRET}{number}", f"group g{number} v2c s{number}",
            f'access g{number} "" any noauth exact v{number} none none']
    links.veth("va", "vb")  # so that a mask on lo's row leaves some
    serve(lab, "\n".join(lines) + "\n")

    def hidden():
        return [{name for name, root in [("ifTable", oids.IF_ENTRY), ("ifXTable", oids.IF_X_ENTRY)]
                 if not snmp.Manager(SNMP_PORT, f"{SECRET}{number}").walk(root)} for number in range(count)]

    findings = examine(lab)["view"]
    said = {finding["line"]: finding["message"].replace("IF-MIB", "ifTable ifXTable") for finding in findings}
    assert [set(re.findall(r"\bifX?Table\b", said.get(at, ""))) for at, line in enumerate(lines, 4)
            if line.startswith(("rocommunity", "access"))] == hidden()
    for _ in range(2):  # an exclusion may have been behind another
        apply_cures(lab, examine(lab).get("view", []), optional=True)
    assert hidden() == [set()] * count and "view" not in examine(lab)


def test_a_line_that_serves_nobody_does_not_count(lab):
    narrow = f"view few included .1.3.6.1.2.1.1\nview all included .1\nrocommunity {SECRET} default -V few\n"
    for useless in [f"rocommunity {SECRET} 127.0.0.1", "rouser ghost priv",
                    'com2sec a default x\ngroup g v2c b\naccess g "" any noauth exact all none none']:
        lab.write("snmpd.conf", narrow + useless)
        found = examine(lab, wrapper=["env", f"SNMPCONFPATH={lab.dir}"])
        assert [(finding["level"], finding["line"]) for finding in found["view"]] == [("broken", 3)], useless
        assert examine(lab, "--snmpd-conf", lab.dir / "snmpd.conf")["view"] == found["view"], useless


def test_a_user_in_snmpds_persistent_file_counts_for_a_file_that_is_named(lab):
    conf = start_snmpd(lab, f"createUser u SHA {SECRET} AES\n")
    lab.stop_snmpd()
    conf.write_text("rouser u priv\n")
    assert "view" not in examine(lab, "--snmpd-conf", conf)


def test_a_cure_takes_no_access_away_and_lets_nobody_write_more(lab):
    location, contact = oids.MIB_2 + (1, 6, 0), oids.MIB_2 + (1, 4, 0)
    serve(lab, f'rocommunity "my {SECRET}" default .1.3.6.1.2.1.1\nrwcommunity w1 default .1.3.6.1.2.1.1.6\n'
               "view both included .1.3.6.1.2.1.1.4\nrocommunity r2 default -V both\n"
               "rwcommunity w2 default -V both\n")
    apply_cures(lab, examine(lab)["view"][:1])
    reader = snmp.Manager(SNMP_PORT, f"my {SECRET}")
    assert reader.names() == ["lo"] and reader.get(location) is not None and "view" not in examine(lab)
    for community, allowed in [("w1", location), ("w2", contact)]:
        writer = snmp.Manager(SNMP_PORT, community)
        assert writer.try_set((allowed, "x"))[0] == "noError"
        assert writer.try_set((oids.cell("ifAlias", 1), "x"))[0] == "noAccess"


def test_a_file_that_snmpd_has_not_read_and_a_daemon_that_serves_nothing(lab):
    serve(lab, f"rocommunity {SECRET}\n")
    os.utime(lab.dir / "own.conf", (time.time() + 60,) * 2)
    lab.reload("include none*")
    found = wait_for(lambda: (found := examine(lab)).get("snmpd-conf") and found)
    assert "has changed since" in found["snmpd-conf"][0]["message"]
    assert "serves no interface" in found["daemon"][0]["message"]


def test_a_view_that_is_named_like_its_community_is_not_named(lab):
    conf = lab.write("own.conf",
                     f"view {SECRET}s included .1.3.6.1.4\nrocommunity {SECRET} default -V {SECRET}s\n")
    assert "hides IF-MIB" in examine(lab, "--snmpd-conf", conf)["view"][0]["message"]


def test_lines_for_snmpds_own_tables(lab):
    links.veth("eth0", "veth0")
    links.veth("eth1", "wan")
    serve(lab, f"rocommunity {COMMUNITY}\ninclude_ifmib_iface_prefix ^eth ^lo$ ^wan$\n"
               "interface eth* 6 2500000000\ninterface_fadeout 60\nlinkUpDownNotifications yes\n"
               "monitor -r 60 -o .1.3.6.1.2.1.2.2.1.8 errors .1.3.6.1.2.1.2.2.1.14 != 0\n"
               "monitor -r 60 status .1.3.6.1.2.1.2.2.1.8 != 1\n"
               "ifXTable .1 14:0 18:0x $\n"
               f'ifXTable .{links.index("wan")} 14:0 18:"to the core" $\n')
    found = examine(lab)
    assert [[finding["line"] for finding in found[check]] for check in ("ineffective", "doubled")] == [
        [6, 7, 5, 12], [8, 10]]
    assert "veth0" in lab.snmp.names() and lab.snmp.cell("ifHighSpeed", links.index("eth1")) == 10000
    apply_cures(lab, found["ineffective"] + found["doubled"])
    assert lab.conf.read_text() == "bandwidth eth* 2500000000\ninclude regex:^eth regex:^lo$ regex:^wan$\n"
    wait_equal(lab.snmp.names, ["eth0", "eth1", "lo", "wan"])
    assert lab.snmp.cell("ifHighSpeed", links.index("eth1")) == 2500
    assert lab.snmp.cell("ifAlias", links.index("wan")) == b"to the core"
    assert sorted(examine(lab)) == ["accelerator", "traps"]


def test_an_snmpv3_inform_needs_the_receivers_engine_id(lab):
    key = f"-u noc -l authNoPriv -a SHA -A -e{SECRET} 127.0.0.1:{TRAP_PORT}"
    conf = lab.write("own.conf", "".join(f"trapsess {options} {key}\n" for options in [
        "-Ci -v3", "-v 3 -C i", "-Ci", "-Ci -v3 -e 0x8000000001", "-v3", "-Ci -v 2c"]))
    assert [finding["line"] for finding in examine(lab, "--snmpd-conf", conf)["inform"]] == [1, 2, 3]


def test_entries_that_do_not_apply_drift_and_flapping(lab):
    run("ip", "link", "add", "name", "va", "up", "type", "veth", "peer", "name", "v'b")
    links.veth("vc", "vd")
    lab.start()
    lab.ctl("set", "eht0", "type", "ethernetCsmacd")
    lab.ctl("set", "v'b", "enabled", "true")
    run("ip", "link", "set", "dev", "v'b", "down")
    for _ in range(3):
        for state, command in [(2, "down"), (1, "up")]:
            ip(f"link set dev vd {command}")
            wait_equal(lambda: lab.snmp.cell("ifOperStatus", links.index("vc")), state)
    found = examine(lab)
    assert [[finding["message"].split()[at] for finding in found[check]]
            for check, at in [("unapplied", 2), ("drift", 0), ("flapping", 0)]] == [["eht0"], ["v'b"], ["vc"]]
    apply_cures(lab, found["unapplied"] + found["drift"] + found["flapping"], optional=True)
    assert sorted(examine(lab)) == ["accelerator", "flapping"] and not links.is_admin_up("v'b")
    lab.running_json.write_text("{}")
    assert examine(lab)["changes"][0]["level"] == "broken"


def test_a_word_that_was_not_filled_in_is_no_receiver(lab):
    conf = lab.write("own.conf", "trap2sink RECEIVER COMMUNITY\n")
    unedited, missing = examine(lab, "--snmpd-conf", conf)["traps"]
    assert unedited["line"] == 1 and "no trap receiver" in missing["message"]
    run("bash", "-ec", 'sudo() { "$@"; }\n' + "\n".join(unedited["cure"] + missing["cure"]))
    assert conf.read_text() == "#trap2sink RECEIVER COMMUNITY\n"


@pytest.mark.parametrize("modules, check", [
    ("-smux,mteTrigger,mteTriggerConf", "ineffective"), ("-smux mteTriggerConf", "ineffective"),
    ("-smux,ipCidrRouteTable", "doubled")])
def test_the_list_of_modules_is_read_though_snmpd_has_cut_it(lab, modules, check):
    serve(lab, f"rocommunity {SECRET}\nlinkUpDownNotifications yes\n", ["-I", modules])
    assert ("Unknown token: linkUpDownNotifications" in lab.log("snmpd")) == (check == "ineffective")
    assert sorted(examine(lab)) == sorted(["accelerator", "traps", check])
    assert "loopback alone" in lab.ctl("doctor"), "a module's name is no address"


@pytest.mark.parametrize("addresses, line, exposed", [
    ("", "rocommunity public", True),
    ("udp:161", "rwcommunity private 192.0.2.0/255.255.255.0", True),
    ("127.0.0.1,192.0.2.1:1161", "com2sec -Cn x a default public", True),
    ("udp6:[::]:161", "authcommunity read -v 2c public", True),
    ("udp6:161", "rocommunity6 public 2001:db8::/32", True),
    ("udp:161,[::1]", "rocommunity6 public", False),
    ("127.0.0.1,[::1],tcp:localhost:1161,unix:/x", "rocommunity public", False),
    ("161", "rocommunity public localhost", False),
    ("161", "rocommunity public 127.0.0.0/8", False),
    ("161", "rocommunity public !192.0.2.1", False),
    ("161", f"com2sec public default {SECRET}", False)])
def test_a_well_known_community_on_an_outside_address(lab, addresses, line, exposed):
    conf = lab.write("own.conf", f"{line}\nagentaddress {addresses}\n")
    findings = examine(lab, "--snmpd-conf", conf).get("community", [])
    assert [finding["line"] for finding in findings] == [1] * exposed
    assert not re.search("public|private", json.dumps(findings))
    assert all(command.startswith("# ") for finding in findings for command in finding["cure"])


@pytest.mark.parametrize("lines, works", [
    ('access g "" any noauth exact all none none', True),
    ('access g "" any auth exact all none none', False),
    ('access g "" v1 noauth exact all none none', False),
    ('access g "" usm noauth exact all none none', False),
    ('access g "" any noauth exact all none none\naccess g "" v2c noauth exact none none none', False),
    ('access g "" v2c noauth exact none none none\naccess g "" v2c noauth exact all none none', False),
    ("authaccess read g all", False),
    ("authaccess read g -s v2c all", True),
    ("authaccess read -s v2c g all", False),
    ("authgroup read -s v2c g", False),
    (f"rocommunity {SECRET} 127.0.0.0/8", False),
    ("createUser u SHA long-enough\nrouser u priv", False)])
def test_an_access_line_counts_only_if_its_model_and_level_can_be_met(lab, lines, works):
    conf = start_snmpd(lab, f"com2sec s default {SECRET}\ngroup g v2c s\nview all included .1\n{lines}\n"
                            f"rocommunity {COMMUNITY} default .1.3.6.1.2.1.1\n")
    poller = snmp.Manager(SNMP_PORT, SECRET)
    poller.send(snmp.GET, [(oids.IF_NUMBER, None)])
    lab.snmp.get(oids.SYS_UP_TIME)  # snmpd answers in order
    replied = select.select([poller.socket], [], [], 0)[0]
    assert bool(replied and poller.get(oids.IF_NUMBER) == 1) == works
    assert ("lets a poller read" in lab.ctl("doctor", "--snmpd-conf", conf, check=False)) == works


def test_an_agentx_socket_on_tcp_is_named_and_taken_over(lab):
    conf = start_snmpd(lab, f"master agentx\nagentXSocket tcp:localhost:705\nrocommunity {COMMUNITY}\n")
    lab.daemon_command = lambda: [BUILD / "ifyangd", "-c", lab.conf, "-d", lab.state, "-s", lab.socket]
    lab.conf.write_text(f"agentx {lab.agentx}\n")
    lab.start_daemon()
    findings = examine(lab, "--snmpd-conf", conf)["master"]
    assert "listens for subagents at tcp:localhost:705" in findings[0]["message"]
    lab.conf.write_text("")
    apply_cures(lab, findings)
    lab.wait_connected()
    assert lab.snmp.stack()


def test_no_other_word_that_was_not_filled_in_counts(lab):
    conf = lab.write("own.conf", "rocommunity NEW-COMMUNITY POLLER-ADDRESS\n"
                                 "trapsess -e 0xENGINE-ID -Ci -v3 -u noc 127.0.0.1\n")
    found = examine(lab, "--snmpd-conf", conf)
    assert "no community or user" in found["view"][0]["message"]
    assert [finding.get("line") for finding in found["traps"]] == [2, None]
