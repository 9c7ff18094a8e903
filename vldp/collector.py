"""Running a survey: `init` a folder, `invite` people, `serve` it and read the `results`.

`create_app` gives the ASGI app that `serve` runs. See docs/deployment.md.
"""

from vldp_core.collector import create_app, init, invite, results, serve
from vldp_core.collector.outcome import CollectorResults

__all__ = ["CollectorResults", "create_app", "init", "invite", "results", "serve"]
