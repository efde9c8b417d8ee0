"""What NETCONF clients and people really send, over a pipe: each gets its due, or the reason why not."""
import re

import pytest
from lxml import etree

from harness import links, yang
from harness.lab import document
from harness.netconf import (NC, NS, PREFIXES, YANG, config, converse, entry, find, hello, interfaces, names,
                             rpc)
from harness.process import run, wait_for

RUNNING = "<target><running/></target>"
NAME_LO = interfaces(entry("lo", "<description>d</description>"))


def edit(body, options=""):
    return rpc(f"<edit-config>{RUNNING}{options}{body}</edit-config>")


def copy(source):
    return rpc(f"<copy-config>{RUNNING}<source>{source}</source></copy-config>")


def get(content, attributes=""):
    return rpc(f"<get><filter {attributes}>{content}</filter></get>")


def select(xpath, prefixes=f'xmlns:x="{NS["if"]}"'):
    return get("", f'type="xpath" {prefixes} select="{xpath}"')


def get_data(body, datastore="operational"):
    return rpc(f'<get-data xmlns="{YANG}ietf-netconf-nmda" {PREFIXES}>'
               f"<datastore>ds:{datastore}</datastore>{body}</get-data>")


def get_schema(body):
    return rpc(f'<get-schema xmlns="{NS["ncm"]}">{body}</get-schema>')


def field(reply, name):
    return "".join(find(reply, f"//nc:{name}/text()"))


EDITS = {
    "prefixed envelope": f'<nc:rpc xmlns:nc="{NC}" message-id="1"><nc:edit-config><nc:target><nc:running/>'
                         f"</nc:target><config>{NAME_LO}</config></nc:edit-config></nc:rpc>",
    "no namespace": f'<rpc message-id="1"><edit-config>{RUNNING}<config>{NAME_LO}</config>'
                    "</edit-config></rpc>",
    "prefix from the envelope": f'<rpc xmlns="{NC}" xmlns:i="{NS["if"]}" message-id="1">'
                                f"<edit-config>{RUNNING}"
                                "<config><i:interfaces><i:interface><i:description>d</i:description>"
                                "<i:name>lo</i:name></i:interface></i:interfaces></config>"
                                "</edit-config></rpc>",
    "config first": rpc(f"<edit-config><config>{NAME_LO}</config>{RUNNING}</edit-config>"),
    "config in config": edit(f"<config><config>{NAME_LO}</config></config>"),
    "a saved reply": edit(f"<config><data>{NAME_LO}</data></config>"),
    "datastore as text": rpc(f"<edit-config><target>running</target><config>{NAME_LO}</config>"
                             "</edit-config>"),
    "padded options": edit(f"<config>{NAME_LO}</config>",
                           "<default-operation>\n merge\n</default-operation>"),
    "byte-order mark": edit(f"<config>{NAME_LO}</config>").encode("utf-8-sig"),
    "utf-16": edit(f"<config>{NAME_LO}</config>").encode("utf-16"),
    "declaration": '\r\n<?xml version="1.0" encoding="UTF-8"?>\r\n<!-- c -->'
    + edit(f"<config>{NAME_LO}</config>"),
}


def test_each_plain_way_to_write_an_edit(lab):
    lab.start_daemon()
    for form, message in EDITS.items():
        assert find(converse(lab, message)[0], "/nc:rpc-reply[@message-id='1']/nc:ok"), form
        assert lab.running()["lo"]["description"] == "d", form
        lab.ctl("unset", "lo")


def test_an_empty_config_empties_the_datastore(lab):
    lab.start_daemon()
    for source in ("<config/>", '<config xmlns=""/>', "<config><data/></config>"):
        lab.ctl("set", "lo", "description", "d")
        assert find(converse(lab, copy(source))[0], "//nc:ok") and lab.running() == {}, source


def test_text_means_the_same_as_in_a_file(lab):
    lab.start_daemon()
    for text, value in [("  ", "  "), ("a\r\nb", "a\nb"), ("a&#13;b", "a\rb"), ("<![CDATA[<&]]>", "<&")]:
        content = config(entry("lo", f"<description>{text}</description>"))
        converse(lab, edit(content))
        by_rpc = lab.running()["lo"]["description"]
        lab.ctl("edit", "-", input=content)
        assert by_rpc == lab.running()["lo"]["description"] == value


