"""The cap on connections, on a server small enough to reach it."""

import asyncio
import socket
import ssl
import subprocess
import sys
import time

import pytest
import uvicorn
from uvicorn.server import ServerState

from tests.collector.harness import PATIENCE, Site, rest_of
from vldp_core.collector.http import connections
from vldp_core.surveys import plan


def test_a_connection_too_many_gets_503(new_site, host, monkeypatch):
    monkeypatch.setattr(connections, "MAX_CONNECTIONS", 2)
    app, state = host(new_site()).app, ServerState()
    config = uvicorn.Config(app, log_config=None, timeout_keep_alive=PATIENCE)

    async def crowd():
        loop, heads, writers = asyncio.get_running_loop(), [], []
        factory = lambda: connections.GuardedConnection(config, state, {})  # noqa: E731
        async with await loop.create_server(factory, "127.0.0.1", 0) as server:
            for number in range(3):
                reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
                writer.write(b"GET /v1/survey HTTP/1.1\r\n\r\n" if number < 2 else b"")
                heads.append(await reader.readuntil(b"\r\n\r\n"))
                writers.append(writer)
            for writer in writers:
                writer.close()
        return heads

    heads = asyncio.run(asyncio.wait_for(crowd(), PATIENCE))
    assert [head.split()[1] for head in heads] == [b"200", b"200", b"503"]
    assert b"retry-after: 1" in heads[2]


@pytest.mark.slow
def test_a_connection_that_never_shakes_hands_counts_and_is_dropped(new_site, certificate, stack):
    """The cap is 2 and the timeout has no effect, or else the timeout is 1 s."""
    script = (
        "import sys; from vldp_core.collector.http import connections; from vldp import collector;"
        "connections.MAX_CONNECTIONS = 2; _, folder, cert, key, timeout = sys.argv;"
        "collector.serve(folder, port=0, tls_cert=cert, tls_key=key, timeout=int(timeout),"
        " ready=lambda url: print(url, flush=True))"
    )
    for timeout, silent in ((10 * PATIENCE, 3), (1, 1)):
        command = [sys.executable, "-c", script, new_site().path, *certificate, str(timeout)]
        server = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        stack.callback(server.kill)
        url = server.stdout.readline().strip()
        address = "127.0.0.1", int(url.rpartition(":")[2])
        # Without the limits, asyncio's own would drop it after a minute.
        peers = [stack.enter_context(socket.create_connection(address, 50)) for _ in range(silent)]
        assert rest_of(peers[-1]) == b""
        server.terminate()
        assert server.wait(PATIENCE) == 0


def test_a_hello_that_comes_before_the_connection_is_taken_up_is_not_lost(
    new_site, launch, certificate
):
    """The port listens before the server runs, so the first hello is waiting for it."""
    server = launch(new_site(), "--tls-cert", certificate[0], "--tls-key", certificate[1]).wait()
    context = ssl.create_default_context(cafile=certificate[0])
    for _ in range(20):
        connection = context.wrap_socket(server.connect(b""), server_hostname="127.0.0.1")
        connection.sendall(b"GET /health HTTP/1.1\r\nConnection: close\r\n\r\n")
        assert b"200 OK" in rest_of(connection)


@pytest.mark.slow
def test_a_large_survey_has_time_to_reach_a_slow_reader_under_tls(launch, certificate, tmp_path):
    """It is larger than the system's buffers."""
    site = Site(tmp_path / "large", plan([f"{number:0200}" for number in range(30_000)]))
    options = "--tls-cert", certificate[0], "--tls-key", certificate[1], "--timeout", 1
    server, context = launch(site, *options).wait(), ssl.create_default_context()
    context.load_verify_locations(certificate[0])
    connection = context.wrap_socket(server.connect(b""), server_hostname="127.0.0.1")
    connection.sendall(b"GET /v1/survey HTTP/1.1\r\nConnection: close\r\n\r\n")
    assert connection.recv(15) == b"HTTP/1.1 200 OK"
    time.sleep(2)
    assert rest_of(connection).endswith(b'"}')


def test_an_offer_to_upgrade_is_ignored_and_the_body_kept(new_site, launch):
    site = new_site("plain")
    server = launch(site).wait()

    def request(connection):
        participant = site.participant()
        head = (
            f"POST /v1/messages/0 HTTP/1.1\r\nConnection: {connection}\r\nUpgrade: h2c\r\n"
            f"Authorization: Bearer {participant.token}\r\nExpect: 100-continue\r\n"
            f"Content-Length: {len(participant.frames[0])}\r\n\r\n"
        )
        return head.encode(), participant.frames[0]

    pipelined = server.connect(b"".join([*request("Upgrade"), *request("Upgrade, close")]))
    assert rest_of(pipelined).count(b"HTTP/1.1 200 OK") == 2
    head, body = request("Upgrade, close")
    in_two_parts = server.connect(head)
    assert in_two_parts.recv(100).startswith(b"HTTP/1.1 100")
    in_two_parts.sendall(body)
    assert rest_of(in_two_parts).startswith(b"HTTP/1.1 200 OK")
    assert site.counts() == (3, 0, 0)

    token = site.invite()
    lost = server.connect(f"GET /%23{token} HTTP/1.1\r\nConnection: close\r\n\r\n".encode())
    assert rest_of(lost).startswith(b"HTTP/1.1 404")
    assert token[6:26] not in server.log.read_text()
