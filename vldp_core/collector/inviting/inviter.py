"""Issuing invitations. It needs the key and no database."""

import math
import secrets
import time
from collections.abc import Iterator

from vldp_core.collector.folder import Folder
from vldp_core.collector.page_plugin import INSTALL, find_page, obstacle
from vldp_core.collector.private_files import Directory
from vldp_core.errors import InputError
from vldp_core.facts import holder_of
from vldp_core.limits import check_count, check_positive
from vldp_core.network.invitations import NEVER, PARTICIPANT_SIZE, Invitation, format_for
from vldp_core.network.links import check_place, is_secure, make_link
from vldp_core.questionnaires.groupings import Segment
from vldp_core.text import warn

_MAX_COUNT = 10**12
_MAX_LIFETIME = 100 * 365 * 86_400


def invite(
    directory: Directory,
    count: int = 1,
    *,
    expires_in: float | None = None,
    url: str | None = None,
    page: str | None = None,
) -> Iterator[str]:
    """Yield `count` invitations, each good for one answer, for `expires_in` seconds or for ever.

    They are tokens, or links if the collector's `url` is given. With `page`, the links lead to a
    copy of the web page that is hosted there. A survey with groups or vouchers needs
    `invite_people` instead.
    """
    check_count("count", count, 1, _MAX_COUNT)
    folder = Folder.open(directory)
    remedy = "in place of --count, pass --people FILE --id COLUMN --csv OUT"
    if folder.questionnaire.groupings:
        raise InputError(f"this survey has groups, so each invitation needs its person's; {remedy}")
    if folder.questionnaire.facts:
        raise InputError(
            f"this survey is vouched, so each invitation needs its person's id; {remedy}"
        )
    inviter = Inviter(folder, expires_in, url, page)
    tokens = (inviter.token(secrets.token_bytes(PARTICIPANT_SIZE)) for _ in range(count))
    return (inviter.link(token) if inviter.url else token for token in tokens)


class Inviter:
    """Makes one batch's tokens, and if it has a `url`, their links."""

    def __init__(
        self, folder: Folder, expires_in: float | None, url: str | None, page: str | None
    ) -> None:
        self._folder, self._expires = folder, NEVER
        if expires_in is not None:
            check_positive("an invitation's lifetime in seconds", expires_in, _MAX_LIFETIME)
            self._expires = math.ceil(time.time() + expires_in)
        if url is None and page is not None:
            raise InputError("links to a page need the collector's URL too; pass --url")
        self.url = "" if url is None else check_place("the collector's URL", url)
        self._page = None if page is None else check_place("the page's URL", page)
        for doubt in _doubts(folder, self.url, self._page) if self.url else ():
            warn(doubt)

    def token(
        self, participant: bytes, segment: Segment = (), serial: int = 0, id: str = ""
    ) -> str:
        """The person's folded `id` gives the holder, which only a vouched survey is told."""
        survey = self._folder.questionnaire
        return Invitation.issue(
            self._folder.signing_key,
            survey.digest,
            participant,
            self._expires,
            format=format_for(survey.format),
            segment=segment,
            serial=serial,
            holder=holder_of(id) if id and survey.facts else b"",
        ).token

    def link(self, token: str) -> str:
        return make_link(self.url, token, self._page)


def _doubts(folder: Folder, url: str, page: str | None) -> Iterator[str]:
    """Yield the reasons why the links might not work in a browser."""
    if not all(map(is_secure, filter(None, (url, page)))):
        yield "the web page works only over https, or on the collector's own machine"
    if (installed := find_page()) is None:
        yield f"the web page is not installed here, so it cannot be served or checked; {INSTALL}"
    elif missing := obstacle(installed, folder):
        yield f"the web page does not support {missing}; these links work with vldp respond only"
