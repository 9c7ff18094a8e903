"""Measure how often groups get a false mark, and how often weighted intervals cover.

    python benchmarks/group_accuracy.py [--surveys 1000]

Every survey draws new made-up people, and asks them a choice, an optional yes or no, and a number.
"""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import vldp
from vldp_core.results.documents import figures_in

QUESTIONS = [
    {"name": "mood", "choices": ["low", "fair", "good", "high"]},
    {"name": "ill", "choices": ["yes", "no"], "optional": True},
    {"name": "hours", "range": [0, 10]},
]
MOODS = np.array([0.05, 0.2, 0.5, 0.25])
STAFF = np.array([0.6, 0.3, 0.1])
"""Each team's share of the population, in the surveys that are weighted."""


def planned(teams: int, epsilon: float) -> vldp.Questionnaire:
    groups = {"team": [f"t{team}" for team in range(teams)]}
    return vldp.plan_questionnaire(questions=QUESTIONS, groups=groups, epsilon=epsilon)


def people(
    sizes: Sequence[int], tilts: Sequence[float], random: np.random.Generator
) -> dict[str, Any]:
    """Draw each team's answers. A tilt moves that share of a team to each question's first end."""
    rows, teams = sum(sizes), np.repeat(np.arange(len(sizes)), sizes)
    tilted = random.random(rows) < np.asarray(tilts)[teams]
    ill = np.where(tilted | (random.random(rows) < 0.2), "yes", "no")
    return {
        "team": [f"t{team}" for team in teams],
        "mood": np.where(tilted, "low", random.choice(QUESTIONS[0]["choices"], rows, p=MOODS)),
        "ill": np.where(random.random(rows) < 0.1, "", ill),
        "hours": np.where(tilted, 0, random.integers(11, size=rows)),
    }


def surveys(
    count: int, sizes: Sequence[int], tilts: Sequence[float], epsilon: float, **options: Any
) -> Iterator[vldp.QuestionnaireResults]:
    questionnaire, random = planned(len(sizes), epsilon), np.random.default_rng(1)
    for seed in range(count):
        answers = people(sizes, tilts, random)
        yield vldp.run(answers, questionnaire, simulate=True, seed=seed, **options)


def marked(count: int, sizes: Sequence[int], epsilon: float, tilt: float = 0) -> float:
    """Return the share of surveys with any mark, when only the first team may differ."""
    tilts = [tilt, *[0] * (len(sizes) - 1)]
    found = surveys(count, sizes, tilts, epsilon, by="team", population=True)
    return sum(any(each.clear for each in results.differences) for results in found) / count


def coverage(count: int, epsilon: float, *, weighted: bool, population: bool) -> float:
    """Return the share of intervals that hold the population's figure, or the respondents'."""
    sizes, tilts = [100, 200, 300], np.array([0, 0.2, 0.5])
    tilt = float(tilts @ (STAFF if weighted else np.divide(sizes, sum(sizes))))
    real = [*(MOODS * (1 - tilt) + [tilt, 0, 0, 0]), 0.2 + 0.8 * tilt, 0.8 - 0.8 * tilt, 0.9]
    real.append(5 * (1 - tilt))
    weights: Mapping[str, Any] = {"team": {f"t{n}": share for n, share in enumerate(STAFF)}}
    options = {"weights": weights if weighted else None, "population": population}
    held = []
    for results in surveys(count, sizes, tilts.tolist(), epsilon, **options):
        figures = figures_in(results.to_dict()["questions"]).values()
        for figure, truth in zip(figures, real, strict=True):
            error = figure.value - (truth if population else figure.true)
            held.append(abs(error) <= 1.96 * figure.stderr)
    return float(np.mean(held))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--surveys", type=int, default=1000)
    count, epsilons = parser.parse_args().surveys, (2, 8)
    print("| surveys with a false mark | ε = 2 | ε = 8 |\n|---|---|---|")
    for sizes in [500, 500], [12, 25, 60, 200, 700]:
        rates = (f"{marked(count, sizes, epsilon):.1%}" for epsilon in epsilons)
        print(f"| groups of {', '.join(map(str, sizes))} | {' | '.join(rates)} |")
    print("\n| 95% intervals that cover | ε = 2 | ε = 8 |\n|---|---|---|")
    for name, weighted, population in (
        ("`--weights`", True, False),
        ("`--population`", False, True),
        ("both", True, True),
    ):
        shares = (coverage(count, e, weighted=weighted, population=population) for e in epsilons)
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |")


if __name__ == "__main__":
    main()
