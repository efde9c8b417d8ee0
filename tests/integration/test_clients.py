"""Monitoring tools that we did not write, and the request patterns of those that Debian lacks."""
import json
import re
import socket
import urllib.request

import pytest

from harness import links, oids, snmp
from harness.lab import COMMUNITY, SNMP_PORT, TARGET
from harness.links import index, ip
from harness.process import run, wait_for

pytestmark = pytest.mark.both_modes

PLUGINS = "/usr/lib/nagios/plugins"


@pytest.fixture
def host(lab):
    links.veth("va", "vb")
    links.veth("vc", "vd", bring_up=False)
    links.bridge("br0", "va")
    ip("link add link vb name mv0 up type macvlan")
    run("ip", "link", "set", "dev", "vb", "alias", b"a" * 63 + "é".encode())
    run("ip", "link", "set", "dev", "vc", "alias", b"caf\xe9")
    links.send_frames("vb", 10, 100)
    lab.start(config="sysLocation here\nsysContact nobody")
    lab.snmp.set("ifAlias", index("va"), "uplink")
    return lab


def test_prometheus_snmp_exporter(host):
    by_index = {"indexes": [{"labelname": "ifIndex", "type": "gauge"}], "help": "-", "lookups": [
        {"labels": ["ifIndex"], "labelname": name, "oid": oids.dotted(oids.COLUMNS[name])[1:],
         "type": "DisplayString"} for name in ("ifName", "ifAlias")]}
    module = {"walk": [oids.dotted(root)[1:] for root in (oids.INTERFACES, oids.IF_X_ENTRY[:-1])],
              "metrics": [{"name": name, "oid": oids.dotted(oids.COLUMNS[name])[1:], "type": kind, **by_index}
                          for name, kind in [("ifHCOutOctets", "counter"), ("ifOperStatus", "gauge")]]}
    auth = {"community": COMMUNITY}
    usage = run("prometheus-snmp-exporter", "--help")
    if "module-concurrency" in usage.stdout + usage.stderr:
        settings = {"modules": {"if_mib": module}, "auths": {"public_v2": auth}}
    else:
        settings = {"if_mib": {**module, "auth": auth}}
    host.spawn("exporter", "prometheus-snmp-exporter", "--web.listen-address=127.0.0.1:16116",
               "--config.file", host.write("snmp.yml", json.dumps(settings)))
    wait_for(lambda: socket.socket().connect_ex(("127.0.0.1", 16116)) == 0)
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    page = direct.open(f"http://127.0.0.1:16116/snmp?target={TARGET}").read().decode()
    assert f'ifHCOutOctets{{ifAlias="{"a" * 63}",ifIndex="{index("vb")}",ifName="vb"}} 1000\n' in page
    assert f'ifOperStatus{{ifAlias="caf\ufffd",ifIndex="{index("vc")}",ifName="vc"}} 2\n' in page
    assert page.count("\nifOperStatus{") == 7


def test_mrtgs_cfgmaker(host):
    output = host.tool("cfgmaker", "--ifref=name", f"{COMMUNITY}@{TARGET}::::2").stdout
    assert {"va", "vb", "br0"} <= set(re.findall(r"^Target\[.*\]: #(\w+):", output, re.M))
    assert "MaxBytes[127.0.0.1_va]: 1250000000" in output
    assert "# Target[127.0.0.1_vc]" in output, "a link that is shut is left out"


def test_check_ifoperstatus_and_check_ifstatus(host):
    def check(plugin, *options):
        done = host.tool(f"{PLUGINS}/{plugin}", "-H", "127.0.0.1", "-p", str(SNMP_PORT), "-C", COMMUNITY,
                         "-v", "2", "-I", *options, check=False)
        return done.returncode, done.stdout

    assert check("check_ifoperstatus", "-d", "va")[0] == 0
    assert check("check_ifoperstatus", "-k", str(index("vc")), "-n", "vc")[0] == 1
    assert check("check_ifstatus")[0] == 0
    links.down("vb")
    wait_for(lambda: host.snmp.cell("ifOperStatus", index("br0")) == 7)
    code, text = check("check_ifoperstatus", "-d", "br0")
    assert code == 2 and "lower layer" in text
    code, text = check("check_ifstatus")
    assert code == 2 and "va: down -> uplink" in text


def test_librenms(host):
    first_row = {v.oid[-2]: v for v in host.snmp.walk(oids.IF_X_ENTRY, 10) if v.oid[-1] == 1}
    assert [first_row[column].type for column in range(6, 14)] == [snmp.COUNTER64] * 8
    for name in ("ifDescr ifAdminStatus ifOperStatus ifLastChange ifType ifPhysAddress ifMtu ifInErrors "
                 "ifOutErrors ifInDiscards ifOutDiscards").split():
        assert len(host.snmp.column(name)) == 7
    assert all(host.snmp.column("ifDescr").values())
    assert (index("br0"), index("va")) in host.snmp.stack()


def test_zabbix(host):
    links.down("vb")
    wait_for(lambda: host.snmp.cell("ifOperStatus", index("va")) == 2)
    names = "ifOperStatus ifAdminStatus ifAlias ifName ifDescr ifType ifHCInOctets ifHighSpeed".split()
    varbinds = host.snmp.read(snmp.GET, [oids.cell(name, own) for own in range(1, 8) for name in names])
    assert all(varbind.value is not None for varbind in varbinds) and varbinds[2].value == b""


def test_checkmk(host):
    names = [name for name in oids.COLUMNS if name.startswith("ifHC")] + (
        "ifIndex ifDescr ifType ifSpeed ifOperStatus ifInDiscards ifInErrors ifOutDiscards ifOutErrors "
        "ifOutQLen ifAlias ifPhysAddress ifHighSpeed").split()
    assert [len(host.snmp.walk(oids.COLUMNS[name], 10)) for name in names] == [7] * 21
    host.reload("compat snmpd")
    assert list(host.snmp.column("ifType").values()) == [24] + [6] * 6


def test_netdisco(host):
    speeds, high = host.snmp.column("ifSpeed"), host.snmp.column("ifHighSpeed")
    assert (speeds[index("va")], high[index("va")]) == (4294967295, 10000)
    assert max(host.snmp.column("ifLastChange").values()) <= host.snmp.get(oids.SYS_UP_TIME)
    assert (index("mv0"), index("vb")) in host.snmp.stack()
