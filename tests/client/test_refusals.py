"""What a respondent is told of an invitation, and what a refusal leaves in the ledger."""

import threading
import time
from email.utils import formatdate

import pytest

from tests.client.support import ledger_path, stall, stored
from tests.collector.relay import http_reply, json_reply
from tests.support import LN_3
from vldp_core import collector
from vldp_core.client import epsilon_spent, respond
from vldp_core.errors import ProtocolError

FINAL = [
    ("compact", 401, "invitation"),
    ("compact", 403, "expired"),
    ("compact", 403, None),
    ("coin", 400, "malformed"),
    ("coin", 409, "used"),
    ("paper", 403, "revoked"),
    ("paper", 409, None),
]


def refusal(status=403, code="revoked"):
    return lambda _: json_reply(status, error="no", **{"code": code} if code else {})


@pytest.mark.parametrize("state", ["expired", "revoked", "closed", "used", "begun"])
def test_a_dead_invitation_is_explained_before_anything_is_asked(site, relay, state):
    token = site.invite(expires=state == "expired")
    {
        "expired": lambda: None,
        "revoked": lambda: collector.revoke(site.path, token),
        "closed": lambda: collector.close(site.path),
        "used": lambda: site.participant(0, token).finish(relay.http),
        "begun": lambda: site.participant(0, token).prepare(relay.http),
    }[state]()
    with pytest.raises(ProtocolError, match=state):
        respond(relay.url, token, pytest.fail)
    assert not relay.messages
    assert epsilon_spent() == {}


@pytest.mark.parametrize(
    "reply",
    [
        http_reply(200, b"<html>"),
        http_reply(405),
        json_reply(200, state="\x1b"),
        json_reply(200, state=[]),
    ],
    ids=range(4),
)
def test_a_state_that_cannot_be_read_stops_nobody(site, relay, reply):
    relay.at("invitation", lambda _: reply)
    respond(relay.url, site.invite(), 0)
    assert site.counts() == (1, 0, 0)


def test_an_invitation_that_a_rival_has_just_used_is_no_error(site, relay):
    token = site.invite()

    def after_a_rival(honest):
        relay.mend()
        respond(relay.url, token, 1)
        return honest()

    relay.at("invitation", after_a_rival)
    assert respond(relay.url, token, pytest.fail).resumed
    assert len(relay.messages) == 2


@pytest.mark.usefixtures("either_version")
def test_a_fast_clock_does_not_expire_an_invitation(site, relay, monkeypatch):
    token, here, real = site.invite(int(time.time()) + 3600), threading.current_thread(), time.time
    monkeypatch.setattr(time, "time", lambda: real() + 7200 * (threading.current_thread() is here))
    respond(relay.url, token, 0)
    assert site.counts() == (1, 0, 0)


@pytest.mark.parametrize(
    ("protocol", "dated"), [("compact", True), ("plain", True), ("plain", False)]
)
def test_expiry_is_seen_in_time_without_the_route(new_site, relay_to, protocol, dated):
    site = new_site(protocol)
    relay, headers = relay_to(site), [f"Date: {formatdate(1000, usegmt=True)}"] * dated
    relay.at("invitation", lambda _: http_reply(404, b"", *headers))
    with pytest.raises(ProtocolError, match="expired; ask for a new one"):
        respond(relay.url, site.invite(expires=1000), pytest.fail)
    assert not relay.messages


@pytest.mark.parametrize(("protocol", "status", "code"), FINAL)
def test_a_refused_opening_leaves_no_value_and_no_charge(
    new_site, relay_to, protocol, status, code
):
    site = new_site(protocol)
    relay = relay_to(site)
    relay.at("messages/0", refusal(status, code))
    with pytest.raises(ProtocolError) as caught:
        respond(relay.url, site.invite(), 2)
    assert epsilon_spent() == {}
    assert stored("value") == []
    assert "nothing was disclosed" in str(caught.value)


