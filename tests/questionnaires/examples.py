"""Questionnaires that several test files share."""

import math

from vldp_core.planning import plan_questionnaire

HEALTH = {"name": "health", "text": "How is your health?", "choices": ["good", "fair", "poor"]}
VISITS = {"name": "visits", "text": "How many visits?", "range": [0, 20]}
AGE = {"name": "age", "text": "How old are you?", "bins": [18, 30, 50, math.inf]}
USED = {"name": "used", "choices": ["email", "phone, mobile", "post"], "multiple": True}
BOTH = {"name": "both", "cross": ["health", "age"]}
ANSWERS = {"health": "fair", "visits": 20, "age": 44, "used": ["post"]}


def staff(optional=False, **options):
    asked = [question | {"optional": optional} for question in (HEALTH, VISITS, AGE, USED)]
    return plan_questionnaire([*asked, BOTH], **{"title": "Staff", "epsilon": 3} | options)


def only(question, **options):
    return plan_questionnaire([question], **options)
