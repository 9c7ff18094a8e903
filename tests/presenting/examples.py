"""Results with known figures: each tally holds the supports that are expected of its counts."""

import numpy as np

import vldp
from tests.results.tallies import results_from
from vldp.collector import CollectorResults
from vldp_core.planning import plan_questionnaire

AWKWARD = ["<script>x</script>", "=1+1", "\x1b[2J\x00", r"$\nosuch$", "a\u202eb", "はい", "007"]
QUESTIONS = [
    {"name": "health", "text": "How are you?", "choices": ["well", "ill"], "optional": True},
    {"name": "visits", "range": [0, 20], "levels": 2},
    {"name": "age", "bins": [18, 30, 50, 70]},
    {"name": "used", "choices": ["gym", "pool"], "multiple": True},
    {"name": "both", "cross": ["health", "age"]},
]
COUNTS = [[6, 2, 2], [7, 3], [2, 6, 2], [2, 8], [9, 1], [1, 4, 1, 0, 1, 1, 1, 1, 0]]


def expected(survey, counts):
    counts, p, q = np.array(counts), float(survey.table.p), float(survey.table.q)
    support = np.rint(counts * p + (counts.sum() - counts) * q).astype(int)
    return vldp.Tally(survey.table, int(counts.sum()), support)


def single(labels, counts, *, unanswered=0, consistent=None, question="Colour?", **options):
    survey = vldp.plan(labels, **options)
    rows = vldp.estimate(survey, expected(survey, counts), consistent=consistent)
    return CollectorResults(survey, rows, sum(counts), 0, unanswered, question=question)


def questionnaire(scale=10_000, *, counts=COUNTS, true=False, protocol="compact", **options):
    """Return results whose items have `scale` times `counts`."""
    asked = plan_questionnaire(
        questions=QUESTIONS, title="Staff", intro="Hello <all>", ask=1, epsilon=3, protocol=protocol
    )
    held = [np.array(row) * scale for row in counts]
    tallies = [expected(item, row) for item, row in zip(asked.items, held, strict=True)]
    people = sum(tally.reports for tally in tallies)
    tables = zip(asked.contents, held, strict=True)
    truth = {scope: row.reshape([v.size for v in scope]) for scope, row in tables} if true else {}
    return results_from(asked, tallies, people, true=truth, **options)


def wide_cross():
    axes = [{"name": n, "choices": [f"{n} administration {c}" for c in "ABCDEFGH"]} for n in "xy"]
    asked = plan_questionnaire(questions=[{"name": "xy", "cross": ["x", "y"]}, *axes], ask=1)
    tallies = [expected(item, [100] * len(item.categories)) for item in asked.items]
    return results_from(asked, tallies, 8000)


def words(results):
    return " ".join(str(results).split())


def cells(results, label):
    (line,) = (line for line in str(results).splitlines() if line.startswith(f"{label}  "))
    return line.removeprefix(label).split()


def simulated(questions, answers, **options):
    asked = vldp.plan_questionnaire(questions=questions, epsilon=4)
    return vldp.run(answers, asked, simulate=True, seed=1, **options)


def same_choices(count):
    """Return results for `count` questions, of which only the first has a large share."""
    questions = [{"name": f"q{n}", "choices": list("abcde")} for n in range(count)]
    answers = {f"q{n}": list("abcde" if n else "aaaab") * 2000 for n in range(count)}
    return simulated(questions, answers)
