"""Several items and a real collector, through crashes, kills and races."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count

import pytest

from tests.client.rogue import ANSWERS, staff_survey
from tests.client.support import forget, stall, stored
from tests.collector.harness import PATIENCE, VLDP, Site
from vldp_core import collector
from vldp_core.client import ledger, respond
from vldp_core.errors import ProtocolError
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import make_link
from vldp_core.protocols import PROTOCOLS

OTHERS = {"health": "good", "visits": 0, "age": 60, "used": ["rest"]}


@pytest.fixture
def poll(tmp_path, relay_to):
    def make(ask="all", protocol="compact", db=None):
        site = Site(tmp_path / "poll", staff_survey(ask, protocol), db)
        return site, relay_to(site), site.invite()

    return make


def is_one_answer(relay):
    """Tell whether no route was sent two different messages."""
    return len(set(relay.messages)) == len({seen.path for seen in relay.messages})


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_only_the_invitations_items_are_sent(poll, protocol):
    site, relay, token = poll(2, protocol)
    receipt = respond(make_link(relay.url, token), answers=lambda _: ANSWERS)
    asked = site.survey.asked(Invitation.parse(token).participant)
    assert {int(seen.path.split("/")[3]) for seen in relay.messages} == set(asked)
    assert (receipt.survey, receipt.total_epsilon) == (site.survey, site.survey.true_epsilon)
    assert site.counts() == (2, 0, 0)
    assert stored("value") == stored("tape") == [None, None]


@pytest.mark.parametrize("committed", [False, True])
def test_a_crash_at_every_write_leaves_one_answer(poll, monkeypatch, committed):
    site, relay, token = poll(3)
    real, crashed = ledger.transaction, []

    @contextmanager
    def crashing(path):
        with real(path) as database:
            yield database
            crash = database.total_changes and (committed or not crashed or not crashed[-1])
            if database.total_changes:
                crashed.append(crash)
            if crash and not committed:
                raise SystemExit
        if crash:
            raise SystemExit

    monkeypatch.setattr(ledger, "transaction", crashing)
    for run in count():
        try:
            respond(relay.url, token, answers=OTHERS if run % 2 else ANSWERS)
            break
        except SystemExit:
            continue
    assert run == 1 + 3 * 3
    assert is_one_answer(relay)
    assert site.counts() == (3, 0, 0)


def test_a_killed_respondent_finishes_with_the_answers_first_given(poll):
    site, relay, token = poll()
    command, first = [*VLDP, "respond", make_link(relay.url, token)], site.survey.encode(ANSWERS)
    for typed, item, step in ((b"poor\n20\n30\npills\n", 1, 0), (b"good\n0\n60\nrest\n", 3, 1)):
        with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
            relay.at(f"{item}/messages/{step}", lambda honest: (process.kill(), honest())[1])
            process.communicate(typed, PATIENCE)
        assert process.returncode < 0
        assert stored("value") == [None] * (item + step) + first[item + step :]
    relay.mend()
    collector.close(site.path)
    assert respond(relay.url, token, answers=pytest.fail).resumed
    assert is_one_answer(relay)
    assert site.counts() == (6, 0, 0)


def test_a_restore_in_mid_item_is_replayed_and_the_rest_follow(poll, host):
    site, relay, token = poll()
    stall(relay, token, 1, item=2, answers=ANSWERS)
    forget(site, relay, host)
    assert respond(relay.url, token).resumed
    assert is_one_answer(relay)
    assert site.counts() == (4, 0, 0)


def test_revoking_half_way_leaves_no_value_in_the_ledger(poll):
    site, relay, token = poll()
    stall(relay, token, 1, item=2, answers=ANSWERS)
    collector.revoke(site.path, token)
    with pytest.raises(ProtocolError, match="revoked"):
        respond(relay.url, token)
    assert stored("value") == [None] * 3


def race(relay, tokens):
    """Start a respondent for each token. All find the ledger empty before any has its answers."""
    together = threading.Barrier(len(tokens), timeout=PATIENCE)

    def run(token):
        try:
            return respond(
                relay.url, token, answers=lambda _: [ANSWERS, OTHERS][together.wait() % 2]
            )
        except ProtocolError:
            return None

    with ThreadPoolExecutor(len(tokens)) as pool:
        return list(pool.map(run, tokens))


def test_rivals_with_one_invitation_send_one_answer(poll, db):
    site, relay, token = poll(db=db)
    assert sorted(receipt.resumed for receipt in race(relay, [token] * 3)) == [False, True, True]
    assert is_one_answer(relay)
    assert site.counts() == (6, 0, 0)


@pytest.mark.parametrize("protocol", ["compact", "plain"])
def test_of_rival_invitations_only_one_discloses(poll, protocol):
    site, relay, _ = poll(2, protocol)
    assert sum(map(bool, race(relay, [site.invite() for _ in range(3)]))) == 1
    assert site.counts()[0] == 2


def test_respondents_in_two_processes_give_one_answer_and_load_no_extra(poll):
    site, relay, token = poll(3)
    command = [sys.executable, "-X", "importtime", *VLDP[1:], "respond", relay.url, "--json"]
    options = {"env": os.environ | {"VLDP_TOKEN": token}, "capture_output": True, "text": True}
    typed = ["1\n3\n30\n1\n", "2\n7\n70\nnone\n"]
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda lines: subprocess.run(command, input=lines, **options), typed))
    assert [run.returncode for run in runs] == [0, 0]
    assert sorted('"resumed": true' in run.stdout for run in runs) == [False, True]
    assert site.counts() == (3, 0, 0)
    imported = {line.split("|")[-1].strip() for line in runs[0].stderr.splitlines()}
    assert "sqlite3" in imported
    assert not imported & {"numpy", "sqlalchemy", "starlette", "httpx2", "vldp_core.collector"}
