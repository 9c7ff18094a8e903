"""`python -m tests.questionnaires.generate_text` writes the vectors of free text."""

import hashlib
import json

from tests.questionnaires import generate
from tests.questionnaires.generate import edited, is_refused, krr, question
from tests.questionnaires.generate_3 import item
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.searches import Search

PATH = generate.PATH.with_name("vectors_text.json")

OLH = {"mechanism": "olh", "protocol": "compact", "table": {"high": 7, "low": 1, "buckets": 8}}
CRASHES = {
    **{"format": 3, "id": "crashes", "title": "", "intro": "", "epsilon": 4.0},
    "group": "ristretto255",
    "questions": [
        question("crash", "free_text", "What went wrong?", free_text=6),
        question("tag", "free_text", "", True, free_text=2, keep_case=True),
        question("happy", "choices", "", choices=["yes", "no"]),
        question("size", "range", "", range=[0.0, 1.0], levels=2),
        question("both", "cross", "", cross=["happy", "size"]),
        question("total", "score", "", score=["size"], levels=2, report="nothing"),
    ],
    "parts": [
        {"epsilon": 2.0, "ask": 1, "items": [item([n], 2 + n // 6, OLH) for n in range(8)]},
        {
            "epsilon": 2.0,
            "ask": 1,
            "items": [*(item([n], 1, OLH) for n in range(8, 12)), item([12, 13], 4, krr(7, 1))],
        },
    ],
}
USUAL = {"happy": "no", "size": 1}
ANSWERS = {
    "crashes": [
        USUAL | {"crash": "Out of memory", "tag": "Ab"},
        USUAL | {"crash": "", "tag": None},
        USUAL | {"crash": " \n", "tag": ""},
        USUAL | {"crash": "Сбой", "tag": "é"},
        USUAL | {"crash": "N/A", "tag": "0"},
    ]
}
REFUSED = [USUAL | {"crash": None, "tag": "a"}, USUAL | {"crash": ["a", "b"], "tag": "a"}]
FAULTS = {
    "no bytes": (["questions", 0, "free_text"], 0),
    "too many bytes": (["questions", 0, "free_text"], 31),
    "a length that is no number": (["questions", 0, "free_text"], True),
    "a length that is not whole": (["questions", 0, "free_text"], 6.5),
    "a default keep_case that is written": (["questions", 0, "keep_case"], False),
    "keep_case on another kind": (["questions", 2, "keep_case"], True),
    "a mean of texts": (["questions", 0, "report"], "mean"),
    "an unreported text in an item": (["questions", 0, "report"], "nothing"),
    "a text in a cross": (["questions", 4, "cross"], ["happy", "tag"]),
    "a text in a score": (["questions", 5, "score"], ["tag"]),
    "a text that shares an item": (["parts", 1, "items", 3, "variables"], [11, 12]),
    "a byte in no item": (["parts", 0, "items", 5, "variables"], [4]),
    "a text under two budgets": (["parts", 1, "items", 4], item([0], 1, OLH)),
}
TEXTS = [
    *("", " \t\r\n", "  Null  Pointer\tException ", "a\0b\x1b[2Jc\x7f\x85\xa0\u3000d"),
    *("\ufeffa\u200b \u202e b\xad\u2066c", "می\u200cروم", "👩\u200d💻", "=1+1", "ＡＢｃ"),
    *("E\u0301COLE", "e\u0323\u0302", "e\u0302\u0323", "e\u200b\u0301", "\u212a\u212b\u2126"),
    *("İIıi", "STRAẞE ß", "ΟΔΟΣ οδος", "Σ", "ОШИБКА И\u0306", "ԵՐԵՎԱՆ", "\u1c90", "J\u030c"),
    *("\u1112\u1161\u11ab", "か\u3099", "\u0958", "\u09c7\u09be", "内存不足，请重试一次"),
    *("\ua7cb\U00010d50", "\U000105d2\u0307", "a\u0897\u0323", "\U00010400", "\uf900"),
    *("\ud83d", "\ude00a\ud83d", "\ud83d\u200b\ude00", "abcdefg 😀", "abcd😀😀", "abcdefgé"),
    *("a" + "\u0301\u0323" * 200, " " * 254 + "abc", "\u200b" * 255 + "😀b"),
]


def settled(keep_case):
    prompt = Search(question="text", length=30, keep_case=keep_case)
    points = (chr(code) for code in range(0x110000) if not 0xD800 <= code < 0xE000)
    return hashlib.sha256("".join(prompt.normalised(p) + "\n" for p in points).encode()).hexdigest()


def texts():
    return [
        {
            "given": text.encode("utf-16-be", "surrogatepass").hex(),
            **{"free_text": length, "keep_case": keep},
            "normalised": Search(question="text", length=length, keep_case=keep).normalised(text),
        }
        for text in TEXTS
        for length, keep in ((30, False), (8, True))
    ]


def vectors():
    ratios = Questionnaire.from_dict(CRASHES).answer_ratios.items()
    exact = {name: list(map(str, ratio.as_integer_ratio())) for name, ratio in ratios}
    good = generate.good(CRASHES, ANSWERS) | {"answer_ratios": exact, "refused": REFUSED}
    bad = [
        {"name": name, "from": "crashes", "path": path, "value": value}
        for name, (path, value) in FAULTS.items()
        if is_refused(edited(CRASHES, path, value))
    ]
    return {"format": 3, "good": [good], "bad": bad, "texts": texts()}


if __name__ == "__main__":
    every = {"settled": {"lower": settled(False), "keep_case": settled(True)}}
    PATH.write_text(json.dumps(vectors() | every, indent=1) + "\n", encoding="utf-8")
