"""The routes that the operator and its monitors use."""

from collections.abc import Callable

from starlette.requests import Request
from starlette.responses import Response

from vldp_core.collector.folder import Folder
from vldp_core.collector.http import replies
from vldp_core.collector.http.admission import Quota, check_token
from vldp_core.collector.http.batching import Batcher, Result, in_thread, promptly
from vldp_core.collector.http.metrics import CONTENT_TYPE, Metrics
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.collector.storage import Store
from vldp_core.collector.survey_results import results_of
from vldp_core.errors import InputError
from vldp_core.results.counted import Analysis
from vldp_core.text import check_choice

HEALTH_SECONDS = 5

_HEALTH_QUOTA, _METRICS_QUOTA, _RESULTS_QUOTA = 64, 8, 2
_BOOLEANS = ("true", "false")


class OperatorRoutes:
    def __init__(self, folder: Folder, store: Store, metrics: Metrics) -> None:
        self._folder = folder
        self._store = store
        self._metrics = metrics
        self._token, self._metrics_token = folder.operator_token(), folder.metrics_token()
        self._health_quota = Quota(_HEALTH_QUOTA)
        self._metrics_quota = Quota(_METRICS_QUOTA)
        self._results_quota = Quota(_RESULTS_QUOTA)
        self._probes = _shared(lambda: store.snapshot([]), _HEALTH_QUOTA)
        self._counts = _shared(store.counts, _METRICS_QUOTA)

    async def health(self, _: Request) -> Response:
        with self._health_quota.take():
            await promptly(self._probes.submit(None), HEALTH_SECONDS)
        return replies.private({"status": "ok"})

    async def metrics(self, request: Request) -> Response:
        check_token(request.scope, self._token, self._metrics_token)
        with self._metrics_quota.take():
            try:
                counts = await promptly(self._counts.submit(None), HEALTH_SECONDS)
            except RejectionError:
                counts = None
        text = self._metrics.render(counts)
        return Response(text, headers=replies.PRIVATE, media_type=CONTENT_TYPE)

    async def results(self, request: Request) -> Response:
        check_token(request.scope, self._token)
        query = request.query_params
        try:
            population = check_choice("population", query.get("population", "false"), _BOOLEANS)
            by = tuple(query.getlist("by"))
            analysis = Analysis(
                query.get("consistent"), by, population=population == "true", wave=query.get("wave")
            )
            analysis.check(self._folder.questionnaire)
        except InputError as error:
            raise RejectionError(Cause.MALFORMED, str(error)) from None
        with self._results_quota.take():
            return await in_thread(lambda: self._estimate(analysis))

    def _estimate(self, analysis: Analysis) -> Response:
        try:
            found = results_of(self._folder, self._store, analysis)
        except InputError as error:  # The policy was edited, and not well.
            raise RejectionError(Cause.DATABASE, str(error)) from None
        return replies.private(found.to_dict())


def _shared(query: Callable[[], Result], most: int) -> Batcher[None, Result]:
    """One query serves all who are waiting."""
    return Batcher(lambda readers: [query()] * len(readers), most)
