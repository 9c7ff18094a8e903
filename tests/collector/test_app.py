"""The routes, and what a request must pass before it costs anything."""

import asyncio
import threading
from dataclasses import replace

import httpx2
import pytest
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.testclient import TestClient

from tests.collector.harness import PATIENCE, bearer
from vldp_core import collector
from vldp_core.collector.intake import Intake
from vldp_core.errors import InputError, VldpWarning
from vldp_core.network.invitations import Invitation


@pytest.fixture
def site(new_site):
    return new_site()


@pytest.fixture
def no_protocol(monkeypatch):
    monkeypatch.setattr(Intake, "answer", None)


def post_raw(app, headers, chunks):
    """Return the status, and how many chunks the app asked for. `None` is a stalled client."""
    encoded = [(name.lower().encode(), str(text).encode()) for name, text in headers.items()]
    scope = {"type": "http", "method": "POST", "path": "/v1/messages/0", "headers": encoded}
    left, sent = list(chunks), []

    async def receive():
        if (chunk := left.pop(0)) is None:
            await asyncio.Event().wait()
        return {"type": "http.request", "body": chunk, "more_body": bool(left)}

    async def send(message):
        sent.append(message)

    asyncio.run(asyncio.wait_for(app(scope, receive, send), PATIENCE))
    return sent[0]["status"], len(chunks) - len(left)


def test_a_bad_invitation_is_refused_before_the_body_is_read(site, new_site, host, no_protocol):
    app, good = host(site).app, Invitation.parse(site.invite(expires=5))
    tokens = [
        "",
        "é",
        good.token[:-1],
        good.token.replace("vldp1", "vldp2", 1),
        replace(good, expires=0).token,
        replace(good, participant=bytes(16)).token,
        Invitation.issue(site.folder.signing_key, bytes(32), good.participant, 0).token,
        new_site().invite(),
        site.folder.operator_token(),
    ]
    for token in tokens:
        assert post_raw(app, bearer(token) | {"Content-Length": 42}, [bytes(42)]) == (401, 0)


@pytest.mark.parametrize(
    ("headers", "chunks", "expected"),
    [
        ({"Content-Length": 10**12}, [b"x"], (413, 0)),
        ({"Content-Length": 43}, [b"x"], (413, 0)),
        ({"Content-Length": 41}, [b"x"], (400, 0)),
        ({}, [b"x"], (411, 0)),
        ({"Content-Length": "9" * 5000}, [b"x"], (411, 0)),
        ({"Content-Length": 42, "Transfer-Encoding": "chunked"}, [b"x"], (411, 0)),
        ({"Content-Length": 42}, [bytes(40)] * 9, (413, 2)),
        ({"Content-Length": 42}, [bytes(40)], (400, 1)),
        ({"Content-Length": 42}, [bytes(40), None], (408, 2)),
    ],
)
def test_only_a_body_of_the_exact_length_goes_on(
    site, host, no_protocol, headers, chunks, expected
):
    assert site.survey.engine.sizes[0] == 42
    app = host(site, timeout=0.01).app
    assert post_raw(app, bearer(site.invite()) | headers, chunks) == expected


@pytest.mark.parametrize(("max_pending", "seats", "one_invitation"), [(3, 3, False), (99, 8, True)])
def test_overload_gets_503_while_the_event_loop_stays_free(
    site, host, monkeypatch, max_pending, seats, one_invitation
):
    release, answer = threading.Event(), Intake.answer
    monkeypatch.setattr(Intake, "answer", lambda *a: release.wait(PATIENCE) and answer(*a))
    transport = httpx2.ASGITransport(host(site, max_pending=max_pending).app)
    crowd = [site.participant() for _ in range(seats + 2)]
    crowd = [crowd[0]] * len(crowd) if one_invitation else crowd

    async def rush():
        async with httpx2.AsyncClient(transport=transport, base_url="http://localhost") as http:
            replies = asyncio.as_completed([participant.post(http) for participant in crowd])
            early = [await next(replies), await next(replies), await http.get("/health")]
            release.set()
            return early + [await reply for reply in replies] + [await crowd[-1].post(http)]

    replies = asyncio.run(rush())
    assert [reply.status_code for reply in replies] == [503, 503] + [200] * (seats + 2)
    assert replies[0].headers["Retry-After"] == "1"


def test_waiting_reports_are_verified_and_committed_together(site, host):
    http = host(site)
    crowd = [site.participant().prepare(http) for _ in range(10)]

    async def rush():
        transport = httpx2.ASGITransport(http.app)
        async with httpx2.AsyncClient(transport=transport, base_url="http://localhost") as client:
            await asyncio.gather(*(participant.post(client) for participant in crowd))

    asyncio.run(rush())
    lines = http.get("/metrics", headers=site.operator).text.splitlines()
    (batches,) = (line for line in lines if line.startswith("vldp_batch_messages_count"))
    assert batches.endswith(" 11.0")
    assert site.counts() == (10, 0, 0)


