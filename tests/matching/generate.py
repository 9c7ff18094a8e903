"""`python -m tests.matching.generate` writes the vectors by which clients agree on answers.

In each, `null` stands for a refusal, or for no match.
"""

import json
import sys
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.numerals import parse_number
from vldp_core.matching.spelling import as_text, match_key, plain_key
from vldp_core.questionnaires.wording import MAX_INTRO_LENGTH, read_words

PATH = Path(__file__).with_name("vectors.json")

TEXTS = [
    *("", " a  B\t\n", "a\u00a0\u3000\u2028b", "a\x1c\x85b", "\ufeffa", "a \u200b b", "\u180e"),
    *("e\u0301", "É", "e\u200d\u0301", "Straße", "ẞ", "İ", "ı", "ΟΔΟΣ", "οδος", "ﬁ", "\u212a"),
    *("Ａｂ１", "co\u00adop", "Ꭰꭰ", "ǅ", "ᾈ", "\ua7cb\u0264", "`a`", "＇｀", "²"),
    *("‘’‚‛′ʼ´‹›", "“”„‟″«»", "‐‑‒–—―−", "so…", "ŉ", "😀"),
]
NUMBERS = [
    *("0", "-0", "+02", "2.0", "2,00", ".5", ",5", "5.", "0,125", "0.125", "1.000", "1,000"),
    *("72,000", "72.000", "1,234.5", "1.234,5", "1.234.567", "1,234,567", "1,00,000", "1,23,4"),
    *("72 000", "72\u202f000", "1'000", "1’000.5", "1 000,000", "1 000'000", "01,000", "1 2"),
    *("1e3", "1E+05", "1,5e-3", "1e999", "1e1000", "−1.0", "–1", "- 1", "１２", "٢", "१२.५"),
    *("9007199254740993", "0.1000000000000000000000000000000001", "1" * 100, "1" * 101),
    *("", ".", "-", "e5", "1,2,3", "1_0", "inf", "nan", "0x10", "²", "5%", "$5"),
]
ANSWERS = [
    (["1", "2", "3"], ["2", "2.0", "2,00", "+02", "٢", "2.5", "1.000", "1,000", " 3 ", 2, 2.5]),
    (["4", "5.0"], ["4", "4.0", "5", "5,0", "0.5e1", 4, 5]),
    (["1", "1000"], ["1.000", "1,000", "1 000", "1e3"]),
    (["-1", "100000", "0"], ["1e+05", "−1.0", "-0", "0e5", "1,00,000"]),
    (["0.5", "1.125", "1125"], [1.125, "1.125", "1.1250", "1,125", ".5", 0.5]),
    (["1", "01", "2"], ["01", "1", "1.0", "2.0", 1]),
    (["1,000", "2,000"], ["1", "1000", "1,000"]),
    (["1.000", "2.000"], ["1", "1000", 2]),
    (["9007199254740992", "0"], ["9007199254740993", "9007199254740992.0"]),
    (["don’t know", "18–24", "so…"], ["Don't  know", "DON`T KNOW", "18-24", "18 - 24", "so..."]),
    (["it's", "it’s", "a-b", "a–b"], ["IT'S", "IT’S", "it‘s", "a–b", "a—b"]),
    (["straße", "é", "ı", "i"], ["STRASSE", "E\u0301", "e", "I", "ı", "İ", "", "ｉ\u200b"]),
    (5, ["0", "4", "04", "4.0", "4,0", "٤", "5", "5.0", "-1", "-0", "0.5", "1e999", "nan", 4]),
    (2000, ["1.000", "1,000", "1 000", "1e3", "1.500", "0" * 30 + "7"]),
]
LABELS = [
    *(["a", "A"], ["ß", "ss"], ["ẞ", "SS"], ["ς", "σ"], ["ﬁ", "fi"], ["a", "ａ"], ["Ꭰ", "ꭰ"]),
    *(["ab", "a\u200bb"], ["İ", "i\u0307"], ["ı", "i"], ["ı", "I"], ["İ", "i"], ["é", "e"]),
    *(["1", "1.0"], ["it's", "it’s"], ["a b", "a \u200b b"], ["\u200b", "a"], ["\ua7cb", "\u0264"]),
    *(["\u1c89", "\u1c8a"], ["\U00010d50", "\U00010d70"], ["\U00016ea0", "\U00016ebb"]),
    *(["\ua7dc", "\u019b"], ["", "a"], [" a", "b"], ["e\u0301", "b"], ["a\nb", "c"], ["a"]),
]
INTROS = ["", "a\nb", "a\n\nb", "\na", "a\n", "\n", "a \nb", "a\r\nb", "a\u2028b", "a\tb", "a\x07"]


def numbers(text):
    found = {mark or "unknown": parse_number(text, mark) for mark in (".", ",", None)}
    return {mark: None if number is None else str(number) for mark, number in found.items()}


def stands(read, written):
    """A frozen survey holds only what reading would leave as it is."""
    try:
        return read(written) == written
    except InputError:
        return False


def labels_of(declared):
    return list(Categories.of(declared))


def intro_of(text):
    return read_words("intro", text, MAX_INTRO_LENGTH, lines=True)


def folding():
    """Every character that has another key when it stands alone, and that NFC leaves as it is."""
    everything = "".join(map(chr, range(sys.maxunicode + 1)))
    cased = [char for char in everything if char.casefold() != char and as_text(char) == char]
    return {char: match_key(char) for char in cased if match_key(char) != char}


def vectors():
    return {
        "spelling": [
            {"typed": text, "text": as_text(text), "key": match_key(text), "plain": plain_key(text)}
            for text in TEXTS
        ],
        "numbers": [{"typed": text, **numbers(text)} for text in NUMBERS],
        "answers": [
            {"categories": labels, "answer": answer, "index": Categories.of(labels).find(answer)}
            for labels, answers in ANSWERS
            for answer in answers
        ],
        "labels": [{"labels": labels, "valid": stands(labels_of, labels)} for labels in LABELS],
        "intros": [{"intro": text, "valid": stands(intro_of, text)} for text in INTROS],
        "folding": [folding()],
    }


if __name__ == "__main__":
    parts = (
        f' "{name}": [\n  ' + ",\n  ".join(map(json.dumps, rows)) + "\n ]"
        for name, rows in vectors().items()
    )
    PATH.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="ascii")
