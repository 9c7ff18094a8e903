"""Telling collectors apart, and people too."""

import pytest

from tests.client.support import alter_ledger, stall
from tests.collector.relay import http_reply, json_reply
from tests.support import LN_3
from vldp_core.client import respond
from vldp_core.errors import ProtocolError, VldpWarning
from vldp_core.mechanisms import KRR
from vldp_core.network.invitations import Invitation


def serve_a_copy(site, relay_to):
    """Return a collector with no key, which shows the survey and plays its side of an exchange."""
    copy, sessions = relay_to(site), {}

    def play(seen, honest):
        if not seen.body:
            return honest() if seen.path == "/v1/survey" else json_reply(200, state="open")
        participant = Invitation.parse(seen.authorization.split()[1]).participant
        session = sessions.setdefault(participant, site.survey.collector(participant))
        pledge = site.survey.engine.sizes[0]
        return http_reply(200, session.receive(seen.body[pledge:] or seen.body))

    copy.meddle = play
    return copy


@pytest.mark.parametrize("table", ["krr", KRR(3, 7, 1)], ids=["the same survey", "another"])
def test_a_stranger_with_a_surveys_id_cannot_block_it(site, relay, new_site, relay_to, table):
    stranger, notes = new_site(table=table), []
    url = relay_to(stranger).url
    respond(url, stranger.invite(), 0)
    receipt = respond(relay.url, site.invite(), 0, notify=notes.append)
    assert site.counts() == stranger.counts() == (1, 0, 0)
    assert receipt.total_epsilon == pytest.approx(LN_3 + stranger.survey.true_epsilon)
    assert f"this id at {url.replace('127.0.0.1', 'localhost')}" in notes[-1]


def test_a_collector_with_a_new_url_gets_no_second_draw(site, relay, relay_to):
    respond(relay.url, site.invite(), 0)
    moved = relay_to(site)
    with pytest.raises(ProtocolError, match="another invitation"):
        respond(moved.url, site.invite(), 0)
    assert moved.heard_of_nobody


@pytest.mark.parametrize(
    ("table", "complaint"), [("krr", "another invitation"), (KRR(3, 7, 1), "has changed")]
)
def test_a_collector_with_a_new_key_gets_no_second_draw(
    site, relay, new_site, host, table, complaint
):
    stall(relay, site.invite(), 1)
    changed = new_site(table=table)
    relay.http, relay.seen = host(changed), []
    with pytest.raises(ProtocolError, match=complaint):
        respond(relay.url, changed.invite(), 2)
    assert relay.heard_of_nobody


def test_an_answer_that_went_to_a_copy_is_not_called_counted(site, relay, relay_to):
    token, copy = site.invite(), serve_a_copy(site, relay_to)
    place = f"http://localhost:{copy.server_port}"
    receipt = respond(copy.url, token, 0)
    with pytest.raises(ProtocolError, match=f"went to {place},"):
        respond(relay.url, token, 0)
    assert receipt.url == place
    assert not relay.messages


def test_a_collector_that_cannot_confirm_an_answer_is_not_taken_to(site, relay, relay_to):
    token, relay.is_first_version = site.invite(), True
    respond(serve_a_copy(site, relay_to).url, token, 0)
    with pytest.warns(VldpWarning, match="only if they are one collector"):
        respond(relay.url, token, 0)
    alter_ledger("UPDATE answers SET collector = 'copy.example', url = 'https://copy.example'")
    with pytest.raises(ProtocolError, match=r"went to https://copy\.example"):
        respond(relay.url, token, 0)


def test_a_used_invitation_is_no_proof_that_the_answer_arrived(site, relay, relay_to):
    token = site.invite()
    first = respond(serve_a_copy(site, relay_to).url, token, 0)
    site.participant(1, token).finish(relay.http)
    with pytest.warns(VldpWarning, match=f"went to {first.url},"):
        assert respond(relay.url, token, 0).url == first.url


def test_a_second_person_is_told_how_to_answer(site, relay, tmp_path):
    respond(relay.url, site.invite(), 0)
    token = site.invite()
    with pytest.raises(ProtocolError, match=r"Another person.*--state"):
        respond(relay.url, token, 1)
    respond(relay.url, token, 1, state=tmp_path / "second")
    assert site.counts() == (2, 0, 0)