DELETE = f'xmlns:nc="{NC}" nc:operation="delete"'
# The request, and the reply's error-tag, bad-element, and a word of its cure.
REFUSALS = [
    (edit(f"<config {DELETE}>{NAME_LO}</config>"), "bad-attribute", "config", "put the operation"),
    (edit(f'<config operation="delete">{NAME_LO}</config>'), "bad-attribute", "config", "put the operation"),
    (rpc(f"<edit-config {DELETE}>{RUNNING}{config('')}</edit-config>"), "unknown-attribute", "edit-config",
     ""),
    (rpc(f'<copy-config>{RUNNING}<source><config><yang-library xmlns="{NS["yl"]}"/></config></source>'
         "</copy-config>"), "invalid-value", "yang-library", "state data"),
    (rpc(f"<copy-config>{RUNNING}<source><config>text</config></source></copy-config>"),
     "bad-element", "config", "stray text"),
    (copy('<config><data xmlns="urn:example:acme-logs"/></config>'), "unknown-namespace", "data",
     "module acme-logs"),
    (copy('<config xmlns="urn:example:acme-logs"/>'), "unknown-namespace", "config", "module acme-logs"),
    (edit('<config><data><config xmlns="urn:example:acme-logs"/></data></config>',
          "<default-operation>replace</default-operation>"), "unknown-namespace", "config", "acme-logs"),
    (rpc(f"<copy-config>{RUNNING}<source><running/></source></copy-config>"), "invalid-value", "source", ""),
    (edit(config(entry("lo", f"<type {DELETE}/>"))), "missing-element", "type", "whole entry"),
    (edit(config(entry("lo", '<enabled nc:operation="create">true</enabled>', "delete"))),
     "bad-attribute", "enabled", "use replace"),
    (edit(config('<interface><name nc:operation="create">lo</name></interface>')),
     "bad-attribute", "name", 'on "interface"'),
    (edit("<config><interfaces/></config>"), "unknown-namespace", "interfaces", "give it xmlns="),
    (edit(config("")).replace(' message-id="1"', ""), "missing-attribute", "rpc", "message-id"),
    (edit(""), "missing-element", "config", "needs a <config>"),
    (edit(config("") * 2), "bad-element", "config", "twice"),
    (edit(NAME_LO), "unknown-element", "interfaces", "config"),
    (edit("<url>file:///a</url>"), "operation-not-supported", "url", "<config>"),
    (edit(config(""), "<default-operation>delete</default-operation>"),
     "invalid-value", "default-operation", "merge, replace, none"),
    (rpc(f"<edit-config><target><startup/></target>{config('')}</edit-config>"),
     "invalid-value", "target", "saved with each change"),
    (rpc(f"<edit-config><target/>{config('')}</edit-config>"), "missing-element", "target", "running"),
    (rpc("<lock><target><running/><startup/></target></lock>"), "bad-element", "target", "one datastore"),
    (rpc(f"<delete-config>{RUNNING}</delete-config>"), "invalid-value", "target", "empty <config>"),
    (rpc('<restart xmlns="urn:example:system"/>'), "operation-not-supported", "restart", "get-config"),
    (rpc('<get xmlns="urn:example:system"/>'), "operation-not-supported", "get", "urn:example:system"),
    (rpc("<get/><get-config/>"), "unknown-element", "get-config", "one operation"),
    (rpc(""), "missing-element", "rpc", "<get/>"),
    ("<get/>", "unknown-element", "get", "<rpc>"),
    ('<rpc xmlns="urn:other" message-id="1"><get/></rpc>', "unknown-namespace", "rpc", NC),
    (rpc("<get>"), "malformed-message", "", "mismatched tag"),
    ("hello?", "malformed-message", "", "bad XML"),
    (rpc("<get/><!-- é -->").encode("latin-1"), "malformed-message", "", "UTF-8"),
    ("<!DOCTYPE a>" + rpc("<get/>"), "malformed-message", "", "DOCTYPE"),
    (get("<a>" * 10000), "too-big", "", "levels"),
    (edit("<config>" * 10000), "too-big", "", "levels"),
    (rpc("<get><with-defaults>all</with-defaults></get>"), "invalid-value", "with-defaults", "report-all"),
    (get("/interfaces"), "bad-element", "filter", "select="),
    (get("", 'type="regex"'), "bad-attribute", "filter", "subtree"),
    (get("", 'type="xpath"'), "missing-attribute", "filter", "select"),
    (select("/x:interfaces/x:interface[x:name=]"), "invalid-value", "", 'XPath token "]"'),
    (select("/y:interfaces"), "invalid-value", "filter", "xmlns:y="),
    (select("count(/*)"), "invalid-value", "", "cannot use the XPath"),
    (get_data("<max-depth>0</max-depth>"), "invalid-value", "max-depth", "from 1"),
    (get_data("<origin-filter>or:nobody</origin-filter>"), "invalid-value", "origin-filter", "intended"),
    (get_data("<origin-filter>ds:system</origin-filter>"), "invalid-value", "origin-filter", "intended"),
    (get_data('<negated-origin-filter xmlns:or="urn:example">or:system</negated-origin-filter>'),
     "invalid-value", "negated-origin-filter", "intended"),
    (get_data("", "running").replace(NS["ds"], "urn:example"), "invalid-value", "datastore", '"ds:running"'),
    (get_schema('<identifier>ietf-ip</identifier><format xmlns:e="urn:example">e:yang</format>'),
     "invalid-value", "format", "yang"),
    (get_data("<subtree-filter/><xpath-filter>/*</xpath-filter>"), "bad-element", "xpath-filter", "not both"),
    (get_schema("<identifier>ietf-interfaces</identifier><format>yin</format>"), "invalid-value", "format",
     "yang"),
    (rpc("<kill-session><session-id>me</session-id></kill-session>"), "invalid-value", "session-id",
     "number"),
    (rpc("<close-session><now/></close-session>"), "unknown-element", "now", "none"),
]


