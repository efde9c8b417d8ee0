"""NETCONF, with ncclient through a real sshd."""
import re
import subprocess

import paramiko
import pytest
from lxml import etree

from harness import links, netconf, yang
from harness.links import index
from harness.netconf import NC, NS, PORT, config, entry, find, get_data, interfaces, names, nmda, refusal
from harness.oids import cell
from harness.process import PATIENCE, SOURCE, wait_equal, wait_for


@pytest.mark.root
def test_the_exchanges_of_appendices_d_e_and_f4(lab, connect):
    session = connect()
    session.edit_config(config(entry("eth8", operation="create")), target="running")
    assert find(session.get_config("running"), "//if:type/text()") == ["ianaift:ethernetCsmacd"]
    # This kernel may have no VLANs; the VM tests make the appendices' own.
    session.copy_config(target="running", source=f'<source xmlns="{NC}">' + config(
        entry("eth0", "<enabled>false</enabled>") + entry("eth1", "<enabled>true</enabled>")
        + entry("eth1.10", "<enabled>true</enabled><ify:kind>ify:macvlan</ify:kind>"
                "<ify:create>true</ify:create><ify:parent>eth1</ify:parent>")) + "</source>")

    reply = session.get_config("running")
    assert names(reply) == ["eth0", "eth1", "eth1.10"] and not links.is_admin_up("eth0")
    lab.ctl("validate", "-", input=reply.xml)

    reply = get_data(session, f"<subtree-filter>{interfaces('')}</subtree-filter><with-origin/>")
    yang.lint(lab.write("e.xml", etree.tostring(find(reply, "//if:interfaces")[0])), "data")
    assert sorted(find(reply, "//if:interface[@or:origin='or:intended']/if:name/text()")) == [
        "eth0", "eth1", "eth1.10"]
    assert find(reply, "//if:interface[if:name='eth2']/@or:origin") == ["or:system"]
    assert find(reply, "//if:interface[if:name='eth1']/if:higher-layer-if/text()") == ["eth1.10"]
    session.close_session()


@pytest.mark.root
def test_a_description_is_ifalias_and_the_reverse(lab, connect):
    session = connect()
    session.edit_config(config(entry("eth0", "<description>é &lt;&amp;]]&gt;]]&gt;</description>")),
                        target="running")
    assert lab.snmp.cell("ifAlias", index("eth0")) == "é <&]]>]]>".encode()
    lab.snmp.set("ifAlias", index("eth0"), "by\r\nsnmp <")
    for reply in (session.get_config("running"), session.get(), get_data(session)):
        assert find(reply, "//if:description/text()") == ["by\r\nsnmp <"]


@pytest.mark.root
def test_each_edit_operation_and_its_errors(lab, connect):
    session = connect()

    def edit(body, **options):
        session.edit_config(config(body), target="running", **options)
        return {name: sorted(set(leaves) - {"name", "type"}) for name, leaves in lab.running().items()}

    both = "<description>d</description><enabled>true</enabled>"
    assert edit(entry("eth0", both) + entry("lo")) == {"eth0": ["description", "enabled"], "lo": []}
    assert edit(entry("eth0", '<enabled nc:operation="delete"/>'))["eth0"] == ["description"]
    assert edit(entry("eth0", "<enabled>true</enabled>", "replace"))["eth0"] == ["enabled"]
    assert edit(entry("eth0", '<description>ignored</description><enabled nc:operation="remove"/>'),
                default_operation="none")["eth0"] == []
    assert edit(entry("eth1", both), test_option="test-only") == {"eth0": [], "lo": []}
    assert edit(entry("lo", operation="delete") + entry("none", operation="remove")) == {"eth0": []}
    assert edit(entry("eth1"), default_operation="replace") == {"eth1": []}

    path = "/if:interfaces/if:interface[if:name='%s']"
    for body, options, tag, where in [
        (entry("eth1", operation="create"), {}, "data-exists", path % "eth1"),
        (entry("eth0", operation="delete"), {}, "data-missing", path % "eth0"),
        (entry("eth0"), {"default_operation": "none"}, "data-missing", path % "eth0"),
        (entry("eth0", "<type>ianaift:tunnel</type>"), {}, "invalid-value", path % "eth0" + "/if:type"),
        (entry("eth0", "<ify:bandwidth>0</ify:bandwidth>"), {}, "invalid-value",
         path % "eth0" + "/ify:bandwidth"),
        (entry("absent"), {}, "missing-element", path % "absent" + "/if:type"),
        (entry("eth0", "<colour/>"), {}, "unknown-element", path % "eth0" + "/if:colour"),
        ('<interface operation="delete"><name>eth1</name></interface>', {}, "unknown-attribute", None),
        (entry("eth0"), {"error_option": "continue-on-error"}, "operation-not-supported", None),
    ]:
        error = refusal(edit, entry("eth1p", "<type>ianaift:other</type>", "merge") + body, **options)
        assert (error.tag, error.path) == (tag, where)
    assert error.message and edit("") == {"eth1": []}

    session.validate("running")
    assert refusal(session.validate, etree.fromstring(config(entry("absent")))).tag == "missing-element"
    assert refusal(session.get_config, "startup").tag == "invalid-value"
    assert refusal(session.dispatch, etree.Element(f"{{{NC}}}partial-lock")).tag == "operation-not-supported"
    nmda(session, "edit-data", f"<datastore>ds:running</datastore><config>{interfaces(entry('lo'))}</config>")
    assert refusal(nmda, session, "edit-data", "<datastore>ds:operational</datastore><config/>").tag == (
        "invalid-value")
    session.edit_config(config("", 'nc:operation="delete"'), target="running")
    assert lab.running() == {}


