"""The limits that uvicorn leaves out: on slow or endless headers, and on idle connections."""

import asyncio

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from vldp_core.collector.http.admission import SLOWEST_RATE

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
        super().data_received(data)
        if self._head_bytes > MAX_HEAD_BYTES or len(self.pipeline) > MAX_PIPELINED:
            self.transport.abort()

    def on_headers_complete(self) -> None:
        self._head_bytes = 0
        super().on_headers_complete()

    def on_body(self, body: bytes) -> None:
        self._head_bytes = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        self._head_bytes = 0
        super().on_message_complete()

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
