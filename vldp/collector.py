"""Running a survey: `init` a folder, `invite` people, `serve` it and read the `results`.

`create_app` gives the ASGI app that `serve` runs. See docs/guides/deployment.md.
"""

from vldp_core.collector import (
    backup,
    close,
    create_app,
    init,
    invite,
    metrics_token,
    reopen,
    restore,
    results,
    revoke,
    serve,
    write_invitations,
)
from vldp_core.results.one_question import CollectorResults

__all__ = [
    "CollectorResults",
    "backup",
    "close",
    "create_app",
    "init",
    "invite",
    "metrics_token",
    "reopen",
    "restore",
    "results",
    "revoke",
    "serve",
    "write_invitations",
]
