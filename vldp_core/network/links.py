"""A link carries an invitation and its collector's URL. The fragment reaches no server's log."""

import re
from urllib.parse import quote, unquote

from vldp_core.errors import InputError
from vldp_core.network.invitations import BLANKS, Invitation

_PLACE = re.compile(r"https?://(\[[\da-f:.]+\]|[\w.-]+)(:\d{1,5})?(/[\w.~%+=@:/-]*)?", re.I | re.A)
_LOOPBACK = re.compile(r"localhost|127(\.\d+){3}|\[::1\]", re.IGNORECASE)
_COLLECTOR = re.compile(r"&(?:amp;)?collector=")
_QUERY = re.compile(r"[&?#]")
_OPENERS, _CLOSERS = "(<\"'", ")>\"'.,;:!/"


def check_place(what: str, url: str) -> str:
    """Return a URL that a link can start with, and that no mail program or table would break."""
    if not _PLACE.fullmatch(url := url.strip()):
        raise InputError(
            f"{what} must be like https://survey.example.org/poll, in ASCII, with no user, "
            "query or fragment"
        )
    scheme, _, rest = url.partition(":")
    return f"{scheme.lower()}:{rest}"


def is_secure(url: str) -> bool:
    """Tell whether a browser would trust a URL that `check_place` returned."""
    parts = _PLACE.fullmatch(url)
    return url.startswith("https:") or bool(parts and _LOOPBACK.fullmatch(parts[1]))


def make_link(url: str, token: str, page: str | None = None) -> str:
    """Link to the collector's own page, or to `page`, which is hosted elsewhere."""
    url = url.rstrip("/")
    return f"{page}#{token}&collector={quote(url, safe='')}" if page else f"{url}/#{token}"


def is_link(text: str) -> bool:
    """Tell a link, which should hold an invitation, from a collector's URL."""
    return "#" in text or "%23vldp" in text


def split_link(link: str) -> tuple[str, str]:
    """Return the collector's URL, which is not checked yet, and the exact token."""
    place, _, fragment = link.partition("#" if "#" in link else "%23")
    if not fragment:
        raise InputError("the link has no invitation after a #; copy it again, whole")
    text, *named = _COLLECTOR.split(unquote(fragment), maxsplit=1)
    token = Invitation.find(text).token
    if named:
        return _QUERY.split(named[0])[0].rstrip(_CLOSERS + BLANKS), token
    # Mailers add a query of their own to the links that they send.
    return place.lstrip(_OPENERS + BLANKS).partition("?")[0].rstrip("/" + BLANKS), token
