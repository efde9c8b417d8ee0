"""`ifyangctl doctor` asks snmpd over loopback where it can, and only there."""
import os
import struct
import threading
import time

import pytest

from harness import agentx, links, oids
from harness.doctor import SECRET, examine, serve
from harness.lab import COMMUNITY
from harness.process import run, wait_for

BAD_COMMUNITY_NAMES, BAD_COMMUNITY_USES = oids.MIB_2 + (11, 4, 0), oids.MIB_2 + (11, 5, 0)
OWN = f"rocommunity {COMMUNITY} default .1.3.6.1.2.1.11\n"
ASKED, NOT_ASKED = "as a poll over loopback shows", "judging by its text alone"
GROUP = 'view all included .1\naccess g "" any {} exact all none none\n'


def refusals(lab):
    return lab.snmp.get(BAD_COMMUNITY_NAMES) + lab.snmp.get(BAD_COMMUNITY_USES)


@pytest.mark.parametrize("lines, expected", [
    (f"rocommunity {SECRET}", ASKED),
    (f"rocommunity -v 1 {SECRET} 127.0.0.0/255.0.0.0", ASKED),
    (f"agentaddress udp6:16161\nrocommunity6 {SECRET} ::1", ASKED),
    (f"com2sec s localhost {SECRET}\ngroup g v2c s\n" + GROUP.format("noauth"), ASKED),
    (f"createUser u SHA {SECRET} AES\nrouser u priv", ASKED),
    (f"createUser u SHA-512 {SECRET} AES other-{SECRET}\ngroup g usm u\n" + GROUP.format("priv"), ASKED),
    (f"createUser u MD5 {SECRET}\nrouser u", ASKED),
    (f"rocommunity {SECRET} 192.0.2.0/24", NOT_ASKED),
    (f"rocommunity {SECRET} !127.0.0.1\nrocommunity {SECRET}", NOT_ASKED),
    (f"rocommunity6 {SECRET}", NOT_ASKED)])
def test_it_asks_as_whoever_the_configuration_admits_on_loopback(lab, lines, expected):
    links.enable_ipv6()
    serve(lab, f"{OWN}{lines}\n")
    report = lab.ctl("doctor")
    assert expected in report and SECRET not in report and refusals(lab) == 0


@pytest.mark.parametrize("protocols", [f"SHA {SECRET} AES", f"SHA-256 {SECRET} AES-256", f"MD5 {SECRET}"])
def test_it_asks_with_the_keys_that_snmpd_has_stored(lab, protocols):
    access = f"rouser u-1 {'priv' if 'AES' in protocols else 'auth'}\n"
    serve(lab, f"createUser u-1 {protocols}\n{access}")
    lab.stop_snmpd()
    stored = lab.write("stored", (lab.dir / "net-snmp/snmpd.conf").read_text())
    serve(lab, f"includeFile {stored}\n{access}")
    assert ASKED in lab.ctl("doctor")


def test_the_answer_counts_for_more_than_our_reading(lab):
    serve(lab, "view v included IF-MIB::ifMIB\nview v included interfaces\n"
               f"rocommunity {SECRET} default -V v\n")
    assert "hides IF-MIB" in examine(lab)["view"][0]["message"], "snmpd has no MIB to look the names up in"
    assert "lets a poller read" in lab.ctl("doctor", "--snmpd-conf", lab.dir / "own.conf")


def test_a_community_that_snmpd_has_not_read_yet_is_not_sent(lab):
    serve(lab, OWN)
    with open(lab.dir / "own.conf", "a") as conf:
        conf.write(f"rocommunity {SECRET}\n")
    os.utime(conf.name, (time.time() + 60,) * 2)
    assert NOT_ASKED in lab.ctl("doctor") and refusals(lab) == 0


def test_another_namespace_has_another_loopback(lab):
    serve(lab, f"rocommunity {SECRET}\n")
    assert NOT_ASKED in run("unshare", "--net", *lab.ctl_command("doctor")).stdout


def test_silence_is_not_taken_for_an_answer(lab):
    serve(lab, f"rocommunity {SECRET}\n")
    with lab.frozen(lab.snmpd):
        report = lab.ctl("doctor")
    assert "did not answer a poll" in report and "lets a poller" not in report


def answer_with_seven(agent):
    """Until the connection ends, with the integer 7 for the first OID of each request."""
    while header := agent.reader.read(20):
        _, kind, *ids, size = struct.unpack("<BBxx4I", header)
        payload = agent.reader.read(size)
        name = payload[:2] + bytes(2) + payload[4:4 + 4 * payload[0]]
        value = b"\2\0\0\0" + name + b"\7\0\0\0" if kind == agentx.GET else b"\x82\0\0\0" + name
        agent.answer(agentx.Pdu(kind, *ids, payload), varbinds=value)


@pytest.mark.parametrize("column, view", [("ifSpeed", ".1"), ("ifName", ".1.3.6.1.2.1")])
def test_another_subagents_registration_is_found(lab, column, view):
    links.veth("va", "vb")
    serve(lab, f"rocommunity {COMMUNITY} default {view}\n")
    lab.ctl("set", "va", "description", "\u00e9" * 40)
    assert "subagent" not in examine(lab)
    agent = agentx.subagent(lab.agentx, oids.COLUMNS[column])
    thread = threading.Thread(target=answer_with_seven, args=[agent], daemon=True)
    thread.start()
    wait_for(lambda: lab.snmp.cell(column, 1) == 7)
    finding, = examine(lab)["subagent"]
    assert finding["level"] == "broken" and f"registered {column}," in finding["message"]
    lab.stop_snmpd()
    thread.join()


@pytest.mark.parametrize("lines", [f"rocommunity {SECRET} default .1 blue",
                                   f"createUser u SHA {SECRET} AES\nrouser u priv .1 blue"])
def test_it_asks_in_the_daemons_context(lab, lines):
    lab.conf.write_text("context blue\n")
    serve(lab, f"{OWN}{lines}\n")
    assert ASKED in lab.ctl("doctor") and refusals(lab) == 0