def test_each_mistake_gets_its_tag_element_and_cure_and_changes_nothing(lab):
    lab.start_daemon()
    lab.ctl("set", "lo", "description", "before")
    stored = lab.stored()
    for (message, tag, element, cure), reply in zip(REFUSALS, converse(lab, *(case[0] for case in REFUSALS))):
        assert (field(reply, "error-tag"), field(reply, "bad-element")) == (tag, element), message[:300]
        assert cure in field(reply, "error-message"), message[:300]
        assert bool(find(reply, "/*/@message-id")) == ("message-id" in str(message) and cure != "DOCTYPE")
    assert lab.stored() == stored


def test_the_reply_has_all_attributes_of_the_request(lab):
    lab.start_daemon()
    request = (f'<rpc xmlns="{NC}" xmlns:e="urn:e" e:user="a&quot;&lt;&#10;é" xml:lang="de" '
               'message-id="&amp;">'
               "<get-config><source><running/></source></get-config></rpc>")
    assert dict(etree.fromstring(converse(lab, request)[0]).attrib) == dict(etree.fromstring(request).attrib)


def test_each_plain_way_to_write_a_filter(lab):
    links.veth("va", "vb")
    links.ip("link set dev va address 02:00:00:00:ab:cd", "link set dev vb alias x:up")
    lab.start_daemon()
    index = links.index("va")
    for request, expected in [
        (get("<interfaces><interface><name>va</name></interface></interfaces>"), "va"),
        (get(f"<filter>{interfaces(entry(' va '))}</filter>"), "va"),
        (get(interfaces(entry("va") + entry("va") + entry("none"))), "va"),
        (get(interfaces("<interface><phys-address>02:00:00:00:AB:CD</phys-address></interface>")), "va"),
        (get(interfaces(f"<interface><if-index>+0{index}</if-index></interface>")), "va"),
        (get(interfaces(entry("VA"))), ""),
        (get(interfaces(entry("va") + "<interface><type>softwareLoopback</type></interface>")), "lo va"),
        (get("", f'xmlns:n="{NC}" n:type="xpath" n:select="/interfaces/interface[name=\'va\']"'), "va"),
        (get("", "select=\"/if:interfaces/if:interface[if:name='va']/if:name/text()\""), "va"),
        (select("/x:interfaces/x:interface[x:type='t:softwareLoopback']",
                f'xmlns:x="{NS["if"]}" xmlns:t="{NS["ianaift"]}"'), "lo"),
        (select("/s:system | /x:interfaces/*[x:name='vb']", f'xmlns:x="{NS["if"]}" xmlns:s="urn:s"'), "vb"),
        (get_data(f"<xpath-filter xmlns:x='{NS['if']}'>//x:interface[x:description='x:up']</xpath-filter>"),
         "vb"),
    ]:
        reply, = converse(lab, request)
        assert not field(reply, "error-message") and names(reply) == expected.split(), request
    both, = converse(lab, select("//x:interface[x:name='va']"))
    assert names(both) == names(both, "interfaces-state") == ["va"]
    assert find(converse(lab, get(""))[0], "//nc:data/*") == []


