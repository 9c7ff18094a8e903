import hashlib
import json
import math
import pickle
import random
import struct
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations

import pytest

from tests.questionnaires.examples import staff
from tests.questionnaires.generate import FAULTS, PATH, STAFF, edited, vectors
from vldp import InputError, ProtocolError, plan
from vldp_core.planning import plan_questionnaire, read_questionnaire
from vldp_core.protocols import run_to_report, verify_batch
from vldp_core.questionnaires import Questionnaire

COMMITTED = json.loads(PATH.read_text(encoding="utf-8"))


def test_the_committed_vectors_are_reproduced():
    assert vectors() == COMMITTED
    assert [bad["name"] for bad in COMMITTED["bad"]] == list(FAULTS)


def fields(*parts):
    encoded = [part.encode() if isinstance(part, str) else part for part in parts]
    return b"".join(struct.pack(">I", len(part)) + part for part in encoded)


def test_the_digest_is_as_documented():
    def u32(*numbers):
        return struct.pack(f">{len(numbers)}I", *numbers)

    def f64(*numbers):
        return struct.pack(f">{len(numbers)}d", *numbers)

    questions = fields(
        fields("choices", "health", "How is your health?", b"\1", u32(3), "good", "fair", "poor"),
        fields("range", "visits", "Doctor's visits?", b"\0", f64(0, 20), u32(3)),
        fields("bins", "age", "How old are you?", b"\0", f64(18, 30, 50, math.inf)),
        fields("multiple", "used", "Which have you used?", b"\0", u32(2), "counselling", "leave"),
        fields("cross", "health_by_age", "", "health", "age"),
    )
    items = fields(
        fields("compact", "krr", u32(4, 8, 3)),
        fields("compact", "krr", u32(3, 5, 2)),
        fields("compact", "oue", u32(3, 5, 2, 1)),
        *[fields("compact", "krr", u32(2, 2, 1))] * 2,
        fields("compact", "olh", u32(12, 5, 2, 3)),
    )
    words = [STAFF[key] for key in ("id", "title", "intro", "group")]
    whole = fields("vldp/2/questionnaire", *words, f64(2), u32(2), questions, items)
    digest, questionnaire = hashlib.sha256(whole).digest(), Questionnaire.from_dict(STAFF)
    assert questionnaire.digest == digest
    item = hashlib.sha256(fields("vldp/2/item", digest, u32(5)))
    assert questionnaire.items[5].id == item.hexdigest()


def test_it_survives_json_and_pickle():
    questionnaire = staff(optional=True, intro="  Two\r\n\r\nparagraphs,  tidied. ")
    copy = Questionnaire.from_dict(json.loads(json.dumps(questionnaire.to_dict(), allow_nan=False)))
    assert copy == questionnaire == pickle.loads(pickle.dumps(questionnaire))
    assert copy.digest == questionnaire.digest
    assert copy.intro == "Two\n\nparagraphs, tidied."


def test_a_survey_keeps_its_identity():
    survey = plan(["yes", "no"])
    for single in Questionnaire.of(survey), read_questionnaire(survey.to_dict()):
        assert (single.id, single.digest, single.items) == (survey.id, survey.digest, (survey,))
        assert single.to_dict() == survey.to_dict()
        assert (single.true_epsilon, list(single.asked(b"a"))) == (survey.true_epsilon, [0])
        assert single.encode({"answer": "No"}) == [1]


def test_a_respondent_loads_no_numpy():
    code = "import sys, vldp_core.questionnaires; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


CHANGES = [
    (["id"], "other"),
    (["title"], "Staff wealth survey"),
    (["intro"], "Run by the management."),
    (["epsilon"], 2.5),
    (["ask"], 1),
    (["questions", 0, "text"], "How is your wealth?"),
    (["questions", 0, "choices"], ["poor", "fair", "good"]),
    (["questions", 1, "name"], "calls"),
    (["questions", 1, "range", 1], 21.0),
    (["questions", 2, "bins", 1], 31.0),
    (["questions", 3, "choices", 1], "sick leave"),
    (["questions", 4, "text"], "Both"),
    (["questions", 4, "cross"], ["age", "health"]),
    (["items", 5, "table", "buckets"], 4),
    (["items", 5, "protocol"], "paper"),
]


@pytest.mark.parametrize(("path", "value"), CHANGES)
def test_any_change_voids_invitations_and_reports(path, value):
    from nacl.signing import SigningKey

    from vldp_core.network.invitations import Invitation

    first = Questionnaire.from_dict(STAFF)
    second = Questionnaire.from_dict(edited(STAFF, path, value))
    key = SigningKey.generate()
    invitation = Invitation.issue(key, first.digest, bytes(16), 0)
    assert invitation.survey != second.digest
    assert not replace(invitation, survey=second.digest).is_signed_by(key.verify_key)
    assert not {item.digest for item in first.items} & {item.digest for item in second.items}
    with pytest.raises(ProtocolError):
        run_to_report(first.items[3].client(1), second.items[3].collector())


