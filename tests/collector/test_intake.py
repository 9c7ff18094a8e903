"""One invitation gives one offer and at most one counted report, on both databases."""

import time
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.collector.harness import Spoiler, code_of
from tests.support import CASES
from vldp_core.collector import intake
from vldp_core.collector.exchange_rules import ClientMessage
from vldp_core.collector.intake import Intake
from vldp_core.collector.storage import Store, schema
from vldp_core.mechanisms import OLH
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import CollectorSession
from vldp_core.protocols.wire import HEADER_SIZE


@pytest.fixture
def open_store(stack):
    return lambda site: stack.enter_context(closing(Store.open(site.folder, site.db)))


def report_of(participant, frames=None):
    return ClientMessage(
        participant.invitation, 0, (frames or participant.frames)[::2], True, False
    )


def opened(site, participant):
    session = site.survey.collector(participant.name, seed=site.folder.offer_seed)
    for frame in participant.frames[::2]:
        session.receive(frame)
    return session.verdict.output


def assert_tallied(store, site, participants):
    expected = site.survey.tally()
    expected.add([opened(site, participant) for participant in participants])
    counts, tally = store.counts(), store.totals()[()].tallies[0]
    assert counts.accepted == tally.reports == len(participants)
    assert tally.support.tolist() == expected.support.tolist()


@pytest.mark.parametrize(("protocol", "table"), [*CASES, ("compact", OLH(2**20, 3, 1, 3))], ids=str)
def test_the_tally_holds_exactly_what_was_opened(new_site, host, open_store, protocol, table):
    site = new_site(protocol, table)
    http, participants = host(site), [site.participant(value) for value in (0, 1, 2)]
    for participant in participants:
        participant.finish(http)
    assert_tallied(open_store(site), site, participants)


@pytest.mark.parametrize("protocol", ["compact", "coin", "paper", "plain"])
def test_any_replica_repeats_any_answer_and_counts_once(new_site, host, db, protocol):
    site = new_site(protocol, db=db)
    replicas, participant = [host(site), host(site)], site.participant()
    exchange = []
    for _ in site.survey.engine.sizes[::2]:
        first, second = (participant.post(replica) for replica in replicas)
        assert first.content == second.content
        exchange.append((list(participant.frames), first.content))
        participant.take(first)
        replicas.reverse()
    for frames, reply in exchange:
        assert participant.post(replicas[0], frames).content == reply
    assert site.counts() == (1, 0, 0)


def test_a_second_pledge_gets_no_offer(new_site, host, db):
    site = new_site(db=db)
    http, first = host(site), site.participant()
    first.prepare(http)
    assert site.participant(1, first.token).post(http).status_code == 409
    assert site.counts() == (0, 0, 1)


@pytest.mark.parametrize("pledged", [False, True])
def test_a_report_must_follow_the_recorded_pledge(new_site, host, pledged):
    site = new_site()
    http, honest = host(site), site.participant()
    if pledged:
        honest.prepare(http)
    cheat = site.participant(1, honest.token)
    offer = site.survey.collector(cheat.name, seed=site.folder.offer_seed).receive(cheat.frames[0])
    cheat.frames += [offer, cheat.session.receive(offer)]
    assert cheat.post(http).status_code == 409
    assert site.counts() == (0, 0, pledged)


@pytest.mark.parametrize("protocol", ["plain", "paper"])
def test_a_used_invitation_takes_no_other_report(new_site, host, db, protocol):
    site = new_site(protocol, db=db)
    http, first = host(site), site.participant()
    first.finish(http)
    second = site.participant(1, first.token)
    if protocol == "paper":
        second.take(second.post(http))
    assert second.post(http).status_code == 409
    assert site.counts() == (1, 0, 0)


def test_paper_gives_challenges_for_one_set_of_commitments(new_site, host):
    site = new_site("paper")
    http, first = host(site), site.participant()
    first.prepare(http)
    second = site.participant(1, first.token)
    second.take(second.post(http))
    assert second.post(http).status_code == 409


def test_compact_takes_a_sound_report_after_refused_ones(new_site, host, db):
    site = new_site(db=db)
    http = host(site)
    participant = site.participant().prepare(http)
    forgeries = [participant.forged(), participant.forged(lambda body: bytes(len(body)))] * 2
    receipts = [participant.post(http, frames).content for frames in forgeries]
    assert receipts[:2] == receipts[2:]
    assert [receipt[HEADER_SIZE] for receipt in receipts] == [0] * 4
    assert site.counts() == (0, 1, 1)
    participant.finish(http)
    assert participant.post(http, forgeries[0]).status_code == 409
    assert site.counts() == (1, 1, 0)


def test_paper_allows_one_attempt(new_site, host, db):
    site = new_site("paper", db=db)
    http = host(site)
    participant = site.participant().prepare(http)
    refusal = participant.post(http, participant.forged())
    assert participant.post(http).status_code == 409
    assert participant.post(http, participant.forged()).content == refusal.content
    assert site.counts() == (0, 1, 1)


def test_a_spoiled_slot_is_refused_and_looks_accepted(new_site, host, open_store, db):
    site = new_site("paper", db=db)
    http, views = host(site), []
    for participant in (site.participant(), site.participant(prover=Spoiler)):
        receipt = participant.finish(http)
        again, other = participant.post(http), participant.post(http, participant.forged())
        record = open_store(site).snapshot([], [participant.name]).exchanges[participant.name]
        assert again.content == receipt.content
        views.append(
            (receipt.headers, other.status_code, other.text, record.closed, record.refused)
        )
    assert views[0] == views[1]
    assert site.counts() == (1, 1, 1)


