"""The entry points that need the `server` extra."""

import warnings
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from vldp_core.collector.folder import DATABASE_FILE, FILES, Directory, Folder
from vldp_core.errors import VldpWarning
from vldp_core.extras import require_extra
from vldp_core.limits import MAX_TIMEOUT, check_count, check_positive

if TYPE_CHECKING:
    from starlette.applications import Starlette

    from vldp_core.collector.outcome import CollectorResults

_STORAGE = ("sqlalchemy", "alembic")
_WEB = ("starlette", "prometheus_client")


def create_app(
    directory: Directory,
    *,
    db: str | None = None,
    backend: str | None = None,
    max_pending: int | None = None,
    timeout: float = 10.0,
) -> "Starlette":
    """Return the collector as an ASGI app, to run or to mount. It needs no lifespan events.

    `db` is a `postgresql://` or `sqlite:///` URL, and by default a file in `directory`. Beyond
    `max_pending` messages in hand, requests get 503. A body has `timeout` seconds to arrive.
    """
    require_extra("server", "a collector", *_STORAGE, *_WEB)
    from vldp_core.collector.web.app import build_app

    return build_app(_prepare(directory, backend, max_pending, timeout), db, max_pending, timeout)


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
) -> None:
    """Run `create_app` in `workers` processes until SIGINT or SIGTERM, then finish what is in hand.

    `ready` is given the URL once the port, which may be 0 for any, is listening.
    """
    require_extra("server", "a collector", *_STORAGE, *_WEB, "uvicorn", "httptools")
    from vldp_core.collector.storage import Store
    from vldp_core.collector.web.app import build_app
    from vldp_core.collector.web.server import Listener

    check_count("workers", workers, 1, 1024)
    folder = _prepare(directory, backend, max_pending, timeout)
    with closing(Listener(host, port, tls_cert, tls_key)) as listener:
        Store.open(folder, db).close()  # so that a bad database ends in one line, here
        ready(listener.url)
        listener.run(partial(build_app, folder, db, max_pending, timeout), workers, timeout)


def results(
    directory: Directory,
    *,
    db: str | None = None,
    consistent: str | None = None,
    backend: str | None = None,
) -> "CollectorResults":
    """Estimate from the reports so far, whether or not a collector is running."""
    require_extra("server", "reading results", *_STORAGE)
    from vldp_core.collector.outcome import Counts, results_of
    from vldp_core.collector.storage import Store

    folder = Folder.open(directory, backend)
    store = Store.open_existing(folder, db)
    if store is None:
        warnings.warn("this survey has not been served from that database", VldpWarning, 2)
        return results_of(folder.survey, Counts(), folder.survey.tally(), consistent)
    with closing(store):
        return results_of(folder.survey, *store.totals(), consistent)


def files_in_use(directory: Directory, db: str | None) -> list[Path]:
    """List the files that hold a survey, which no output may overwrite."""
    database = Path(directory, DATABASE_FILE)
    if db and db.startswith("sqlite:///"):
        database = Path(db.removeprefix("sqlite:///"))
    logs = [Path(f"{database}{suffix}") for suffix in ("-wal", "-shm")]
    return [*(Path(directory, name) for name in FILES), database, *logs]


def _prepare(
    directory: Directory, backend: str | None, max_pending: int | None, timeout: float
) -> Folder:
    check_positive("timeout", timeout, MAX_TIMEOUT)
    if max_pending is not None:
        check_count("max_pending", max_pending, 1, 10**6)
    folder = Folder.open(directory, backend)
    folder.operator_token()
    if caveat := folder.survey.engine.caveat:
        protocol = folder.survey.protocol
        warnings.warn(f"under the {protocol} protocol, {caveat}", VldpWarning, stacklevel=3)
    return folder
