"""Running a collector, by itself or as an app to mount."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vldp_core.collector.folder import Folder
from vldp_core.collector.page_plugin import find_page, render
from vldp_core.collector.private_files import Directory
from vldp_core.extras import require_storage
from vldp_core.limits import MAX_TIMEOUT, check_count, check_positive
from vldp_core.text import warn

if TYPE_CHECKING:
    from starlette.applications import Starlette


_WEB = ("starlette", "prometheus_client")


def create_app(
    directory: Directory,
    *,
    db: str | None = None,
    backend: str | None = None,
    max_pending: int | None = None,
    timeout: float = 10.0,
    start_empty: bool = False,
) -> "Starlette":
    """Return the collector as an ASGI app, to run or to mount. It needs no lifespan events.

    `db` is a `postgresql://` or `sqlite:///` URL, and by default a file in `directory`. Beyond
    `max_pending` messages in hand, requests get 503. A body has `timeout` seconds to arrive.
    Once a survey has been served, an empty database is refused unless `start_empty`.
    """
    require_storage("a collector", *_WEB)
    from vldp_core.collector.http.app import build_app

    folder = _prepare(directory, backend, max_pending, timeout)
    return build_app(folder, db, max_pending, timeout, start_empty)


def serve(
    directory: Directory,
    *,
    host: str = "127.0.0.1",
    port: int = 8000,
    db: str | None = None,
    workers: int = 1,
    tls_cert: str | Path | None = None,
    tls_key: str | Path | None = None,
    backend: str | None = None,
    max_pending: int | None = None,
    timeout: float = 10.0,
    ready: Callable[[str], None] = lambda _: None,
    start_empty: bool = False,
) -> None:
    """Run `create_app` in `workers` processes until SIGINT or SIGTERM, then finish what is in hand.

    `ready` is given the URL once the port, which may be 0 for any, is listening.
    """
    require_storage("a collector", *_WEB, "uvicorn", "httptools")
    from vldp_core.collector.http.app import build_app
    from vldp_core.collector.http.server import Listener
    from vldp_core.collector.storage import Store

    check_count("workers", workers, 1, 1024)
    folder = _prepare(directory, backend, max_pending, timeout)
    if page := find_page():
        render(page, folder)  # to refuse bad words before any worker starts
    with closing(Listener(host, port, tls_cert, tls_key)) as listener:
        Store.open(folder, db, start_empty).close()  # so that a bad database ends in one line, here
        ready(listener.url)
        listener.run(partial(build_app, folder, db, max_pending, timeout), workers, timeout)


def _prepare(
    directory: Directory, backend: str | None, max_pending: int | None, timeout: float
) -> Folder:
    check_positive("timeout", timeout, MAX_TIMEOUT)
    if max_pending is not None:
        check_count("max_pending", max_pending, 1, 10**6)
    folder = Folder.open(directory, backend)
    folder.operator_token()
    folder.min_reports()
    engines = [item.engine for item in folder.questionnaire.items]
    for protocol, caveat in {engine.name: engine.caveat for engine in engines}.items():
        if caveat:
            warn(f"under the {protocol} protocol, {caveat}")
    return folder
