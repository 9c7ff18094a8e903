"""The cheap checks that a request must pass before it costs the collector anything."""

import asyncio
import hmac
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from http import HTTPStatus

from starlette.requests import ClientDisconnect, Request

from vldp_core.collector.folder import Folder
from vldp_core.collector.records import RejectionError
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation

SLOWEST_RATE = 2**15
"""A large body gets a second more for each this many bytes."""


class Seats:
    """Bounds the requests in hand, in all and for any one holder."""

    def __init__(self, total: int, each: int) -> None:
        self.taken = 0
        self._total = total
        self._each = each
        self._holders: Counter[Hashable] = Counter()

    @contextmanager
    def take(self, holder: Hashable) -> Iterator[None]:
        if self.taken >= self._total or self._holders[holder] >= self._each:
            raise RejectionError(HTTPStatus.SERVICE_UNAVAILABLE, "the collector is busy")
        self.taken += 1
        self._holders[holder] += 1
        try:
            yield
        finally:
            self.taken -= 1
            self._holders[holder] -= 1
            if not self._holders[holder]:
                del self._holders[holder]


def check_invitation(request: Request, folder: Folder) -> Invitation:
    """Expiry is judged later, since a message that was recorded in time is still answered."""
    try:
        invitation = Invitation.parse(_bearer(request))
    except InputError as error:
        raise RejectionError(HTTPStatus.UNAUTHORIZED, str(error)) from None
    if invitation.survey != folder.survey.digest:
        raise RejectionError(HTTPStatus.UNAUTHORIZED, "the invitation is for another survey")
    if not invitation.is_signed_by(folder.signing_key.verify_key):
        raise RejectionError(HTTPStatus.UNAUTHORIZED, "the invitation's signature is wrong")
    return invitation


def check_operator(request: Request, token: str) -> None:
    if not hmac.compare_digest(_bearer(request).encode(), token.encode()):
        raise RejectionError(HTTPStatus.UNAUTHORIZED, "this route needs the operator's token")


def check_length(request: Request, size: int) -> None:
    declared = request.headers.get("content-length", "")
    if not declared.isdecimal() or len(declared) > 20 or "transfer-encoding" in request.headers:
        raise RejectionError(HTTPStatus.LENGTH_REQUIRED, f"send Content-Length: {size}")
    if int(declared) != size:
        raise _wrong_length(int(declared), size)


async def read_body(request: Request, size: int, timeout: float) -> bytes:
    body = bytearray()
    try:
        async with asyncio.timeout(timeout + size / SLOWEST_RATE):
            async for chunk in request.stream():
                body += chunk
                if len(body) > size:
                    break
    except (TimeoutError, ClientDisconnect):
        raise RejectionError(HTTPStatus.REQUEST_TIMEOUT, "the body did not arrive") from None
    if len(body) != size:
        raise _wrong_length(len(body), size)
    return bytes(body)


def _bearer(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def _wrong_length(length: int, size: int) -> RejectionError:
    status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE if length > size else HTTPStatus.BAD_REQUEST
    return RejectionError(status, f"the body of this step is exactly {size} bytes")
