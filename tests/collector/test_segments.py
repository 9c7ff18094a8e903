"""Nobody gets two answers or changes their groups, whatever links they hold."""

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import count, islice

import pytest

from tests.collector.harness import PATIENCE, Site, bearer, code_of
from vldp import plan_questionnaire
from vldp_core import collector
from vldp_core.collector import tally_limits
from vldp_core.collector.exchange_rules import ClientMessage
from vldp_core.collector.intake import Intake
from vldp_core.collector.storage import Store
from vldp_core.errors import InputError
from vldp_core.network.invitations import MAX_SERIAL, Invitation

GROUPS = {"department": ["Sales", "Support", "Workshop"], "site": ["north", "south"]}
SALES, SUPPORT, WORKSHOP = (0, 0), (1, 1), (2, 0)
PROTOCOLS = ["compact", "coin", "paper", "plain"]


@pytest.fixture
def grouped(tmp_path):
    def make(protocol="plain", db=None):
        """Every respondent sends both of two items."""
        questions = [{"name": name, "choices": ["a", "b"], "epsilon": 1} for name in ("p", "q")]
        options = {"groups": GROUPS, "protocol": protocol, "mechanism": "krr", "epsilon": 2}
        return Site(tmp_path / "site", plan_questionnaire(questions, **options), db)

    return make


def link(site, segment, who=None, serial=0, format=2):
    who, key = who or secrets.token_bytes(16), site.folder.signing_key
    fields = {"format": format, "segment": segment, "serial": serial}
    return Invitation.issue(key, site.survey.digest, who, 0, **fields).token


def answer(site, http, token):
    for participant in site.asked(token):
        participant.finish(http)


def state_of(http, token):
    return http.get("/v1/invitation", headers=bearer(token)).json()["state"]


def opened(site):
    return closing(Store.open(site.folder, site.db))


def books(site):
    """Return each segment's respondents, and the outputs in each of its items' tallies."""
    with opened(site) as store:
        return {
            segment: (each.respondents, {i: t.support.sum() for i, t in each.tallies.items()})
            for segment, each in store.totals().items()
        }


def reissue(site, who):
    with opened(site) as store:
        (state,) = store.reissue([who])
    return state.serial if state.reissued else None


def test_each_segment_that_occurs_has_its_own_totals_and_backups_keep_them(
    grouped, host, db, tmp_path
):
    site = grouped("compact", db)
    http = host(site)
    for segment in (SALES, SALES, SUPPORT):
        answer(site, http, link(site, segment))
    forger = site.participant(token=link(site, WORKSHOP, bytes(16)), item=1).prepare(http)
    forger.post(http, forger.forged())
    expected = {SALES: (2, {0: 2, 1: 2}), SUPPORT: (1, {0: 1, 1: 1}), WORKSHOP: (0, {})}
    assert books(site) == expected
    with opened(site) as store:
        assert (store.totals()[WORKSHOP].refused, store.totals()[WORKSHOP].lost) == (1, {1: 1})
        assert store.counts() == (7, 6, 1)
    assert site.counts() == (6, 1, 1)

    collector.backup(site.path, tmp_path / "backup", db=db)
    collector.restore(tmp_path / "copy", tmp_path / "backup")
    copy = Site(tmp_path / "copy")
    assert books(copy) == expected
    copy.participant(token=link(copy, SALES, bytes(16)), item=0).finish(host(copy))
    assert books(copy) == expected | {WORKSHOP: (1, {0: 1})}


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_a_corrected_link_finishes_but_moves_nobody_and_adds_no_answer(grouped, host, db, protocol):
    site, who = grouped(protocol, db), bytes(16)
    http, first, corrected = host(site), link(site, SALES, who), link(site, SUPPORT, who)
    begun = site.participant(token=first)
    begun.take(begun.post(http))
    assert state_of(http, corrected) == "begun"
    begun.token = corrected
    if protocol != "plain":
        begun.finish(http)
    site.participant(token=corrected, item=1).finish(http)
    for token in (first, corrected):
        again = site.participant(1, token)
        if protocol == "paper":
            again.take(again.post(http))
        assert (code_of(again.post(http)), state_of(http, token)) == ((409, "used"), "used")
    assert books(site) == {SALES: (1, {0: 1, 1: 1})}


def test_a_link_corrected_before_it_is_used_counts_in_its_new_groups(grouped, host):
    site, who = grouped(), bytes(16)
    http = host(site)
    assert state_of(http, link(site, SALES, who)) == "open"
    answer(site, http, link(site, SUPPORT, who))
    assert books(site) == {SUPPORT: (1, {0: 1, 1: 1})}


def test_two_links_in_one_batch_count_in_one_segment(grouped):
    site, who = grouped(), bytes(16)
    crowd = [
        site.participant(token=link(site, segment, who), item=item)
        for segment, item in ((SALES, 0), (SUPPORT, 1), (SUPPORT, 0))
    ]
    crowd[2].frames = crowd[0].forged()
    with opened(site) as store:
        batch = [ClientMessage(p.invitation, p.item, p.frames, True, False) for p in crowd]
        assert Intake(site.folder, store).answer(batch)[2].status == 409
    assert books(site) == {SALES: (1, {0: 1, 1: 1})}