@pytest.mark.parametrize("route", ["/v1/results", "/metrics"])
def test_totals_need_the_operators_token(site, new_site, host, route):
    http = host(site)
    for headers in (
        {},
        bearer(site.invite()),
        new_site().operator,
        {"Authorization": b"Bearer \xff"},
    ):
        response = http.get(route, headers=headers)
        assert (response.status_code, response.headers["WWW-Authenticate"]) == (401, "Bearer")
    assert http.get(route, headers=site.operator).headers["Cache-Control"] == "no-store"


def test_the_metrics_token_opens_metrics_alone(site, host, cli):
    http, token = host(site), cli("metrics-token", site.path).out.strip()
    assert http.get("/metrics", headers=bearer(token)).status_code == 200
    assert http.get("/v1/results", headers=bearer(token)).status_code == 401
    (site.path / "operator.token").write_text("x" * 32)
    assert host(site).get("/metrics", headers=bearer(token)).status_code == 401


@pytest.mark.parametrize("kind", ["expired", "used", "revoked"])
def test_invitations_that_can_add_nothing_leave_seats_for_the_others(site, host, kind):
    http = host(site, max_pending=32, timeout=PATIENCE)
    idlers = [site.participant(token=site.invite(kind == "expired")) for _ in range(4)]
    for idler in idlers:
        if kind == "used":
            idler.finish(http)
        elif kind == "revoked":
            collector.revoke(site.path, idler.token)

    async def crowd():
        waiting, transport = [], httpx2.ASGITransport(http.app)

        async def no_body():
            waiting.append(None)
            yield await asyncio.Event().wait()

        async with httpx2.AsyncClient(transport=transport, base_url="http://localhost") as client:
            heads = [bearer(idler.token) | {"Content-Length": "42"} for idler in idlers * 8]
            posts = (client.post("/v1/messages/0", headers=h, content=no_body()) for h in heads)
            tasks = list(map(asyncio.create_task, posts))
            while len(waiting) + sum(task.done() for task in tasks) < len(tasks):
                await asyncio.sleep(0.01)
            return (await site.participant().post(client)).status_code, len(waiting)

    assert asyncio.run(asyncio.wait_for(crowd(), PATIENCE)) == (200, 16)


def test_results_and_metrics_give_the_counts(site, host):
    http = host(site)
    site.participant().finish(http)
    site.participant().prepare(http)
    document = http.get("/v1/results?consistent=simplex", headers=site.operator).json()
    assert document == collector.results(site.path, consistent="simplex").to_dict()
    assert (document["accepted"], document["refused"], document["unanswered"]) == (1, 0, 1)
    assert http.get("/v1/results?consistent=x", headers=site.operator).status_code == 400
    metrics = http.get("/metrics", headers=site.operator).text
    assert 'vldp_reports{outcome="unanswered"} 1.0' in metrics
    assert 'vldp_messages_total{status="200"' in metrics


@pytest.mark.parametrize("protocol", ["compact", "paper", "plain"])
def test_openapi_describes_every_route(new_site, host, protocol):
    site = new_site(protocol)
    http = host(site)
    paths = http.get("/openapi.json").json()["paths"]
    described = {(path, method.upper()) for path, item in paths.items() for method in item}
    steps = range(len(site.survey.engine.sizes) // 2)
    assert described == {
        (route.path.replace("{step}", str(step)), min(route.methods))
        for route in http.app.routes
        for step in steps
        if "OPTIONS" not in route.methods
    }
    for path, method in described:
        status = http.request(method, path.format(item=0)).status_code
        assert str(status) in paths[path][method.lower()]["responses"]
    assert http.post("/v1/messages/3").json() == {"error": "Not Found"}


@pytest.mark.parametrize("prefix", ["", "/poll"])
def test_a_person_at_an_unknown_path_gets_a_page_and_a_program_json(site, prefix):
    http = TestClient(Starlette(routes=[Mount(prefix, collector.create_app(site.path))]))
    token = site.invite()
    for path in (f"/%23{token}", "/<script>x"):
        page = http.get(prefix + path)
        assert (page.status_code, page.headers["Content-Type"]) == (404, "text/html; charset=utf-8")
        assert "copy the whole link" in page.text
        assert page.text == http.get(f"{prefix}/other").text
        assert page.headers["Referrer-Policy"] == "no-referrer"
    for path, accept in (("/v1/other", "*/*"), ("/other", "application/json")):
        assert http.get(prefix + path, headers={"Accept": accept}).json() == {"error": "Not Found"}


def test_the_app_can_be_mounted(site):
    outer = Starlette(routes=[Mount("/poll", collector.create_app(site.path))])
    site.participant().finish(TestClient(outer, base_url="http://localhost/poll"))
    assert site.counts() == (1, 0, 0)


@pytest.mark.parametrize(("protocol", "caveat"), [("paper", "spoil"), ("plain", "not verified")])
def test_weaker_protocols_warn(new_site, protocol, caveat):
    with pytest.warns(VldpWarning, match=caveat):
        collector.create_app(new_site(protocol).path)


@pytest.mark.parametrize("options", [{"timeout": float("nan")}, {"max_pending": 0}])
def test_limits_must_be_limits(site, options):
    with pytest.raises(InputError, match="must be"):
        collector.create_app(site.path, **options)
