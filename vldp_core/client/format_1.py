"""All that sets a survey of format 1 apart for a respondent. It is otherwise a questionnaire."""

from vldp_core.network import routes
from vldp_core.questionnaires import Questionnaire
from vldp_core.surveys import Survey


def bare_survey(questionnaire: Questionnaire) -> Survey | None:
    """Return the `Survey` that callers know a questionnaire of format 1 as.

    It is what a `Receipt` holds, and what a function given as `value` is called with.
    """
    return questionnaire.single


def message_route(questionnaire: Questionnaire) -> str:
    """The oldest collectors have no route that names an item."""
    return routes.MESSAGES if bare_survey(questionnaire) else routes.ITEM_MESSAGES
