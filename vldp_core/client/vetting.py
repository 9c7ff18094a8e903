"""What a respondent checks before its value is touched or its invitation is shown."""

import json
import warnings

from nacl.signing import VerifyKey

from vldp_core.errors import InputError, ProtocolError, VldpWarning
from vldp_core.groups import select_backend
from vldp_core.mechanisms.epsilon import MAX_EPSILON, ratio_limit
from vldp_core.network.invitations import Invitation
from vldp_core.surveys import Survey


def invited_survey(document: bytes, invitation: Invitation, backend: str | None) -> Survey:
    """Read the survey that a collector serves, which must be the one that the invitation names."""
    try:
        served = json.loads(document)
        key = VerifyKey(bytes.fromhex(served["invitation_key"]))
        survey = Survey.from_dict(served["survey"], backend=backend)
    except InputError as error:
        raise ProtocolError(f"the collector's survey is unacceptable: {error}") from None
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ProtocolError("the reply is not a vldp survey; check the URL") from None
    if survey.digest != invitation.survey:
        raise ProtocolError("the invitation is for another survey than this URL serves")
    if not invitation.is_signed_by(key):
        raise ProtocolError("this collector did not sign the invitation; copy it again, whole")
    return survey


def check_privacy(survey: Survey, max_epsilon: float) -> None:
    """Compare the table itself with the limit, exactly. The survey's own label plays no part."""
    if survey.table.ratio > ratio_limit(float(min(max_epsilon, MAX_EPSILON))):
        raise ProtocolError(
            f"the survey's true ε is {survey.true_epsilon:.4g}, above the limit of "
            f"{max_epsilon:g}; nothing was sent. To answer anyway, raise --max-epsilon"
        )


def warn_of_timing(survey: Survey) -> None:
    """The collector picks the group, and with it perhaps a backend whose timing it can read."""
    backend = select_backend(survey.group, survey.backend)
    if not backend.constant_time:
        warnings.warn(
            f"this survey runs {backend.group} on {backend.name}, which is not constant-time; "
            "a collector that can time you closely may learn more than ε allows",
            VldpWarning,
            stacklevel=3,
        )
