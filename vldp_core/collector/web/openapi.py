"""The OpenAPI description of one survey's collector."""

from collections.abc import Sequence
from typing import Any

from vldp_core.network import routes

RESULTS = "/v1/results"
METRICS = "/metrics"
HEALTH = "/health"
OPENAPI = "/openapi.json"

Schema = dict[str, Any]

_ERRORS = {
    400: "The request is malformed, or too short.",
    401: "The token is missing or wrong.",
    403: "The invitation has expired.",
    408: "The body came too slowly.",
    409: "The invitation was used for other messages.",
    411: "There is no Content-Length.",
    413: "The body is too long.",
    503: "The collector is busy, or its database is down. Retry after Retry-After seconds.",
}


def describe(request_sizes: Sequence[int], reply_sizes: Sequence[int]) -> Schema:
    text, whole, number = ({"type": kind} for kind in ("string", "integer", "number"))
    survey = _object(survey={"type": "object"}, invitation_key=text)
    estimate = _object(category=text, count=number, stderr=number, low=number, high=number)
    results = _object(
        plan={"type": "object"},
        accepted=whole,
        refused=whole,
        unanswered=whole,
        estimates={"type": "array", "items": estimate},
    )
    consistent = {"name": "consistent", "in": "query", "schema": {"enum": ["simplex", "ibu"]}}
    reads = {
        routes.SURVEY: _operation("The frozen survey.", _json(survey)),
        RESULTS: _operation("The estimates so far.", _json(results), 400, 401, 503, by="operator")
        | {"parameters": [consistent]},
        METRICS: _operation("Prometheus metrics.", {"text/plain": {}}, 401, 503, by="operator"),
        HEALTH: _operation("Whether the database answers.", _json(_object(status=text)), 503),
        OPENAPI: _operation("This description.", _json({"type": "object"})),
    }
    paths = {path: {"get": operation} for path, operation in reads.items()}
    for step, (request, reply) in enumerate(zip(request_sizes, reply_sizes, strict=True)):
        summary = f"Send the client's frames 0 to {step}, joined. A repeat gets the same reply."
        operation = _operation(summary, _frames(reply), *_ERRORS, by="invitation")
        operation["requestBody"] = {"required": True, "content": _frames(request)}
        paths[routes.MESSAGES.format(step=step)] = {"post": operation}
    bearer = {"type": "http", "scheme": "bearer"}
    return {
        "openapi": "3.1.0",
        "info": {"title": "vldp collector", "version": "1"},
        "servers": [{"url": "."}],
        "paths": paths,
        "components": {"securitySchemes": {"invitation": bearer, "operator": bearer}},
    }


def _operation(summary: str, content: Schema, *errors: int, by: str | None = None) -> Schema:
    problem = _json(_object(error={"type": "string"}))
    responses = {"200": {"description": "Done.", "content": content}}
    responses |= {str(code): {"description": _ERRORS[code], "content": problem} for code in errors}
    return {"summary": summary, "security": [{by: []}] if by else [], "responses": responses}


def _object(**properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _json(schema: Schema) -> Schema:
    return {"application/json": {"schema": schema}}


def _frames(size: int) -> Schema:
    return {routes.FRAMES: {"schema": {"minLength": size, "maxLength": size}}}
