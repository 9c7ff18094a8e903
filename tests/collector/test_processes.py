"""Real collectors on loopback: killed, starved, raced and kept waiting."""

import resource
import socket
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.collector.harness import PATIENCE, assert_no_receipt, open_http, rest_of, wait_until
from vldp_core.client import respond
from vldp_core.collector.storage import Store
from vldp_core.errors import InputError, ProtocolError

CLIENTS = 6


def respond_through(site, server, tmp_path, mishaps):
    """Keep respondents coming while each mishap happens, and check that each counts once."""
    receipts, enough, questionnaire = [], threading.Event(), site.folder.questionnaire
    given = {"value": 1} if questionnaire.format == 1 else {"answers": {"one": "b", "many": ["x"]}}

    def keep_responding(client):
        for number in range(500):
            state = tmp_path / f"{client}-{number}"
            token = site.invite()
            receipts.append(respond(server.url, token, **given, state=state, timeout=PATIENCE))
            if enough.is_set():
                return

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(keep_responding, client) for client in range(CLIENTS)]
        try:
            for mishap in (*mishaps, enough.set):
                goal = len(receipts) + 2 * CLIENTS
                wait_until(
                    lambda goal=goal: len(receipts) >= goal or any(c.done() for c in clients)
                )
                mishap()
        finally:
            enough.set()
        for client in clients:
            client.result()

    assert len(receipts) >= 2 * CLIENTS * (len(mishaps) + 1)
    reports = len(receipts) * questionnaire.ask
    assert site.counts() == (reports, 0, 0)
    with closing(Store.open(site.folder, site.db)) as store:
        counted = store.totals()[()]
    tallies = counted.tallies.values()
    assert counted.respondents == len(receipts)
    assert sum(tally.support.sum() for tally in tallies) == reports  # A kRR report supports one.


@pytest.mark.parametrize(("protocol", "ask"), [("compact", None), ("coin", 3)])
@pytest.mark.slow
def test_kill_9_again_and_again_under_load(new_site, launch, db, tmp_path, protocol, ask):
    site = new_site(protocol, db=db, ask=ask)
    server = launch(site).wait()
    respond_through(site, server, tmp_path, [lambda: (server.kill(), server.start())] * 3)


def test_postgresql_restarts_under_load(new_site, launch, cluster, tmp_path):
    site = new_site(db=cluster.new_database())
    server = launch(site).wait()

    def restart():
        cluster.crash()
        try:
            wait_until(lambda: "cannot use postgresql" in server.log.read_text())
        finally:
            cluster.start()

    respond_through(site, server, tmp_path, [restart])
    assert cluster.password not in server.log.read_text()


@pytest.mark.parametrize(("protocol", "ask"), [("compact", 1), ("plain", 1), ("coin", 3)])
@pytest.mark.slow
def test_fifty_uses_of_one_invitation_on_two_replicas(new_site, launch, db, stack, protocol, ask):
    site = new_site(protocol, db=db, ask=ask if ask > 1 else None)
    servers = [launch(site), launch(site)]
    replicas = [stack.enter_context(open_http(server.wait().url)) for server in servers]
    assert all(replica.get("/health").is_success for replica in replicas)
    token, start = site.invite(), threading.Barrier(50, timeout=PATIENCE)

    def use(number):
        participant = site.asked(token)[number % ask]
        start.wait()
        for step in range(len(participant.engine.sizes) // 2):
            while (reply := participant.post(replicas[(number + step) % 2])).status_code == 503:
                threading.Event().wait(0.05)
            if not reply.is_success:
                break
            participant.take(reply)
        return reply.status_code

    with ThreadPoolExecutor(50) as pool:
        assert Counter(pool.map(use, range(50))) == {200: ask, 409: 50 - ask}
    assert site.counts() == (ask, 0, 0)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limits another process")
def test_a_full_disk_gives_no_receipt_until_there_is_room(new_site, launch):
    site = new_site()
    server = launch(site).wait()
    with open_http(server.url) as http:
        participant = site.participant().prepare(http)
        limit = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        room = (site.path / "reports.sqlite-wal").stat().st_size + 100
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, limit[1]))
        assert_no_receipt(participant, http)
        assert_no_receipt(site.participant(), http)
        assert site.counts() == (0, 0, 1)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limit)
        participant.finish(http)
    assert site.counts() == (1, 0, 0)


