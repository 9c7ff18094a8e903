"""Requests to a collector that may be down, slow or hostile. Redirects are never followed."""

import http.client
import secrets
import ssl
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

from vldp_core.client.address import Address
from vldp_core.client.connection import Connection
from vldp_core.errors import ProtocolError, UnavailableError
from vldp_core.network.routes import FRAMES
from vldp_core.parsing import parse_json
from vldp_core.text import printable

_TRANSIENT = {408, 429, *range(500, 600)} - {501, 505}
"""A gateway may have a status of its own for a collector that is down."""

_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_BUFFER_BYTES = 2**16
_ERROR_BYTES, _ERROR_CHARACTERS = 4096, 200


@dataclass(frozen=True)
class Reply:
    """`date` is the sender's clock, in Unix seconds, and `retry_after` a number of seconds."""

    status: int
    body: bytes
    date: float | None
    retry_after: float

    @classmethod
    def read(cls, response: http.client.HTTPResponse, limit: int) -> "Reply":
        """Raise `ProtocolError` if the body of a success is longer than `limit`."""
        succeeded = response.status == http.client.OK
        body = _read(response, limit if succeeded else _ERROR_BYTES)
        if succeeded and len(body) > limit:
            raise ProtocolError(f"the collector's reply is longer than {limit:,} bytes")
        if succeeded and response.length:
            raise ConnectionError("the reply was cut short")
        date = _moment(response.getheader("Date", ""))
        return cls(response.status, body, date, _delay(response.getheader("Retry-After", ""), date))

    def text(self, key: str) -> str | None:
        """Return the text under `key`, if the body is a JSON object that has some."""
        with suppress(ValueError, KeyError, TypeError):
            if isinstance(found := parse_json(self.body)[key], str):
                return found
        return None

    @property
    def complaint(self) -> str:
        guess = "is this the collector's URL?" if 300 <= self.status < 405 else "no reason"
        return f"status {self.status}, {_shown(self.text('error') or guess)}"


class Transport:
    """One connection, reopened as needed. Each request is tried for `timeout` seconds in all."""

    def __init__(self, address: Address, timeout: float, notify: Callable[[str], None]) -> None:
        self.address = address
        self._timeout = timeout
        self._notify = notify
        self._connection = Connection(address)

    def close(self) -> None:
        self._connection.close()

    def get(self, route: str, limit: int) -> bytes:
        """Fetch at most `limit` bytes, without saying who asks."""
        return self.body_of(self.request(route, None, None, limit))

    def body_of(self, reply: Reply) -> bytes:
        """Raise `ProtocolError` if `reply` is a refusal."""
        if reply.status != http.client.OK:
            raise ProtocolError(f"{self.address.host} refused the request: {reply.complaint}")
        return reply.body

    def request(self, route: str, token: str | None, body: bytes | None, limit: int) -> Reply:
        """POST `body`, or else GET, until there is a reply that waiting would not change."""
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        headers |= {} if body is None else {"Content-Type": FRAMES}
        host, deadline = self.address.host, time.monotonic() + self._timeout
        pause = _FIRST_PAUSE
        while True:
            seconds = min(self._timeout / 2, max(deadline - time.monotonic(), _FIRST_PAUSE))
            try:
                with self._connection.request(route, headers, body, seconds) as response:
                    reply = Reply.read(response, limit)
            except ssl.SSLCertVerificationError as error:
                raise ProtocolError(
                    f"the certificate of {host} is not trusted ({error.verify_message}); "
                    "check the URL, or name a private authority's file in SSL_CERT_FILE"
                ) from None
            except (OSError, http.client.HTTPException) as error:
                problem, asked = _shown(getattr(error, "strerror", None) or str(error)), 0.0
            else:
                if reply.status not in _TRANSIENT:
                    return reply
                problem, asked = reply.complaint, reply.retry_after

            wait = asked + pause * secrets.SystemRandom().uniform(0.5, 1)
            if time.monotonic() + wait > deadline:
                raise UnavailableError(
                    f"{host} is not answering ({problem}); it is safe to try again later"
                )
            if pause == _FIRST_PAUSE:
                self._notify(f"{host} is not answering ({problem}); retrying")
            time.sleep(wait)
            pause = min(2 * pause, _LONGEST_PAUSE)


def _shown(text: str) -> str:
    """Keep a stranger's words short, and harmless to a terminal."""
    return printable(text[:_ERROR_CHARACTERS])


def _read(response: http.client.HTTPResponse, limit: int) -> bytes:
    """Stop soon after `limit` bytes, which `read` would not do for a chunk of negative size."""
    content, buffer = bytearray(), bytearray(min(limit + 1, _BUFFER_BYTES))
    while len(content) <= limit and (count := response.readinto(buffer)):
        content += buffer[:count]
    return bytes(content)


def _delay(header: str, now: float | None) -> float:
    """Read `Retry-After`. A date is on the sender's clock, so ours is only a stand-in."""
    if (seconds := header.strip()).isdecimal():
        return float(seconds)
    if (until := _moment(header)) is None:
        return 0
    return max(0, until - (datetime.now(UTC).timestamp() if now is None else now))


def _moment(header: str) -> float | None:
    try:
        moment = parsedate_to_datetime(header)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
