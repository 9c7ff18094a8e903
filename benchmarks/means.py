"""Prints the tables on means in docs/reference/accuracy.md and docs/design/attacks.md."""

import math
from functools import partial

import numpy as np

from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.selective import OutputDropout
from vldp_core.lab.attacks.strategies import MaximalGain, Spoil, Strategy
from vldp_core.mechanisms.estimators import unbiased
from vldp_core.planning import forecast, plan_questionnaire
from vldp_core.questionnaires import Questionnaire
from vldp_core.trials.exchanges import Crowd, send
from vldp_core.trials.runs import run

RESPONDENTS, TRIALS = 200, 2000
FAKES = {1.0: 1000, 4.0: 200}
"""By ε. With less noise, fewer will do."""


def number(epsilon: float, protocol: str = "auto") -> Questionnaire:
    question = {"name": "x", "range": [-1, 1]}
    return plan_questionnaire([question], epsilon=epsilon, protocol=protocol)


def hybrid_variance(epsilon: float) -> float:
    """Of the piecewise mechanism mixed with Duchi's, so that every input fares alike."""
    two_point = ((math.exp(epsilon) + 1) / (math.exp(epsilon) - 1)) ** 2
    if epsilon <= 0.61:
        return two_point
    odds = math.exp(epsilon / 2)
    piecewise = (odds + 3) / (3 * (odds - 1) ** 2)
    return (1 - 1 / odds) * piecewise + two_point / odds


def measured_variance(questionnaire: Questionnaire) -> float:
    """Simulate surveys of numbers spread evenly over the range."""
    answers = {"x": np.linspace(-1, 1, RESPONDENTS)}
    runs = (run(answers, questionnaire, simulate=True, seed=seed) for seed in range(TRIALS))
    means = [results["x"].mean.value for results in runs]
    return RESPONDENTS * float(np.mean(np.square(means)))


def accuracy() -> None:
    print("| ε | levels | worst case | even spread, simulated | hybrid mechanism |")
    print("|---|---|---|---|---|")
    for epsilon in 0.5, 1, 2, 4, 8:
        questionnaire = number(epsilon)
        worst = (forecast(questionnaire, 1).widest.margin / 1.959964) ** 2
        variances = worst, measured_variance(questionnaire), hybrid_variance(epsilon)
        cells = " | ".join(f"{variance:.3g}" for variance in variances)
        print(f"| {epsilon} | {questionnaire.questions[0].levels} | {cells} |", flush=True)


def pull(questionnaire: Questionnaire, strategy: type[Strategy]) -> str:
    """What one fake user adds to the sum of the answers. All claim the top of the range."""
    (item,) = questionnaire.items
    table, levels = item.table, np.linspace(-1, 1, len(item.categories))
    wanted = tuple(np.flatnonzero(levels >= 0).tolist())
    behaviour = partial(hostile, strategy(table, wanted))
    fakes = FAKES[questionnaire.epsilon]
    tops = np.full(fakes, len(levels) - 1, np.uint32)
    (outcome,) = send([Crowd(item, tops, behaviour)], jobs=None, progress=None)
    if outcome.refused == fakes:
        return "0, all refused"
    gain = unbiased(outcome.tally) @ levels / fakes
    square = outcome.tally.support @ (levels / float(table.p - table.q)) ** 2 / fakes
    return f"{gain:.2f} ± {math.sqrt(max(square - gain**2, 0) / fakes):.2f}"


def withholding(questionnaire: Questionnaire) -> float:
    """The most that a fake user adds by keeping back every report below the middle."""
    table = questionnaire.items[0].table
    levels = np.linspace(-1, 1, table.categories)
    return 1 - float(table.q / (table.p - table.q)) * levels[levels < 0].sum()


def attacks() -> None:
    print("| ε | protocol | lie | force the top level | keep only the upper half | predicted |")
    print("|---|---|---|---|---|---|")
    for epsilon in FAKES:
        for protocol in "plain", "compact", "coin":
            questionnaire = number(epsilon, protocol)
            # Under `compact` a client cannot see its draw, so it must ruin the slots instead.
            choosy = Spoil if protocol == "compact" else OutputDropout
            cells = " | ".join(pull(questionnaire, s) for s in (Strategy, MaximalGain, choosy))
            predicted = 0 if protocol == "compact" else withholding(questionnaire)
            print(f"| {epsilon:g} | `{protocol}` | {cells} | {predicted:.2f} |", flush=True)


if __name__ == "__main__":
    accuracy()
    print()
    attacks()
