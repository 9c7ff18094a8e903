"""The cheap checks that a request must pass before it costs the collector anything."""

import asyncio
import hmac
from collections.abc import Hashable
from functools import lru_cache

from starlette.types import Receive, Scope

from vldp_core.collector.folder import Folder
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation

SLOWEST_RATE = 2**15
"""A large body gets a second more for each this many bytes."""

_INVITATIONS_KEPT = 4096

Headers = dict[bytes, bytes]


class InvitationChecker:
    """Checks invitations, and remembers the latest good ones, since each comes several times."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._check = lru_cache(_INVITATIONS_KEPT)(self._check_anew)
        self.asked = lru_cache(_INVITATIONS_KEPT)(folder.questionnaire.asked)

    def check(self, headers: Headers) -> Invitation:
        """Expiry is judged later, since what was begun in time may be finished."""
        return self._check(_bearer(headers))

    def _check_anew(self, token: bytes) -> Invitation:
        try:
            return self._folder.check(Invitation.parse(token.decode("latin-1")))
        except InputError as error:
            raise RejectionError(Cause.INVITATION, str(error)) from None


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


class Quota:
    """So many in all, and `each` for any one holder. Use as `with quota.take(holder)`."""

    def __init__(self, total: int, each: int | None = None) -> None:
        self.taken = 0
        self._total = total
        self._each = each or total
        self._holders: dict[Hashable, int] = {}

    @property
    def full(self) -> bool:
        return self.taken >= self._total

    def take(self, holder: Hashable = None) -> "_Claim":
        held = self._holders.get(holder, 0)
        if self.full or held >= self._each:
            raise RejectionError(Cause.BUSY)
        self.taken += 1
        self._holders[holder] = held + 1
        return _Claim(self, holder)

    def give_back(self, holder: Hashable) -> None:
        self.taken -= 1
        if held := self._holders.pop(holder) - 1:
            self._holders[holder] = held


class _Claim:
    def __init__(self, quota: Quota, holder: Hashable) -> None:
        self._quota = quota
        self._holder = holder

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._quota.give_back(self._holder)
