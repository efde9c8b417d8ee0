"""Running `ifyangctl doctor` and its cures against an snmpd with a test's own configuration."""
import json
import re

from . import namespaces, oids
from .lab import TARGET
from .process import BUILD, run, wait_for

SECRET = "s3cret-word"
ALIAS = oids.dotted(oids.COLUMNS["ifAlias"])


def examine(lab, *options, wrapper=()):
    """All that is not fine, by check. The text form must say the same."""
    as_json, text = (lab.tool(*wrapper, *lab.ctl_command("doctor", *form, *options), check=False)
                     for form in (["--json"], []))
    report = json.loads(as_json.stdout)
    assert SECRET not in as_json.stdout + text.stdout and not as_json.stderr + text.stderr
    assert as_json.returncode == text.returncode == (not report["healthy"])
    assert report["healthy"] == all(finding["level"] != "broken" for finding in report["findings"])
    found = {}
    for finding in report["findings"]:
        if finding["level"] != "ok" and finding["check"] not in ("address", "restart"):
            found.setdefault(finding["check"], []).append(finding)
    return found


def start_snmpd(lab, text=None, options=()):
    namespaces.pretend_systemd()
    conf = lab.dir / "own.conf"
    if text is not None:
        conf.write_text(f"agentaddress udp:{TARGET}\nagentXSocket {lab.agentx}\n{text}")
    if lab.snmpd:
        lab.stop_snmpd()
    before = lab.log("snmpd").count("NET-SNMP version") if (lab.dir / "snmpd.log").exists() else 0
    lab.snmpd = lab.spawn("snmpd", "snmpd", *options, "-f", "-Lo", "-C", "-c", conf.name, cwd=lab.dir)
    wait_for(lambda: lab.log("snmpd").count("NET-SNMP version") > before)
    return conf


def serve(lab, text, options=()):
    start_snmpd(lab, f"master agentx\n{text}", options)
    if not lab.daemon:
        lab.start_daemon()
    wait_for(lambda: lab.status()["agentx"].get("pid") == lab.snmpd.pid)
    lab.wait_connected()


def apply_cures(lab, findings, optional=False):
    """Runs them as they are printed, with this lab in the place of the host."""
    commands = "\n".join(command for finding in findings for command in finding["cure"])
    if optional:
        commands = re.sub(r"(?m)^# ", "", commands)
    run("bash", "-ec", f'sudo() {{ "$@"; }}; systemctl() {{ :; }}; '
        f'ifyangctl() {{ {BUILD}/ifyangctl -s {lab.socket} "$@"; }}\n'
        + re.sub(r"\S*/ifyangd\.conf", str(lab.conf), commands))
    if "reload ifyangd" in commands:
        lab.reload()
    if "own.conf" in commands:
        start_snmpd(lab)
        wait_for(lambda: lab.status()["agentx"].get("pid") == lab.snmpd.pid)
        lab.wait_connected()
