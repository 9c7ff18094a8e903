"""`python -m tests.questionnaires.generate_waves` writes the vectors of waves."""

import json

from tests.questionnaires import generate, generate_3
from tests.questionnaires.generate import PARTICIPANTS, edited, is_refused, krr, question
from tests.questionnaires.generate_3 import SCALE, SCORES, item
from vldp_core.questionnaires import Questionnaire

PATH = generate.PATH.with_name("vectors_waves.json")

WEEKLY = SCORES | {"waves": {"starts": 1893974400, "every": 604800, "count": 12, "each": 2}}
ALWAYS = SCALE | {"waves": {"starts": 0, "every": 1, "count": 3, "each": 3}}
TICKS = {
    "questions": [question("used", "multiple", "", choices=65)],
    "parts": [{"epsilon": 1.0, "ask": 1, "items": [item([n], 1, krr(2, 1)) for n in range(65)]}],
}
WIDE = ALWAYS | TICKS | {"id": "wide", "waves": {"starts": 5, "every": 60, "count": 2, "each": 1}}
FAULTS = {
    "scores": {
        "no waves, written": (["waves"], {}),
        "no each": (["waves"], {"starts": 0, "every": 1, "count": 2}),
        "an unknown key": (["waves", "ends"], 5),
        "a start before 1970": (["waves", "starts"], -1),
        "too late a start": (["waves", "starts"], 2**33 + 1),
        "a start in words": (["waves", "starts"], "2030-01-07T00:00:00Z"),
        "waves of no length": (["waves", "every"], 0),
        "part of a second": (["waves", "every"], 1.5),
        "waves of over 366 days": (["waves", "every"], 31_622_401),
        "too many waves": (["waves", "count"], 1025),
        "an each of 0": (["waves", "each"], 0),
        "an each over the count": (["waves", "each"], 13),
        "a wave over its epsilon": (["epsilon"], 3.9),
    },
    "scale": {"a total over 100": (["epsilon"], 33.5)},
    "wide": {"over 65,536 items in all the waves": (["waves", "count"], 1009)},
}


def good(document):
    whole = Questionnaire.from_dict(document)
    found = generate.good(document, {"wide": []}) if document is WIDE else generate_3.good(document)
    items = map(whole.item, range(whole.waves.count * len(whole.items)))
    return found | {
        "wave_ratio": list(map(str, whole.accounts.ratio.as_integer_ratio())),
        "items": [
            {"id": each.id, "categories": len(each.categories), "digest": each.digest.hex()}
            for each in items
        ],
        "asked": [
            {
                "participant": who.hex(),
                "waves": list(whole.waves_of(who)),
                "items": [n for wave in range(whole.waves.count) for n in whole.asked(who, wave)],
            }
            for who in PARTICIPANTS
        ],
    }


def vectors():
    documents = WEEKLY, ALWAYS, WIDE
    bad = [
        {"name": name, "from": document["id"], "path": path, "value": value}
        for document in documents
        for name, (path, value) in FAULTS[document["id"]].items()
        if is_refused(edited(document, path, value))
    ]
    return {"format": 3, "good": list(map(good, documents)), "bad": bad}


if __name__ == "__main__":
    PATH.write_text(json.dumps(vectors(), indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
