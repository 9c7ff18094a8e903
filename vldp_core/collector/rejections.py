"""Why a request changes nothing and gets no frame in reply."""

from enum import Enum
from http import HTTPStatus

from vldp_core.errors import VldpError


class Cause(Enum):
    """A program reads the name, in lower case, as the error's `code`."""

    MALFORMED = HTTPStatus.BAD_REQUEST, "the request is malformed, or too short"
    INVITATION = HTTPStatus.UNAUTHORIZED, "the invitation is missing or wrong"
    TOKEN = HTTPStatus.UNAUTHORIZED, "this route needs the operator's token"
    EXPIRED = HTTPStatus.FORBIDDEN, "the invitation has expired"
    CLOSED = HTTPStatus.FORBIDDEN, "the survey is closed, and takes no new answers"
    REVOKED = HTTPStatus.FORBIDDEN, "the invitation has been revoked"
    NOT_ASKED = HTTPStatus.FORBIDDEN, "the invitation is not asked this item"
    TOO_EARLY = HTTPStatus.FORBIDDEN, "this wave has not opened"
    TOO_LATE = HTTPStatus.FORBIDDEN, "this wave is over"
    NO_ROOM = HTTPStatus.FORBIDDEN, "the collector has no room for another combination of groups"
    TOO_SLOW = HTTPStatus.REQUEST_TIMEOUT, "the body did not arrive"
    USED = HTTPStatus.CONFLICT, "the invitation has been used already"
    NOT_ON_RECORD = HTTPStatus.CONFLICT, "the earlier messages are not on record"
    NO_LENGTH = HTTPStatus.LENGTH_REQUIRED, "there is no Content-Length"
    TOO_LONG = HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "the body is too long"
    BUSY = HTTPStatus.SERVICE_UNAVAILABLE, "the collector is busy"
    DATABASE = HTTPStatus.SERVICE_UNAVAILABLE, "the collector cannot use its database"

    def __init__(self, status: HTTPStatus, text: str) -> None:
        self.status = status
        self.text = text

    @property
    def code(self) -> str:
        return self.name.lower()


class RejectionError(VldpError):
    def __init__(self, cause: Cause, detail: str | None = None) -> None:
        super().__init__(detail or cause.text)
        self.cause = cause
        self.status = cause.status
