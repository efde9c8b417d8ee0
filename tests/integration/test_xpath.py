"""XPaths that libyang cannot evaluate safely, through each way of giving one."""
import pytest

from harness import links
from harness.netconf import NS, converse, find, rpc
from harness.process import run

NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0"
ANSWERED = "answered"


def outcome(reply):
    return "".join(find(reply, "//nc:error-tag/text()")) or ANSWERED


def outcomes(lab, xpath):
    """Of `ifyangctl get`, <get> and <get-data>."""
    done = lab.tool(*lab.ctl_command("get", xpath), check=False)
    own = "invalid-value" if "invalid-value" in done.stderr else done.stderr or ANSWERED
    own = ANSWERED if "selects nothing" in own else own
    return {own, *map(outcome, converse(
        lab, rpc(f'<get><filter type="xpath" select="{xpath}"/></get>'),
        rpc(f'<get-data xmlns="{NS["if"].replace("interfaces", "netconf-nmda")}" xmlns:ds="{NS["ds"]}">'
            f"<datastore>ds:operational</datastore><xpath-filter>{xpath}</xpath-filter></get-data>")))}


def subscribe(lab, xpath):
    reply, = converse(lab, rpc(f'<create-subscription xmlns="{NOTIFICATION}">'
                               f'<filter type="xpath" select="{xpath}"/></create-subscription>'))
    return outcome(reply)


def crashes_libyang(lab, xpath):
    """That depends on its version, so the library is asked directly, in a process of its own."""
    source = lab.write("try.c", """#include <libyang/libyang.h>
        int main(int argc, char **argv) {
            struct ly_ctx *context; struct lyd_node *tree; struct ly_set *found;
            return ly_ctx_new(NULL, 0, &context) || ly_ctx_get_yanglib_data(context, &tree, "1") ||
                   (lyd_find_xpath(tree, argv[1], &found), 0);
        }""")
    flags = run("pkg-config", "--cflags", "--libs", "libyang").stdout.split()
    run("cc", "-o", lab.dir / "try", source, *flags)
    in_its_data = xpath.replace("/interfaces/interface[name='lo']", "/*")
    status = run(lab.dir / "try", in_its_data, check=False).returncode
    assert status <= 0
    return status < 0


@pytest.mark.parametrize("xpath", ["/*[1 mod 0]", "/*[enum-value(/)]", "/*[bit-is-set(/, 'a')]",
                                   "/interfaces/interface[name='lo']/*mod0"])
def test_a_crash_of_libyang_is_an_invalid_value(lab, xpath):
    lab.start_daemon()
    expected = "invalid-value" if crashes_libyang(lab, xpath) else ANSWERED
    assert outcomes(lab, xpath) == {expected}
    assert subscribe(lab, xpath) == expected


def test_a_filter_that_only_an_event_would_crash_is_refused_at_once(lab):
    lab.start_daemon()
    for leaf in ("previous-oper-status", "operation"):
        assert {subscribe(lab, f"//{leaf}[1 mod 0]")} == outcomes(lab, "/*[1 mod 0]")


def test_deref_of_what_may_be_no_reference_is_refused(lab):
    lab.start_daemon()
    for xpath in ["deref(/interfaces/interface/name)", "deref (//if-index)", "deref(//type)", "deref(/)",
                  "//name[deref(.)]", "deref(//interface/*)", "deref(//name | //lower-layer-if)",
                  "deref((//name | //lower-layer-if)[1])", "deref(//name[../lower-layer-if])",
                  "deref(deref(//lower-layer-if))", "//lower-layer-if[deref(current())]",
                  "//lower-layer-if[../name[deref(.)]]", "/*[0 orderef(//in-octets)]",
                  "//interface[0 orname[deref(.)]]"]:
        assert outcomes(lab, xpath) == {"invalid-value"}, xpath
        assert "deref() takes" in lab.ctl_error("get", xpath)
        assert subscribe(lab, xpath) == "invalid-value", xpath


def test_deref_of_a_reference_works(lab):
    links.veth("va", "vb")
    links.ip("link add name br0 type bridge", "link set dev va master br0")
    lab.start_daemon()
    for xpath, found in [("deref(/interfaces/interface[name='br0']/lower-layer-if)/..", "va"),
                         ("deref(//ietf-interfaces:higher-layer-if[1])", "br0"),
                         ("deref((//lower-layer-if | //higher-layer-if)[. = 'va'])", "va"),
                         ("//interface[deref(lower-layer-if)/../name = 'va']", "br0"),
                         ("//higher-layer-if[. != ''][deref(.) = 'br0']", "va"),
                         ("//interface[name = 'lo' or name = 'deref(name)']", "lo")]:
        assert list(lab.interfaces(xpath)) == [found], xpath
        assert outcomes(lab, xpath) == {ANSWERED}, xpath
    assert subscribe(lab, "//edit[deref(target)] or //oper-status") == ANSWERED
