import hashlib
import json
import pickle
from collections import Counter
from datetime import UTC, date, datetime

import pytest

from tests.questionnaires.generate_3 import SCORES
from tests.questionnaires.generate_waves import FAULTS, PATH, WEEKLY, vectors
from tests.questionnaires.test_format import fields
from vldp import InputError, Questionnaire, plan_questionnaire

WHOLE = Questionnaire.from_dict(WEEKLY)
QUESTIONS = [{"name": "theme", "choices": ["light", "dark"]}]
WAVES = {"starts": datetime(2030, 1, 7, tzinfo=UTC), "every": "7d", "count": 12}


def test_the_committed_vectors_are_reproduced():
    committed = json.loads(PATH.read_text(encoding="utf-8"))
    assert vectors() == committed
    assert [bad["name"] for bad in committed["bad"]] == [n for f in FAULTS.values() for n in f]


def test_waves_items_and_ids_are_as_documented():
    stream = hashlib.shake_256(fields("vldp/3/waves", WHOLE.digest, b"ann")).digest(32)
    first, second = int.from_bytes(stream[:16]) % 11, int.from_bytes(stream[16:]) % 12
    waves = sorted({first, 11 if second == first else second})
    assert WHOLE.waves_of(b"ann") == waves
    assert [wave for wave in range(-1, 14) if WHOLE.asked(b"ann", wave)] == waves

    last = waves[-1]
    seed = fields("vldp/3/asked", WHOLE.digest, b"ann", (last * 2).to_bytes(4))
    draw = int.from_bytes(hashlib.shake_256(seed).digest(16)) % 11
    picked = sum(draw >= edge for edge in (3, 5, 10))
    assert WHOLE.asked(b"ann", last) == [last * 5 + picked, last * 5 + 4]
    named = hashlib.sha256(fields("vldp/2/item", WHOLE.digest, (57).to_bytes(4))).hexdigest()
    assert (WHOLE.item(57).id, WHOLE.item(57).table) == (named, WHOLE.items[2].table)
    assert pickle.loads(pickle.dumps(WHOLE)).item(57) == WHOLE.item(57)


def test_every_wave_gets_its_share_of_participants():
    seen = Counter(wave for n in range(3000) for wave in WHOLE.waves_of(n.to_bytes(16)))
    assert sum((seen[wave] - 500) ** 2 / 500 for wave in range(12)) < 31.3  # χ², 0.1%


def test_the_true_epsilon_is_that_of_all_a_respondents_waves():
    once = Questionnaire.from_dict(SCORES)
    assert (WHOLE.accounts.ratio, WHOLE.ratio) == (once.ratio, once.ratio**2)
    assert WHOLE.answer_ratios == {name: ratio**2 for name, ratio in once.answer_ratios.items()}


def test_a_files_waves_are_frozen_in_whole_seconds():
    waves = WAVES | {"starts": "2030-01-07T01:00:00+01:00", "every": "1.1h"}
    frozen = plan_questionnaire(QUESTIONS, waves=waves).to_dict()
    assert frozen["waves"] == {"starts": 1893974400, "every": 3960, "count": 12, "each": 12}


@pytest.mark.parametrize(
    ("waves", "message"),
    [
        (WAVES | {"starts": datetime.fromisoformat("2030-01-07T00:00")}, "offset from UTC"),
        (WAVES | {"starts": date(2030, 1, 7)}, "offset from UTC"),
        (WAVES | {"starts": "Monday"}, "offset from UTC"),
        (WAVES | {"every": "weekly"}, "write it like"),
        (WAVES | {"every": "0.5s"}, "whole number"),
        (WAVES | {"count": 101}, "lower each"),
        (WAVES | {"count": "12"}, "take the quotes off"),
        (WAVES | {"each": 13}, "from 1 to 12"),
        (WAVES | {"epsilon": 2}, "move it above"),
        (WAVES | {"start": 2}, "write 'starts'"),
        ({}, "lacks"),
        (12, "under .waves., write"),
    ],
)
def test_a_mistake_in_the_waves_is_named(waves, message):
    with pytest.raises(InputError, match=message):
        plan_questionnaire(QUESTIONS, waves=waves)
