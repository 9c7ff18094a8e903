"""Issuing invitations. It needs the key and no database."""

import math
import secrets
import time
from collections.abc import Iterator

from vldp_core.collector.folder import Directory, Folder
from vldp_core.limits import check_count, check_positive
from vldp_core.network.invitations import NEVER, PARTICIPANT_SIZE, Invitation

_MAX_COUNT = 10**12
_MAX_LIFETIME = 100 * 365 * 86_400


def invite(
    directory: Directory, count: int = 1, *, expires_in: float | None = None
) -> Iterator[str]:
    """Yield `count` invitations, each good for one report, for `expires_in` seconds or for ever."""
    check_count("count", count, 1, _MAX_COUNT)
    expires = NEVER
    if expires_in is not None:
        check_positive("an invitation's lifetime in seconds", expires_in, _MAX_LIFETIME)
        expires = math.ceil(time.time() + expires_in)
    folder = Folder.open(directory)
    key, survey = folder.signing_key, folder.survey.digest
    return (
        Invitation.issue(key, survey, secrets.token_bytes(PARTICIPANT_SIZE), expires).token
        for _ in range(count)
    )
