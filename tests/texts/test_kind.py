import hashlib
import json
import random
import re
import struct
import unicodedata

import pytest

import vldp
from tests.questionnaires.generate_text import CRASHES, FAULTS, PATH, REFUSED, USUAL, vectors
from vldp_core.questionnaires import Questionnaire, searches
from vldp_core.questionnaires.searches import Search

CRASH = {"name": "crash", "free_text": 8}
HAPPY = {"name": "happy", "choices": ["yes", "no"]}
SETTLED = searches._SETTLED.findall("".join(map(chr, range(0x10000))))


def test_the_committed_vectors_are_reproduced():
    committed = json.loads(PATH.read_text(encoding="utf-8"))
    del committed["settled"]
    assert vectors() == committed
    assert [bad["name"] for bad in committed["bad"]] == list(FAULTS)


def test_the_cells_are_as_documented():
    whole, padded = Questionnaire.from_dict(CRASHES), b"a \xc3\xa9\0\0"

    def hashed(index, stem):
        parts = b"vldp/3/text", whole.digest, struct.pack(">I", index), stem
        joined = b"".join(struct.pack(">I", len(part)) + part for part in parts)
        return int.from_bytes(hashlib.sha256(joined).digest()[:2])

    expected = [hashed(i, padded[:i]) + padded[i] for i in range(6)]
    expected += [hashed(6, padded), hashed(7, padded)]
    cells = whole.encode(USUAL | {"crash": " A\tE\u0301 "})
    assert cells[:8] == [cell % 2**15 for cell in expected]


def test_the_settled_characters_are_assigned_and_are_those_documented():
    assert "Cn" not in set(map(unicodedata.category, "".join(SETTLED)))
    page = (PATH.parents[2] / "docs/reference/questionnaire-format.md").read_text(encoding="utf-8")
    listed = re.search(r"\n    (0020–.*?)\n\n", page, re.DOTALL)[1].split()
    spans = [(int(span[:4], 16), int(span[-4:], 16)) for span in listed]
    assert [chr(c) for low, high in spans for c in range(low, high + 1)] == list("".join(SETTLED))


@pytest.mark.parametrize("keep_case", [False, True])
def test_any_text_can_be_sent_and_normalises_to_itself(keep_case):
    prompt, draw = Search(question="x", length=11, keep_case=keep_case), random.Random(1)
    pools = [*SETTLED, " \0\u200b\ud83d\ude00İΣJaA", "\u0301\u0323\u030c\u0345\u0897"]
    pools += pools[-2:] * 8
    for _ in range(4000):
        text = "".join(draw.choice(draw.choice(pools)) for _ in range(draw.randrange(9)))
        once = prompt.normalised(text)
        assert prompt.normalised(once) == once
        assert len(prompt.read(text)) == 11
    assert len(prompt.read("a" + "\u0301\u0323" * 10**6)) == 11
    assert prompt.read("") == bytes(11)


@pytest.mark.parametrize("answers", REFUSED)
def test_what_is_no_text_is_refused(answers):
    with pytest.raises(vldp.InputError, match="question 'crash'"):
        Questionnaire.from_dict(CRASHES).encode(answers)


def test_text_gets_its_priority_s_share_and_a_fifth_of_that_checks():
    whole = vldp.plan_questionnaire([CRASH | {"priority": 3}, HAPPY], epsilon=4)
    assert Questionnaire.from_dict(whole.to_dict()) == whole
    assert [item.mechanism for item in whole.items] == ["krr", *["olh"] * 10]
    assert whole.parts[0].chances == pytest.approx([0.25, *[0.075] * 10])


def test_text_with_its_own_budget_leaves_ask_to_the_others():
    questions = [CRASH | {"epsilon": 3}, HAPPY, HAPPY | {"name": "ill"}]
    whole = vldp.plan_questionnaire(questions, epsilon=5, ask="all")
    assert [(part.epsilon, part.ask) for part in whole.parts] == [(2, 2), (3, 1)]


@pytest.mark.parametrize(
    ("questions", "options", "message"),
    [
        ([CRASH, HAPPY], {"ask": 2}, "'crash': .*remove ask, or give this question its own"),
        ([CRASH], {"mechanism": "krr"}, "'crash': .*remove mechanism"),
        ([CRASH | {"free_text": True}], {}, "'crash': .*as in free_text = 24"),
        ([CRASH | {"free_text": 31}], {}, "'crash': .*1 to 30"),
        ([{"name": n, "free_text": 30} for n in "abcde"], {}, "'e': .*lower free_text"),
    ],
)
def test_what_cannot_be_planned_names_the_question_and_a_remedy(questions, options, message):
    with pytest.raises(vldp.InputError, match=message):
        vldp.plan_questionnaire(questions, **options)


def test_the_forecast_says_how_rare_a_string_can_be():
    whole = vldp.plan_questionnaire([CRASH, HAPPY], epsilon=4)
    none, few, many = (vldp.forecast(whole, n).to_dict() for n in (20, 10**4, 10**6))
    assert none["questions"][0]["smallest"] is None
    assert none["advice"]
    assert few["questions"][0]["smallest"] > 5 * many["questions"][0]["smallest"]
    assert few["questions"][0]["script"] == "latin"
    assert few["questions"][0]["lying"] == pytest.approx(1 / 1000)
