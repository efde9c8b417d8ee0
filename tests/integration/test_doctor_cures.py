"""All of doctor's cures are pasted into a shell, in order, on a host that is set up as Debian's are."""
import os
import re
import subprocess

import pytest

from harness import links, namespaces, oids, snmp
from harness.doctor import ALIAS, SECRET
from harness.lab import _sanitizer_environment
from harness.links import index, ip
from harness.process import BUILD, TOOLS, run, wait_for

# ExecStart of Debian's snmpd.service, less its user and group.
UNIT = ["snmpd", "-LOw", "-I", "-smux,mteTrigger,mteTriggerConf", "-f"]

# The lines of Debian's snmpd.conf that matter, for a machine on which snmpd is installed.
PACKAGED = TOOLS / "etc/snmp/snmpd.conf"
DEBIAN = PACKAGED.read_text() if PACKAGED.exists() else """master agentx
agentaddress 127.0.0.1,[::1]
view systemonly included .1.3.6.1.2.1.1
rocommunity public default -V systemonly
rocommunity6 public default -V systemonly
rouser authPrivUser authpriv -V systemonly
includeDir /etc/snmp/snmpd.conf.d
"""

# Serves the lines "INDEX LABEL" of a file, as LibreNMS's script serves comments.
SCRIPT = """#!/bin/sh
at=${2#ALIAS}; at=${at#.}
if [ "$1" = -g ]; then test="=="; else test=">"; fi
awk "\\$1 $test ${at:-0}"' { print "ALIAS." $1; print "string"; sub(/^[0-9]+ /, ""); print; exit }' "$0.txt"
""".replace("ALIAS", ALIAS)

OUTSIDE = "192.0.2.1"
LABELS = {"eth0": b"to the core", "eth1": b"it's \"spare\""}