def test_a_report_counts_for_its_own_item_only():
    items = Questionnaire.from_dict(STAFF).items
    assert items[3].table == items[4].table
    collector = items[3].collector()
    (verdict,) = verify_batch([(collector, run_to_report(items[3].client(1), collector))])
    assert verdict.output
    with pytest.raises(ProtocolError):
        run_to_report(items[3].client(1), items[4].collector())


def random_questionnaire(rng):
    questions = []
    for number in range(rng.randint(1, 5)):
        keys = rng.choice(
            [
                {"choices": rng.randint(2, 30)},
                {"choices": rng.randint(2, 3), "multiple": True},
                {"range": [0, rng.randint(1, 99)]},
                {"bins": list(range(rng.randint(3, 8)))},
            ]
        )
        questions.append({"name": f"q{number}", "optional": rng.random() < 0.3, **keys})
    ask = rng.choice(["auto", "all", rng.randint(1, len(questions))])
    epsilon, tolerance = round(rng.uniform(1, 6), 2), rng.choice([0.05, 0.005])
    return plan_questionnaire(questions, ask=ask, epsilon=epsilon, tolerance=tolerance)


@pytest.mark.filterwarnings("ignore::vldp.VldpWarning")
@pytest.mark.parametrize("seed", range(25))
def test_no_set_of_items_is_over_the_budget(seed):
    rng = random.Random(seed)
    questionnaire = random_questionnaire(rng)
    limit = Fraction(Context(prec=80).exp(Decimal(str(questionnaire.epsilon))))
    ratios = [item.table.ratio for item in questionnaire.items]
    dearest = max(map(math.prod, combinations(ratios, questionnaire.ask)))
    assert dearest == questionnaire.ratio < limit
    for _ in range(20):
        asked = list(questionnaire.asked(rng.randbytes(16)))
        assert asked == sorted(set(asked) & set(range(len(ratios))))
        assert len(asked) == questionnaire.ask


def test_the_sum_is_checked_even_for_items_that_pass_alone():
    whole = Questionnaire.from_dict(STAFF)
    with pytest.raises(InputError, match="says epsilon 2, but its items add up to"):
        replace(whole, parts=(replace(whole.parts[0], ask=3),))


def test_every_set_of_items_is_asked_equally_often():
    questionnaire = Questionnaire.from_dict(STAFF)
    seen = Counter(tuple(questionnaire.asked(n.to_bytes(16))) for n in range(15_000))
    assert len(seen) == math.comb(6, 2)
    assert sum((count - 1000) ** 2 / 1000 for count in seen.values()) < 36  # χ², 14 degrees, 0.1%


def paths(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield [*path, key]
            yield from paths(value[key], (*path, key))


def test_hostile_values_are_refused_or_give_another_digest():
    digest = Questionnaire.from_dict(STAFF).digest
    hostile = [None, -1, 10**400, math.nan, "\ud800", "\x1b", [], [[], {}], {"a": 1}, 2.25, " x"]
    for path in paths(STAFF):
        for value in hostile:
            try:
                changed = Questionnaire.from_dict(edited(STAFF, path, value))
            except InputError:
                continue
            assert changed.digest != digest, (path, value)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["questions"], [{}] * 257, "at most 256 questions"),
        (["questions", 3, "choices"], 1024, "the limit is 1,024"),
        (["questions", 0, "choices"], ["a"] * (2**20 + 1), "number over 1,048,576"),
        (["questions", 0, "choices"], 2**19, "number over 1,048,576"),
        (["questions", 2, "bins"], [0] * 1002, "2 to 1,000 bins"),
        (["questions", 0, "text"], "a" * 1001, "over 1,000 characters"),
        (["intro"], "a" * 10_001, "over 10,000 characters"),
        (["intro"], "a" + "\u0301\u0316" * 4000, "too many accents"),
        (["questions", 0, "column"], "secret", "were edited"),
        (["questions", 0, "text"], "Two  spaces", "were edited"),
        (["items"], [{}] * 10**5, "must list the 6"),
        (["extra"], 1, "unknown questionnaire key 'extra'"),
    ],
    ids=lambda value: str(value)[:20] if isinstance(value, str) else "",
)
def test_limits_are_named(path, value, message):
    with pytest.raises(InputError, match=message):
        Questionnaire.from_dict(edited(STAFF, path, value))
