"""The ASGI app. The event loop only admits requests: proofs and the database run in threads."""

import asyncio
import json
import logging
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from http import HTTPStatus
from itertools import accumulate

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from vldp_core.collector.folder import Folder
from vldp_core.collector.intake import Intake, Reply
from vldp_core.collector.outcome import Counts, results_of
from vldp_core.collector.records import Delivery, RejectionError
from vldp_core.collector.storage import Store
from vldp_core.collector.web import admission, openapi
from vldp_core.collector.web.batching import Batcher
from vldp_core.collector.web.metrics import CONTENT_TYPE, Metrics
from vldp_core.errors import InputError, UnavailableError
from vldp_core.network import routes
from vldp_core.surveys.estimates import check_consistent

_BATCHES_PENDING, _LEAST_PENDING = 8, 32
_PENDING_PER_INVITATION = 8
_READERS = {openapi.HEALTH: 64, openapi.METRICS: 8, openapi.RESULTS: 2}
_PRIVATE = {"Cache-Control": "no-store"}

_log = logging.getLogger("vldp.collector")


def build_app(folder: Folder, db: str | None, max_pending: int | None, timeout: float) -> Starlette:
    store = Store.open(folder, db)
    collector = _Endpoints(folder, store, max_pending, timeout)

    @asynccontextmanager
    async def lifespan(_: Starlette) -> AsyncIterator[None]:
        yield
        store.close()

    messages = [
        Route(routes.MESSAGES.format(step=step), partial(collector.message, step), methods=["POST"])
        for step in range(collector.steps)
    ]
    reads = [
        Route(routes.SURVEY, collector.survey),
        Route(openapi.RESULTS, collector.results),
        Route(openapi.METRICS, collector.metrics),
        Route(openapi.HEALTH, collector.health),
        Route(openapi.OPENAPI, collector.openapi),
    ]
    handlers = dict.fromkeys((RejectionError, HTTPException), _error_response)
    app = Starlette(routes=messages + reads, exception_handlers=handlers, lifespan=lifespan)
    app.router.redirect_slashes = False
    return app


class _Endpoints:
    def __init__(
        self, folder: Folder, store: Store, max_pending: int | None, timeout: float
    ) -> None:
        engine = folder.survey.engine
        self._folder = folder
        self._store = store
        self._timeout = timeout
        self._token = folder.operator_token()
        self._frame_sizes = engine.sizes[::2]
        self._body_sizes = list(accumulate(self._frame_sizes))
        self.steps = len(self._frame_sizes)

        key = bytes(folder.signing_key.verify_key).hex()
        self._survey = _encode({"survey": folder.survey.to_dict(), "invitation_key": key})
        self._openapi = _encode(openapi.describe(self._body_sizes, engine.sizes[1::2]))

        pending = max_pending or max(_LEAST_PENDING, _BATCHES_PENDING * engine.batch_size)
        self._seats = admission.Seats(pending, _PENDING_PER_INVITATION)
        self._readers = {route: admission.Seats(most, most) for route, most in _READERS.items()}
        self._metrics = Metrics(lambda: self._seats.taken)
        store.on_commit = self._metrics.lock.observe
        self._intake = Intake(folder, store)
        self._deliveries = Batcher(self._answer, self.steps * engine.batch_size)
        self._counts = Batcher(self._count, sum(_READERS.values()))

    async def survey(self, _: Request) -> Response:
        return Response(self._survey, media_type="application/json")

    async def openapi(self, _: Request) -> Response:
        return Response(self._openapi, media_type="application/json")

    async def message(self, step: int, request: Request) -> Response:
        started = time.perf_counter()
        try:
            reply = await self._deliver(step, request)
        except RejectionError as error:
            self._metrics.count_message(error.status)
            raise
        self._metrics.count_message(HTTPStatus.OK)
        self._metrics.latency.observe(time.perf_counter() - started)
        return Response(reply, media_type=routes.FRAMES)

    async def health(self, _: Request) -> Response:
        with self._readers[openapi.HEALTH].take(None):
            if await self._counts.submit(None) is None:
                raise _database_down()
        return JSONResponse({"status": "ok"}, headers=_PRIVATE)

    async def metrics(self, request: Request) -> Response:
        admission.check_operator(request, self._token)
        with self._readers[openapi.METRICS].take(None):
            counts = await self._counts.submit(None)
        return Response(self._metrics.render(counts), headers=_PRIVATE, media_type=CONTENT_TYPE)

    async def results(self, request: Request) -> Response:
        admission.check_operator(request, self._token)
        consistent = request.query_params.get("consistent")
        try:
            check_consistent(consistent)
        except InputError as error:
            raise RejectionError(HTTPStatus.BAD_REQUEST, str(error)) from None
        with self._readers[openapi.RESULTS].take(None):
            document = await asyncio.to_thread(self._estimate, consistent)
        return Response(document, headers=_PRIVATE, media_type="application/json")

    async def _deliver(self, step: int, request: Request) -> bytes:
        size = self._body_sizes[step]
        invitation = admission.check_invitation(request, self._folder)
        admission.check_length(request, size)
        with self._seats.take(invitation.participant):
            body = await admission.read_body(request, size, self._timeout)
            frames = routes.split_frames(body, self._frame_sizes)
            is_report = step == self.steps - 1
            delivery = Delivery(invitation.participant, frames, is_report, invitation.expired)
            reply = await self._deliveries.submit(delivery)
        if isinstance(reply, RejectionError):
            raise reply
        return reply

    def _answer(self, deliveries: list[Delivery]) -> list[Reply]:
        self._metrics.batch.observe(len(deliveries))
        try:
            return self._intake.answer(deliveries)
        except UnavailableError as error:
            _log.error("%s", error)
            return [_database_down() for _ in deliveries]

    def _count(self, readers: list[None]) -> list[Counts | None]:
        """One query serves all who are waiting."""
        try:
            return [self._store.counts()] * len(readers)
        except UnavailableError as error:
            _log.error("%s", error)
            return [None] * len(readers)

    def _estimate(self, consistent: str | None) -> bytes:
        try:
            counts, tally = self._store.totals()
        except UnavailableError as error:
            _log.error("%s", error)
            raise _database_down() from None
        return _encode(results_of(self._folder.survey, counts, tally, consistent).to_dict())


def _encode(document: object) -> bytes:
    return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()


def _database_down() -> RejectionError:
    return RejectionError(HTTPStatus.SERVICE_UNAVAILABLE, "the collector cannot use its database")


async def _error_response(_: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    status = error.status if isinstance(error, RejectionError) else 500
    # Closing spares the collector whatever is left of the body. A busy one keeps the connection,
    # since a reset could keep Retry-After from the client.
    headers = {"Connection": "close"}
    if status == HTTPStatus.SERVICE_UNAVAILABLE:
        headers = {"Retry-After": "1"}
    elif status == HTTPStatus.UNAUTHORIZED:
        headers["WWW-Authenticate"] = "Bearer"
    return JSONResponse({"error": str(error)}, status, headers)
