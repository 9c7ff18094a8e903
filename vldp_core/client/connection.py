"""A connection whose every step, from finding the host to the last byte, has one deadline."""

import http.client
import socket
import ssl
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from contextlib import closing, contextmanager, suppress

from vldp_core.client.address import Address
from vldp_core.client.proxies import Proxy


class Connection:
    """Opened when it is first needed, and again after `close`."""

    def __init__(self, address: Address) -> None:
        self._address = address
        self._proxy = Proxy.between(address)
        self._tls = ssl.create_default_context() if address.secure else None
        self._http = (
            http.client.HTTPSConnection(address.host, address.port, context=self._tls)
            if self._tls
            else http.client.HTTPConnection(address.host, address.port)
        )
        self._http.response_class = _FinalResponse

    def close(self) -> None:
        self._http.close()

    @contextmanager
    def request(
        self, route: str, headers: Mapping[str, str], body: bytes | None, seconds: float
    ) -> Iterator[http.client.HTTPResponse]:
        """POST `body`, or else GET. Raise `TimeoutError` if the block outlasts `seconds`.

        Only a success is read to its end, so only then is the connection fit to use again.
        """
        link, peer, deadline = self._http, self._proxy or self._address, time.monotonic() + seconds
        is_new, is_fit = link.sock is None, False
        if is_new:
            link.sock = _dial(peer.host, peer.port, deadline)
        try:
            link.sock.settimeout(seconds)
            with _cut_off(link.sock, deadline):
                if is_new and self._proxy:
                    _tunnel(link.sock, self._proxy.request_for(self._address))
                if is_new and self._tls:
                    link.sock = self._tls.wrap_socket(link.sock, server_hostname=self._address.host)
                method = "GET" if body is None else "POST"
                link.request(method, self._address.prefix + route, body, headers)
                with link.getresponse() as response:
                    yield response
            is_fit = response.status == http.client.OK
        finally:
            if not is_fit:
                self.close()


class _FinalResponse(http.client.HTTPResponse):
    """Passes over every interim reply, such as 103, where the standard library knows only 100."""

    def begin(self) -> None:
        super().begin()
        while 100 <= self.status < 200 and self.status != http.client.SWITCHING_PROTOCOLS:
            self.headers = None  # type: ignore[assignment]
            super().begin()


def _look_up(host: str, deadline: float) -> list[str]:
    """The system's resolver takes no timeout, so it runs in a thread that can be left behind."""
    found: Future[list[str]] = Future()

    def resolve() -> None:
        try:
            places = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
            found.set_result([str(place[0]) for *_, place in places])
        except Exception as error:
            found.set_exception(error)

    threading.Thread(target=resolve, daemon=True).start()
    try:
        return found.result(deadline - time.monotonic())
    except TimeoutError:
        raise TimeoutError(f"looking up {host} timed out") from None


def _dial(host: str, port: int, deadline: float) -> socket.socket:
    """Try each of the host's addresses, with half of the time left for all but the last."""
    places = _look_up(host, deadline)
    failure: OSError = TimeoutError("timed out")
    for number, place in enumerate(places, 1):
        seconds = (deadline - time.monotonic()) / (1 if number == len(places) else 2)
        if seconds <= 0:
            break
        try:
            dialled = socket.create_connection((place, port), seconds)
        except OSError as error:
            failure = error
        else:
            dialled.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            return dialled
    raise failure


def _tunnel(proxy: socket.socket, request: bytes) -> None:
    proxy.sendall(request)
    with closing(_FinalResponse(proxy, method="CONNECT")) as reply:
        reply.begin()
    if not 200 <= reply.status < 300:
        raise ConnectionError(f"the proxy refused with status {reply.status}")


@contextmanager
def _cut_off(connection: socket.socket, deadline: float) -> Iterator[None]:
    """A socket's own timeout starts again with each byte that drips in."""
    late = threading.Event()

    def cut() -> None:
        late.set()
        with suppress(OSError):
            handle.shutdown(socket.SHUT_RDWR)

    # A second handle lies beneath any TLS, and outlives the first, which a handshake takes over.
    with socket.fromfd(connection.fileno(), connection.family, connection.type) as handle:
        timer = threading.Timer(deadline - time.monotonic(), cut)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()
            if late.is_set():
                raise TimeoutError("timed out")
