"""The candidate datastore and confirmed commits (RFC 6241 sections 8.3 and 8.4)."""
import pathlib

import pytest
from ncclient.xml_ import to_ele

from harness import inet, links, namespaces, netconf
from harness.links import index, ip
from harness.netconf import NC, config, entry, find, get_data, names, refusal
from harness.process import run, wait_equal, wait_for

pytestmark = pytest.mark.root

IPV4 = '<ipv4 xmlns="urn:ietf:params:xml:ns:yang:ietf-ip"><address><ip>192.0.2.1</ip>%s</address></ipv4>'


def describe(session, name, text, **options):
    session.edit_config(config(entry(name, f"<description>{text}</description>")), **options)


def described(lab, *options):
    return {name: leaves.get("description")
            for name, leaves in lab.interfaces("--datastore", *options or ["running"]).items()}


def commit(session, body):
    return session.dispatch(to_ele(f'<commit xmlns="{NC}">{body}</commit>'))


def test_the_candidate_is_shared_and_takes_effect_at_a_commit(lab, connect):
    first, second = connect(), connect()
    describe(first, "eth0", "a")
    assert names(second.get_config("candidate")) == names(get_data(second, datastore="candidate")) == ["eth0"]
    assert described(lab) == {}
    second.discard_changes()
    assert described(lab, "candidate") == {}
    describe(first, "eth1", "b")
    assert refusal(first.edit_config,
                   config(entry("eth2") + entry("eth1", operation="create"))).tag == "data-exists"
    second.commit()
    assert described(lab) == {"eth1": "b"} and '"b"' in lab.running_json.read_text()
    assert f"NETCONF session {second.session_id}, changed eth1 (new)" in lab.log()

    first.copy_config(f"<source>{config(entry('eth2'))}</source>", "candidate")
    assert list(described(lab, "candidate")) == ["eth2"]
    first.copy_config("running", "candidate")
    describe(first, "eth0", "c")
    first.copy_config("candidate", "running")
    assert described(lab) == {"eth0": "c", "eth1": "b"}
    assert refusal(first.copy_config, "candidate", "candidate").tag == "invalid-value"
    assert refusal(describe, connect("reader"), "lo", "x").tag == "access-denied"


def test_the_candidate_need_be_valid_only_at_validate_or_commit(lab, connect):
    session = connect()
    assert refusal(session.edit_config, config(entry("eth0", IPV4 % "")), test_option="test-only").path
    session.edit_config(config(entry("eth0", IPV4 % "") + entry("later")))
    for attempt in (session.validate, session.commit):
        assert refusal(attempt).tag == "missing-element"
    session.edit_config(config(entry("later", "<type>ianaift:bridge</type>")))
    assert refusal(session.commit).path.endswith("/ip:ipv4/ip:address[ip:ip='192.0.2.1']/ip:prefix-length")
    session.edit_config(config(entry("eth0", IPV4 % "<prefix-length>8</prefix-length>")))
    session.edit_config(config(entry("eth0", IPV4 % "<netmask>255.255.255.0</netmask>")))
    session.validate()
    assert lab.running() == {}
    session.commit()
    assert inet.addresses("eth0") == ["192.0.2.1/24"]


def test_a_commit_keeps_the_changes_beside_it_that_no_edit_covers(lab, connect):
    session = connect()
    lab.ctl("set", "lo", "description", "old")
    describe(session, "eth0", "candidate")
    session.edit_config(config(entry("lo", operation="delete") + entry("eth2", operation="create")))
    lab.snmp.set("ifAlias", index("eth0"), "overruled")
    lab.snmp.set("ifAlias", index("eth1"), "by SNMP")
    lab.ctl("unset", "lo")
    describe(session, "eth2", "in running", target="running")
    candidate = described(lab, "candidate")
    session.commit()
    assert described(lab) == candidate and (candidate["eth0"], candidate["eth1"]) == ("candidate", "by SNMP")
    assert candidate["eth2"] == "in running"


