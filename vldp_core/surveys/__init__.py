"""A survey fixes the categories, the table, the protocol and the group."""

from vldp_core.matching.categories import Categories
from vldp_core.surveys.planning import SurveyOptions, plan
from vldp_core.surveys.survey import Survey

__all__ = ["Categories", "Survey", "SurveyOptions", "plan"]
