"""Replies that are slow, endless or rude, and the proxies on the way."""

import json
import socket
import threading
import time
from contextlib import closing
from itertools import repeat

import pytest

from tests.collector.harness import reserved_port
from tests.collector.relay import http_reply
from vldp_core.client import UnavailableError, respond, transport
from vldp_core.client.address import Address
from vldp_core.errors import ProtocolError


@pytest.fixture
def closed_url(stack):
    return f"https://127.0.0.1:{stack.enter_context(reserved_port())}"


@pytest.fixture
def proxy(relay, monkeypatch):
    """A proxy that refuses every tunnel, even for loopback."""
    monkeypatch.setenv("https_proxy", relay.url)
    monkeypatch.setattr(Address, "is_loopback", False)
    relay.meddle = lambda *_: http_reply(403)
    return relay


def fetch(url, timeout=0.2):
    with closing(transport.Transport(Address.parse(url, False), timeout, lambda _: None)) as link:
        return link.get("/v1/survey", 100)


def drip(finished):
    yield b"HTTP/1.1 200 \r\nContent-Length: 0\r\nX: "
    for _ in range(1000):
        time.sleep(0.01)
        yield b"x"
    finished.set()


def test_a_dripping_reply_is_cut_off(relay):
    finished = threading.Event()
    relay.at("survey", lambda _: drip(finished))
    with pytest.raises(UnavailableError, match="timed out"):
        fetch(relay.url)
    assert not finished.is_set()


def test_a_dripping_proxy_is_cut_off(proxy, closed_url):
    finished = threading.Event()
    proxy.meddle = lambda *_: drip(finished)
    with pytest.raises(UnavailableError) as caught:
        fetch(closed_url)
    assert not finished.is_set()
    assert "timed out" in str(caught.value)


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


def test_a_redirect_is_not_followed(site, relay):
    relay.at("messages/0", lambda _: http_reply(307, b"", f"Location: {relay.url}/elsewhere"))
    with pytest.raises(ProtocolError, match="status 307"):
        respond(relay.url, site.invite(), 0)
    assert relay.seen[-1].path == "/v1/messages/0"
    assert len(relay.messages) == 1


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


def test_a_server_error_of_unknown_kind_is_retried(relay):
    replies = [http_reply(501), http_reply(521)]
    relay.at("survey", lambda _: replies.pop())
    with pytest.raises(ProtocolError, match="status 501"):
        fetch(relay.url, 60)


def test_a_long_retry_after_ends_the_wait(site, relay, pauses):
    relay.at("survey", lambda _: http_reply(503, b"", f"Retry-After: {'9' * 400}"))
    with pytest.raises(UnavailableError, match="safe to try again"):
        respond(relay.url, site.invite(), 0)
    assert not pauses


def test_loopback_never_goes_through_a_proxy(site, relay, relay_to, closed_url, monkeypatch):
    proxy = relay_to(site)
    for name in ("http_proxy", "https_proxy", "all_proxy"):
        monkeypatch.setenv(name, proxy.url)
    respond(relay.url, site.invite(), 0)
    with pytest.raises(UnavailableError):
        respond(closed_url, site.invite(), 0)
    assert not proxy.seen


@pytest.mark.parametrize(
    "date",
    ["Sun, 06 Nov 1994 08:49:57 GMT", "Sunday, 06-Nov-94 08:49:57 GMT", "Sun Nov  6 08:49:57 1994"],
)
def test_retry_after_as_a_date_is_on_the_senders_clock(relay, pauses, date):
    busy = http_reply(503, b"", "Date: Sun, 06 Nov 1994 08:49:37 GMT", f"Retry-After: {date}")
    replies = [http_reply(200), busy]
    relay.at("survey", lambda _: replies.pop())
    fetch(relay.url, 60)
    assert pauses == [pytest.approx(20, abs=0.11)]


@pytest.mark.parametrize(
    "date", ["Sun, 06 Nov 1994 08:49:37 GMT", "soon", "-5", "0\x1f", f"6 Nov {'9' * 30} 08:49"]
)
def test_retry_after_in_the_past_or_unreadable_adds_no_wait(relay, pauses, date):
    replies = [http_reply(200), http_reply(503, b"", f"Retry-After: {date}")]
    relay.at("survey", lambda _: replies.pop())
    fetch(relay.url, 60)
    assert 0 < pauses[0] <= 0.1


def test_https_is_tunnelled_through_the_proxy(proxy, closed_url):
    with pytest.raises(UnavailableError, match="403"):
        fetch(closed_url, 20)
    assert set(proxy.seen) == {(closed_url.removeprefix("https://"), None, b"")}


@pytest.mark.parametrize(
    ("entry", "direct"),
    [("127.0.0.1:PORT", True), ("a.example, 127.0.0.0/8", True), ("127.0.0.1:1", False)],
)
def test_no_proxy_is_heeded(proxy, closed_url, monkeypatch, entry, direct):
    monkeypatch.setenv("no_proxy", entry.replace("PORT", closed_url.rpartition(":")[2]))
    with pytest.raises(UnavailableError):
        fetch(closed_url, 20)
    assert (not proxy.seen) == direct


@pytest.mark.parametrize("status", [100, 102, 103, 199])
def test_interim_replies_are_passed_over(site, relay, status):
    hint = b"HTTP/1.1 %d \r\nLink: </style.css>\r\nRetry-After: 999\r\n\r\n" % status
    relay.meddle = lambda _, honest: [hint, hint, honest()]
    respond(relay.url, site.invite(), 0)
    assert (len(relay.messages), site.counts()) == (2, (1, 0, 0))


def test_a_proxys_interim_reply_is_no_refusal(proxy, closed_url):
    proxy.meddle = lambda *_: [b"HTTP/1.1 103 \r\n\r\n", http_reply(407)]
    with pytest.raises(UnavailableError, match="status 407"):
        fetch(closed_url, 20)


def test_a_silent_resolver_is_left_behind(monkeypatch):
    released, returned = threading.Event(), []

    def resolver(*_, **__):
        returned.append(released.wait(5))
        raise socket.gaierror(socket.EAI_AGAIN, "no answer")

    monkeypatch.setattr(socket, "getaddrinfo", resolver)
    with pytest.raises(UnavailableError, match=r"looking up survey\.invalid timed out"):
        fetch("https://survey.invalid", 0.1)
    assert not returned
    released.set()
    with pytest.raises(UnavailableError, match="no answer"):
        fetch("https://survey.invalid", 20)
