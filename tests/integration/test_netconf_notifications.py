"""create-subscription (RFC 5277), and what then arrives."""
import subprocess

import pytest
from lxml import etree
from ncclient.xml_ import to_ele

from harness import links
from harness.lab import document
from harness.links import index
from harness.netconf import NS, config, entry, find, hello, names, refusal, rpc
from harness.process import PATIENCE, wait_for

NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0"
CHANGE = f'<netconf-config-change xmlns="{NS["ncn"]}"/>'


def take(session):
    """The next notification's name, and its leaves' values in order."""
    time, content = session.take_notification(timeout=PATIENCE).notification_ele
    assert time.tag == f"{{{NOTIFICATION}}}eventTime"
    return etree.QName(content).localname, [leaf.text for leaf in content.iter() if not len(leaf)]


def subscribe(session, body):
    request = f'<create-subscription xmlns="{NOTIFICATION}">{body}</create-subscription>'
    return session.dispatch(to_ele(request))


@pytest.mark.root
def test_status_and_configuration_changes_arrive_between_replies(lab, connect):
    session, other = connect(), connect()
    streams = session.get(("subtree", '<netconf xmlns="urn:ietf:params:xml:ns:netmod:notification"/>'))
    assert find(streams, "//*[local-name()='stream']/*/text()")[::2] == ["NETCONF", "false"]
    session.create_subscription(stream_name="NETCONF")
    links.up("eth2")
    assert take(session) == ("link-status-change", ["eth2", str(index("eth2")), "up", "down", "down"])
    assert "lo" in names(session.get())

    target = "/if:interfaces/if:interface[if:name='%s']"
    other.edit_config(config(entry("lo")), target="running")
    assert take(session) == ("netconf-config-change",
                             ["root", other.session_id, "running", target % "lo", "create"])
    lab.snmp.set("ifAlias", 1, "x")
    assert take(session)[1] == ["SNMP", "0", "running", target % "lo", "merge"]
    lab.ctl("replace", "--confirm", "1", "-", input=document({"name": "a'\"", "type": "other"}))
    assert take(session)[1] == ["root", "0", "running", "create", target % "lo", "delete"]
    assert take(session)[1] == [None, "running", "delete", target % "lo", "create"]
    assert refusal(session.create_subscription).tag == "operation-failed"


@pytest.mark.root
def test_a_filter_passes_whole_notifications(lab, connect):
    by_name, by_xpath, changes = connect("reader"), connect(), connect()
    by_name.create_subscription(("subtree", f'<link-status-change xmlns="{NS["ify"]}"><name>eth8</name>'
                                "<oper-status/></link-status-change>"))
    subscribe(by_xpath, f'<filter type="xpath" xmlns:x="{NS["ify"]}" '
                        "select=\"/x:link-status-change/x:name = 'eth8' and //x:oper-status = 'up'\"/>")
    changes.create_subscription(("subtree", CHANGE))
    links.up("eth2", "eth8")
    lab.ctl("set", "lo", "description", "x")
    assert take(by_name)[1][:3] == ["eth8", str(index("eth8")), "up"]
    assert take(by_xpath)[1] == ["eth8", str(index("eth8")), "up", "up", "down"]
    assert take(changes)[0] == "netconf-config-change"


@pytest.mark.root
def test_what_cannot_be_subscribed_to(lab, connect):
    session = connect()
    for body, tag in [("<stream>syslog</stream>", "invalid-value"),
                      ("<startTime>2020-01-01T00:00:00Z</startTime>", "operation-failed"),
                      ("<stopTime>2999-01-01T00:00:00Z</stopTime>", "missing-element"),
                      ('<filter type="xpath" select="/*["/>', "invalid-value")]:
        assert refusal(subscribe, session, body).tag == tag
    assert session.create_subscription().ok


def test_a_subscriber_that_does_not_read_holds_up_nobody_and_is_told_of_its_loss(lab):
    lab.start()
    server = lab.spawn("netconf", *lab.ctl_command("netconf"), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                       bufsize=0)
    server.stdin.write((hello("1.0") + rpc(f'<create-subscription xmlns="{NOTIFICATION}"><filter>'
                                           "<link-status-change/></filter></create-subscription>")
                        + "]]>]]>").encode())
    received = bytearray()

    def has(text):
        received.extend(server.stdout.read(1 << 16))
        return text in received

    wait_for(lambda: has(b"<ok/>"))
    links.ip(*["link set dev lo down", "link set dev lo up"] * 300)
    many = document(*({"name": f"{i:0200}", "type": "other"} for i in range(8000)))
    for content in [many, "{}"] * 2:
        lab.ctl("replace", "-", input=content)
    lab.snmp.set("ifAlias", 1, "still served")
    wait_for(lambda: has(b"<events-lost"))
    assert b"<netconf-config-change" not in received
