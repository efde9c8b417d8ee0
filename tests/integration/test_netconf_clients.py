"""ncclient as its tutorials use it, Ansible and yangcli, through a real sshd."""
import json

import pytest
from ncclient.xml_ import to_ele

from harness.netconf import NC, NS, PASSPHRASE, PORT, find, names, refusal
from harness.process import run

pytestmark = pytest.mark.root

IF = f'xmlns="{NS["if"]}"'
ETH0 = f"<interfaces {IF}><interface><name>eth0</name></interface></interfaces>"


def describe(text):
    return f"""
        <config>
          <interfaces {IF}>
            <interface>
              <name>eth0</name>
              <description>{text}</description>
              <type xmlns:ianaift="{NS["ianaift"]}">
                ianaift:ethernetCsmacd
              </type>
            </interface>
          </interfaces>
        </config>"""


FORGET = f"""<config xmlns:xc="{NC}">
    <interfaces {IF}><interface xc:operation="delete"><name>eth0</name></interface></interfaces></config>"""


@pytest.mark.parametrize("device", ["default", "csr", "iosxr", "nexus"])
def test_ncclient_with_payloads_that_have_no_netconf_namespace(lab, connect, device):
    session = connect(device_params={"name": device})
    with session.locked("running"):
        assert session.edit_config(target="running", config=describe("to the core")).ok
    assert lab.running()["eth0"]["description"] == "to the core"
    for chosen in (f"<filter>{ETH0}</filter>", f'<filter type="subtree" xmlns="{NC}">{ETH0}</filter>',
                   ("subtree", ETH0), [ETH0], ("xpath", "/interfaces/interface[name='eth0']")):
        assert names(session.get(filter=chosen)) == ["eth0"]
        assert find(session.get_config("running", chosen), "//if:description/text()") == ["to the core"]
    assert session.get_schema("ietf-interfaces", "2018-02-20", "yang").data.startswith("module ")
    assert "lo" in names(session.dispatch(to_ele("<get/>")))
    assert session.validate(to_ele(describe("x"))).ok
    session.copy_config(f"<source>{describe('copied')}</source>", "running")
    assert lab.running()["eth0"]["description"] == "copied"
    assert refusal(session.dispatch,
                   to_ele('<save-config xmlns="urn:example"/>')).tag == "operation-not-supported"
    session.edit_config(FORGET, target="running")
    assert lab.running() == {} and session.close_session().ok


def play(lab, *tasks):
    """Each task is a module, its arguments, and perhaps more of the task. Returns their results."""
    variables = {
        "ansible_host": "127.0.0.1", "ansible_port": PORT, "ansible_user": "root",
        "ansible_password": PASSPHRASE,
        "ansible_private_key_file": str(lab.dir / "user"), "ansible_connection": "ansible.netcommon.netconf",
        "ansible_python_interpreter": "/usr/bin/python3"}
    steps = []
    # Not the JSON callback, which in Ansible 2.19 fails on the bytes that netconf_rpc returns.
    summary = ("{{ {'changed': r.changed, 'failed': r.failed, 'msg': r.msg | default('') | string, "
               "'stdout': r.stdout | default('') | string} | to_json }}")
    for number, (module, arguments, *more) in enumerate(tasks):
        steps += [{f"ansible.netcommon.{module}": arguments, "ignore_errors": True, "register": "r",
                   **dict(*more)},
                  {"copy": {"content": summary, "dest": f"{lab.dir}/result{number}"}}]
    book = [{"hosts": "all", "gather_facts": False, "vars": variables, "tasks": steps}]
    lab.tool("env", f"HOME={lab.dir}", f"ANSIBLE_HOME={lab.dir}/ansible", f"ANSIBLE_REMOTE_TEMP={lab.dir}/t",
             "LC_ALL=C.UTF-8", "ANSIBLE_HOST_KEY_CHECKING=no", "/usr/bin/ansible-playbook", "-i", "host,",
             lab.write("play.json", json.dumps(book)))
    return [json.loads((lab.dir / f"result{number}").read_text()) for number in range(len(tasks))]


def test_ansible(lab, connect):
    checked, first, again, subtree, xpath, called, wrong, removed = play(
        lab,
        ("netconf_config", {"content": describe("by Ansible")}, {"check_mode": True}),
        ("netconf_config", {"content": describe("by Ansible"), "validate": True}),
        ("netconf_config", {"content": describe("by Ansible")}),
        ("netconf_get", {"source": "running", "filter": ETH0, "lock": "always"}),
        ("netconf_get", {"filter": "/interfaces/interface[name='eth1']/oper-status"}),
        ("netconf_rpc", {"rpc": "get-schema", "xmlns": NS["ncm"],
                         "content": "<identifier>ifyang-interfaces</identifier><format>yang</format>"}),
        ("netconf_config", {"content": describe("x").replace("description", "colour")}),
        ("netconf_config", {"content": FORGET}))
    assert [result.get("changed") for result in (checked, first, again, removed)] == [True, True, False, True]
    assert find(subtree["stdout"], "//if:description/text()") == ["by Ansible"]
    assert find(xpath["stdout"], "//if:oper-status/text()") == ["up"]
    assert "module ifyang-interfaces" in called["stdout"]
    assert wrong["failed"] and 'no leaf "colour"' in wrong["msg"]
    assert lab.running() == {}


def test_what_the_manual_says_of_ansibles_check_mode_and_save(lab, connect):
    harmless, untouched, harmful, saved = play(
        lab,
        ("netconf_config", {"content": describe("only checked")}, {"check_mode": True}),
        ("netconf_get", {"source": "running"}),
        ("netconf_config", {"content": describe("written"), "target": "running"}, {"check_mode": True}),
        ("netconf_config", {"content": describe("saved"), "save": True}))
    assert harmless["changed"] and names(untouched["stdout"]) == []
    assert saved["failed"] and ":startup is not supported" in saved["msg"]
    assert not harmful["failed"] and lab.running()["eth0"]["description"] == "written"


def test_yangcli_subscribes_and_decodes_an_event(lab, connect):
    """It builds each request, and reads each reply, by the modules that the server hands out."""
    run("ssh-keygen", "-q", "-p", "-P", PASSPHRASE, "-N", "", "-f", lab.dir / "user")
    script = lab.write("script", "create-subscription\n"
                                 "merge /interfaces/interface[name='eth0']/description value=hello\n"
                                 "commit\n" + "get-config source=running with-defaults=trim\n" * 3 + "quit\n")
    output = run("env", f"HOME={lab.dir}", "yangcli", "--server=127.0.0.1", f"--ncport={PORT}", "--user=root",
                 f"--private-key={lab.dir}/user", f"--public-key={lab.dir}/user.pub", "--batch-mode",
                 f"--run-script={script}", input="").stdout
    assert "description hello" in output and "netconf-config-change {" in output
