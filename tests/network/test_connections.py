"""The cap on connections, on a server small enough to reach it."""

import asyncio

import uvicorn
from uvicorn.server import ServerState

from tests.network.harness import PATIENCE
from vldp_core.collector.web import connections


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
