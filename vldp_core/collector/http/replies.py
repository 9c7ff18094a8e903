"""The shapes and headers of replies."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from starlette.requests import Request
from starlette.responses import Response
from starlette.types import Send

from vldp_core.collector.rejections import RejectionError
from vldp_core.network.routes import FRAMES

JSON = "application/json"
PRIVATE = {"Cache-Control": "no-store"}
SHARED = {"Access-Control-Allow-Origin": "*"}
"""Safe on a respondent's routes: they heed no cookie, only a token that the page must hold."""

_FRAME_HEADERS = [(b"content-type", FRAMES.encode()), (b"access-control-allow-origin", b"*")]
_PREFLIGHT = SHARED | {
    "Access-Control-Allow-Headers": "Authorization, Content-Type",
    "Access-Control-Max-Age": "7200",
}


def encode(document: object) -> bytes:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


def private(document: object, headers: Mapping[str, str] = {}) -> Response:
    return Response(encode(document), headers={**PRIVATE, **headers}, media_type=JSON)


def rejection(error: RejectionError, headers: Mapping[str, str] = {}) -> Response:
    # Closing spares the collector whatever is left of the body. A busy one keeps the connection,
    # since a reset could keep Retry-After from the client.
    advice = {"Connection": "close"}
    if error.status == HTTPStatus.SERVICE_UNAVAILABLE:
        advice = {"Retry-After": "1", "Access-Control-Expose-Headers": "Retry-After"}
    elif error.status == HTTPStatus.UNAUTHORIZED:
        advice["WWW-Authenticate"] = "Bearer"
    body = encode({"error": str(error), "code": error.cause.code})
    return Response(body, error.status, {**advice, **headers}, JSON)


async def preflight(_: Request) -> Response:
    return Response(status_code=HTTPStatus.NO_CONTENT, headers=_PREFLIGHT)


async def send_frame(frame: bytes, send: Send) -> None:
    headers = [(b"content-length", b"%d" % len(frame)), *_FRAME_HEADERS]
    await send({"type": "http.response.start", "status": 200, "headers": headers})
    await send({"type": "http.response.body", "body": frame})
