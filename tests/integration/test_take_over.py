"""`ifyangctl take-over`: whoever has polled snmpd alone sees no change."""
import json
import shutil

import pytest

from harness import doctor, links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TRAP_PORT
from harness.links import index, ip
from harness.oids import cell
from harness.process import run, wait_equal, wait_for
from harness.take_over import KEPT, POLLED, kept, own_settings, take_over

COMPAT, GUESTS, ADMIN = "compat all", "traps-off kind:veth kind:tap kind:bridge", "admin-status-writable yes"
WITHOUT_NET_ADMIN = ("setpriv", "--bounding-set=-net_admin", "--inh-caps=-net_admin")
OUTSIDE, NARROW = "agentaddress udp:16170\n", "view few included .1.3.6.1.2.1.1\n"
USER = "createUser u SHA long-enough AES\n"


@pytest.fixture(autouse=True)
def settings(lab):
    with own_settings(lab):
        yield


def serve(lab):
    """At the address that the take-over found, which is the lab's own."""
    lab.agentx = run(*lab.daemon_command()[:1], "--print-agentx").stdout.strip()
    lab.start_daemon()
    lab.wait_connected()


def read(lab, *columns):
    return [lab.snmp.column(column) for column in columns]


@pytest.mark.parametrize("lines, expected", [
    (OUTSIDE + "rocommunity c", [COMPAT, GUESTS]),
    (OUTSIDE + "rocommunity c 192.0.2.0/24 .1.3.6.1.2.1.31", [COMPAT, GUESTS]),
    (OUTSIDE + USER + "rouser u", [COMPAT, GUESTS]),
    (OUTSIDE + "rouser ghost", []),
    (OUTSIDE + "rocommunity c 127.0.0.1", []),
    (OUTSIDE + "rocommunity6 c", []),
    (OUTSIDE + NARROW + "rocommunity c default -V few", []),
    ("rocommunity c", []),
    (f"trap2sink 127.0.0.1:{TRAP_PORT} c", [GUESTS]),
    ("rwcommunity c 127.0.0.1", [ADMIN]),
    (NARROW + 'access g "" any noauth exact few none none', []),
    (NARROW + 'access g "" any noauth exact none few none', [ADMIN])])
def test_it_keeps_values_for_pollers_and_silence_for_receivers(lab, lines, expected):
    doctor.start_snmpd(lab, lines + "\n")
    printed = take_over(lab)
    assert kept() == expected and all(line in printed for line in expected)
    assert printed.startswith("Other hosts can poll" if COMPAT in expected else "No other host")


@pytest.mark.parametrize("wrapper", [(), WITHOUT_NET_ADMIN], ids=["root", "unprivileged"])
def test_a_writer_can_take_a_link_down_only_if_it_could_before(lab, wrapper):
    own = links.veth("va", "vb")
    lab.snmpd_wrapper = wrapper
    lab.start_snmpd()
    could = lab.snmp.try_set((cell("ifAdminStatus", own), 2))[0] == "noError"
    assert could == (not wrapper)
    links.up("va")
    take_over(lab)
    serve(lab)
    assert lab.snmp.try_set((cell("ifAdminStatus", own), 2))[0] == ("noError" if could else "notWritable")
    assert links.is_admin_up("va") != could
    lab.snmp.set("ifAlias", own, "still writable")
    lab.snmp.set("ifLinkUpDownTrapEnable", own, 1)


@pytest.mark.parametrize("expressions", [
    "^lo ^eth", r"^\(x\|wan\)$ h[0-9]\{2,3\}$ ^lo", "^(x|wan)$ ^lo a+b",
    "^lo\ninclude_ifmib_iface_prefix 0$"])
def test_the_filter_admits_the_links_that_snmpd_serves_now_and_later(lab, expressions):
    """Net-SNMP's build decides which of the forms mean something."""
    links.veth("eth0", "veth0")
    links.veth("eth12", "wan")
    links.veth("a+b", "aab")
    lab.start_snmpd(config=f"include_ifmib_iface_prefix {expressions}\ninterface_fadeout 0")
    take_over(lab)
    links.veth("lo-later", "never")
    wait_for(lambda: "lo-later" in lab.snmp.names())
    theirs = lab.snmp.names()
    serve(lab)
    assert lab.snmp.names() == theirs


def test_interface_lines_go_on_working_and_doctor_has_no_complaint(lab):
    links.veth("t1", "t[1]")
    links.veth("tap0", "other")
    with links.opened_tun("vpn", tap=False):
        lab.start_snmpd(config=f"{POLLED}\ninterface t[1] 18 1544000\ninterface vpn 6 100000000\n"
                               "interface other 6 1000\ninterface other 6 0x2540be4000\n"
                               "interface tap* 6 1000")
        columns = "ifType", "ifSpeed", "ifHighSpeed"
        wait_equal(lambda: lab.snmp.cell("ifType", index("vpn")), 6)
        theirs = read(lab, *columns)
        take_over(lab)
        serve(lab)
        assert read(lab, *columns) == theirs
    complaints = doctor.examine(lab)["ineffective"]
    assert [complaint["cure"][0] for complaint in complaints] == [
        f"echo 'bandwidth tap* 1000' | sudo tee -a {lab.conf}"], "that line never had an effect"


