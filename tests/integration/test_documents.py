"""Files as people really save them, for `edit`, running.json and ifyangd.conf."""
import codecs
import json
import re
import socket
import struct

import pytest

from harness.lab import document
from harness.process import FIXTURES, run

JSON = (FIXTURES / "documents/clean.json").read_text()
XML = (FIXTURES / "documents/clean.xml").read_text()
NETCONF = 'xmlns="urn:ietf:params:xml:ns:netconf:base:1.0"'
TYPES = 'xmlns:ianaift="urn:ietf:params:xml:ns:yang:iana-if-type"'

ENCODINGS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16le": lambda text: codecs.BOM_UTF16_LE + text.encode("utf-16le"),
    "utf-16be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16be"),
    "utf-16-unmarked": lambda text: text.encode("utf-16le"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "notepad": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "no-final-newline": lambda text: text.rstrip().encode(),
}


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n' + XML


FORMS = {
    **{f"json-{name}": encode(JSON) for name, encode in ENCODINGS.items()},
    **{f"xml-{name}": encode(XML) for name, encode in ENCODINGS.items()},
    "json-ascii-escapes": json.dumps(json.loads(JSON), sort_keys=True),
    "json-unquoted-number": JSON.replace('"1000000"', "1000000"),
    "json-restconf": '{"ietf-restconf:data": ' + JSON + "}",
    "json-origins": JSON.replace('"name"', '"@": {"ietf-origin:origin": "ietf-origin:intended"}, "name"'),
    "xml-latin-1": declared("ISO-8859-1").encode("latin-1"),
    "xml-windows-1252": declared("windows-1252").encode("cp1252"),
    "xml-cp850": declared("IBM850").encode("cp850"),
    "xml-utf-16-declared": declared("UTF-16").encode("utf-16"),
    "xml-stale-declaration": declared("utf-16"),
    "xml-blank-lines-first": "\n\n" + declared("UTF-8"),
    "xml-comments": "<!-- a -->" + XML.replace("eth0", "eth<!-- <b> -->0") + "<!-- c -->",
    "xml-cdata": XML.replace("&lt;core&gt; &amp;", "<![CDATA[<core> &]]>"),
    "xml-padded-values": re.sub(">(eth0|false|1000000|ianaift:\\w+)<", r">\n  \1\n<", XML),
    "xml-config": f"<config>{XML}</config>",
    "xml-data": f"<data {NETCONF}>{XML}</data>",
    "xml-nmda": f'<data xmlns="urn:ietf:params:xml:ns:yang:ietf-netconf-nmda">{XML}</data>',
    "xml-restconf": f'<data xmlns="urn:ietf:params:xml:ns:yang:ietf-restconf">{XML}</data>',
    "xml-confd": f'<config xmlns="http://tail-f.com/ns/config/1.0">{XML}</config>',
    "xml-rpc-reply": f'<rpc-reply {NETCONF} message-id="1" {TYPES}><data>{XML.replace(TYPES, "")}'
                     "</data></rpc-reply>",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_configuration(lab, form):
    lab.state.mkdir()
    lab.write("state/running.json", FORMS[form])
    lab.start_daemon()
    assert json.loads(lab.ctl("get", "--datastore", "running")) == json.loads(JSON)
    lab.ctl("unset", "eth0")
    lab.ctl("edit", lab.write("misleading.txt", FORMS[form]))
    assert json.loads(lab.running_json.read_text()) == json.loads(JSON)


def test_characters_beyond_the_basic_plane_in_json_escapes(lab):
    lab.start_daemon()
    lab.ctl("edit", "-", input=document({"name": "lo", "description": "🔌"}))
    assert lab.running()["lo"]["description"] == "🔌"


SECOND = "<interface><name>eth0</name></interface></interfaces>"
MISTAKES = [
    ("", 1, "empty"),
    ("interfaces:\n  - name: eth0\n", 1, "expected XML"),
    (JSON.encode("latin-1"), 6, "not UTF-8"),
    (XML.encode("cp1252"), 5, "not UTF-8"),
    (declared("klingon"), 1, "unknown"),
    (JSON.encode("utf-16")[:-3], 13, "not valid UTF-16"),
    (JSON.replace("eth0", "eth\0"), 5, "NUL"),
    (JSON[:-8], 11, "end of the file"),
    (JSON + JSON, 14, "expected the end of the file"),
    (JSON.replace('"1000000"', '"1000000",'), 10, "comma"),
    (JSON.replace("false,", "false, // off"), 8, "comments"),
    (JSON.replace("false", "0"), 8, "true or false"),
    (JSON.replace("false", "no"), 8, "true or false"),
    (JSON.replace('"enabled"', '"description": "b", "enabled"'), 8, "given twice"),
    (JSON.replace('"enabled"', '"enable"'), 8, "unknown-element"),
    (JSON.replace("ifyang-interfaces:band", "band"), 9, '"ifyang-interfaces:bandwidth"'),
    (JSON.replace("ietf-interfaces:", ""), 2, '"ietf-interfaces:interfaces"'),
    (JSON.replace('"name": "eth0",', ""), 4, 'no "name"'),
    (JSON.replace("Csmacd", ""), 7, "identity not found"),
    (JSON.replace("core", "\\u0007"), 6, "control character"),
    (JSON.replace('"type": "iana-if-type:ethernetCsmacd",', ""), 4, "missing-element"),
    (JSON.replace('"enabled": false', '"oper-status": "up"'), 8, "--datastore running"),
    (JSON.replace('"enabled": false', '"ifyang-interfaces:vlan-id": 4'), 8, 'needs a "kind"'),
    (XML.replace("</name>", "</nom>"), 4, "mismatched tag"),
    (XML.replace("false", "no"), 7, "true or false"),
    (XML.replace("1000000", "1,000"), 8, "invalid-value"),
    (XML.replace("&lt;core&gt;", "<core/>"), 5, "&lt;"),
    (XML.replace(TYPES, ""), 6, "not bound"),
    (XML.replace("</interfaces>", SECOND), 10, "already has an entry, on line 3"),
    (XML.replace("<interface>", '<interface operation="delete">'), 3, "unknown-attribute"),
    (XML.replace("<enabled>", "oops<enabled>"), 7, "stray text"),
    (re.sub(' xmlns="[^"]*"', "", XML, count=1), 1, "give it xmlns="),
    ('<!DOCTYPE a [<!ENTITY b "c">]>\n' + XML, 1, "DOCTYPE"),
    (f"<rpc-reply {NETCONF}><ok/></rpc-reply>", 1, "unknown-element"),
    (f"<rpc-reply {NETCONF}/>", 1, "no data"),
    ('{"rpc-reply": {}}', 1, "no data"),
    ('{"@": {"ietf-origin:origin": "ietf-origin:intended"}}', 1, "no data"),
    ('{"acme-logs:data": {}}', 1, "module acme-logs"),
    ('{"ietf-restconf:data": {"acme-logs:config": {}}}', 1, "module acme-logs"),
    ('{"ietf-ip:config": {}}', 1, '"config" of ietf-ip'),
    ('<config xmlns="urn:example:acme-logs"/>', 1, "module acme-logs"),
    ('<data><a:rpc-reply xmlns:a="urn:example:acme-logs"><data/></a:rpc-reply></data>', 1, "acme-logs"),
    (f'<config operation="replace">{XML}</config>', 1, "put the operation on"),
]


def test_a_mistake_gets_file_line_and_cause_and_changes_nothing(lab):
    lab.start_daemon()
    lab.ctl("set", "lo", "description", "before")
    stored = lab.running_json.read_bytes()
    for content, line, cause in MISTAKES:
        file = lab.write("bad", content)
        for command in ("validate", "replace"):
            message = lab.ctl_error(command, file)
            assert f"{file}:{line}: " in message and cause in message, content
    assert lab.running_json.read_bytes() == stored and list(lab.running()) == ["lo"]


def test_a_type_that_contradicts_the_link_has_its_line(lab):
    lab.start_daemon()
    assert "<stdin>:6: invalid-value" in lab.ctl_error("edit", "-", input=XML.replace("eth0", "lo"))


@pytest.mark.parametrize("options", [[], ["--format", "xml", "--with-origin"], ["/interfaces-state"]])
def test_state_data_is_refused_with_the_way_to_export_configuration(lab, options):
    lab.start_daemon()
    assert "ifyangctl get --datastore running" in lab.ctl_error("edit", "-", input=lab.ctl("get", *options))


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_ifyangd_conf_in_each_encoding(lab, encoding):
    lab.conf.write_bytes(ENCODINGS[encoding]('# Zürich\n\n  Exclude\t"lo"  # hide it\nread-only\n'))
    lab.start_daemon()
    assert (lab.status()["interfaces"], lab.status()["read-only"]) == (0, True)


def test_a_mistake_in_ifyangd_conf_has_its_line(lab):
    lab.conf.write_bytes(b"# caf\xe9 is fine in a comment\ncounter-age soon\n")
    done = run(*lab.daemon_command("--check"), check=False)
    mistake = f'{lab.conf}:2: counter-age "soon": expected'
    lab.start_daemon()
    assert done.returncode == 2 and mistake in done.stderr and mistake in lab.log()


def test_the_limits(lab):
    lab.start_daemon()
    lab.ctl("set", "lo", "description", "é" * 2048)
    assert "limit is 4096" in lab.ctl_error("set", "lo", "description", "é" * 2048 + "x")
    lab.ctl("unset", "lo")
    for entry in ({"name": "n" * 256}, {"name": "v5", "ifyang-interfaces:parent": "n" * 256}):
        refusal = lab.ctl_error("edit", "-", input=document(entry))
        assert "invalid-value: " in refusal and "the name has 256 octets" in refusal

    entries = [{"name": f"e{i}", "type": "iana-if-type:other"} for i in range(100001)]
    assert "too-big: there are more than 100000" in lab.ctl_error("edit", "-", input=document(*entries))
    lab.ctl("edit", "-", input=document(*entries[1:]))
    assert "the limit is 100000" in lab.ctl_error("set", "lo", "description", "one more")
    assert lab.status()["configured"] == 100000

    lab.ctl("replace", "-", input="{}".ljust(64 << 20))
    assert "64 MiB" in lab.ctl_error("replace", "-", input="{}".ljust((64 << 20) + 1))
    with socket.socket(socket.AF_UNIX) as raw:
        raw.connect(str(lab.socket))
        raw.sendall(struct.pack(">I", 1 << 30))
        assert b"64 MiB" in raw.recv(4096)