class Host:
    def __init__(self, lab):
        self.lab, self.conf, self.restarts = lab, lab.dir / "etc/snmpd.conf", 0
        namespaces.pretend_systemd()
        links.enable_ipv6()
        links.veth("eth0", "eth1")
        ip(f"address add {OUTSIDE}/24 dev eth0")
        (lab.dir / "etc/d").mkdir(parents=True)
        lab.write("etc/d/ifyang.conf", f"master agentx\nagentXSocket {lab.agentx}\n"
                                       f"dlmod ifyang {BUILD}/ifyang.so\nifyangSocket {lab.socket}\n")
        lab.write("script", SCRIPT).chmod(0o755)
        lab.write("script.txt", b"".join(b"%d %s\n" % (index(name), LABELS[name])
                                         for name in sorted(LABELS, key=index)))
        lab.env["SNMPCONFPATH"] = str(self.conf.parent)
        self.script = f"pass {ALIAS} {lab.dir}/script\n"

    def start(self, more="", addresses="127.0.0.1,[::1]"):
        self.conf.write_text(DEBIAN.replace("/etc/snmp/snmpd.conf.d", f"{self.conf.parent}/d")
                             .replace("127.0.0.1,[::1]", addresses) + more)
        self.lab.start_daemon()
        self.start_snmpd()

    def start_snmpd(self):
        lab = self.lab
        lab.snmpd = lab.spawn("snmpd", *UNIT, env=_sanitizer_environment())
        wait_for(lambda: lab.status()["agentx"].get("pid") == lab.snmpd.pid)
        lab.wait_connected()

    def doctor(self):
        report = self.lab.tool(*self.lab.ctl_command("doctor"), check=False).stdout
        assert SECRET not in report and "public" not in report
        return report

    def systemctl(self, words):
        assert words == "restart snmpd"
        self.restarts += 1
        self.lab.stop_snmpd()
        self.start_snmpd()

    def paste(self, edit=str):
        """Returns what doctor said. The shell waits in each systemctl until we have done its work."""
        report, before = self.doctor(), self.restarts
        commands = edit("".join(re.findall(r"(?m)^ {10}(.*\n)", report)))
        shell = subprocess.Popen(["bash", "-ec", f"""exec 3>&1 >&2
            sudo() {{ "$@"; }}
            systemctl() {{ echo "$*" >&3; read -r; }}
            ifyangctl() {{ {BUILD}/ifyangctl -s {self.lab.socket} "$@"; }}
            {commands}"""], env=self.lab.env, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        with shell:
            for words in shell.stdout:
                self.systemctl(words.strip())
                os.write(shell.stdin.fileno(), b"\n")
        assert shell.returncode == 0 and self.restarts <= before + 1
        assert self.restarts == before or "restart snmpd" in commands.splitlines()[-1]
        return report

    def is_settled(self):
        """Nothing is broken, and another paste would run nothing."""
        return not re.search(r"(?m)^(broken| {10}[^#])", self.doctor())


@pytest.fixture
def host(lab):
    return Host(lab)


def listeners():
    return sorted(line.split()[3] for line in run("ss", "-Hlun", "sport", "161").stdout.splitlines())


def poller(community, address="127.0.0.1"):
    manager = snmp.Manager(161, community)
    manager.address = (address, 161)
    return manager


def labels(community):
    return {name: poller(community).cell("ifAlias", index(name)) for name in LABELS}


def test_a_fresh_installation_shows_if_mib_and_stays_on_loopback(host):
    host.start()
    assert "systemonly, hides IF-MIB, EtherLike-MIB; this command opens it to everyone" in host.paste()
    assert host.restarts == 1 and host.is_settled()
    assert sorted(poller("public").names()) == ["eth0", "eth1", "lo"]
    assert listeners() == ["127.0.0.1:161", "[::1]:161"]
    assert "no trap receiver" in host.doctor() and "RECEIVER" not in host.conf.read_text()


def test_the_cure_for_other_hosts_lets_one_poller_in_and_nobody_else(host):
    host.start()
    host.paste(lambda commands: re.sub(r"(?m)^# (?!.*RECEIVER)", "", commands).replace(
        "NEW-COMMUNITY", SECRET).replace("POLLER-ADDRESS", OUTSIDE).replace("OWN-ADDRESS", OUTSIDE))
    assert listeners() == ["127.0.0.1:161", f"{OUTSIDE}:161", "[::1]:161"] and host.is_settled()
    poller("public", OUTSIDE).send(snmp.GET, [(oids.SYS_UP_TIME, None)])
    assert poller(SECRET, OUTSIDE).get(oids.MIB_2 + (11, 4, 0)) == 1, "snmpInBadCommunityNames"


def test_a_view_that_other_hosts_can_guess_their_way_to_is_not_widened(host):
    host.start(addresses="udp:161")
    before = host.conf.read_text()
    assert "community is a well-known one" in host.paste()
    assert host.conf.read_text() == before and poller("public", OUTSIDE).names() == []


def test_labels_and_speeds_outlast_the_lines_that_served_them(host):
    host.start(f"rocommunity {SECRET} localhost\n{host.script}linkUpDownNotifications yes\n"
               f"override .1.3.6.1.2.1.2.2.1.5.{index('eth0')} uinteger 100000000\n"
               f"override .1.3.6.1.2.1.31.1.1.1.15.{index('eth1')} uinteger 2500\n"
               "interface_fadeout 60\ntrap2sink RECEIVER COMMUNITY\n")
    assert labels(SECRET) == LABELS
    report = host.paste()
    assert re.search(r"(?m)^advice .*`pass` line serves ifAlias", report) and "second trap" not in report
    assert host.restarts == 1 and host.is_settled() and "\n#pass" in host.conf.read_text()
    assert labels(SECRET) == LABELS and poller("public").names() == [], "a narrow view may be meant"
    assert [poller(SECRET).cell("ifHighSpeed", index(name)) for name in LABELS] == [100, 2500]


def test_a_script_stays_until_its_labels_can_be_read(host):
    host.start(host.script)
    host.paste()
    assert labels("public") == LABELS and "\npass" in host.conf.read_text()
    host.paste()
    assert labels("public") == LABELS and "\n#pass" in host.conf.read_text() and host.is_settled()


def test_a_script_stays_if_a_label_cannot_be_stored(host):
    host.start(f"rocommunity {SECRET} localhost\n{host.script}")
    host.lab.ctl("set", "eth0", "description", "other")
    host.paste()
    assert labels(SECRET) == LABELS and "\npass" in host.conf.read_text()


@pytest.mark.parametrize("program, said", [("/bin/true", "finds no label"), ("/nonexistent", "is missing")])
def test_a_script_that_serves_nothing_is_broken(host, program, said):
    ip("link set dev eth0 alias kernel")
    host.start(f"rocommunity {SECRET} localhost\npass {ALIAS} {program}\n")
    assert re.search(f"(?m)^broken .*{said}", host.paste())
    assert labels(SECRET) == {"eth0": b"kernel", "eth1": b""} and host.is_settled()