def test_an_identity_matches_only_in_its_own_module(lab):
    lab.start_daemon()

    def by_type(prefix, declaration):
        value = f"{prefix}:softwareLoopback"
        return [get(f"<interfaces><interface><type {declaration}>{value}</type></interface></interfaces>"),
                select(f"/interfaces/interface[type='{value}']", declaration)]

    def by_origin(attribute, value):
        other = 'xmlns:e="urn:example"'
        return [get_data(f'<subtree-filter {other}><interfaces><interface {attribute}="{value}"/>'
                         "</interfaces></subtree-filter>"),
                get_data(f"<xpath-filter {other}>//interface[@{attribute}='{value}']</xpath-filter>")]

    right = [*by_type("t", f'xmlns:t="{NS["ianaift"]}"'), *by_type("ianaift", ""),
             *by_type("iana-if-type", ""), by_type("dropped", "")[0], *by_origin("or:origin", "or:system"),
             by_origin("origin", "system")[0]]
    wrong = [*by_type("ietf-ip", ""), *by_origin("or:origin", "e:system"),
             *by_origin("or:origin", "ds:system"), *by_origin("e:origin", "or:system")]
    for prefix in ("t", "ianaift", "iana-if-type"):
        for namespace in ("urn:example", NS["ify"]):
            wrong += by_type(prefix, f'xmlns:{prefix}="{namespace}"')
    for request, reply in zip(right + wrong, converse(lab, *right, *wrong)):
        assert (field(reply, "error-message"), names(reply)) == ("", ["lo"] * (request in right)), request


def test_a_depth_only_cuts_what_the_other_filters_chose(lab):
    lab.start_daemon()
    lab.ctl("set", "lo", "description", "d")
    state = (f"<subtree-filter>{interfaces('<interface><description>d</description></interface>')}"
             "</subtree-filter><config-filter>false</config-filter>")
    whole, deep, top = converse(lab, get_data(state), get_data(state + "<max-depth>9</max-depth>"), get_data(
        f"<subtree-filter>{interfaces('')}</subtree-filter><max-depth>1</max-depth>"))
    assert re.findall("<([a-z-]+)", deep) == re.findall("<([a-z-]+)", whole)
    assert find(deep, "//if:oper-status") and not find(deep, "//if:description")
    assert len(find(top, "//if:interfaces")) == 1 and not find(top, "//if:interface")


def linted_get(lab, kind):
    reply, = converse(lab, rpc("<get/>"))
    yang.lint(lab.write("get.xml", etree.tostring(find(reply, "//if:interfaces")[0])), kind)
    assert not find(reply, "//@or:origin")
    return reply


def leaves(reply, path):
    return {etree.QName(leaf).localname: leaf.text for leaf in find(reply, path + "/*")}


def test_get_gives_an_entry_no_state_of_a_link_that_it_does_not_apply_to(lab):
    lab.start_daemon()
    lab.ctl("set", "w0", "type", "tunnel")
    lab.ctl("set", "w1", "kind", "tap")
    lab.ctl("set", "w2", "kind", "veth", "description", "fits")
    links.veth("w0", "w1")
    links.veth("w2", "w3")
    wait_for(lambda: {"w0", "w1", "w2", "w3"} < set(lab.interfaces()))
    reply = linted_get(lab, "get")
    w0, w1, w2, w3 = (leaves(reply, f"//if:interfaces/*[if:name='w{i}']") for i in range(4))
    assert w0 == {"name": "w0", "type": "ianaift:tunnel"} and set(w1) == {"name", "type", "kind"}
    assert w2["description"] == "fits" and w2["kind"].endswith("veth")
    for link in (w2, w3, leaves(reply, "//if:interfaces-state/*[if:name='w0']")):
        assert (link["type"], link["admin-status"]) == ("ianaift:ethernetCsmacd", "up")