def test_a_spoiled_slot_runs_the_same_statements(new_site, host, open_store):
    site = new_site("paper")
    http, store, runs = host(site), open_store(site), []
    sa.event.listen(
        store._database.engine, "before_cursor_execute", lambda *a: runs[-1].append(a[2])
    )
    for prover in (None, Spoiler):
        runs.append([])
        Intake(site.folder, store).answer(
            [report_of(site.participant(prover=prover).prepare(http))]
        )
    assert runs[0] == runs[1]


def test_a_spoiled_slot_takes_as_much_counting(new_site, host, monkeypatch):
    site, add, counted = new_site("paper", "olh"), Tally.add, []
    http = host(site)
    site.participant().finish(http)
    monkeypatch.setattr(Tally, "add", lambda t, o: (counted.append(len(o)), add(t, o)))
    for prover in (None, Spoiler):
        site.participant(prover=prover).finish(http)
    assert counted == [1, 1]


def test_spoiled_slots_leave_the_tally_as_it_was(new_site, host, open_store):
    site = new_site("paper", "olh")
    http, store = host(site), open_store(site)
    crowd = [site.participant(prover=prover).prepare(http) for prover in (Spoiler, None, Spoiler)]
    Intake(site.folder, store).answer(list(map(report_of, crowd)))
    assert_tallied(store, site, [crowd[1]])


@pytest.mark.parametrize("pledged", [False, True])
def test_a_report_on_a_pledge_that_is_not_on_record_is_never_read(
    new_site, host, pledged, monkeypatch
):
    """Under coin there are few offers, and whether a tag fits would show which one is due."""
    site = new_site("coin")
    http, honest = host(site), site.participant()
    if pledged:
        honest.prepare(http)
    cheat = site.participant(1, honest.token)
    monkeypatch.setattr(CollectorSession, "_read", None)
    refusal = cheat.post(http, [cheat.frames[0], b"", bytes(cheat.engine.sizes[2])])
    assert code_of(refusal) == (409, "used" if pledged else "not_on_record")


def test_a_malformed_pledge_costs_neither_an_offer_nor_the_invitation(new_site, host):
    site = new_site()
    http, participant = host(site), site.participant()
    response = participant.post(http, participant.forged(lambda body: bytes(len(body))))
    assert (response.status_code, site.counts()) == (400, (0, 0, 0))
    participant.finish(http)


def test_a_batch_with_rivals_repeats_and_a_forgery(new_site, open_store, db):
    site = new_site("plain", db=db)
    store, first, other, forger = open_store(site), *(site.participant() for _ in range(3))
    rival = site.participant(1, first.token)
    forgery = forger.forged(lambda body: b"\xff" * len(body))
    batch = [*map(report_of, (first, rival, first, other)), report_of(forger, forgery)]
    replies = Intake(site.folder, store).answer(batch)
    assert replies[0] == replies[2]
    assert replies[1].status == 409
    assert [replies[number][HEADER_SIZE] for number in (0, 3, 4)] == [1, 1, 0]
    assert_tallied(store, site, [first, other])
    assert site.counts() == (2, 1, 0)


def test_a_replica_that_commits_during_verification_wins(new_site, open_store, db, monkeypatch):
    site = new_site("plain", db=db)
    slow, quick = (Intake(site.folder, open_store(site)) for _ in range(2))
    loser, bystander = site.participant(), site.participant()
    winner = site.participant(1, loser.token)

    def overtaken(reports):
        monkeypatch.setattr(intake, "verify_batch", verify)
        quick.answer([report_of(winner)])
        return verify(reports)

    verify = intake.verify_batch
    monkeypatch.setattr(intake, "verify_batch", overtaken)
    assert slow.answer([report_of(loser), report_of(bystander)])[0].status == 409
    assert_tallied(open_store(site), site, [winner, bystander])


def test_a_resent_report_is_not_verified_again(new_site, host, monkeypatch):
    site = new_site()
    http, participant = host(site), site.participant()
    receipt = participant.finish(http)
    monkeypatch.setattr(type(site.survey), "collector", None)
    assert participant.post(http).content == receipt.content


def test_after_expiry_only_what_was_begun_is_answered(new_site, host, monkeypatch):
    site, expiry = new_site(), int(time.time()) + 86_400
    http = host(site)
    done, begun, late = (site.participant(token=site.invite(expiry)) for _ in range(3))
    receipt = done.finish(http)
    begun.prepare(http)
    monkeypatch.setattr(time, "time", lambda: expiry)
    assert done.post(http).content == receipt.content
    assert [begun.post(http).status_code, late.post(http).status_code] == [200, 403]
    assert site.counts() == (2, 0, 0)


@pytest.mark.parametrize("protocol", ["compact", "coin", "paper", "plain"])
def test_no_frame_of_a_participant_is_stored(new_site, host, open_store, protocol):
    site = new_site(protocol)
    participant = site.participant()
    participant.finish(host(site))
    stored = b"".join(path.read_bytes() for path in site.path.glob("reports.sqlite*"))
    assert participant.name in stored
    assert participant.invitation.signature not in stored
    for frame in participant.frames[::2]:
        assert frame[2:18] not in stored
    with open_store(site)._database.connect() as connection:
        (row,) = connection.execute(sa.select(schema.exchanges))
    assert row._fields == ("exchange", "digests", "receipt", "closed", "refused")
