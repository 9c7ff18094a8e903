"""The operator's side: a survey's folder, its database, and the HTTP service.

Only `storage` and `web` need the `server` extra, and they are imported when first used.
"""

from vldp_core.collector.folder import init
from vldp_core.collector.inviting import invite
from vldp_core.collector.service import create_app, results, serve

__all__ = ["create_app", "init", "invite", "results", "serve"]