def test_a_lost_database_gives_no_receipt(new_site, launch, db, request):
    site = new_site(db=db)
    server = launch(site).wait()
    with open_http(server.url) as http:
        participant = site.participant().prepare(http)
        if db:
            name = sa.make_url(db).database
            request.getfixturevalue("cluster").execute(f"DROP DATABASE {name} WITH (FORCE)")
        else:
            (site.path / "reports.sqlite").unlink()
        for unlucky in (participant, participant, site.participant()):
            assert_no_receipt(unlucky, http)
        assert http.get("/health").status_code == 503
        assert http.get("/v1/results", headers=site.operator).status_code == 503
        assert "vldp_reports{" not in http.get("/metrics", headers=site.operator).text
    with pytest.raises(InputError):
        Store.open(site.folder, db)
    assert participant.token not in server.log.read_text()


def head_of(participant):
    return (
        f"POST /v1/messages/0 HTTP/1.1\r\nHost: localhost\r\nExpect: 100-continue\r\n"
        f"Authorization: Bearer {participant.token}\r\n"
        f"Content-Length: {len(participant.frames[0])}\r\n\r\n"
    ).encode()


def test_slow_clients_time_out(new_site, launch):
    site = new_site()
    server = launch(site, "--timeout", 1).wait()
    half = b"GET /health HTTP/1.1\r\nHost: loc"
    openings = [b"", half, half + b"alhost\r\n\r\n" + half, head_of(site.participant()) + b"x"]
    connections = [server.connect(opening) for opening in openings]
    silent, mid_head, mid_second_head, mid_body = map(rest_of, connections)
    assert silent == mid_head == b""
    assert mid_second_head.count(b"200 OK") == 1
    assert b"HTTP/1.1 408" in mid_body


def test_floods_are_cut_off_and_shutdown_finishes_what_is_in_hand(new_site, launch):
    site = new_site("plain")
    server, participant = launch(site, "--timeout", 10 * PATIENCE).wait(), site.participant()
    request = b"GET /v1/survey HTTP/1.1\r\nHost: localhost\r\n"
    for flood in (request + b"X: " + b"x" * 2**15, (request + b"\r\n") * 100):
        assert rest_of(server.connect(flood)).count(b"200 OK") < 100

    trailers = request + b"Transfer-Encoding: chunked\r\n\r\n0\r\n"
    with server.connect(trailers) as connection, pytest.raises(ConnectionError):
        connection.sendall((b"X: " + b"x" * 1000 + b"\r\n") * 2**15)
    assert b"400 Bad Request" in rest_of(server.connect(b"nonsense\r\n\r\n"))

    connection = server.connect(head_of(participant))
    assert b"100 Continue" in connection.recv(100)
    server.process.terminate()
    wait_until(lambda: not is_listening(server))
    connection.sendall(participant.frames[0])
    assert b"200 OK" in rest_of(connection)
    assert server.process.wait(PATIENCE) == 0
    assert site.counts() == (1, 0, 0)
    assert "warning: under the plain protocol" in server.log.read_text()
    assert "Invalid HTTP" not in server.log.read_text()


def is_listening(server):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", server.port)) == 0


@pytest.mark.slow
def test_workers_serve_tls_and_do_not_outlive_their_parent(
    new_site, launch, certificate, monkeypatch
):
    certificate, key = certificate
    site = new_site()
    server = launch(site, "--workers", 2, "--tls-cert", certificate, "--tls-key", key).wait()
    url = server.url.replace("http", "https")
    with pytest.raises(ProtocolError, match="not trusted"):
        respond(url, site.invite(), 0, timeout=PATIENCE)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    respond(url, site.invite(), 0, timeout=PATIENCE)
    server.kill()
    wait_until(lambda: not is_listening(server))
    assert site.counts() == (1, 0, 0)
