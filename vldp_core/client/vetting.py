"""What a respondent checks before its value is touched or its invitation is shown."""

from nacl.signing import VerifyKey

from vldp_core.errors import InputError, ProtocolError
from vldp_core.groups import select_backend
from vldp_core.mechanisms.epsilon import MAX_TOTAL_EPSILON, ratio_limit
from vldp_core.network.invitations import Invitation
from vldp_core.parsing import parse_json
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import warn

_LATEST_TIME = 2**40


def invited_questionnaire(
    document: bytes, invitation: Invitation, backend: str | None
) -> tuple[Questionnaire, bytes, int]:
    """Return a collector's survey and key, which must be the invitation's, and its open wave.

    The wave is only the collector's word, and may be before the first or after the last.
    """
    try:
        served = parse_json(document)
        key = VerifyKey(bytes.fromhex(served["invitation_key"]))
        questionnaire = Questionnaire.from_dict(served["survey"], backend=backend)
    except InputError as error:
        raise ProtocolError(f"the collector's survey is unacceptable: {error}") from None
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise ProtocolError("the reply is not a vldp survey; check the URL") from None
    if questionnaire.digest != invitation.survey:
        raise ProtocolError("the invitation is for another survey than this URL serves")
    if not invitation.is_signed_by(key):
        raise ProtocolError("this collector did not sign the invitation; copy it again, whole")
    try:
        invitation.check_fits(questionnaire)
    except InputError as error:
        raise ProtocolError(f"{error}; ask for a new one") from None
    now = served.get("now") if questionnaire.has_waves else 0
    if type(now) is not int or not 0 <= now <= _LATEST_TIME:
        raise ProtocolError("the collector does not say what time it is, which waves need")
    return questionnaire, bytes(key), questionnaire.waves.at(now)


def check_privacy(questionnaire: Questionnaire, max_epsilon: float) -> None:
    """Compare the tables themselves with the limit, exactly. The stated ε plays no part."""
    if questionnaire.ratio > ratio_limit(float(min(max_epsilon, MAX_TOTAL_EPSILON))):
        raise ProtocolError(
            f"the survey's true ε is {questionnaire.true_epsilon:.4g}, above the limit of "
            f"{max_epsilon:g}; nothing was sent. To answer anyway, raise --max-epsilon"
        )


def check_size(questionnaire: Questionnaire, max_bytes: int) -> None:
    """Count the largest items that anyone can be asked, since the collector picks who is."""
    if (size := questionnaire.most_bytes) > max_bytes:
        raise ProtocolError(
            f"the survey's messages can take {size:,} bytes, above the limit of {max_bytes:,}; "
            "nothing was sent. To answer anyway, raise --max-bytes"
        )


def warn_of_timing(questionnaire: Questionnaire) -> None:
    """The collector picks the group, and with it perhaps a backend whose timing it can read."""
    backend = select_backend(questionnaire.group, questionnaire.backend)
    if not backend.constant_time:
        warn(
            f"this survey runs {backend.group} on {backend.name}, which is not constant-time; "
            "a collector that can time you closely may learn more than ε allows"
        )
