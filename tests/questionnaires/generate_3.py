"""`python -m tests.questionnaires.generate_3` writes the vectors of survey format 3."""

import json

from tests.questionnaires import generate
from tests.questionnaires.generate import edited, is_refused, krr, question
from vldp_core.questionnaires import Questionnaire

PATH = generate.PATH.with_name("vectors_3.json")


def item(variables, weight, table):
    return {"variables": variables, "weight": weight, **table}


AGREE = {"grid": "work", "heading": "Do you agree?", "choices": ["no", "partly", "yes"]}
SCORES = {
    **{"format": 3, "id": "scores", "title": "Staff survey", "intro": "Two\nlines"},
    **{"epsilon": 4.0, "group": "ristretto255", "language": "en"},
    "groups": [{"name": "team", "labels": ["Sales", "Support", "Workshop"]}],
    "translations": [
        {
            "language": "de",
            "texts": [
                *("Befragung", "Zwei\nZeilen", "Stimmen Sie zu?", "Ich habe Werkzeug."),
                *("nein", "teils", "ja", "Die Last ist fair.", "Note", "Hilfen", "Rat", "Urlaub"),
                *("keine", "Waren Sie krank?", "Team", "Verkauf", "Dienst", "Werkstatt"),
            ],
        }
    ],
    "questions": [
        question("tools", "choices", "I have tools.", **AGREE, report=["partly", "yes"]),
        question("load", "choices", "The load is fair.", **AGREE, report="nothing"),
        question("rating", "range", "", True, range=[0.0, 10.0], levels=3, step=0.5),
        question(
            "used", "multiple", "Help", choices=["advice", "leave", "neither"], none="neither"
        ),
        question("mood", "score", "", score=["tools", "load"], levels=5),
        question("rating_by_load", "cross", "", cross=["rating", "load"]),
        question("ill", "choices", "Were you ill?", choices=["yes", "no"]),
    ],
    "parts": [
        {
            "epsilon": 3.0,
            "ask": 1,
            "items": [
                item([0, 6], 3, krr(20, 1)),
                item([1, 2], 2, krr(15, 1)),
                item([3, 4, 5], 5, krr(12, 1)),
                item([0, 3], 1, krr(9, 1)),
            ],
        },
        {"epsilon": 1.0, "ask": 1, "items": [item([7], 1, krr(8, 3))]},
    ],
}
TENTHS = {"choices": ["a", "b", "c"], "values": [0.0, 0.1, 0.7]}
SCALE = {
    **{"format": 3, "id": "scale", "title": "", "intro": "", "epsilon": 16.5},
    "group": "ristretto255",
    "questions": [
        question("total", "score", "", score=["x", "y"], bins=[0.0, 0.8, "inf"]),
        question("x", "choices", "", True, **TENTHS, report="nothing"),
        question(
            "y", "choices", "", choices=["a", "b"], values=[0.1, 0.0], report="mean", levels=8
        ),
        question("ticks", "multiple", "", choices=3, none="2", report="nothing"),
        question("size", "bins", "", bins=[0.0, 1.0, 2.0]),
        question("count", "score", "", score=["ticks", "size"], levels=5),
        question("idle", "range", "", range=[0.0, 1.0], levels=2, report="nothing"),
    ],
    "parts": [
        {
            "epsilon": 10.0,
            "ask": 2,
            "items": [
                item([0], 1, krr(140, 1)),
                item([2], 1, krr(100, 1)),
                item([0, 2], 1, krr(50, 1)),
            ],
        },
        {"epsilon": 6.5, "ask": 2, "items": [item([6], 1, krr(25, 1)), item([7], 1, krr(20, 1))]},
    ],
}
STAFF = {"tools": "partly", "load": "yes", "rating": 5, "used": ["leave"], "ill": "no"}
SUMMED = {"x": "c", "y": "a", "ticks": [0, 1], "size": 1, "idle": 0.3}
ANSWERS = {
    "scores": [
        STAFF,
        {"tools": "no", "load": "no", "rating": None, "used": ["neither"], "ill": "yes"},
    ],
    "scale": [
        SUMMED,
        {"x": None, "y": "b", "ticks": [2], "size": 0, "idle": 1},
        SUMMED | {"x": "b"},
    ],
}
TRANSLATED = {"de": {"tools": "teils", "load": "ja", "rating": 10, "used": ["Rat"], "ill": "nein"}}
REFUSED = {
    "scores": [
        STAFF | {"rating": 5.25},
        STAFF | {"used": ["leave", "neither"]},
        STAFF | {"load": None},
    ],
    "scale": [SUMMED | {"size": 2}, SUMMED | {"ticks": [0, 2]}, SUMMED | {"total": 1}],
}
FIRST, OWN = ["parts", 0, "items"], ["parts", 1, "items"]
FAULTS = {
    "scores": {
        "parts that add up to more than the total": (["epsilon"], 3.9),
        "a part that says less than its item spends": (["parts", 1, "epsilon"], 0.9),
        "a part over 10": (["parts", 0, "epsilon"], 10.5),
        "a total over 100": (["epsilon"], 101.0),
        "no parts": (["parts"], []),
        "a weight of 0": ([*FIRST, 0, "weight"], 0),
        "too great a weight": ([*FIRST, 0, "weight"], 65537),
        "variables that fall": ([*FIRST, 0, "variables"], [6, 0]),
        "a variable twice": ([*FIRST, 3, "variables"], [0, 0]),
        "no such variable": ([*FIRST, 3, "variables"], [0, 8]),
        "no variables": ([*FIRST, 3, "variables"], []),
        "a reported variable in no item": ([*FIRST, 2, "variables"], [3, 4]),
        "a cross in no item": ([*FIRST, 1, "variables"], [2]),
        "an unreported variable in an item": (["questions", 0, "report"], "nothing"),
        "an answer under two budgets": ([*OWN, 0, "variables"], [4, 7]),
        "a report of every choice": (["questions", 0, "report"], ["no", "partly", "yes"]),
        "a report out of order": (["questions", 0, "report"], ["yes", "partly"]),
        "a report in another case": (["questions", 0, "report"], ["partly", "YES"]),
        "a default that is written": (["questions", 6, "report"], "shares"),
        "levels without a mean": (["questions", 6, "levels"], 2),
        "a planner's key": (["questions", 6, "priority"], 2),
        "a null": (["questions", 3, "none"], None),
        "a none that is no choice": (["questions", 3, "none"], "nothing"),
        "a step that does not fit": (["questions", 2, "step"], 3.0),
        "a step of 0": (["questions", 2, "step"], 0.0),
        "a grid with no heading": (["questions", 6, "grid"], "work"),
        "a score of a score": (["questions", 4, "score"], ["tools", "mood"]),
        "a score with a term twice": (["questions", 4, "score"], ["tools", "tools"]),
        "a score that names a grid": (["questions", 4, "score"], ["work"]),
        "a cross with ticks": (["questions", 5, "cross"], ["rating", "used"]),
        "a group of one label": (["groups", 0, "labels"], ["Sales"]),
        "no groups, written": (["groups"], []),
        "a translation that is short": (["translations", 0, "texts"], ["Befragung"]),
        "an empty translation": (["translations", 0, "texts", 2], ""),
        "a line break in a translated title": (["translations", 0, "texts", 0], "a\nb"),
        "two choices translated alike": (["translations", 0, "texts", 5], "Nein"),
        "two groups translated alike": (["translations", 0, "texts", 16], "verkauf"),
        "a translation into its own language": (["translations", 0, "language"], "en"),
        "no language tag": (["language"], "English"),
        "a later format": (["format"], 4),
    },
    "scale": {
        "a greatest score with no bin": (["questions", 0, "bins"], [0.0, 0.5, 0.8]),
        "a least score with no bin": (["questions", 0, "bins"], [0.1, 0.8, "inf"]),
        "a score of endless bins": (["questions", 4, "bins"], [0.0, 1.0, "inf"]),
        "a score with bins and levels": (["questions", 0, "levels"], 2),
        "values that are all equal": (["questions", 1, "values"], [1.0, 1.0, 1.0]),
        "too few values": (["questions", 1, "values"], [0.0, 1.0]),
        "unequal weights with two asked": ([*FIRST, 0, "weight"], 2),
        "an answer under two budgets, through a score": ([*FIRST, 1, "variables"], [2, 7]),
    },
}


def good(document):
    questionnaire = Questionnaire.from_dict(document)
    found = generate.good(document, ANSWERS)
    for language in questionnaire.languages[1:]:
        answers = TRANSLATED[language]
        cells = questionnaire.encode(answers, language)
        found["encoded"].append({"language": language, "answers": answers, "categories": cells})
    ratios = questionnaire.answer_ratios.items()
    exact = {name: list(map(str, ratio.as_integer_ratio())) for name, ratio in ratios}
    return found | {"answer_ratios": exact, "refused": REFUSED[document["id"]]}


def vectors():
    bad = [
        {"name": name, "from": document["id"], "path": path, "value": value}
        for document in (SCORES, SCALE)
        for name, (path, value) in FAULTS[document["id"]].items()
        if is_refused(edited(document, path, value))
    ]
    return {"format": 3, "good": [good(SCORES), good(SCALE)], "bad": bad}


if __name__ == "__main__":
    PATH.write_text(json.dumps(vectors(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
