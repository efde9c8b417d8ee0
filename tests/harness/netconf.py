"""A private sshd with the NETCONF subsystem, and the XML that the tests send and read."""
import contextlib
import pathlib
import shutil

import pytest
from lxml import etree
from ncclient import manager
from ncclient.operations import RPCError

from .process import BUILD, PATIENCE, TOOLS, run, wait_for

NC = "urn:ietf:params:xml:ns:netconf:base:1.0"
YANG = "urn:ietf:params:xml:ns:yang:"
NS = {"nc": NC, "if": YANG + "ietf-interfaces", "ianaift": YANG + "iana-if-type",
      "or": YANG + "ietf-origin", "ds": YANG + "ietf-datastores", "yl": YANG + "ietf-yang-library",
      "ncm": YANG + "ietf-netconf-monitoring", "ify": "urn:ifyang:yang:ifyang-interfaces",
      "ncn": YANG + "ietf-netconf-notifications"}
PREFIXES = " ".join(f'xmlns:{prefix}="{uri}"' for prefix, uri in NS.items() if prefix != "if")
PORT = 16830
PASSPHRASE = "for the lab"  # ncclient 0.6.17 can use no key file that is without one


def interfaces(body, attributes=""):
    return f'<interfaces xmlns="{NS["if"]}" {PREFIXES} {attributes}>{body}</interfaces>'


def config(body, attributes=""):
    return f'<config xmlns="{NC}">{interfaces(body, attributes)}</config>'


def entry(name, body="", operation=None):
    attribute = f' nc:operation="{operation}"' if operation else ""
    return f"<interface{attribute}><name>{name}</name>{body}</interface>"


def find(reply, path):
    """`reply` is ncclient's, or text."""
    return etree.fromstring(getattr(reply, "xml", reply).encode()).xpath(path, namespaces=NS)


def names(reply, top="interfaces"):
    return sorted(find(reply, f"//if:{top}/if:interface/if:name/text()"))


def refusal(operation, *arguments, **options):
    with pytest.raises(RPCError) as caught:
        operation(*arguments, **options)
    return caught.value


def nmda(session, operation, body):
    return session.dispatch(etree.fromstring(
        f'<{operation} xmlns="{YANG}ietf-netconf-nmda" {PREFIXES}>{body}</{operation}>'))


def get_data(session, body="", datastore="operational"):
    return nmda(session, "get-data", f"<datastore>ds:{datastore}</datastore>{body}")


def hello(*bases):
    offered = "".join(f"<capability>urn:ietf:params:netconf:base:{base}</capability>" for base in bases)
    return f'<hello xmlns="{NC}"><capabilities>{offered}</capabilities></hello>]]>]]>'


def rpc(body):
    return f'<rpc xmlns="{NC}" message-id="1">{body}</rpc>'


def converse(lab, *messages):
    """The replies to these messages, from a session of base 1.1 on a pipe."""
    raw = [text if isinstance(text, bytes) else text.encode()
           for text in (*messages, rpc("<close-session/>"))]
    out = lab.ctl("netconf", input=hello("1.1").encode()
                  + b"".join(b"\n#%d\n%s\n##\n" % (len(m), m) for m in raw))
    replies = [chunk.split("\n", 2)[2] for chunk in out.split("]]>]]>", 1)[1].split("\n##\n")[:-1]]
    assert len(replies) == len(raw)
    return replies[:-1]


@contextlib.contextmanager
def sshd(lab, address="127.0.0.1"):
    """Yields a function that logs in as root or as `reader`, who exists only in this mount namespace."""
    for program in ("ifyangctl", "ifyang-netconf"):
        shutil.copy(BUILD / program, lab.dir)
    for key, passphrase in (("host", ""), ("user", PASSPHRASE)):
        run("ssh-keygen", "-q", "-t", "ed25519", "-a", "1", "-N", passphrase, "-f", lab.dir / key)
    users = "root:*:0:0::/:/bin/sh\nreader:*:4711:4711::/:/bin/sh\nsshd:*:99:99::/run/sshd:/bin/false\n"
    run("mount", "--bind", lab.write("passwd", users), "/etc/passwd")
    run("mount", "--bind", lab.write("shadow", "root:*:::::::\nreader:*:::::::\n"), "/etc/shadow")
    pathlib.Path("/run/sshd").mkdir(0o755)
    # From OpenSSH 9.8 on sshd has helpers, which an unpacked one would not find.
    helpers = "".join(f"Sshd{name.title()}Path {path}\n" for name in ("session", "auth")
                      if (path := TOOLS / f"usr/lib/openssh/sshd-{name}").exists())
    conf = lab.write("sshd_config", f"{helpers}ListenAddress {address}:{PORT}\nHostKey {lab.dir}/host\n"
                     f"AuthorizedKeysFile {lab.dir}/user.pub\nStrictModes no\nPidFile none\n"
                     f"Subsystem netconf {lab.dir}/ifyangctl -s {lab.socket} netconf 2>>{lab.dir}/nc.log\n")
    lab.write("nc.log", "").chmod(0o666)
    lab.spawn("sshd", shutil.which("sshd"), "-D", "-e", "-f", conf)
    wait_for(lambda: "listening" in lab.log("sshd"))
    sessions = []

    def log_in(user="root", **options):
        sessions.append(manager.connect(
            host=address, port=PORT, username=user, password=PASSPHRASE,
            key_filename=str(lab.dir / "user"),
            hostkey_verify=False, allow_agent=False, look_for_keys=False, timeout=PATIENCE, **options))
        return sessions[-1]

    try:
        yield log_in
    finally:
        for session in sessions:
            session._session.close()
        run("umount", "--lazy", "/etc/passwd", "/etc/shadow")