@pytest.mark.root
def test_subtree_and_xpath_filters(lab, connect):
    session = connect()
    lab.ctl("set", "eth0", "description", "a'b\"c")
    lab.ctl("set", "planned", "type", "bridge")

    def subtree(body):
        return session.get(("subtree", interfaces(body)))

    everything = session.get()
    assert names(everything, "interfaces-state") == ["eth0", "eth1", "eth2", "eth8", "lo"]
    assert names(everything) == ["eth0", "eth1", "eth2", "eth8", "lo", "planned"]
    assert names(subtree(entry("eth0") + entry("lo"))) == ["eth0", "lo"]
    assert names(subtree("<interface><description>a'b\"c</description></interface>")) == ["eth0"]
    assert names(subtree("<interface><type>ianaift:softwareLoopback</type></interface>")) == ["lo"]
    assert [etree.QName(leaf).localname for leaf in find(subtree(entry("lo", "<oper-status/>")),
                                                         "//if:interface/*")] == ["name", "oper-status"]
    assert find(subtree(entry("none")), "//nc:data/*") == []
    assert find(session.get(("subtree", '<interfaces xmlns="urn:other"/>')), "//nc:data/*") == []
    old = session.get(("subtree", f'<interfaces-state xmlns="{NS["if"]}"/>'))
    assert len(names(old, "interfaces-state")) == 5 and names(old) == []
    xpath = ({"x": NS["if"]}, "/x:interfaces/x:interface[x:oper-status='down']")
    assert names(session.get(("xpath", xpath))) == ["eth2", "eth8"]
    assert names(session.get(("xpath", (xpath[0], xpath[1][1:])))) == ["eth2", "eth8"]
    assert names(session.get_config("running", ("subtree", interfaces(entry("planned"))))) == ["planned"]


@pytest.mark.root
def test_the_filters_of_get_data(lab, connect):
    session = connect()
    lab.ctl("set", "eth0", "description", "d")
    only = f'<xpath-filter xmlns:x="{NS["if"]}">/x:interfaces</xpath-filter>'

    def leaves(body):
        reply = get_data(session, only + body)
        return {etree.QName(leaf).localname for leaf in find(reply, "//if:interface/*")}

    assert "description" not in leaves("<config-filter>false</config-filter>")
    assert leaves("<config-filter>true</config-filter><origin-filter>or:intended</origin-filter>") == {
        "name", "type", "description"}
    assert names(get_data(session, only + "<config-filter>true</config-filter>"
                          "<negated-origin-filter>or:system</negated-origin-filter>"
                          "<negated-origin-filter>or:default</negated-origin-filter>")) == ["eth0"]
    assert leaves("<max-depth>2</max-depth>") == {"name"}
    assert leaves("<config-filter>false</config-filter><max-depth>2</max-depth>") == {"name"}
    assert find(get_data(session), "//@or:origin | //if:interfaces-state") == []
    assert names(get_data(session, datastore="intended")) == ["eth0"]
    assert refusal(get_data, session, "<with-origin/>", "running").tag == "invalid-value"
    assert refusal(get_data, session, "", "startup").tag == "invalid-value"


@pytest.mark.root
def test_what_is_advertised_can_be_fetched(lab, connect):
    session = connect()
    for capability in (":base:1.0", ":base:1.1", ":writable-running", ":xpath", ":validate:1.1", ":candidate",
                       ":confirmed-commit:1.1", ":notification", ":interleave"):
        assert capability in session.server_capabilities
    assert not any(word in uri for uri in session.server_capabilities for word in ("startup", "url"))
    state = session.get()
    content_id, = find(state, "//yl:content-id/text()")
    assert any(uri.endswith(f"content-id={content_id}") for uri in session.server_capabilities)
    modules = find(state, "//yl:module-set/*/yl:name/text()")
    assert {path.stem for path in SOURCE.glob("yang/*.yang")} < set(modules)
    assert sorted(modules) == sorted(find(state, "//ncm:identifier/text()"))
    for module in modules:
        assert re.search(rf"^ *module {module} ", session.get_schema(module).data, re.M)
    assert "yang" not in modules
    assert refusal(session.get_schema, "ietf-interfaces", "2014-05-08").tag == "invalid-value"


