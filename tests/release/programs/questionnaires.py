"""Prints what each frozen copy of the staff sample is, whom it asks what, and what answers mean."""

import json
import sys

import vldp

# A number at an end of its range is never rounded at random.
ANSWERS = [
    {"health": "good", "visits": 0, "age": 18, "support": ["sick leave"]},
    {"health": None, "visits": 20, "age": 50, "support": ["neither", "counselling"]},
    {"health": " POOR", "visits": 99, "age": 29.5, "support": []},
]


def describe(path):
    questionnaire = vldp.load_survey(path)
    return {
        "frozen": questionnaire.to_dict(),
        "digests": [it.digest.hex() for it in (questionnaire, *questionnaire.items)],
        "true_epsilon": questionnaire.true_epsilon,
        "asked": [list(questionnaire.asked(bytes([byte]) * 16)) for byte in range(20)],
        "categories": [list(questionnaire.encode(answers)) for answers in ANSWERS],
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
