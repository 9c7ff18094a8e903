"""`python -m tests.questionnaires.generate` writes the vectors of survey format 2.

Released vectors never change: they are the format.
"""

import json
from copy import deepcopy
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire

PATH = Path(__file__).with_name("vectors.json")
PARTICIPANTS = [bytes(16), bytes(range(16)), b"\xff" * 16]


def krr(high, low):
    return {"mechanism": "krr", "protocol": "compact", "table": {"high": high, "low": low}}


def question(name, kind, text, optional=False, **keys):
    asked = {} if kind in ("cross", "score") else {"optional": optional}
    return {"name": name, "kind": kind, "text": text, **asked, **keys}


def frozen(name, epsilon, ask, questions, items, title="", intro=""):
    head = {"format": 2, "id": name, "title": title, "intro": intro, "epsilon": epsilon, "ask": ask}
    return head | {"group": "ristretto255", "questions": questions, "items": items}


STAFF = frozen(
    "staff",
    2.0,
    2,
    [
        question(
            "health", "choices", "How is your health?", True, choices=["good", "fair", "poor"]
        ),
        question("visits", "range", "Doctor's visits?", range=[0.0, 20.0], levels=3),
        question("age", "bins", "How old are you?", bins=[18.0, 30.0, 50.0, "inf"]),
        question("used", "multiple", "Which have you used?", choices=["counselling", "leave"]),
        question("health_by_age", "cross", "", cross=["health", "age"]),
    ],
    [
        krr(8, 3),
        krr(5, 2),
        {"mechanism": "oue", "protocol": "compact", "table": {"width": 5, "hot": 2, "cold": 1}},
        krr(2, 1),
        krr(2, 1),
        {"mechanism": "olh", "protocol": "compact", "table": {"high": 5, "low": 2, "buckets": 3}},
    ],
    title="Staff health survey",
    intro="Run by the works council.\n\nWrite to its office with any question.",
)
OPTIONAL = frozen(
    "optional",
    7.1,
    6,
    [
        question("组合", "cross", "Größe × Zahl", cross=["größe", "n"]),
        question("größe", "bins", "Wie groß? 📏", True, bins=["-inf", -0.5, 0.1, 1e15]),
        question("n", "choices", "", True, choices=3),
        question("heat", "range", "How warm?", True, range=[-1.5, 2.5], levels=5),
        question("pets", "multiple", "Pets?", True, choices=["cat", "dog, large"]),
    ],
    [krr(3, 1)] * 6,
)
LONG = frozen("long", 3.0, 4, [question("m", "multiple", "", choices=40)], [krr(2, 1)] * 40)

ANSWERS = {
    "staff": [
        {"health": "fair", "visits": 10, "age": 30, "used": ["leave"]},
        {"health": None, "visits": 99, "age": 29.5, "used": []},
        {"health": "good", "visits": -1, "age": 120, "used": ["counselling", "leave"]},
    ],
    "optional": [
        {"größe": None, "n": None, "heat": None, "pets": None},
        {"größe": -7, "n": 2, "heat": 0.5, "pets": []},
        {"größe": 0.1, "n": None, "heat": 2.5, "pets": ["dog, large"]},
    ],
    "long": [{"m": [0, 39]}],
}
FAULTS = {
    "the two dearest items are over the budget": (["items", 0, "table", "high"], 9),
    "more items asked than there are": (["ask"], 7),
    "no item asked": (["ask"], 0),
    "a budget that the tables exceed": (["epsilon"], 1.5),
    "an item too few": (["items"], STAFF["items"][:-1]),
    "an item with categories of its own": (["items", 0, "categories"], 2),
    "one level": (["questions", 1, "levels"], 1),
    "an empty range": (["questions", 1, "range"], [3.0, 3.0]),
    "an endless range": (["questions", 1, "range"], [0.0, "inf"]),
    "bins that fall": (["questions", 2, "bins"], [18.0, 50.0, 30.0, "inf"]),
    "a name used twice": (["questions", 1, "name"], "health"),
    "a cross with a range": (["questions", 4, "cross"], ["health", "visits"]),
    "a cross of a question with itself": (["questions", 4, "cross"], ["age", "age"]),
    "a control character": (["questions", 0, "text"], "How\x1b[2J?"),
    "an unknown kind": (["questions", 0, "kind"], "slider"),
    "a later format": (["format"], 3),
}


def edited(document, path, value):
    copy = place = deepcopy(document)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    return copy


def good(document, given=ANSWERS):
    questionnaire = Questionnaire.from_dict(document)
    return {
        "name": document["id"],
        "questionnaire": document,
        "digest": questionnaire.digest.hex(),
        "ratio": [str(part) for part in questionnaire.ratio.as_integer_ratio()],
        "true_epsilon": questionnaire.true_epsilon,
        "items": [
            {"id": item.id, "categories": len(item.categories), "digest": item.digest.hex()}
            for item in questionnaire.items
        ],
        "asked": [
            {"participant": participant.hex(), "items": list(questionnaire.asked(participant))}
            for participant in PARTICIPANTS
        ],
        "encoded": [
            {"answers": answers, "categories": questionnaire.encode(answers)}
            for answers in given[document["id"]]
        ],
    }


def is_refused(document):
    try:
        Questionnaire.from_dict(document)
    except InputError:
        return True
    return False


def vectors():
    bad = [
        {"name": name, "from": "staff", "path": path, "value": value}
        for name, (path, value) in FAULTS.items()
        if is_refused(edited(STAFF, path, value))
    ]
    return {"format": 2, "good": [good(each) for each in (STAFF, OPTIONAL, LONG)], "bad": bad}


if __name__ == "__main__":
    PATH.write_text(json.dumps(vectors(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
