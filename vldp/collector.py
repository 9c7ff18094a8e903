"""Running a survey: `init` a folder, `invite` people, `serve` it and read the `results`.

`invite_people` invites a list of people, and `progress` tells who has finished.
`create_app` gives the ASGI app that `serve` runs. See docs/guides/deployment.md.
"""

from vldp_core.collector import (
    Invited,
    Progress,
    backup,
    close,
    create_app,
    init,
    invite,
    invite_people,
    metrics_token,
    progress,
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
    "Invited",
    "Progress",
    "backup",
    "close",
    "create_app",
    "init",
    "invite",
    "invite_people",
    "metrics_token",
    "progress",
    "reopen",
    "restore",
    "results",
    "revoke",
    "serve",
    "write_invitations",
]
