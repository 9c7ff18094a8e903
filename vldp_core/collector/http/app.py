"""The ASGI app. The event loop only admits requests: proofs and the database run in threads."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from vldp_core.collector.folder import Folder
from vldp_core.collector.http import openapi, replies
from vldp_core.collector.http.operator_routes import OperatorRoutes
from vldp_core.collector.http.page_routes import Pages, not_found
from vldp_core.collector.http.respondent_routes import RespondentRoutes
from vldp_core.collector.rejections import RejectionError
from vldp_core.collector.storage import Store
from vldp_core.network import routes


def build_app(
    folder: Folder,
    db: str | None,
    max_pending: int | None,
    timeout: float,
    start_empty: bool = False,
) -> Starlette:
    pages, store = Pages(folder), Store.open(folder, db, start_empty)
    respondents = RespondentRoutes(folder, store, max_pending, timeout)
    operators = OperatorRoutes(folder, store, respondents.metrics)
    description = replies.encode(openapi.describe(folder.questionnaire, respondents.steps.values()))

    async def describe(_: Request) -> Response:
        return Response(description, media_type=replies.JSON)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        store.close()

    shared = [
        Route(routes.MESSAGES, respondents, methods=["POST"]),
        Route(routes.ITEM_MESSAGES, respondents, methods=["POST"]),
        Route(routes.SURVEY, respondents.survey),
        Route(routes.INVITATION, respondents.invitation),
    ]
    others = [
        *(Route(route.path, replies.preflight, methods=["OPTIONS"]) for route in shared),
        Route(openapi.PAGE, pages.page),
        Route(openapi.RESULTS, operators.results),
        Route(openapi.METRICS, operators.metrics),
        Route(openapi.HEALTH, operators.health),
        Route(openapi.OPENAPI, describe),
    ]
    handlers: dict[Any, Any] = {RejectionError: _rejected, HTTPException: _not_routed}
    app = Starlette(routes=shared + others, exception_handlers=handlers, lifespan=lifespan)
    app.router.redirect_slashes = False
    return app


async def _rejected(_: Request, error: RejectionError) -> Response:
    return replies.rejection(error)


async def _not_routed(request: Request, error: HTTPException) -> Response:
    """A program gets JSON, and anyone who may have followed a broken link gets a page."""
    path = request.scope["path"].removeprefix(request.scope.get("root_path", ""))
    is_program = path.startswith("/v1/") or replies.JSON in request.headers.get("accept", "")
    if error.status_code == 404 and request.method in ("GET", "HEAD") and not is_program:
        return not_found()
    return JSONResponse({"error": error.detail}, error.status_code, error.headers)
