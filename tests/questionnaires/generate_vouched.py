"""`python -m tests.questionnaires.generate_vouched` writes the vectors of vouched questions."""

import json

from tests.questionnaires import generate
from tests.questionnaires.generate import edited, is_refused, krr, question
from tests.questionnaires.generate_3 import item
from tests.vouching import fact_of
from vldp_core.questionnaires import Questionnaire

PATH = generate.PATH.with_name("vectors_vouched.json")

SALARY = fact_of(range(-500, 1_000_001), name="salary").to_dict()
GRADE = fact_of(["junior", "senior", "Führung"], name="grade").to_dict()
PAY = {
    **{"format": 3, "id": "pay", "title": "Pay", "intro": "", "epsilon": 4.0},
    **{"group": "ristretto255", "language": "en"},
    "translations": [
        {"language": "de", "texts": ["Lohn", "Wie viel?", "niedrig", "Stufe", "fair", "ja", "nein"]}
    ],
    "questions": [
        question("pay", "vouched", "How much?", vouched=SALARY, bins=[-1e3, 9.5, 9.75, 6e4, "inf"]),
        question("low", "vouched", "", vouched=SALARY, bins=["-inf", 2e4, 1_000_000.5, 2e6]),
        question("grade", "vouched", "", vouched=GRADE),
        question("fair", "choices", "", choices=["yes", "no"]),
    ],
    "parts": [
        {
            "epsilon": 3.0,
            "ask": 2,
            "items": [
                item([0], 1, krr(4, 1)),
                item([1], 1, krr(3, 1) | {"protocol": "coin"}),
                item([3], 1, krr(2, 1)),
            ],
        },
        {"epsilon": 1.0, "ask": 1, "items": [item([2], 1, krr(8, 3))]},
    ],
}
LEAST = {"pay": -500, "low": -500, "grade": "junior", "fair": "no"}
ANSWERS = {
    "pay": [
        LEAST,
        *(LEAST | {"pay": pay, "low": pay} for pay in (9, 10, 19_999, 20_000, 59_999, 60_000)),
        {"pay": 1_000_000, "low": 1_000_000, "grade": "Führung", "fair": "yes"},
    ]
}
ITEMS, FACT = ["parts", 0, "items"], ["questions", 0, "vouched"]
SCORE = {"name": "sum", "kind": "score", "text": "", "score": ["grade"], "levels": 2}
CROSS = {"name": "both", "kind": "cross", "text": "", "cross": ["grade", "fair"]}
FAULTS = {
    "an optional fact": (["questions", 2, "optional"], True),
    "a mean": (["questions", 0, "report"], "mean"),
    "a fact that reports nothing": (["questions", 2, "report"], "nothing"),
    "a row of a grid": (["questions", 2], PAY["questions"][2] | {"grid": "g", "heading": "H"}),
    "no bin for the least value": (["questions", 0, "bins", 0], -499.5),
    "no bin for the greatest value": (["questions", 0, "bins", 4], 1_000_000.0),
    "bins for labels": (["questions", 2, "bins"], [0.0, 1.0, 2.0, 3.0]),
    "a number without bins": (["questions", 2, "vouched"], SALARY),
    "choices of its own": (["questions", 2, "choices"], GRADE["categories"]),
    "a fact that is a path": (FACT, "payroll/fact.toml"),
    "a fact on another group": ([*FACT, "group"], "p256"),
    "a later format of fact": ([*FACT, "format"], 2),
    "an issuer in capitals": ([*FACT, "issuer"], SALARY["issuer"].upper()),
    "an issuer of small order": ([*FACT, "issuer"], "01" + "00" * 31),
    "a range that is not whole": ([*FACT, "range"], [0, 99_999.5]),
    "a range of 2^40": ([*FACT, "range"], [0, 2**40]),
    "a range and labels": ([*FACT, "categories"], ["a", "b"]),
    "labels that are alike": (["questions", 2, "vouched", "categories", 1], "Junior"),
    "a fact in a score": (["questions"], [*PAY["questions"], SCORE | {"report": "nothing"}]),
    "a fact in a cross": (["questions"], [*PAY["questions"], CROSS]),
    "a fact that shares its item": ([*ITEMS, 0, "variables"], [0, 3]),
    "a fact in two items": (ITEMS, [*PAY["parts"][0]["items"], item([0], 1, krr(2, 1))]),
    "the protocol paper": ([*ITEMS, 0, "protocol"], "paper"),
    "the protocol plain": ([*ITEMS, 0, "protocol"], "plain"),
    "one fact under two budgets": (["questions", 1], PAY["questions"][2] | {"name": "low"}),
}


def vectors():
    whole = Questionnaire.from_dict(PAY)
    ratios = whole.answer_ratios.items()
    good = generate.good(PAY, ANSWERS) | {
        "answer_ratios": {name: list(map(str, r.as_integer_ratio())) for name, r in ratios},
        "refused": [LEAST | {"pay": -501}, LEAST | {"pay": 9.5}, LEAST | {"grade": None}],
        "cuts": [list(each.vouched.cuts) if each.vouched else None for each in whole.items],
    }
    bad = [
        {"name": name, "from": PAY["id"], "path": path, "value": value}
        for name, (path, value) in FAULTS.items()
        if is_refused(edited(PAY, path, value))
    ]
    return {"format": 3, "good": [good], "bad": bad}


if __name__ == "__main__":
    PATH.write_text(json.dumps(vectors(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