@pytest.mark.parametrize("protocol", ["coin", "plain"])
@pytest.mark.parametrize("serial", [0, 1])
def test_two_links_that_race_on_two_replicas_give_one_answer(grouped, host, db, protocol, serial):
    site, start, people = grouped(protocol, db), threading.Barrier(2, timeout=PATIENCE), 4

    def race(http, segment, serial, items):
        for number in range(people):
            token = link(site, segment, number.to_bytes(16), serial)
            start.wait()
            for participant in (site.participant(token=token, item=item) for item in items):
                if participant.post(http).status_code != 409:
                    participant.finish(http)

    with ThreadPoolExecutor(2) as pool:
        sides = [(host(site), SALES, 0, (0, 1)), (host(site), SUPPORT, serial, (1, 0))]
        for side in [pool.submit(race, *side) for side in sides]:
            side.result()
    found = books(site).values()
    assert sum(respondents for respondents, _ in found) == people
    assert all(outputs == {0: respondents, 1: respondents} for respondents, outputs in found)


def test_a_link_revoked_before_it_began_can_be_replaced(grouped, host, db):
    site, who = grouped(db=db), bytes(16)
    http, lost = host(site), link(site, SALES, who)
    assert reissue(site, who) is None
    collector.revoke(site.path, lost, db=db)
    assert state_of(http, link(site, SUPPORT, who)) == "revoked"
    assert [reissue(site, who), reissue(site, who)] == [1, 1]
    answer(site, http, link(site, SUPPORT, who, 1))
    assert collector.revoke(site.path, lost, db=db) == ["open"]
    assert code_of(site.participant(1, lost).post(http))[0] in (403, 409)
    assert [state_of(http, token) for token in (lost, link(site, SALES, who, 1))] == [
        "revoked",
        "used",
    ]
    assert books(site) == {SUPPORT: (1, {0: 1, 1: 1})}


def test_revoking_a_replaced_link_again_spares_its_replacement(grouped, host):
    site, who = grouped(), bytes(16)
    http = host(site)
    for serial in (0, 1):
        collector.revoke(site.path, link(site, SALES, who, serial))
        assert reissue(site, who) == serial + 1
    collector.revoke(site.path, link(site, SALES, who))
    states = [state_of(http, link(site, SALES, who, serial)) for serial in range(3)]
    assert states == ["revoked", "revoked", "open"]
    collector.revoke(site.path, link(site, SALES, who, MAX_SERIAL))
    assert reissue(site, who) is None


def test_a_link_that_began_is_not_replaced(grouped, host):
    site, who = grouped("coin"), bytes(16)
    http, token = host(site), link(site, SALES, who)
    site.participant(token=token).prepare(http)
    collector.revoke(site.path, token)
    assert reissue(site, who) is None
    other = site.participant(token=link(site, SALES, who, 1), item=1)
    assert code_of(other.post(http)) == (409, "used")


@pytest.mark.parametrize("first", [0, 1])
def test_a_restored_database_cannot_count_a_link_and_its_replacement(
    grouped, host, tmp_path, first
):
    site, who = grouped(), bytes(16)
    host(site)
    collector.backup(site.path, tmp_path / "backup")
    collector.revoke(site.path, link(site, SALES, who))
    links = [link(site, SALES, who), link(site, SALES, who, reissue(site, who))]
    collector.restore(tmp_path / "copy", tmp_path / "backup")
    copy = Site(tmp_path / "copy")
    http = host(copy)
    copy.participant(token=links[first]).finish(http)
    assert code_of(copy.participant(token=links[1 - first], item=1).post(http)) == (409, "used")
    assert books(copy) == {SALES: (1, {0: 1})}


def test_an_invitation_that_does_not_fit_the_survey_is_refused(grouped, new_site, host):
    site, older = grouped(), new_site()
    misfits = [(site, link(site, segment)) for segment in ((), (0,), (3, 0), (0, 2), (0, 0, 0))]
    misfits += [(site, link(site, (), format=1)), (older, link(older, ()))]
    clients = {site: host(site), older: host(older)}
    for where, token in misfits:
        assert code_of(where.participant(token=token).post(clients[where])) == (401, "invitation")
    assert older.invite().startswith("vldp1_")


def test_past_the_limit_on_cells_only_new_segments_are_refused(grouped, host, db, monkeypatch):
    monkeypatch.setattr(tally_limits, "MAX_CELLS", 2 * 2 * 64)
    site = grouped(db=db)
    http, late = host(site), link(site, WORKSHOP)
    tally_limits.check_segments(site.survey, 2)
    with pytest.raises(InputError, match="over 2 combinations"):
        tally_limits.check_segments(site.survey, 3)
    for segment in (SALES, SUPPORT, SALES):
        answer(site, http, link(site, segment))
    assert code_of(site.participant(token=late).post(http)) == (403, "no_room")
    assert (books(site).keys(), state_of(http, late)) == ({SALES, SUPPORT}, "open")


def test_states_come_in_order_from_a_list_that_is_never_held_whole(grouped, host, db):
    site = grouped(db=db)
    http = host(site)
    answer(site, http, link(site, SUPPORT, (1500).to_bytes(16)))
    site.participant(token=link(site, SALES, (7).to_bytes(16))).finish(http)
    with closing(Store.open_existing(site.folder, db)) as store:
        endless = store.states(number.to_bytes(16) for number in count())
        states = enumerate(islice(endless, 2500))
        found = {n: (state.use(2), state.segment) for n, state in states if state.begun}
    assert found == {7: ("begun", SALES), 1500: ("used", SUPPORT)}
