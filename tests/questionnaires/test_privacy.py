"""Whatever a client accepts keeps its ε, planned or not.

Small questionnaires are made at random, as a hostile collector might. Every answer, set of items
and output is enumerated. Nothing here uses the ratios that the client works out, but to compare.
"""

import math
import random
from collections import defaultdict
from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations, product

import pytest

from tests.questionnaires.generate import krr, question
from vldp import InputError, Questionnaire
from vldp_core.questionnaires.variables import cell_of

PROMPTS = [
    ({"kind": "choices", "choices": 3}, [0, 1, 2]),
    ({"kind": "choices", "choices": 3, "report": ["0", "2"]}, [0, 1, 2]),
    (
        {"kind": "choices", "choices": 3, "values": [2.0, 0.0, 0.5], "report": "mean", "levels": 2},
        [0, 1, 2],
    ),
    ({"kind": "multiple", "choices": 2}, [[], [0], [1], [0, 1]]),
    ({"kind": "range", "range": [0.0, 4.0], "levels": 2}, [0, 1, 4]),
    ({"kind": "bins", "bins": [0.0, 1.0, 2.0]}, [0, 0.5, 1.5]),
]


def hostile(rng):
    """Return a frozen questionnaire that may break any rule, and every answer to each prompt."""
    questions, answers = [], {}
    for name in "ab":
        (keys, given), optional = rng.choice(PROMPTS), rng.random() < 0.25
        unreported = {"report": "nothing"} if "report" not in keys and rng.random() < 0.3 else {}
        questions.append(question(name, text="", optional=optional, **keys | unreported))
        answers[name] = [*given, None] if optional else given
    if rng.random() < 0.6:
        shape = rng.choice([{"levels": 2}, {"bins": [0.0, 1.5, rng.choice([4.0, "inf"])]}])
        questions.append(question("s", "score", "", score=rng.choice([["a"], ["a", "b"]]), **shape))
    owners = [q for q in questions for _ in range(2 if q["kind"] == "multiple" else 1)]
    left = [n for n, q in enumerate(owners) if q.get("report") != "nothing" or rng.random() < 0.1]
    rng.shuffle(left)
    cut, parts = rng.randint(0, len(left)), []
    for own in filter(None, (left[:cut], left[cut:])):
        scopes = [[n] for n in own] + [sorted(rng.choices(own, k=2))] * rng.randint(0, 1)
        items = [{"variables": s, "weight": 1, **krr(rng.randint(2, 5), 1)} for s in scopes]
        ask = rng.randint(1, min(2, len(items)))
        parts.append({"epsilon": ask * rng.choice([1.2, 1.7]), "ask": ask, "items": items})
    head = {"format": 3, "id": "x", "title": "", "intro": "", "group": "ristretto255"}
    return head | {"epsilon": rng.uniform(1.5, 6), "questions": questions, "parts": parts}, answers


def cells(whole, answers):
    """Return the chance of each list of cells, over the rounding. It fails if none can be sent."""
    given = {
        (prompt.name, place): number
        for prompt in whole.prompts
        for place, number in enumerate(prompt.numbers(prompt.read(answers[prompt.name])))
    }
    draws = [(n + 0.5) / 8 for n in range(8)]
    each = [[variable.level(given, draw) for draw in draws] for variable in whole.holders]
    law = defaultdict(Fraction)
    for levels in product(*map(set, each)):
        chance = math.prod(
            Fraction(all_.count(one), 8) for all_, one in zip(each, levels, strict=True)
        )
        by_variable = dict(zip(whole.holders, levels, strict=True))
        law[tuple(cell_of(scope, by_variable) for scope in whole.contents)] += chance
    assert all(
        0 <= c < len(i.categories) for key in law for c, i in zip(key, whole.items, strict=True)
    )
    return law


def outputs(whole, asked, law):
    """Return the chance of each output, times a factor that is the same for all answers."""
    tables = [whole.items[number].table for number in asked]
    return [
        sum(
            chance
            * math.prod(
                t.high if sent[n] == o else t.low
                for n, t, o in zip(asked, tables, output, strict=True)
            )
            for sent, chance in law.items()
        )
        for output in product(*(range(table.categories) for table in tables))
    ]


def worst(laws):
    return max(max(chances) / min(chances) for chances in zip(*laws, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_the_total_and_each_answers_epsilon_hold_for_whatever_is_accepted(seed):
    rng, accepted, tight = random.Random(seed), 0, 0
    while accepted < 10:
        document, answers = hostile(rng)
        try:
            whole = Questionnaire.from_dict(document)
        except InputError:
            continue
        accepted += 1
        everyone = list(product(*(range(len(given)) for given in answers.values())))
        laws = {
            (a, b): cells(whole, {"a": answers["a"][a], "b": answers["b"][b]}) for a, b in everyone
        }
        assert whole.ratio < Fraction(Context(prec=60).exp(Decimal(whole.epsilon)))
        for sets in product(*(combinations(part.numbers, part.ask) for part in whole.parts)):
            seen = {key: outputs(whole, sum(sets, ()), law) for key, law in laws.items()}
            assert worst(seen.values()) <= whole.ratio
            tight += worst(seen.values()) == whole.ratio
            for axis, name in enumerate("ab"):
                for other in range(len(answers["ba"[axis]])):
                    line = [law for key, law in seen.items() if key[1 - axis] == other]
                    assert worst(line) <= whole.answer_ratios[name]
    assert tight
