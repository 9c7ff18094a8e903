import hashlib
import json
import math
import pickle
import struct
from collections import Counter

import pytest

from tests.questionnaires.generate import edited
from tests.questionnaires.generate_3 import FAULTS, PATH, REFUSED, SCALE, SCORES, STAFF, vectors
from tests.questionnaires.test_format import fields, paths
from vldp import InputError, Questionnaire

COMMITTED = json.loads(PATH.read_text(encoding="utf-8"))
WHOLE = Questionnaire.from_dict(SCORES)


def test_the_committed_vectors_are_reproduced():
    assert vectors() == COMMITTED
    assert [bad["name"] for bad in COMMITTED["bad"]] == [
        n for each in FAULTS.values() for n in each
    ]


def test_the_digest_is_as_documented():
    def value(json):
        match json:
            case bool():
                return b"b" + bytes([json])
            case str():
                return b"s" + json.encode()
            case list():
                return b"a" + fields(*map(value, json))
            case dict():
                return b"o" + fields(*(x for key in sorted(json) for x in (key, value(json[key]))))
        return b"n" + struct.pack(">d", json)

    assert WHOLE.digest == hashlib.sha256(fields("vldp/3/questionnaire", value(SCORES))).digest()


def test_cells_are_as_documented():
    # The variables are 1, 2, 1, (0, 1, 0), 3 and 1, of the sizes 2, 3, 4, (2, 2, 2), 5 and 2.
    assert WHOLE.encode(STAFF) == [1 * 5 + 3, 2 * 4 + 1, 0b010, 0b10, 1]
    assert WHOLE.encode(STAFF | {"rating": None})[1] == 2 * 4 + 3


def test_tenths_add_up_as_they_do_on_paper():
    answers = {"x": "c", "y": "a", "ticks": [], "size": 0, "idle": 0}
    assert 0.7 + 0.1 < 0.8
    assert Questionnaire.from_dict(SCALE).encode(answers)[0] == 1


def test_each_answers_epsilon_goes_through_scores_and_ticks():
    assert WHOLE.answer_ratios == {
        "tools": 20,
        "load": 20,
        "rating": 15,
        "used": 12,
        "ill": pytest.approx(8 / 3),
    }
    ratios = Questionnaire.from_dict(SCALE).answer_ratios
    assert ratios == {"x": 140 * 50, "y": 140 * 100, "ticks": 20, "size": 25 * 20, "idle": 1}


def test_items_are_asked_by_their_weights_and_parts_apart():
    seen = Counter(tuple(WHOLE.asked(n.to_bytes(16))) for n in range(5500))
    wanted = {(0, 4): 1500, (1, 4): 1000, (2, 4): 2500, (3, 4): 500}
    assert seen.keys() == wanted.keys()
    assert sum((seen[key] - count) ** 2 / count for key, count in wanted.items()) < 16.3  # χ², 0.1%
    stream = hashlib.shake_256(fields("vldp/3/asked", WHOLE.digest, b"ann", bytes(4)))
    draw = int.from_bytes(stream.digest(16)) % 11
    assert WHOLE.asked(b"ann")[0] == sum(draw >= edge for edge in (3, 5, 10))


@pytest.mark.parametrize("document", [SCORES, SCALE], ids=lambda document: document["id"])
def test_bad_answers_are_refused_and_it_survives_pickle(document):
    whole = Questionnaire.from_dict(document)
    for answers in REFUSED[document["id"]]:
        with pytest.raises(InputError):
            whole.encode(answers)
    assert pickle.loads(pickle.dumps(whole)).to_dict() == document


@pytest.mark.parametrize("document", [SCORES, SCALE], ids=lambda document: document["id"])
def test_hostile_values_are_refused_or_give_another_digest(document):
    digest = Questionnaire.from_dict(document).digest
    hostile = [None, -1, 10**400, math.nan, "\ud800", [], [[], {}], {"a": 1}, 1e-320, True]
    for number, path in enumerate(paths(document)):
        for value in hostile[number % 2 :: 2]:
            changed = edited(document, path, value)
            try:
                found = Questionnaire.from_dict(changed)
            except InputError:
                continue
            assert found.digest != digest or changed == document, (path, value)
