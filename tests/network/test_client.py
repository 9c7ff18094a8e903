"""The client against a network that loses things and a collector that lies."""

import json
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from itertools import repeat
from types import SimpleNamespace

import pytest

from tests.network.harness import PATIENCE, Site
from tests.network.relay import Relay, http_reply
from tests.support import LN_3
from vldp_core.client import UnavailableError, epsilon_spent, respond, transport
from vldp_core.client.address import Address
from vldp_core.client.ledger import Ledger
from vldp_core.errors import InputError, ProtocolError, VldpWarning
from vldp_core.mechanisms import KRR
from vldp_core.network.invitations import Invitation

STEPS = [("plain", 0), ("compact", 0), ("compact", 1), ("paper", 0), ("paper", 1), ("paper", 2)]


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Give the client a clock that only its own pauses move."""
    pauses = []
    clock = SimpleNamespace(sleep=pauses.append, monotonic=lambda: sum(pauses))
    monkeypatch.setattr(transport, "time", clock)
    return pauses


@pytest.fixture
def relay_to(host, stack):
    return lambda site: stack.enter_context(closing(Relay(host(site))))


@pytest.fixture
def site(new_site):
    return new_site()


@pytest.fixture
def relay(site, relay_to):
    return relay_to(site)


def stall(relay, token, step, heard=False):
    """Begin an answer that gets no reply at `step`, though the collector may have `heard` it."""
    relay.at(f"messages/{step}", lambda honest: honest()[:0] if heard else b"")
    with pytest.raises(UnavailableError):
        respond(relay.url, token, 2)
    relay.mend()


def alter_ledger(statement):
    with closing(sqlite3.connect(Ledger(None).path)) as database, database:
        database.execute(statement)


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
    relay, stored = relay_to(site), []
    relay.at(
        f"messages/{step}", lambda honest: stored.append(Ledger(None).find("test")) or honest()
    )
    assert not respond(relay.url, site.invite(), 1).resumed
    assert relay.bodies(step) == [b"".join(stored[0].sent(site.survey.engine))]


def test_secrets_leave_the_ledger_as_soon_as_they_can(new_site, relay_to):
    site = new_site(table=KRR(3, 150, 50))  # Its report fills whole pages, which are then freed.
    relay, token, ledger = relay_to(site), site.invite(), Ledger(None)
    stall(relay, token, 0)
    tape = ledger.find("test").tape
    assert tape in ledger.path.read_bytes()
    stall(relay, token, 1)
    assert (ledger.find("test").value, ledger.find("test").tape) == (None, None)
    respond(relay.url, token, 2)
    (stored,) = (path.read_bytes() for path in ledger.path.parent.iterdir())
    for secret in (tape, relay.bodies(1)[0][-64:], token.encode()):
        assert secret not in stored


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


@pytest.mark.parametrize(("protocol", "step"), [("compact", 1), ("paper", 1), ("paper", 2)])
def test_a_collector_that_forgets_and_has_a_new_offer_learns_nothing(
    new_site, relay_to, host, monkeypatch, protocol, step
):
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step, heard=True)
    before = {seen.body for seen in relay.seen}
    monkeypatch.setattr(type(site.folder), "offer_seed", bytes(32))
    site.db = f"sqlite:///{site.path}/forgetful.sqlite"
    relay.http = host(site)
    with pytest.raises(ProtocolError, match=r"status 40[09]"):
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


@pytest.mark.parametrize("step", [0, 1])
def test_the_same_id_with_another_table_is_not_answered(site, relay, new_site, relay_to, step):
    stall(relay, site.invite(), step)
    changed = new_site(table=KRR(3, 7, 1))
    relay = relay_to(changed)
    with pytest.raises(ProtocolError, match="survey has changed"):
        respond(relay.url, changed.invite(), 2)
    assert relay.heard_of_nobody


def test_an_answer_is_finished_with_the_host_that_was_charged(site, relay):
    token = site.invite()
    stall(relay, token, 0)
    alter_ledger("UPDATE answers SET collector = 'survey.example'")
    with pytest.raises(ProtocolError, match=r"begun at survey\.example"):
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
    alter_ledger("UPDATE answers SET value = 0")
    with pytest.raises(ProtocolError, match="does not replay"):
        respond(relay.url, token, 2)
    assert not relay.bodies(1)


def test_without_a_usable_ledger_nothing_is_sent(site, relay, tmp_path):
    (tmp_path / "ledger.sqlite").write_text("damaged " * 100)
    for state in (tmp_path, tmp_path / "ledger.sqlite"):
        with pytest.raises(InputError, match="cannot use the ledger"):
            respond(relay.url, site.invite(), 0, state=state)
    assert relay.heard_of_nobody


def test_the_ledger_is_private_and_a_newer_one_is_refused(site, relay):
    token, path = site.invite(), Ledger(None).path
    respond(relay.url, token, 0)
    assert [path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o777] == [0o600, 0o700]
    path.chmod(0o644)
    alter_ledger("PRAGMA user_version = 2")
    with pytest.raises(InputError, match="ledger format 1, not 2"):
        respond(relay.url, token, 0)
    assert path.stat().st_mode & 0o777 == 0o600


def test_epsilon_adds_up_over_a_collectors_surveys_to_the_budget(new_site, relay_to):
    assert epsilon_spent() == {}
    *allowed, last = (new_site(id=name) for name in "abc")
    for site in allowed:
        respond(relay_to(site).url, site.invite(), 0, budget=3)
    relay = relay_to(last)
    with pytest.raises(ProtocolError, match="above the budget of 3"):
        respond(relay.url, last.invite(), 0, budget=3)
    assert relay.heard_of_nobody
    assert epsilon_spent() == {"localhost": pytest.approx(2 * LN_3)}


def test_the_limit_applies_to_the_true_epsilon(site, relay):
    notes = []
    with pytest.raises(ProtocolError, match=r"true ε is 1\.099"):
        respond(relay.url, site.invite(), pytest.fail, max_epsilon=1.098, notify=notes.append)
    assert relay.heard_of_nobody
    assert "true ε = 1.099" in notes[0]
    assert respond(relay.url, site.invite(), 0, max_epsilon=1.099).survey.epsilon == 2


def test_a_backend_that_is_not_constant_time_gets_a_warning(site, relay_to, tmp_path):
    slow = Site(tmp_path / "slow", replace(site.survey, group="secp256k1"))
    with pytest.warns(VldpWarning, match="ecdsa, which is not constant-time"):
        respond(relay_to(slow).url, slow.invite(), 0, backend="ecdsa")


def test_the_limit_is_5_by_default(site, relay_to, tmp_path):
    loose = Site(tmp_path / "loose", replace(site.survey, epsilon=6.0, table=KRR(3, 149, 1)))
    with pytest.raises(ProtocolError, match="above the limit of 5"):
        respond(relay_to(loose).url, loose.invite(), 0)


@pytest.mark.parametrize("name", ["max_epsilon", "budget", "timeout"])
@pytest.mark.parametrize("number", [float("nan"), 0, "5"])
def test_a_limit_that_limits_nothing_is_refused(site, relay, name, number):
    with pytest.raises(InputError, match=f"{name} must be"):
        respond(relay.url, site.invite(), 0, **{name: number})


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"categories": ["a", "b", "c"]}, "for another survey"),
        ({"table": {"high": 7, "low": 1}}, "for another survey"),
        ({"table": {"high": 1000, "low": 1}}, "its table gives"),
        ({"table": {"high": 3, "low": 0}}, "unacceptable"),
        ({"format": 2}, "format 1, not '2'"),
    ],
)
def test_a_swapped_survey_is_caught_before_the_value_is_read(site, relay, change, complaint):
    document = relay.http.get("/v1/survey").json()
    document["survey"] |= change
    relay.at("survey", lambda _: http_reply(200, json.dumps(document).encode()))
    with pytest.raises(ProtocolError, match=complaint):
        respond(relay.url, site.invite(), pytest.fail)
    assert relay.heard_of_nobody


@pytest.mark.parametrize("body", [b"<html>", b"[]", b"{}", b"[" * 10**5, b"\xff"], ids=len)
def test_a_reply_that_is_no_survey(site, relay, body):
    relay.at("survey", lambda _: http_reply(200, body))
    with pytest.raises(ProtocolError, match="not a vldp survey"):
        respond(relay.url, site.invite(), 0)


def test_mistakes_are_caught_before_the_invitation_is_shown(site, relay):
    mistyped = replace(Invitation.parse(site.invite()), participant=bytes(16)).token
    for token, complaint in ((mistyped, "did not sign"), (site.invite(expires=1), "expired")):
        with pytest.raises(ProtocolError, match=complaint):
            respond(relay.url, token, 0)
    with pytest.raises(InputError, match="not one of") as caught:
        respond(relay.url, site.invite(), "private")
    assert "private" not in str(caught.value)
    assert relay.heard_of_nobody
    assert epsilon_spent() == {}


@pytest.mark.parametrize("step", [0, 1])
def test_a_damaged_reply_is_refused_and_not_stored(site, relay, step):
    token = site.invite()
    relay.at(f"messages/{step}", lambda honest: honest()[:-8] + bytes(8))
    with pytest.raises(ProtocolError, match="altered"):
        respond(relay.url, token, 0)
    relay.mend()
    assert respond(relay.url, token, 0).resumed
    assert len(relay.bodies(step)) == 2


@pytest.mark.parametrize("framing", [b"\r\n", b"Transfer-Encoding: chunked\r\n\r\n-1\r\n"])
def test_an_endless_reply_is_not_read(site, relay, framing):
    pieces = iter([b"HTTP/1.1 200 \r\n" + framing, *repeat(b"\r\nfffffff\r\n" * 2**13, 1000)])
    replies = [[http_reply(400)], pieces]
    relay.at("messages/0", lambda _: replies.pop())
    with pytest.raises(
        ProtocolError, match="status 400" if b"-1" in framing else "longer than 106"
    ):
        respond(relay.url, site.invite(), 0)
    assert next(pieces, None)


def test_a_dripping_reply_is_cut_off(relay):
    def drip(_):
        yield b"HTTP/1.1 200 \r\nContent-Length: 0\r\nX: "
        for _ in range(3000):
            time.sleep(0.01)
            yield b"x"
        finished.set()

    finished = threading.Event()
    relay.at("survey", drip)
    link = transport.Transport(Address.parse(relay.url, False), 0.2, lambda _: None)
    with pytest.raises(UnavailableError, match="timed out"):
        link.get("/v1/survey", 100)
    assert not finished.is_set()


def test_a_redirect_is_not_followed(site, relay):
    relay.at("messages/0", lambda _: http_reply(307, b"", f"Location: {relay.url}/elsewhere"))
    with pytest.raises(ProtocolError, match="status 307"):
        respond(relay.url, site.invite(), 0)
    assert [seen.path for seen in relay.seen] == ["/v1/survey", "/v1/messages/0"]


def test_the_collectors_words_stay_short_text(site, relay):
    body = json.dumps({"error": "\x1b[2J\n" + "x" * 3000}).encode()
    relay.at("survey", lambda _: http_reply(400, body))
    with pytest.raises(ProtocolError, match=r"\\x1b\[2J\\nx{195}$"):
        respond(relay.url, site.invite(), 0)


def test_retries_back_off_and_heed_retry_after(site, relay, pauses):
    replies = [b"", b"nonsense\r\n", http_reply(502), http_reply(200, bytes(106))[:-1]]
    replies.append(http_reply(503, b"", "Retry-After: 7"))
    relay.at("messages/0", lambda honest: replies.pop(0) if replies else honest())
    respond(relay.url, site.invite(), 0)
    assert len(pauses) == 5
    assert pauses == sorted(pauses)
    assert pauses[3] >= 0.4
    assert pauses[4] > 7


def test_a_long_retry_after_ends_the_wait(site, relay, pauses):
    relay.at("survey", lambda _: http_reply(503, b"", f"Retry-After: {'9' * 400}"))
    with pytest.raises(UnavailableError, match="safe to try again"):
        respond(relay.url, site.invite(), 0)
    assert not pauses


def test_loopback_never_goes_through_a_proxy(site, relay, relay_to, monkeypatch):
    proxy = relay_to(site)
    for name in ("http_proxy", "https_proxy", "all_proxy"):
        monkeypatch.setenv(name, proxy.url)
    respond(relay.url, site.invite(), 0)
    secure = transport._connection_to(Address.parse("https://127.0.0.1:444", False), 1)
    assert (secure.port, proxy.seen) == (444, [])


def test_https_is_tunnelled_through_the_proxy(site, relay, monkeypatch):
    monkeypatch.setenv("https_proxy", relay.url)
    monkeypatch.setattr(Address, "is_loopback", False)
    relay.meddle = lambda *_: http_reply(403)
    place = f"127.0.0.1:{relay.server_port}"
    with pytest.raises(UnavailableError, match="403"):
        respond(f"https://{place}", site.invite(), 0)
    assert set(relay.seen) == {(place, None, b"")}
