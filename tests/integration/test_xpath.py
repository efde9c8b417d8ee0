"""XPaths that libyang cannot evaluate safely, through each way of giving one."""
import pytest

from harness.netconf import NS, converse, find, rpc

NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0"
ANSWERED = "answered"


def outcome(reply):
    return "".join(find(reply, "//nc:error-tag/text()")) or ANSWERED


def outcomes(lab, xpath):
    """Of `ifyangctl get`, <get> and <get-data>."""
    done = lab.tool(*lab.ctl_command("get", xpath), check=False)
    own = "invalid-value" if "invalid-value" in done.stderr else done.stderr or ANSWERED
    return {own, *map(outcome, converse(
        lab, rpc(f'<get><filter type="xpath" select="{xpath}"/></get>'),
        rpc(f'<get-data xmlns="{NS["if"].replace("interfaces", "netconf-nmda")}" xmlns:ds="{NS["ds"]}">'
            f"<datastore>ds:operational</datastore><xpath-filter>{xpath}</xpath-filter></get-data>")))}


def subscribe(lab, xpath):
    reply, = converse(lab, rpc(f'<create-subscription xmlns="{NOTIFICATION}">'
                               f'<filter type="xpath" select="{xpath}"/></create-subscription>'))
    return outcome(reply)


# Which of these crash depends on the version of libyang.
@pytest.mark.parametrize("xpath", ["/*[1 mod 0]", "/*[enum-value(/)]", "/*[bit-is-set(/, 'a')]",
                                   "/interfaces/interface[name='lo']/*mod0"])
def test_a_crash_of_libyang_is_an_invalid_value(lab, xpath):
    lab.start_daemon()
    assert outcomes(lab, xpath) in ({"invalid-value"}, {ANSWERED})
    assert subscribe(lab, xpath) in ("invalid-value", ANSWERED)


def test_a_filter_that_only_an_event_would_crash_is_refused_at_once(lab):
    lab.start_daemon()
    for leaf in ("previous-oper-status", "operation"):
        assert {subscribe(lab, f"//{leaf}[1 mod 0]")} == outcomes(lab, "/*[1 mod 0]")