@pytest.mark.parametrize("operation, alias", [("merge", "by SNMP"), ("replace", None)])
def test_a_replace_covers_the_whole_entry_and_a_merge_only_its_leaves(lab, connect, operation, alias):
    session = connect()
    session.edit_config(config(entry("eth0", "<enabled>true</enabled>", operation)))
    for name in ("eth0", "eth1"):
        lab.snmp.set("ifAlias", index(name), "by SNMP")
    candidate = described(lab, "candidate")
    session.commit()
    assert described(lab) == candidate == {"eth0": alias, "eth1": "by SNMP"}
    assert lab.snmp.cell("ifAlias", index("eth0")) == (alias or "").encode()


def test_the_locks(lab, connect):
    first, second = connect(), connect()
    describe(first, "eth0", "a")
    assert refusal(second.lock, "candidate").tag == refusal(first.lock, "candidate").tag == "lock-denied"
    with second.locked("running"):
        assert refusal(first.commit).tag == "in-use"
    first.discard_changes()
    with first.locked("candidate"):
        describe(first, "eth0", "a")
        assert f">{first.session_id}<" in refusal(second.lock, "candidate").info
        for attempt in (lambda: describe(second, "lo", "x"), second.commit, second.discard_changes):
            assert refusal(attempt).tag == "in-use"
    assert described(lab, "candidate") == {}
    first.lock("candidate")
    describe(first, "eth0", "a")
    second.kill_session(first.session_id)
    assert second.lock("candidate").ok and described(lab, "candidate") == {}


def test_a_locked_candidate_stands_still_while_others_edit_running(lab, connect):
    session, other = connect(), connect()
    lab.ctl("set", "lo", "description", "old")
    with session.locked("candidate"):
        lab.ctl("set", "lo", "description", "new")
        assert described(lab, "candidate") == {"lo": "old"}
        describe(session, "eth0", "mine")
        lab.snmp.set("ifAlias", index("eth1"), "by SNMP")
        describe(other, "eth2", "theirs", target="running")
        assert described(lab, "candidate") == {"lo": "old", "eth0": "mine"}
        session.commit()
        assert described(lab, "candidate") == described(lab) == {
            "lo": "new", "eth0": "mine", "eth1": "by SNMP", "eth2": "theirs"}

        lab.ctl("replace", "-", input="{}")
        assert len(described(lab, "candidate")) == 4
        session.discard_changes()
        assert described(lab, "candidate") == {}
        describe(session, "eth0", "on trial")
        session.commit(confirmed=True)
        session.cancel_commit()
        lab.ctl("set", "lo", "description", "last")
        assert described(lab, "candidate") == {}
    assert described(lab, "candidate") == {"lo": "last"}


def test_a_confirmed_commit_belongs_to_its_session(lab, connect):
    first, second = connect(), connect()
    assert refusal(first.cancel_commit).tag == "operation-failed"
    describe(first, "eth0", "a")
    first.commit(confirmed=True)
    assert 590 < lab.status()["confirm-within"] <= 600
    for attempt in (second.commit, second.cancel_commit,
                    lambda: describe(second, "lo", "x", target="running")):
        assert refusal(attempt).tag == "in-use"
    assert refusal(second.lock, "running").tag == "lock-denied"
    assert refusal(commit, first, "<persist-id>x</persist-id>").tag == "invalid-value"
    describe(first, "eth1", "b")
    first.commit(confirmed=True, timeout="3000")
    describe(first, "eth2", "c", target="running")
    assert lab.status()["confirm-within"] > 600 and len(described(lab)) == 3
    first.cancel_commit()
    assert described(lab) == described(lab, "candidate") == {}

    describe(first, "eth0", "a")
    with first.locked("running"):
        first.commit(confirmed=True)
    describe(first, "eth1", "b")
    first.commit()
    first.close_session()
    lab.restart_daemon()
    assert described(lab) == {"eth0": "a", "eth1": "b"}


