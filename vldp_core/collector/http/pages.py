"""What `/` serves: the page, or how to install it."""

import gzip
import re
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response

from vldp_core.collector import page
from vldp_core.collector.folder import Folder

_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))", re.IGNORECASE)
_HEADERS = {
    "Cache-Control": "no-cache",
    "Referrer-Policy": "no-referrer",
    "Vary": "Accept-Encoding",
    "X-Content-Type-Options": "nosniff",
}
_MISSING = f"""This survey has no web page yet.

If you were invited to it, tell whoever sent the link, or answer with: vldp respond LINK
If you run it, {page.INSTALL}
and restart vldp serve.
"""


class Pages:
    def __init__(self, folder: Folder) -> None:
        found = page.find_page()
        self._html, policy = page.render(found, folder) if found else (b"", "")
        self._packed = gzip.compress(self._html, mtime=0)
        self._headers = _HEADERS | {"Content-Security-Policy": policy}

    async def page(self, request: Request) -> Response:
        if not self._html:
            return PlainTextResponse(_MISSING, HTTPStatus.NOT_FOUND)
        if _GZIP.search(request.headers.get("accept-encoding", "")):
            headers = self._headers | {"Content-Encoding": "gzip"}
            return Response(self._packed, headers=headers, media_type="text/html")
        return Response(self._html, headers=self._headers, media_type="text/html")
