"""The operator's side: a survey's folder, its database, and the HTTP service.

Only `storage` and `http` need the `server` extra, and they are imported when first used.
"""

from vldp_core.collector.backups import backup, restore
from vldp_core.collector.closing_and_revoking import close, reopen, revoke
from vldp_core.collector.folder import init, metrics_token
from vldp_core.collector.inviting.invitees import Invited, invite_people
from vldp_core.collector.inviting.inviter import invite
from vldp_core.collector.inviting.link_files import write_invitations
from vldp_core.collector.inviting.response_rates import Progress, progress
from vldp_core.collector.serving import create_app, serve
from vldp_core.collector.survey_results import results

__all__ = [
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
