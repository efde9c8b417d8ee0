"""`ifyangctl import-aliases`, on what a real snmpd has stored."""
import pytest

from harness import links
from harness.doctor import ALIAS, SECRET, serve
from harness.links import index, ip
from harness.process import run

TRAPS = "link-up-down-trap-enable"


def stored(lab):
    return {name: (entry.get("description"), entry.get(TRAPS)) for name, entry in lab.running().items()}


def test_what_was_set_in_snmpd_is_served_by_us(lab):
    aliases = {"n0": "to the core", "n1": 'ge-0/0/1 "A" \\ $ <&>', "n2": "Zürich\x7f", "n3": "x" * 64,
               "n4": "0x41", "n5": " padded "}
    ip(*(f"link add name {name} type ifb" for name in [*aliases, "plain"]))
    lab.start_snmpd()
    for name, alias in aliases.items():
        lab.snmp.set("ifAlias", index(name), alias)
    lab.snmp.set("ifLinkUpDownTrapEnable", index("n0"), 2)
    lab.snmp.set("ifLinkUpDownTrapEnable", 1, 1)
    lab.stop_snmpd()
    lab.start_daemon()
    report = lab.ctl("import-aliases", lab.dir / "net-snmp/snmpd.conf")
    lab.start_snmpd()
    lab.wait_connected()
    assert {name: lab.snmp.cell("ifAlias", index(name)).decode() for name in aliases} == aliases
    assert stored(lab) == {**{name: (alias, None) for name, alias in aliases.items()},
                           "n0": ("to the core", "disabled"), "lo": (None, "enabled")}
    assert report.endswith("8 imported, 0 skipped\n") and '(n2) description "Zürich\\x7f"' in report


def test_it_reports_what_it_skips_and_replaces_nothing(lab):
    ip(*(f"link add name n{own} index {own} type ifb" for own in range(2, 7)))
    lab.start_daemon()
    lab.ctl("set", "n2", "description", "mine")
    lab.ctl("set", "n3", "description", "")
    ip("link del dev n4")
    lab.ctl("set", "n4", "type", "bridge")
    ip("link add name n4 index 4 type ifb")
    file = lab.write("stored", "\n".join([
        "usmUser 1 3 0x80 secret", 'ifXTable .2 14:2 18:"theirs" $', 'ifXTable .3 14:0 18:"theirs" $',
        'ifXTable .4 14:0 18:"other" $', "ifXTable .5 14:0 18:0x5afc72 $", 'ifXTable .6 14:0 18:"old" $',
        'ifXTable .6 14:0 18:"new" $', 'ifXTable .99 14:0 18:"gone" $', "ifXTable .98 14:0 18:0x $"]))
    assert lab.ctl("import-aliases", file).splitlines() == [
        'skipped  ifIndex 2 (n2) description "theirs": a value is stored already',
        f'imported ifIndex 2 (n2) {TRAPS} "disabled"',
        'skipped  ifIndex 3 (n3) description "theirs": a value is stored already',
        'skipped  ifIndex 4 (n4) description "other": '
        'the configuration under this name is for a link of another type',
        'skipped  ifIndex 5 (n5) description "Z\\xfcr": it is not UTF-8 text',
        'imported ifIndex 6 (n6) description "new"',
        'skipped  ifIndex 99 description "gone": no link has this index now, or include or exclude hides it',
        "2 imported, 5 skipped"]
    assert stored(lab) == {"n2": ("mine", "disabled"), "n3": ("", None), "n4": (None, None),
                           "n6": ("new", None)}
    assert lab.ctl("import-aliases", file).endswith("0 imported, 7 skipped\n")


@pytest.mark.parametrize("line", ["ifXTable", "ifXTable .1", 'ifXTable .1 14:0 18:"cut', "ifXTable .1 14:7 $",
                                  "ifXTable .1 18:0x4 $", "ifXTable one 18:0x41 $", "ifXTable .1 18:"])
def test_a_damaged_line_is_named_and_the_others_are_read(lab, line):
    own = links.bridge("br0")
    lab.start_daemon()
    file = lab.write("stored", f'ifXTable .{own} 14:0 18:"good" $\r\n{line}'.encode("utf-16"))
    done = run(*lab.ctl_command("import-aliases", file), check=False)
    assert done.returncode == 1 and f"{file}:2: skipped" in done.stderr
    assert stored(lab) == {"br0": ("good", None)}


def test_a_missing_or_wrong_file_says_so(lab):
    lab.start_daemon()
    assert "cannot read /nonexistent" in lab.ctl_error("import-aliases", "/nonexistent")
    for content in ("", "master agentx\n"):
        done = run(*lab.ctl_command("import-aliases", lab.write("other", content)))
        assert "has no ifXTable line" in done.stderr and not lab.running_json.exists()


def test_with_nothing_to_import_it_says_so(lab):
    lab.start_daemon()
    report = lab.ctl("import-aliases", lab.write("stored", "ifXTable .1 14:0 18:0x $\n"))
    assert report == "snmpd has stored no interface alias, so none had to be imported.\n"


def override(name, text):
    return f"override {ALIAS}.{index(name)} octet_str \"{text}\"\n"


def test_from_snmpd_takes_the_labels_that_we_lack(lab):
    ip(*(f"link add name n{own} type ifb" for own in range(4)), "link set dev n1 alias kernel")
    serve(lab, f"rocommunity {SECRET}\n" + override("n0", "to the core") + override("n1", "kernel"))
    lab.ctl("set", "n2", "description", "x" * 100)
    assert lab.ctl("import-aliases", "--from-snmpd").endswith('"to the core"\n1 imported, 0 skipped\n')
    assert stored(lab) == {"n0": ("to the core", None), "n2": ("x" * 100, None)}
    assert "no label that ifyangd lacks" in lab.ctl("import-aliases", "--from-snmpd")
    lab.ctl("set", "n0", "description", "mine")
    done = run(*lab.ctl_command("import-aliases", "--from-snmpd"), check=False)
    assert done.returncode == 1 and "stored already" in done.stdout and stored(lab)["n0"][0] == "mine"


def test_from_snmpd_fails_unless_it_can_read_every_label(lab):
    ip("link add name n0 type ifb")
    assert "ifyangd does not answer" in lab.ctl_error("import-aliases", "--from-snmpd")
    assert "takes no file" in lab.ctl_error("import-aliases", "--from-snmpd", "file")
    for access, error in [("192.0.2.1", "no community or user"), ("default .1.3.6.1.2.1.1", "no community"),
                          (f"default {ALIAS}.1", "did not give the ifAlias of n0")]:
        serve(lab, f"rocommunity {SECRET} {access}\n" + override("n0", "hidden"))
        assert error in lab.ctl_error("import-aliases", "--from-snmpd") and stored(lab) == {}
