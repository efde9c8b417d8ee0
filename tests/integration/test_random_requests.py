"""Random reads get the same answers from an snmpd with the accelerator and from one without."""
import itertools
import os
import random
import socket

import pytest

from harness import links, oids, questions, snmp
from harness.questions import within

pytestmark = pytest.mark.parametrize("lab", ["dlmod"], indirect=True)

QUESTIONS = 1000


def steady(varbind):
    """Without its value if that moves by itself, as snmpd's own do, and the counters of lo."""
    name = varbind.oid
    moves = (not within(name, *questions.BRANCHES, *questions.NEIGHBOURS) or within(name, *questions.TIMES)
             or varbind.type in (snmp.COUNTER32, snmp.COUNTER64) and name[-1] == 1)
    return oids.dotted(name), varbind.type, None if moves else varbind.value


def answers(asked):
    managers = {caller: questions.manager_for(caller) for caller in questions.CALLERS}
    for question in asked:
        question.send(managers[question.caller])
        try:
            reply = managers[question.caller].receive()
        except socket.timeout:
            pytest.fail(f"no answer to {question}")
        yield [(reply.error, reply.index), *map(steady, reply.varbinds)]


def describe(question, accelerated, plain):
    return next(f"{question}\n  at {at}: {ours} with the accelerator, {theirs} without"
                for at, (ours, theirs) in enumerate(itertools.zip_longest(accelerated, plain))
                if ours != theirs)


@pytest.mark.parametrize("seed", range(int(os.environ.get("IFYANG_SEEDS", 3))))
def test_the_accelerator_changes_no_answer(lab, seed):
    rng = random.Random(seed)
    lab.watch_snmpds_memory()
    host = questions.Host(lab, rng, counter_age=("60", "0.1", "0")[seed % 3], config="agentxTimeout 30")
    links.send_frames("busy", 5, 100)
    with host.running():
        asked = [host.question(rng) for _ in range(QUESTIONS)]
        accelerated = list(answers(asked))
        pages = lab.status()["accelerator-pages"]
        assert pages > 0

        lab.stop_snmpd()
        lab.accelerated = False
        host.start_snmpd()
        host.wait_served()
        plain = list(answers(asked))
        assert lab.status()["accelerator-pages"] == pages
    differences = [describe(*case) for case in zip(asked, accelerated, plain) if case[1] != case[2]]
    assert not differences, "\n".join(differences)