def test_a_withdrawn_pledge_is_wiped_and_never_sent_again(site, relay):
    token = site.invite()
    stall(relay, token, 0)
    (tape,) = stored("tape")
    relay.at("messages/0", refusal(403, "closed"))
    with pytest.raises(ProtocolError):
        respond(relay.url, token, 2)
    assert tape not in ledger_path().read_bytes()
    relay.mend()
    assert not respond(relay.url, token, 2).resumed
    assert relay.bodies(0)[-1] not in relay.bodies(0)[:-1]


@pytest.mark.parametrize(
    "reply",
    [http_reply(403, b"<html>"), json_reply(404, error="no"), http_reply(302)],
    ids=range(3),
)
def test_a_proxys_refusal_keeps_the_pledge_that_may_be_on_record(site, relay, reply):
    token = site.invite()
    stall(relay, token, 0, heard=True)
    relay.at("messages/0", lambda _: reply)
    with pytest.raises(ProtocolError):
        respond(relay.url, token, 2)
    relay.mend()
    assert respond(relay.url, token, pytest.fail).resumed


@pytest.mark.parametrize(
    ("protocol", "step"), [("plain", 0), ("compact", 1), ("coin", 1), ("paper", 1)]
)
def test_no_refusal_undoes_a_disclosure(new_site, relay_to, protocol, step):
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step)
    before = set(relay.messages)
    for invitation, code in ((token, "used"), (token, None), (site.invite(), None)):
        reply = refusal(409, code)(None)
        relay.meddle = lambda seen, honest, reply=reply: reply if seen.body else honest()
        with pytest.raises(ProtocolError):
            respond(relay.url, invitation, 0)
    assert set(relay.messages) == before
    assert epsilon_spent() == {"localhost": pytest.approx(LN_3)}


@pytest.mark.parametrize("protocol", ["compact", "paper"])
def test_an_offer_for_a_withdrawn_pledge_gets_no_report(new_site, relay_to, protocol):
    """The collector holds back one run's offer while it refuses a second, and serves a third."""
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()

    def late(honest):
        relay.at("messages/0", refusal())
        with pytest.raises(ProtocolError):
            respond(relay.url, token, 0)
        relay.mend()
        respond(relay.url, site.invite(), 0)
        return honest()

    relay.at("messages/0", late)
    with pytest.raises(ProtocolError, match="another run"):
        respond(relay.url, token, 0)
    assert len(relay.bodies(1)) == 1


def test_a_late_refusal_does_not_withdraw_a_pledge_that_has_met_its_offer(site, relay):
    token = site.invite()

    def late(_):
        stall(relay, token, 1)
        return refusal()(None)

    relay.at("messages/0", late)
    with pytest.raises(ProtocolError, match="what was sent stands"):
        respond(relay.url, token, 0)
    assert respond(relay.url, token, pytest.fail).resumed
    assert len(set(relay.bodies(1))) == 1


@pytest.mark.parametrize(("protocol", "step"), [("compact", 0), ("coin", 1), ("paper", 1)])
def test_a_failure_looks_the_same_whatever_the_value(new_site, relay_to, tmp_path, protocol, step):
    site = new_site(protocol)
    relay, views = relay_to(site), set()
    for value in (0, 2):
        relay.seen.clear()
        token, errors = site.invite(), []
        for reply in (lambda honest: honest()[:-8] + bytes(8), refusal(409, None), refusal()):
            relay.at(f"messages/{step}", reply)
            with pytest.raises(ProtocolError) as caught:
                respond(relay.url, token, value, state=tmp_path / str(value))
            errors.append(str(caught.value))
        views.add((*errors, *((seen.path, len(seen.body)) for seen in relay.seen)))
    assert len(views) == 1


def test_an_answer_begun_in_time_finishes_after_expiry(site, relay, monkeypatch):
    token, real = site.invite(int(time.time()) + 3600), time.time
    stall(relay, token, 1)
    monkeypatch.setattr(time, "time", lambda: real() + 7200)
    assert respond(relay.url, token, pytest.fail).resumed
    assert site.counts() == (1, 0, 0)
