"""The client against a network that loses things and a collector that forgets them."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from tests.client.support import STEPS, alter_ledger, forget, stall, stored
from tests.collector.harness import PATIENCE, Site, bearer
from tests.collector.relay import http_reply, json_reply
from tests.support import LN_3, wide_survey
from vldp_core.client import respond
from vldp_core.errors import ProtocolError
from vldp_core.network.invitations import Invitation
from vldp_core.network.routes import split_frames

LATER_STEPS = [(protocol, step) for protocol, step in STEPS if step]


@pytest.mark.parametrize("heard", [False, True])
@pytest.mark.parametrize(("protocol", "step"), STEPS)
def test_a_rerun_resends_the_same_bytes(new_site, relay_to, protocol, step, heard):
    site = new_site(protocol, "olh")
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step, heard)
    receipt = respond(relay.url.replace("127.0.0.1", "LOCALHOST") + "/", token, pytest.fail)
    assert receipt.resumed
    assert receipt.total_epsilon == pytest.approx(LN_3)
    assert len(relay.bodies(step)) > 2
    assert all(len(set(relay.bodies(number))) <= 1 for number in range(3))
    assert site.counts() == (1, 0, 0)


@pytest.mark.parametrize(("protocol", "step"), STEPS)
def test_each_message_is_stored_before_it_is_sent(new_site, relay_to, protocol, step):
    site = new_site(protocol)
    relay, frames = relay_to(site), []
    relay.at(f"messages/{step}", lambda honest: frames.extend(stored("frames")) or honest())
    assert not respond(relay.url, site.invite(), 1).resumed
    ours = split_frames(frames[0], site.survey.engine.sizes)[::2]
    assert relay.bodies(step) == [b"".join(ours)]


def test_an_accepted_answer_is_never_sent_again(site, relay):
    token = site.invite()
    respond(relay.url, token, 0)
    relay.seen.clear()
    assert respond(relay.url, token, 1).resumed
    with pytest.raises(ProtocolError, match="no second answer"):
        respond(relay.url, site.invite(), 0)
    assert relay.heard_of_nobody


@pytest.mark.parametrize(("protocol", "step"), [("plain", 0), ("compact", 1), ("paper", 1)])
def test_a_new_invitation_gets_no_second_report(new_site, relay_to, protocol, step):
    site = new_site(protocol)
    relay = relay_to(site)
    stall(relay, site.invite(), step)
    relay.seen.clear()
    with pytest.raises(ProtocolError, match="another invitation"):
        respond(relay.url, site.invite(), 2)
    assert relay.heard_of_nobody


def test_a_new_invitation_replaces_one_that_got_no_offer(site, relay):
    stall(relay, site.invite(), 0)
    assert respond(relay.url, site.invite(), 2).total_epsilon == pytest.approx(LN_3)
    assert len(relay.bodies(1)) == 1


@pytest.mark.parametrize(("protocol", "step"), LATER_STEPS)
def test_a_collector_that_forgets_and_has_a_new_offer_learns_nothing(
    tmp_path, relay_to, host, monkeypatch, protocol, step
):
    site = Site(tmp_path / "site", wide_survey(protocol, "krr"))
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step, heard=True)
    before = {seen.body for seen in relay.seen}
    monkeypatch.setattr(type(site.folder), "offer_seed", bytes(32))
    forget(site, relay, host)
    with pytest.raises(ProtocolError, match=r"status 400|replies differently"):
        respond(relay.url, token, 2)
    assert {seen.body for seen in relay.seen} == before


def test_other_challenges_are_not_answered_after_a_crash(new_site, relay_to):
    site = new_site("paper")
    relay, token = relay_to(site), site.invite()
    stall(relay, token, 2)
    respond(relay.url, token, 2)
    assert len(relay.bodies(1)) == 1


def test_a_refusal_is_followed_by_the_same_report(site, relay, monkeypatch):
    token = site.invite()
    with monkeypatch.context() as patch:
        patch.setattr("vldp_core.protocols.sessions.check_claims", lambda *_: [False])
        for _ in range(2):
            with pytest.raises(ProtocolError, match="refused the report"):
                respond(relay.url, token, 0)
    first, second = relay.bodies(1)
    assert first == second


def test_an_answer_is_finished_with_the_host_that_was_charged(site, relay):
    token = site.invite()
    stall(relay, token, 0)
    alter_ledger("UPDATE answers SET collector = 'survey.example', url = 'https://survey.example'")
    with pytest.raises(ProtocolError, match=r"begun at https://survey\.example"):
        respond(relay.url, token, 2)


@pytest.mark.parametrize("protocol", ["compact", "paper"])
def test_rivals_that_get_the_offer_together_send_one_report(new_site, relay_to, protocol):
    site = new_site(protocol)
    relay, token, both = relay_to(site), site.invite(), threading.Barrier(2, timeout=PATIENCE)
    relay.at("messages/0", lambda honest: (both.wait(), honest())[1])

    def choose(_):
        return both.wait()  # Each gets its own value, after both have found the ledger empty.

    with ThreadPoolExecutor(2) as pool:
        receipts = list(pool.map(lambda _: respond(relay.url, token, choose), range(2)))
    assert sorted(receipt.resumed for receipt in receipts) == [False, True]
    assert [len(set(relay.bodies(step))) for step in (0, 1)] == [1, 1]
    assert site.counts() == (1, 0, 0)


def test_a_record_that_does_not_replay_stops_the_answer(site, relay):
    token = site.invite()
    stall(relay, token, 0)
    alter_ledger("UPDATE items SET value = 0")
    with pytest.raises(ProtocolError, match="does not replay"):
        respond(relay.url, token, 2)
    assert not relay.bodies(1)


@pytest.mark.parametrize("step", [0, 1])
def test_a_damaged_reply_is_refused_and_not_stored(site, relay, step):
    token = site.invite()
    relay.at(f"messages/{step}", lambda honest: honest()[:-8] + bytes(8))
    with pytest.raises(ProtocolError, match="altered"):
        respond(relay.url, token, 0)
    relay.mend()
    assert respond(relay.url, token, 0).resumed
    assert len(relay.bodies(step)) == 2


@pytest.mark.usefixtures("either_version")
@pytest.mark.parametrize(("protocol", "step"), LATER_STEPS)
def test_a_restored_collector_is_sent_the_stored_messages_again(
    new_site, relay_to, host, protocol, step
):
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step)
    forget(site, relay, host)
    assert respond(relay.url, token, pytest.fail).resumed
    assert all(len(set(relay.bodies(number))) <= 1 for number in range(3))
    assert site.counts() == (1, 0, 0)


@pytest.mark.parametrize("protocol", ["compact", "coin", "paper"])
def test_a_feigned_restore_gets_no_report_for_another_offer(new_site, relay_to, protocol):
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()
    stall(relay, token, 1)
    before, (pledge,) = set(relay.messages), relay.bodies(0)
    true = relay.http.post("/v1/messages/0", content=pledge, headers=bearer(token)).content
    participant = Invitation.parse(token).participant
    offers = (site.survey.collector(participant).receive(pledge) for _ in count())
    offer = next(offer for offer in offers if offer != true)  # There are only a few coins.
    lost = json_reply(409, error="lost", code="not_on_record")
    replies = {"/v1/messages/0": http_reply(200, offer), "/v1/messages/1": lost}
    relay.meddle = lambda seen, honest: replies.get(seen.path) or honest()
    for _ in range(2):
        with pytest.raises(ProtocolError, match="replies differently"):
            respond(relay.url, token, 0)
    assert set(relay.messages) == before
    relay.mend()
    if protocol == "paper":  # It needed the value for one more message, and the dead end erased it.
        with pytest.raises(ProtocolError, match="cannot be finished"):
            respond(relay.url, token, 0)
    else:
        assert respond(relay.url, token, 0).resumed


def test_a_collector_that_always_forgets_gets_one_replay(site, relay):
    relay.at("messages/1", lambda _: json_reply(409, error="lost", code="not_on_record"))
    with pytest.raises(ProtocolError, match=r"409, lost.*try again"):
        respond(relay.url, site.invite(), 0)
    assert [seen.path[-1] for seen in relay.messages] == list("0101")