def test_get_gives_an_address_or_neighbour_no_state_of_one_that_took_its_place(lab):
    links.veth("va", "vb")
    lab.start_daemon()
    lab.ctl("edit", "-", input=document({"name": "va", "ietf-ip:ipv4": {
        "address": [{"ip": "10.1.0.1", "netmask": "255.255.255.0"}, {"ip": "10.2.0.1", "prefix-length": 24},
                    {"ip": "10.3.0.1", "netmask": "255.255.255.0"}],
        "neighbor": [{"ip": "10.3.0.9", "link-layer-address": "02:00:5e:00:53:09"}]}}))
    for address in ("10.1.0.1", "10.2.0.1"):
        links.ip(f"address del {address}/24 dev va", f"address add {address}/25 dev va")
    links.ip("neighbour replace 10.3.0.9 lladdr 02:00:5e:00:53:01 dev va")
    reply = linted_get(lab, "data")
    for wanted in ({"ip": "10.1.0.1", "netmask": "255.255.255.0"}, {"ip": "10.2.0.1", "prefix-length": "24"},
                   {"ip": "10.3.0.1", "netmask": "255.255.255.0", "origin": "static"},
                   {"ip": "10.3.0.9", "link-layer-address": "02:00:5e:00:53:09"}):
        assert leaves(reply, f"//if:interfaces//*[*[1]='{wanted['ip']}']") == wanted
    assert leaves(reply, "//if:interfaces-state//*[*[1]='10.1.0.1']")["prefix-length"] == "25"


def test_a_schema_format_with_or_without_its_prefix(lab):
    lab.start_daemon()
    for reply in converse(lab,
                          *(get_schema(f"<identifier>ietf-interfaces</identifier><format>{form}</format>")
                            for form in ("yang", "ncm:yang"))):
        assert find(reply, "//ncm:data/text()")[0].startswith("module ietf-interfaces")


def test_a_filter_that_names_one_link_asks_about_no_other(lab):
    links.many_veths(20)
    lab.start_daemon()
    for request in (get(interfaces(entry("a7"))), select("/x:interfaces/x:interface[x:name='a7']"),
                    get(f'<interfaces-state xmlns="{NS["if"]}">{entry("a7")}</interfaces-state>')):
        trace = run("strace", "-f", "-s", "100000", "-e", "trace=recvfrom", *lab.ctl_command("netconf"),
                    input=hello("1.0") + request + "]]>]]>", check=False).stderr
        assert set(re.findall(r'name\\": \\"(\w+)', trace)) == {"a7"}


def test_base_1_0_is_answered_whatever_it_sends(lab):
    lab.start_daemon()
    messages = [b'<rpc message-id="1"><get/></rpc>', rpc("<get/>").encode("utf-8-sig"), b"", b"<get>"]
    done = run(*lab.ctl_command("netconf"), check=False,
               input=hello("1.0").encode() + b"]]>]]>\n".join([*messages, rpc("<get/>").encode()]))
    replies = done.stdout.split("]]>]]>")[1:-1]
    assert [field(reply, "error-tag") for reply in replies] == ["", ""] + ["operation-failed"] * 3
    assert "before its ]]>]]>" in field(replies[-1], "error-message") and done.returncode == 1


@pytest.mark.parametrize("start, cause", [
    (hello("1.1") + "\n#abc\n", "size must be a number"),
    (hello("1.1") + "\n#3\n<get/>\n##\n", "longer than its size"),
    (hello("1.1") + rpc("<get/>") + "]]>]]>", "offer base:1.0 alone"),
    (hello("2.0"), "base:1.0 or"),
    (hello("1.0").replace("</hello>", "<session-id>4</session-id></hello>"), "no &lt;session-id"),
    (rpc("<get/>") + "]]>]]>", "starts with the client"),
])
def test_a_session_that_cannot_go_on_ends_with_the_reason(lab, start, cause):
    lab.start_daemon()
    done = run(*lab.ctl_command("netconf"), input=start, check=False)
    assert done.returncode == 1 and cause in done.stdout.split("</hello>")[1]


def test_the_session_outlives_a_message_that_is_too_big(lab):
    lab.start_daemon()
    big, after = converse(lab, edit(f"<config>{' ' * (64 << 20)}</config>"), rpc("<get/>"))
    assert find(big, "/*[@message-id='1']//nc:error-tag/text()") == ["too-big"] and names(after) == ["lo"]