@pytest.mark.parametrize("ending", ["timeout", "cancel"])
def test_a_commit_that_comes_too_late_to_confirm_is_refused_once(lab, connect, ending):
    first, second, third = connect(), connect(), connect()
    for session in (first, second, third):
        describe(session, "eth0", "a")
        session.commit(confirmed=True, timeout="1" if ending == "timeout" else "3600")
        if ending == "cancel":
            lab.ctl("cancel")
        wait_equal(lambda: described(lab), {})
    assert connect().commit().ok
    for error in (refusal(first.commit), refusal(second.commit, confirmed=True)):
        assert error.tag == "operation-failed" and "has been undone" in error.message
    assert first.commit().ok and second.commit().ok
    describe(third, "eth1", "a new change")
    third.commit()
    assert described(lab) == {"eth1": "a new change"}


def test_a_commit_is_not_refused_if_the_change_was_kept_or_the_session_cancelled_it(lab, connect):
    session = connect()
    for settle in (session.cancel_commit, lambda: lab.ctl("confirm")):
        describe(session, "eth0", "a")
        session.commit(confirmed=True)
        settle()
        assert session.commit().ok
    assert described(lab) == {"eth0": "a"}


@pytest.mark.parametrize("ending", ["close", "kill", "vanish"])
def test_it_is_undone_when_its_session_ends(lab, connect, ending):
    session = connect()
    describe(session, "eth0", "a")
    session.commit(confirmed=True)
    {"close": session.close_session, "kill": lambda: connect().kill_session(session.session_id),
     "vanish": session._session.close}[ending]()
    wait_equal(lambda: described(lab), {})


def test_with_persist_it_belongs_to_whoever_has_the_token(lab, connect):
    first, second = connect(), connect()
    for body, tag in [("<persist>t</persist>", "missing-element"),
                      ("<confirmed>false</confirmed>", "invalid-value"),
                      ("<confirmed/><confirm-timeout>0</confirm-timeout>", "invalid-value")]:
        assert refusal(commit, first, body).tag == tag
    describe(first, "eth0", "a")
    first.commit(confirmed=True, persist="one")
    assert "persist-id" in refusal(first.commit).message
    first.close_session()
    assert refusal(second.cancel_commit, "two").tag == "invalid-value"
    commit(second, "<confirmed/><persist>two</persist><persist-id>one</persist-id>")
    assert refusal(commit, second, "<persist-id>one</persist-id>").tag == "invalid-value"
    commit(connect(), "<persist-id>two</persist-id>")
    assert described(lab) == {"eth0": "a"} and "confirm-within" not in lab.status()
    describe(second, "eth0", "b")
    second.commit(confirmed=True, persist="three")
    connect().cancel_commit("three")
    assert described(lab) == {"eth0": "a"}


def test_a_session_that_cuts_its_own_link_gets_it_back(lab):
    """The client is in a namespace of its own, two subnets away, so it needs the host's route."""
    ip("netns add office", "link add name wan type veth peer name far netns office",
       "address add 192.0.2.1/24 dev wan", "link set dev wan up", "route add default via 192.0.2.2")
    run("ip", "-n", "office", "-batch", "-",
        input="address add 198.51.100.1/32 dev far\naddress add 192.0.2.2/24 dev far\n"
        "link set dev far up\nroute add 192.0.2.1 dev far src 198.51.100.1\n")
    lab.start_daemon()
    with netconf.sshd(lab, "192.0.2.1") as log_in:
        with namespaces.visiting(pathlib.Path("/run/netns/office")):
            session = log_in()
        session.edit_config(config(entry("wan", "<enabled>false</enabled>")))
        session.async_mode = True
        pending = session.commit(confirmed=True, timeout="2")
        wait_for(lambda: not links.is_admin_up("wan"))
        assert "default" not in inet.routes() and not pending.event.is_set()
        wait_for(pending.event.is_set)
        session.async_mode = False
        assert find(session.get_config("running"), "//if:enabled") == []
    assert "its time is up" in lab.log() and "default via 192.0.2.2" in inet.routes()
