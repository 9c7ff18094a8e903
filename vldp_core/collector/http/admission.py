"""The cheap checks that a request must pass before it costs the collector anything."""

import asyncio
import hmac
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

from starlette.types import Receive, Scope

from vldp_core.collector.folder import Folder
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation

SLOWEST_RATE = 2**15
"""A large body gets a second more for each this many bytes."""

_GUESTS_KEPT = 4096

Headers = dict[bytes, bytes]


class Guest(NamedTuple):
    invitation: Invitation
    asked: Container[int]


class Door:
    """Checks invitations, and remembers the latest good ones, since each comes several times."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._check = lru_cache(_GUESTS_KEPT)(self._check_anew)

    def guest(self, headers: Headers) -> Guest:
        """Expiry is judged later, since what was begun in time may be finished."""
        return self._check(_bearer(headers))

    def _check_anew(self, token: bytes) -> Guest:
        try:
            invitation = self._folder.check(Invitation.parse(token.decode("latin-1")))
        except InputError as error:
            raise RejectionError(Cause.INVITATION, str(error)) from None
        return Guest(invitation, self._folder.questionnaire.asked(invitation.participant))


def headers_of(scope: Scope) -> Headers:
    """Of a repeated header, the first counts."""
    return dict(reversed(scope["headers"]))


def check_token(scope: Scope, *tokens: str) -> None:
    given = _bearer(headers_of(scope))
    if not any(hmac.compare_digest(given, token.encode()) for token in tokens):
        raise RejectionError(Cause.TOKEN)


def check_length(headers: Headers, size: int) -> None:
    declared = headers.get(b"content-length", b"")
    if not declared.isdigit() or len(declared) > 20 or b"transfer-encoding" in headers:
        raise RejectionError(Cause.NO_LENGTH, f"send Content-Length: {size}")
    if int(declared) != size:
        raise _wrong_length(int(declared), size)


async def read_body(receive: Receive, size: int, timeout: float) -> bytes:
    body, more = bytearray(), True
    try:
        async with asyncio.timeout(timeout + size / SLOWEST_RATE):
            while more and len(body) <= size:
                event = await receive()
                if event["type"] != "http.request":
                    raise RejectionError(Cause.TOO_SLOW)
                body += event.get("body", b"")
                more = event.get("more_body", False)
    except TimeoutError:
        raise RejectionError(Cause.TOO_SLOW) from None
    if len(body) != size:
        raise _wrong_length(len(body), size)
    return bytes(body)


def _bearer(headers: Headers) -> bytes:
    scheme, _, token = headers.get(b"authorization", b"").partition(b" ")
    return token.strip() if scheme.lower() == b"bearer" else b""


def _wrong_length(length: int, size: int) -> RejectionError:
    cause = Cause.TOO_LONG if length > size else Cause.MALFORMED
    return RejectionError(cause, f"the body of this step is exactly {size} bytes, not {length}")