@pytest.mark.root
def test_each_mode_of_with_defaults_gives_what_was_configured(lab, connect):
    session = connect()
    tagged = '<enabled xmlns:wd="urn:ietf:params:xml:ns:netconf:default:1.0" wd:default="{}">true</enabled>'
    session.edit_config(config(entry("eth0", tagged.format("false"))), target="running")
    assert refusal(session.edit_config, config(entry("eth0", tagged.format("true")))).tag == "invalid-value"
    plain = session.get_config("running").data_xml
    for mode in ("explicit", "report-all", "report-all-tagged", "trim"):
        assert session.get_config("running", with_defaults=mode).data_xml == plain
        for reply in (session.get(with_defaults=mode),
                      get_data(session, f"<with-defaults>{mode}</with-defaults>")):
            assert find(reply, "//if:interface/if:enabled/text()") == ["true"]


@pytest.mark.root
def test_a_lock_holds_off_every_other_writer_and_ends_with_its_session(lab, connect):
    first, second = connect(), connect()
    assert first.session_id != second.session_id
    first.lock("running")
    denied = refusal(second.lock, "running")
    assert denied.tag == "lock-denied" and f">{first.session_id}<" in denied.info
    assert refusal(second.edit_config, config(entry("lo")), target="running").tag == "in-use"
    assert refusal(second.unlock, "running").tag == "operation-failed"
    assert "in-use" in lab.ctl_error("set", "lo", "description", "x")
    assert lab.snmp.try_set((cell("ifAlias", 1), "x"))[0] == "resourceUnavailable"
    lab.snmp.set("ifAdminStatus", index("eth0"), 2)
    first.edit_config(config(entry("eth0")), target="running")
    assert list(lab.running()) == ["eth0"]

    assert refusal(second.kill_session, second.session_id).tag == "invalid-value"
    second.kill_session(first.session_id)
    wait_for(lambda: not first.connected)
    second.lock("running")
    second.unlock("running")
    second.lock("running")
    second.close_session()
    lab.snmp.set("ifAlias", 1, "free again")


@pytest.mark.root
def test_a_user_without_write_rights(lab, connect):
    admin, reader = connect(), connect("reader")
    assert "lo" in names(reader.get())
    assert refusal(reader.edit_config, config(entry("lo")), target="running").tag == "access-denied"
    assert refusal(reader.lock, "running").tag == "access-denied"
    assert refusal(reader.kill_session, admin.session_id).tag == "access-denied"
    assert lab.running() == {}


def rpc(body):
    return netconf.rpc(body) + "]]>]]>"


HELLO = netconf.hello("1.0")
EDIT = rpc(f"<edit-config><target><running/></target>{config(entry('lo'))}</edit-config>")


@pytest.mark.root
def test_a_client_that_vanishes_mid_message(lab, connect):
    with paramiko.Transport(("127.0.0.1", PORT)) as transport:
        key = paramiko.Ed25519Key(filename=str(lab.dir / "user"), password=netconf.PASSPHRASE)
        transport.connect(username="root", pkey=key)
        channel = transport.open_session()
        channel.invoke_subsystem("netconf")
        channel.sendall(HELLO + rpc("<lock><target><running/></target></lock>") + EDIT[:-12])
        wait_for(lambda: "lock-holder" in lab.status())
    wait_equal(lambda: lab.status().get("lock-holder"), None)
    assert lab.running() == {}


def test_base_1_0_from_a_pipe(lab):
    lab.start_daemon()
    replies = lab.ctl("netconf", input=HELLO + EDIT + rpc("<lock/>") + rpc(
        "<get-config><source><running/></source></get-config>") + rpc("<close-session/>")).split("]]>]]>")
    assert "<ok/>" in replies[1] and "missing-element" in replies[2]
    assert "<name>lo</name>" in replies[3] and "<ok/>" in replies[4]


def test_the_session_outlives_an_xpath_that_crashes_libyang_2(lab):
    lab.start_daemon()
    get = rpc('<get><filter type="xpath" select="/*[1 mod 0]"/></get>')
    replies = lab.ctl("netconf", input=HELLO + get + rpc("<close-session/>")).split("]]>]]>")
    assert find(replies[1], "//nc:rpc-error | //nc:data[not(*)]") and "<ok/>" in replies[2]


def test_the_session_ends_with_the_daemon(lab):
    lab.start_daemon()
    server = lab.spawn("netconf", *lab.ctl_command("netconf"), stdin=subprocess.PIPE)
    wait_for(lambda: "</hello>" in lab.log("netconf"))
    lab.stop_daemon()
    assert server.wait(PATIENCE) == 1 and "ifyangd has stopped" in lab.log("netconf")
