"""From a file of questions to a questionnaire, and what it will give. It needs numpy."""

from vldp_core.planning.files import load_survey, read_questionnaire
from vldp_core.planning.forecasting import forecast
from vldp_core.planning.freezing import plan_questionnaire

__all__ = ["forecast", "load_survey", "plan_questionnaire", "read_questionnaire"]
