"""Questions, the variables and items that they become, and the frozen form of it all."""

from vldp_core.questionnaires.kinds import Prompt, Question
from vldp_core.questionnaires.questionnaire import Questionnaire

__all__ = ["Prompt", "Question", "Questionnaire"]
