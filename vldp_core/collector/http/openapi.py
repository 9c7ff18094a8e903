"""The OpenAPI description of one survey's collector."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

from vldp_core.collector.http.respondent_routes import Step
from vldp_core.collector.rejections import Cause
from vldp_core.collector.storage.store import OUTCOMES
from vldp_core.mechanisms.estimators import CONSISTENT
from vldp_core.network import routes
from vldp_core.questionnaires import Questionnaire
from vldp_core.results.one_question import document_shape

PAGE = "/"
RESULTS = "/v1/results"
METRICS = "/metrics"
HEALTH = "/health"
OPENAPI = "/openapi.json"

Schema = dict[str, Any]

_HOLDERS = {Cause.INVITATION: "invitation", Cause.TOKEN: "operator"}
_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", dict: "object"}


def describe(questionnaire: Questionnaire, steps: Iterable[Step]) -> Schema:
    now = {"now": int} if questionnaire.has_waves else {}
    survey = _json({"survey": dict, "invitation_key": str, **now})
    names = ("open", "begun", "used", "expired", "revoked", "closed", *["waiting"] * bool(now))
    options = {"consistent": tuple(CONSISTENT), "by": [str], "population": bool, "wave": str}
    query = [{"name": name, "in": "query", "schema": _schema(options[name])} for name in options]
    results, down = _json(document_shape(questionnaire, OUTCOMES)), (Cause.BUSY, Cause.DATABASE)
    page = _operation("The page to answer on.", {"text/html": {}})
    page["responses"]["404"] = {"description": "The page is not installed."}
    reads = {
        PAGE: page,
        routes.SURVEY: _operation("The frozen survey.", survey),
        routes.INVITATION: _operation(
            "What an invitation can still do.", _json({"state": names}), Cause.INVITATION, *down
        ),
        RESULTS: _operation("The estimates so far.", results, Cause.MALFORMED, Cause.TOKEN, *down)
        | {"parameters": query},
        METRICS: _operation("Prometheus metrics.", {"text/plain": {}}, Cause.TOKEN, Cause.BUSY),
        HEALTH: _operation("Whether the database answers.", _json({"status": str}), *down),
        OPENAPI: _operation("This description.", _json(dict)),
    }
    reads[METRICS]["security"].append({"metrics": []})
    paths = {path: {"get": operation} for path, operation in reads.items()}

    by_number = defaultdict(list)
    for step in steps:
        by_number[step.number].append(step)
    last = questionnaire.waves.count * len(questionnaire.items) - 1
    items = {"type": "integer", "minimum": 0, "maximum": last}
    item = {"name": "item", "in": "path", "required": True, "schema": items}
    for number, alike in by_number.items():
        paths[routes.MESSAGES.format(step=number)] = {"post": _message(alike[:1])}
        path = routes.ITEM_MESSAGES.format(item="{item}", step=number)
        paths[path] = {"post": _message(alike) | {"parameters": [item]}}
    bearer = {"type": "http", "scheme": "bearer"}
    schemes = dict.fromkeys(("invitation", "operator", "metrics"), bearer)
    return {
        "openapi": "3.1.0",
        "info": {"title": "vldp collector", "version": "1"},
        "servers": [{"url": "."}],
        "paths": paths,
        "components": {"securitySchemes": schemes},
    }


def _message(steps: Sequence[Step]) -> Schema:
    last = steps[0].number
    summary = f"Send the client's frames 0 to {last}, joined. A repeat gets the same reply."
    causes = (cause for cause in Cause if cause is not Cause.TOKEN)
    operation = _operation(summary, _frames([step.reply_size for step in steps]), *causes)
    body = {"required": True, "content": _frames([step.size for step in steps])}
    return operation | {"requestBody": body}


def _operation(summary: str, content: Schema, *causes: Cause) -> Schema:
    responses = {"200": {"description": "Done.", "content": content}}
    for status, group in groupby(causes, lambda cause: cause.status):
        alike = list(group)
        problem = {"error": str, "code": tuple(cause.code for cause in alike)}
        meaning = "; or ".join(cause.text for cause in alike)
        responses[str(status.value)] = {"description": meaning, "content": _json(problem)}
    security: list[Schema] = [{_HOLDERS[cause]: []} for cause in causes if cause in _HOLDERS]
    return {"summary": summary, "security": security, "responses": responses}


def _json(shape: Any) -> Schema:
    return {"application/json": {"schema": _schema(shape)}}


def _schema(shape: Any) -> Schema:
    """A shape is a type, a tuple of the possible values, or a list or dict of shapes."""
    if isinstance(shape, dict):
        properties = {key: _schema(value) for key, value in shape.items()}
        return {"type": "object", "properties": properties, "required": list(shape)}
    if isinstance(shape, list):
        return {"type": "array", "items": _schema(shape[0])}
    return {"enum": list(shape)} if isinstance(shape, tuple) else {"type": _TYPES[shape]}


def _frames(sizes: Sequence[int]) -> Schema:
    return {routes.FRAMES: {"schema": {"minLength": min(sizes), "maxLength": max(sizes)}}}
