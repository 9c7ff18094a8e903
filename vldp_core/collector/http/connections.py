"""The limits that uvicorn leaves out: on slow or endless headers, and on idle connections.

These classes lean on uvicorn's internals, which is why its version has an upper bound.
"""

import asyncio
import ssl
from typing import Any

import httptools
from uvicorn import Config
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol
from uvicorn.server import ServerState

from vldp_core.collector.http.admission import SLOWEST_RATE
from vldp_core.limits import MAX_TIMEOUT

MAX_CONNECTIONS = 4096
MAX_HEAD_BYTES = 2**14
MAX_PIPELINED = 16

_BUSY = b"HTTP/1.1 503 \r\nretry-after: 1\r\ncontent-length: 0\r\nconnection: close\r\n\r\n"


class GuardedConnection(HttpToolsProtocol):
    """Drops a peer that keeps the server waiting for longer than the keep-alive timeout."""

    _head_bytes = 0
    """How much has come of an unfinished head, or of the trailers that may follow a body."""

    _watchdog: asyncio.TimerHandle | None = None

    beneath: asyncio.Transport | None = None
    """Under TLS, the plain transport, which is where a reply waits to be sent."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._watch()
        if len(self.connections) > MAX_CONNECTIONS:
            transport.write(_BUSY)
            transport.close()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._watchdog:
            self._watchdog.cancel()
        super().connection_lost(exc)

    def data_received(self, data: bytes) -> None:
        self._head_bytes += len(data)
        self._unset_keepalive_if_required()
        while data and len(self.pipeline) <= MAX_PIPELINED:
            try:
                self.parser.feed_data(data)
                break
            except httptools.HttpParserUpgrade as offer:
                if not self._offers_upgrade():
                    break
                data = self._decline_upgrade() + data[offer.args[0] :]
            except httptools.HttpParserError:
                self.send_400_response("Invalid HTTP request received.")
                break
        if self._head_bytes > MAX_HEAD_BYTES or len(self.pipeline) > MAX_PIPELINED:
            self.transport.abort()

    def on_headers_complete(self) -> None:
        self._head_bytes = 0
        if not self._offers_upgrade():
            super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        if not self._offers_upgrade():
            super().on_message_complete()

    def _offers_upgrade(self) -> bool:
        return self.parser.should_upgrade() and self.parser.get_method() != b"CONNECT"

    def _decline_upgrade(self) -> bytes:
        """Return the request's head without its offer, for a new parser.

        A server may ignore `Upgrade` (RFC 9110, 7.8), but the parser has skipped the body.
        """
        method, version = self.parser.get_method(), self.parser.get_http_version().encode()
        fields = [b"%s: %s\r\n" % field for field in self.headers if field[0] != b"upgrade"]
        self.parser = httptools.HttpRequestParser(self)
        self.parser.set_dangerous_leniencies(lenient_data_after_close=True)  # as uvicorn does
        return b"%s %s HTTP/%s\r\n%s\r\n" % (method, self.url, version, b"".join(fields))

    def on_response_complete(self) -> None:
        self._watch()
        super().on_response_complete()

    def _watch(self) -> None:
        if self._watchdog:
            self._watchdog.cancel()
        wire = self.beneath or self.transport
        unsent = wire.get_write_buffer_size() if self in self.connections else 0
        delay = self.timeout_keep_alive + unsent / SLOWEST_RATE
        self._watchdog = self.loop.call_later(delay, self._check)

    def _check(self) -> None:
        if self.cycle is None or self.cycle.response_complete or self.flow.write_paused:
            (self.beneath or self.transport).abort()
        else:
            self._watch()  # The app is at work, and times the body itself.


class Handshake(asyncio.Protocol):
    """Holds a connection's place until its TLS handshake ends, and then hands it over to HTTP.

    Uvicorn would count the connection only once it was secure.

    This needs asyncio's own loop, which runs a new task before it reads. Uvloop reads first, even
    if told to pause, and would keep the client's hello from TLS.
    """

    def __init__(
        self, context: ssl.SSLContext, config: Config, server_state: ServerState, **others: Any
    ) -> None:
        self._context = context
        self._seconds = config.timeout_keep_alive
        self._connections: set[Any] = server_state.connections
        self._http = GuardedConnection(config, server_state, **others)
        self._early = bytearray()

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self._transport = transport
        if len(self._connections) >= MAX_CONNECTIONS:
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
