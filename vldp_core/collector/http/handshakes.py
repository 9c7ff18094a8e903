"""TLS that starts after a connection is counted. Uvicorn would see it only once it was secure."""

import asyncio
import ssl
from typing import Any

from uvicorn import Config
from uvicorn.server import ServerState

from vldp_core.collector.http import connections
from vldp_core.limits import MAX_TIMEOUT


class Handshake(asyncio.Protocol):
    """Holds a connection's place until its handshake ends, and then hands it over to HTTP.

    It needs asyncio's own loop, which runs a new task before it reads. Uvloop reads first, even if
    told to pause, and would keep the client's hello from TLS.
    """

    def __init__(
        self, context: ssl.SSLContext, config: Config, server_state: ServerState, **others: Any
    ) -> None:
        self._context = context
        self._seconds = config.timeout_keep_alive
        self._connections: set[Any] = server_state.connections
        self._http = connections.GuardedConnection(config, server_state, **others)
        self._early = bytearray()

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        if len(self._connections) >= connections.MAX_CONNECTIONS:
            transport.abort()
            return
        self._connections.add(self)
        self._task = asyncio.create_task(self._secure())

    def data_received(self, data: bytes) -> None:
        """A request can come in the same packet as the end of the handshake."""
        self._early += data

    def shutdown(self) -> None:
        self._task.cancel()
        self._transport.abort()
        self._connections.discard(self)

    async def _secure(self) -> None:
        try:
            secure = await asyncio.get_running_loop().start_tls(
                self._transport,
                self,
                self._context,
                server_side=True,
                ssl_handshake_timeout=self._seconds,
                ssl_shutdown_timeout=MAX_TIMEOUT,  # The watchdog knows how much is left to send.
            )
        except (OSError, RuntimeError):
            secure = None
        finally:
            self._connections.discard(self)
        if secure is None or secure.is_closing() or self._transport.is_closing():
            self._transport.abort()
            return
        secure.set_protocol(self._http)
        self._http.beneath = self._transport
        self._http.connection_made(secure)
        if self._early:
            self._http.data_received(bytes(self._early))
