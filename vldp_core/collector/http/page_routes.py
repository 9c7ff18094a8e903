"""What a browser is shown: the survey's page, how to install it, or that the address is wrong."""

import base64
import gzip
import hashlib
import re
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response

from vldp_core.collector import page_plugin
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
If you run it, {page_plugin.INSTALL}
and restart vldp serve.
"""
_MEND_LINK = """
const parts = /^(.*?)%(?:25)*23(vldp.*)$/.exec(location.href);
if (parts) {
  document.querySelector("a").href = parts[1] + "#" + parts[2];
  document.querySelector("p[hidden]").hidden = false;
}
"""
_NOT_FOUND = f"""<!doctype html>
<html lang="en"><meta charset="utf-8"><title>This link does not open a survey</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<h1>This link does not open a survey</h1>
<p hidden>It looks as if a mail program changed it. <a>Open your invitation</a>.</p>
<p>If you were invited to a survey, copy the whole link from the message into the address bar.
Where it has <code>%23</code>, put <code>#</code> instead.</p>
<p>If that does not help, tell whoever sent you the link. Nothing has been used up.</p>
<script>{_MEND_LINK}</script></html>
"""
_SCRIPT_HASH = base64.b64encode(hashlib.sha256(_MEND_LINK.encode()).digest()).decode()


def not_found() -> Response:
    """The path may hold a token, so it is neither repeated nor logged."""
    policy = f"default-src 'none'; script-src 'sha256-{_SCRIPT_HASH}'; frame-ancestors 'none'"
    headers = _HEADERS | {"Cache-Control": "no-store", "Content-Security-Policy": policy}
    return HTMLResponse(_NOT_FOUND, HTTPStatus.NOT_FOUND, headers)


class Pages:
    def __init__(self, folder: Folder) -> None:
        found = page_plugin.find_page()
        self._html, policy = page_plugin.render(found, folder) if found else (b"", "")
        self._packed = gzip.compress(self._html, mtime=0)
        self._headers = _HEADERS | {"Content-Security-Policy": policy}

    async def page(self, request: Request) -> Response:
        if not self._html:
            return PlainTextResponse(_MISSING, HTTPStatus.NOT_FOUND)
        if _GZIP.search(request.headers.get("accept-encoding", "")):
            headers = self._headers | {"Content-Encoding": "gzip"}
            return Response(self._packed, headers=headers, media_type="text/html")
        return Response(self._html, headers=self._headers, media_type="text/html")