def test_it_names_the_lines_that_it_cannot_keep(lab):
    conf = lab.write("own.conf", "ifmib_max_num_ifaces 5\ninterface eth0 6 0\ninterface eth1 6 1000\n")
    printed = take_over(lab, "--snmpd-conf", conf)
    assert f"{conf}:1: ifyangd has no" in printed and f"{conf}:2: ifyangd has no" in printed
    assert kept() == ["bandwidth eth1 1000", "if-type eth1 6"]


@pytest.mark.parametrize("has_line", [False, True])
def test_it_finds_the_agentx_address_on_the_command_line_unless_a_line_overrules_that(lab, has_line):
    conf = doctor.start_snmpd(lab, "")
    conf.write_text(conf.read_text() if has_line else conf.read_text().replace("agentXSocket", "#"))
    doctor.start_snmpd(lab, options=["-x", "tcp:localhost:16705"])
    expected = str(lab.agentx) if has_line else "tcp:localhost:16705"
    take_over(lab)
    serve(lab)
    assert lab.agentx == expected


@pytest.mark.parametrize("daemon_runs", [False, True])
def test_aliases_come_along_and_a_second_run_changes_nothing(lab, daemon_runs):
    own = links.bridge("br0")
    persistent = lab.dir / "net-snmp/snmpd.conf"
    lab.start_snmpd(config=f"{POLLED}\nincludeFile {persistent}")
    lab.snmp.set("ifAlias", own, "from snmpd")
    lab.snmp.get(oids.SYS_UP_TIME)  # snmpd saves its state before it reads another request
    untouched = [path.read_bytes() for path in (lab.conf, lab.dir / "snmpd.conf")]
    if daemon_runs:
        lab.start_daemon()
    assert "1 imported" in take_over(lab)
    if not daemon_runs:
        serve(lab)
    lab.wait_connected()
    wait_equal(lambda: (lab.snmp.cell("ifType", own), lab.snmp.cell("ifAlias", own)), (6, b"from snmpd"))

    lab.ctl("unset", "br0")
    KEPT.write_text(edited := KEPT.read_text().replace("compat all", "#"))
    assert "taken over already" in take_over(lab)
    assert KEPT.read_text() == edited and lab.running() == {}
    assert [path.read_bytes() for path in (lab.conf, lab.dir / "snmpd.conf")] == untouched


def test_doctors_commands_bring_the_true_values(lab):
    own = links.bridge("br0")
    lab.start_snmpd(config=POLLED)
    take_over(lab)
    serve(lab)
    assert lab.snmp.cell("ifType", own) == 6
    findings = json.loads(lab.ctl("doctor", "--json"))["findings"]
    doctor.apply_cures(lab, [finding for finding in findings if finding["check"] == "compat"], optional=True)
    wait_equal(lambda: lab.snmp.cell("ifType", own), 209)
    assert "compat" not in lab.ctl("doctor")


def test_a_guest_is_graphed_and_sends_no_trap_but_other_links_do(lab):
    lab.start_trapd()
    lab.start_snmpd(config=POLLED)
    take_over(lab)
    serve(lab)
    ip("link add name fwbr100i0 up type bridge")
    links.veth("fwpr100p0", "fwln100i0")
    with links.opened_tun("tap100i0"):
        ip("link set dev tap100i0 master fwbr100i0", "link set dev fwln100i0 master fwbr100i0")
        wait_equal(lambda: lab.snmp.cell("ifOperStatus", index("tap100i0")), 1)
        assert lab.snmp.cell("ifLinkUpDownTrapEnable", index("tap100i0")) == 2
    ip("link del dev fwpr100p0", "link del dev fwbr100i0", "link add name nic up type ifb")
    lab.traps.wait("nic", "up")
    assert [trap.name for trap in lab.traps.all()] == ["nic"]


def test_a_file_that_cannot_be_read_stops_it_before_anything_is_written(lab):
    error = lab.ctl_error("take-over", "--snmpd-conf", lab.dir / "missing.conf")
    assert f"cannot read {lab.dir}/missing.conf" in error and not KEPT.exists()


@pytest.mark.root
def test_another_users_snmpd_is_not_believed(lab):
    lab.dir.chmod(0o777)
    lab.env["SNMP_PERSISTENT_DIR"] = str(lab.dir / "theirs")
    lab.snmpd_wrapper = ("setpriv", "--reuid=65534", "--clear-groups")
    lab.env["PATH"] = f"{lab.dir}:{lab.env['PATH']}"
    shutil.copy(shutil.which("snmpd"), lab.dir)
    lab.start_snmpd(config=POLLED)
    take_over(lab)
    assert kept() == [] and "agentx" not in KEPT.read_text()
    assert snmp.Manager(SNMP_PORT, COMMUNITY).get(oids.IF_NUMBER) == 1
