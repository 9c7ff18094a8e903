"""Requests to a collector that may be down, slow or hostile. Redirects are never followed."""

import base64
import http.client
import json
import secrets
import socket
import ssl
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from vldp_core.client.address import Address
from vldp_core.errors import InputError, ProtocolError, UnavailableError
from vldp_core.network.routes import FRAMES
from vldp_core.text import printable

_TRANSIENT = (408, 429, 500, 502, 503, 504, 507)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_BUFFER_BYTES = 2**16
_ERROR_BYTES, _ERROR_CHARACTERS = 4096, 200


class _Reply(NamedTuple):
    status: int
    body: bytes
    retry_after: float

    @property
    def complaint(self) -> str:
        try:
            reason = str(json.loads(self.body)["error"])
        except (ValueError, KeyError, TypeError, RecursionError):
            reason = "is this the collector's URL?" if 300 <= self.status < 405 else "no reason"
        return f"status {self.status}, {_shown(reason)}"


class Transport:
    """One connection, reopened as needed. Each request is tried for `timeout` seconds in all."""

    def __init__(self, address: Address, timeout: float, notify: Callable[[str], None]) -> None:
        self._address = address
        self._timeout = timeout
        self._notify = notify
        self._connection = _connection_to(address, timeout / 2)

    def close(self) -> None:
        self._connection.close()

    def get(self, route: str, limit: int) -> bytes:
        """Fetch at most `limit` bytes, without saying who asks."""
        return self._insist(lambda: self._request("GET", route, None, {}, limit))

    def post(self, route: str, token: str, body: bytes, limit: int) -> bytes:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": FRAMES}
        return self._insist(lambda: self._request("POST", route, body, headers, limit))

    def _insist(self, request: Callable[[], _Reply]) -> bytes:
        host, deadline = self._address.host, time.monotonic() + self._timeout
        pause = _FIRST_PAUSE
        while True:
            try:
                reply = request()
            except ssl.SSLCertVerificationError as error:
                raise ProtocolError(
                    f"the certificate of {host} is not trusted ({error.verify_message}); "
                    "check the URL, or name a private authority's file in SSL_CERT_FILE"
                ) from None
            except (OSError, http.client.HTTPException) as error:
                problem, asked = _shown(getattr(error, "strerror", None) or str(error)), 0.0
            else:
                if reply.status == http.client.OK:
                    return reply.body
                if reply.status not in _TRANSIENT:
                    raise ProtocolError(f"{host} refused the request: {reply.complaint}")
                problem, asked = reply.complaint, reply.retry_after
            self.close()

            wait = asked + pause * secrets.SystemRandom().uniform(0.5, 1)
            if time.monotonic() + wait > deadline:
                raise UnavailableError(
                    f"{host} is not answering ({problem}); it is safe to try again later"
                )
            if pause == _FIRST_PAUSE:
                self._notify(f"{host} is not answering ({problem}); retrying")
            time.sleep(wait)
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _request(
        self, method: str, route: str, body: bytes | None, headers: dict[str, str], limit: int
    ) -> _Reply:
        connection = self._connection
        if connection.sock is None:
            connection.connect()
        with _cut_off(connection.sock, self._timeout / 2):
            connection.request(method, self._address.prefix + route, body, headers)
            with connection.getresponse() as response:
                accepted = response.status == http.client.OK
                content = _read(response, limit if accepted else _ERROR_BYTES)
                if accepted and len(content) > limit:
                    raise ProtocolError(f"the collector's reply is longer than {limit:,} bytes")
                if accepted and response.length:
                    raise ConnectionError("the reply was cut short")
                delay = response.getheader("Retry-After", "")
        return _Reply(response.status, content, float(delay) if delay.isdecimal() else 0)


def _read(response: http.client.HTTPResponse, limit: int) -> bytes:
    """Stop soon after `limit` bytes, which `read` would not do for a chunk of negative size."""
    content, buffer = bytearray(), bytearray(min(limit + 1, _BUFFER_BYTES))
    while len(content) <= limit and (count := response.readinto(buffer)):
        content += buffer[:count]
    return bytes(content)


@contextmanager
def _cut_off(connection: socket.socket, seconds: float) -> Iterator[None]:
    """Bound a whole request. A socket's own timeout starts again with each byte that drips in."""
    late = threading.Event()

    def cut() -> None:
        late.set()
        with suppress(OSError):
            socket.socket.shutdown(connection, socket.SHUT_RDWR)  # beneath any TLS

    timer = threading.Timer(seconds, cut)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        if late.is_set():
            raise TimeoutError("timed out")


def _connection_to(address: Address, timeout: float) -> http.client.HTTPConnection:
    """Only TLS goes through a proxy, and never to loopback."""
    if not address.secure:
        return http.client.HTTPConnection(address.host, address.port, timeout)
    from urllib.request import getproxies, proxy_bypass

    context, url = ssl.create_default_context(), getproxies().get("https")
    if not url or address.is_loopback or proxy_bypass(address.host):
        return http.client.HTTPSConnection(
            address.host, address.port, timeout=timeout, context=context
        )
    try:
        proxy = urlsplit(url if "://" in url else f"http://{url}")
        if proxy.scheme != "http" or not proxy.hostname:
            raise ValueError
        connection = http.client.HTTPSConnection(
            proxy.hostname, proxy.port or 80, timeout=timeout, context=context
        )
    except (ValueError, http.client.InvalidURL):
        raise InputError("HTTPS_PROXY must be like http://proxy.example.org:3128") from None
    login = base64.b64encode(unquote(f"{proxy.username}:{proxy.password or ''}").encode())
    headers = {"Proxy-Authorization": f"Basic {login.decode()}"} if proxy.username else {}
    connection.set_tunnel(address.host, address.port, headers)
    return connection


def _shown(text: str) -> str:
    return printable(text[:_ERROR_CHARACTERS])
