"""Running the app under uvicorn, in one process or several."""

import gc
import logging
import math
import multiprocessing
import signal
import socket
import ssl
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from uvicorn.supervisors.multiprocess import SIGNALS, Multiprocess

from vldp_core.collector.http.connections import MAX_CONNECTIONS, GuardedConnection, Handshake
from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.text import quoted

_BACKLOG = 2048
_SHUTDOWN_SECONDS = 25
"""For the messages in hand. With what comes before and after, the process ends within 30."""

_HEALTHCHECK_SECONDS = 30
_ALLOCATIONS_A_COLLECTION = 50_000
"""More than the messages in hand hold, so that most objects are gone before any is examined."""

_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "dated": {"format": "%(asctime)s %(message)s", "datefmt": "%Y-%m-%dT%H:%M:%S%z"}
    },
    "handlers": {"dated": {"class": "logging.StreamHandler", "formatter": "dated"}},
    "loggers": {
        name: {"handlers": ["dated"], "propagate": False} for name in ("uvicorn", "vldp.collector")
    },
}


class Listener:
    """A listening socket, opened first so that a port in use ends in one line."""

    def __init__(
        self, host: str, port: int, certificate: str | Path | None, key: str | Path | None
    ) -> None:
        check_count("port", port, 0, 65_535)
        if certificate is None and key is not None:
            raise InputError("a TLS key needs its certificate; pass --tls-cert too")
        self._protocol: Any = GuardedConnection
        if certificate is not None:
            _tls_context.cache_clear()
            _tls_context(certificate, key)
            self._protocol = partial(_handshake, certificate, key)
        try:
            family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
            self._socket = socket.create_server(address, family=family, backlog=_BACKLOG)
        except (OSError, UnicodeError) as error:
            cause = str(getattr(error, "strerror", error)).partition(" (")[0]
            raise InputError(
                f"cannot listen on {quoted(host)}, port {port}: {cause}; "
                "choose another --host or --port"
            ) from None
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        name = f"[{host}]" if ":" in host else host
        self.url = f"{'https' if certificate else 'http'}://{name}:{self._socket.getsockname()[1]}"

    def close(self) -> None:
        self._socket.close()

    def run(self, factory: Callable[[], Starlette], workers: int, timeout: float) -> None:
        config = uvicorn.Config(
            partial(_start_worker, factory),
            factory=True,
            workers=workers,
            http=self._protocol,
            loop="auto" if self._protocol is GuardedConnection else "asyncio",
            ws="none",
            backlog=_BACKLOG,
            log_config=None if logging.getLogger("vldp.collector").hasHandlers() else _LOGGING,
            log_level="error",  # It warns of every malformed request, without limit.
            access_log=False,
            proxy_headers=False,
            server_header=False,
            timeout_keep_alive=math.ceil(timeout),
            timeout_graceful_shutdown=_SHUTDOWN_SECONDS,
            timeout_worker_healthcheck=_HEALTHCHECK_SECONDS,
            callback_notify=_leave_if_orphaned if workers > 1 else None,
            timeout_notify=0,
        )
        _allow_connections()
        with _signals_restored(), _garbage_collection_restored():
            if workers > 1:
                Multiprocess(config, [self._socket]).run()
            else:
                with suppress(KeyboardInterrupt):
                    uvicorn.Server(config).run([self._socket])


def _start_worker(factory: Callable[[], Starlette]) -> Starlette:
    """Spare the garbage collector all that lasts. A mounted app leaves that to its own server."""
    app = factory()
    gc.collect()
    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    return app


@contextmanager
def _garbage_collection_restored() -> Iterator[None]:
    thresholds, was_frozen = gc.get_threshold(), gc.get_freeze_count()
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        if not was_frozen:
            gc.unfreeze()


def _handshake(certificate: str | Path, key: str | Path | None, **arguments: Any) -> Handshake:
    return Handshake(_tls_context(certificate, key), **arguments)


@cache
def _tls_context(certificate: str | Path, key: str | Path | None) -> ssl.SSLContext:
    """Each worker makes its own, as a context cannot be sent to another process."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(certificate, key, password="")
    except OSError as error:
        raise InputError(
            f"cannot load the TLS certificate and key ({error.strerror}); "
            "give a matching pair of PEM files, with no passphrase"
        ) from None
    return context


def _allow_connections() -> None:
    """Raise the usual limit of 1,024 open files, which would bite before `MAX_CONNECTIONS`."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 2 * MAX_CONNECTIONS
        if 0 <= soft < wanted:
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard)
            )


@contextmanager
def _signals_restored() -> Iterator[None]:
    """Uvicorn raises a signal again once it has shut down. SIGTERM then acts as SIGINT does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in SIGNALS}
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


async def _leave_if_orphaned() -> None:
    """A worker that outlived its killed parent would keep the port from the next collector."""
    parent = multiprocessing.parent_process()
    if parent is not None and not parent.is_alive():
        signal.raise_signal(signal.SIGTERM)
