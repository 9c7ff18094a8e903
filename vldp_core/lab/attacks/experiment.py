"""Running an attack, and measuring what it did."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, Unpack

import numpy as np

from vldp_core.errors import InputError
from vldp_core.lab.attacks.figures import Target, mean_gain
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.selective import Bucket, Dropout, KeyDropout, OutputDropout
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Spoil, Strategy, Untargeted
from vldp_core.lab.attacks.vouched import truth_of_fakes, with_a_fact
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.results.one_question import Estimate, estimate
from vldp_core.surveys import Categories, Survey, SurveyOptions, plan
from vldp_core.text import check_choice, quoted
from vldp_core.trials.exchanges import Behaviour, Outcome, Progress, honest, survey_crowd
from vldp_core.trials.population import Indices, Population
from vldp_core.trials.runs import prepare
from vldp_core.trials.workers import open_workers

STRATEGIES: dict[str, type[Strategy]] = {
    strategy.name: strategy
    for strategy in (RandomOutput, Strategy, MaximalGain, Spoil, Bucket, KeyDropout, Untargeted)
}
MAX_FAKES = 10**7
MAX_TARGETS = 1024
_HONEST_PER_FAKE = 9
_SWEEP_CATEGORIES = (4, 16, 64)
_SWEEP_EPSILONS = (0.5, 1.0, 2.0)


@dataclass(frozen=True)
class AttackResults:
    """Everything is measured, but for the predictions and `bound`.

    A gain is per fake, which is per invitation, unless its name says per accepted report.
    For a questionnaire, `survey` is the item most attacked, `bound` is for the invitation with the
    best items, and `predicted` is `None` where theory gives only that bound.

    With honest users, `estimates` and `l1_error` have an entry for each scenario: `no_attack`,
    `attack`, `unverified` (the same attack under `plain`), and for the untargeted attack
    `input_only` (the fakes lie, and follow the protocol).
    """

    attack: str
    survey: Survey
    targets: list[str]
    fakes: int
    accepted: int
    refused: int
    withheld: int
    gain_per_fake: float
    stderr: float
    predicted: float | None
    bound: float | None
    l1_error: dict[str, float]
    estimates: dict[str, list[Estimate]]
    lower: bool = False
    gain_per_accepted: float | None = None
    stderr_per_accepted: float | None = None
    predicted_per_accepted: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        document = {"plan": self.survey.summary(), **vars(self)}
        del document["survey"]
        rows = {name: [row.to_dict() for row in rows] for name, rows in self.estimates.items()}
        return document | {"estimates": rows}


def attack(
    name: str,
    survey: Survey | Questionnaire | None = None,
    *,
    fakes: int = 1000,
    targets: int | Sequence[object] = 1,
    lower: bool = False,
    vouched: bool = False,
    values: Iterable[object] | None = None,
    limit: int | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[SurveyOptions],
) -> AttackResults:
    """Send `fakes` hostile clients to promote `targets`: labels, or a count of last categories.

    With `lower`, the dropout attack demotes them.
    With `vouched`, every client shows a voucher, and each fake's is for a value that is no target.
    `values` adds honest users, as in `run`. The untargeted attack picks its own targets, and
    without `values` gets nine honest users a fake, spread evenly over the categories.

    In a questionnaire the target is one figure, named `"QUESTION"` or `"QUESTION=ANSWER"`. The gain
    is then the figure's move times the number of respondents, with a mean's range as 1.
    """
    kind = STRATEGIES[check_choice("attack", name, STRATEGIES)]
    if not 1 <= fakes <= MAX_FAKES:
        raise InputError(f"fakes must be from 1 to {MAX_FAKES:,}, not {fakes:,}")
    if isinstance(survey, Questionnaire):
        if vouched:
            raise InputError("a questionnaire says itself what is vouched; drop --vouched")
        if values is not None or options or kind is Untargeted:
            raise InputError(
                "an attack on a questionnaire has one figure as its target, and takes no honest "
                "users; drop the file, or attack one list of categories"
            )
        return _attack_figure(kind, survey, fakes, targets, lower, jobs, progress)
    survey, population = _setting(survey, values, limit, options)
    survey = with_a_fact(survey) if vouched else survey
    if lower and kind is not KeyDropout:
        raise InputError(f"only the dropout attack can lower its targets, not {name}")
    if kind is KeyDropout and survey.protocol == "coin":
        kind = OutputDropout
    if kind.needs_key and not survey.table.key_length:
        raise InputError(f"the {name} attack works on a hash key; use mechanism olh")
    size = len(survey.categories)
    if kind is Untargeted:
        chosen = _checked(range(0, size, 2))
        evenly = np.arange(_HONEST_PER_FAKE * fakes, dtype=np.uint32) % np.uint32(size)
        population = population or Population(survey.categories, evenly, 0)
    else:
        chosen = _checked(_find_targets(survey.categories, targets))
    if lower and len(chosen) == size:
        raise InputError("to lower the targets, the fakes need one category that is not a target")
    truth = truth_of_fakes(survey, kind, (n for n in range(size) if n not in chosen))
    table = survey.table
    strategy = kind(table, chosen, lower) if issubclass(kind, Dropout) else kind(table, chosen)
    inputs = np.resize(np.array(strategy.inputs, np.uint32), fakes)

    cheat = partial(hostile, strategy)
    crowds: dict[str, tuple[Survey, Indices, Behaviour]] = {"attack": (survey, inputs, cheat)}
    if population:
        crowds["no_attack"] = survey, population.indices, honest
        if survey.verified:
            crowds["unverified"] = replace(survey, protocol="plain", vouched=None), inputs, cheat
        if kind is Untargeted:
            crowds["input_only"] = survey, inputs, honest
    outcomes = _run_crowds(crowds, chosen, truth, jobs, progress)

    outcome, labels = outcomes["attack"], survey.categories.labels
    gain, stderr = _mean_gain(strategy, outcome, fakes)
    accepted = outcome.tally.reports
    per_accepted = _mean_gain(strategy, outcome, accepted) if accepted else (None, None)
    l1_error, estimates = _damage(survey, population, outcomes) if population else ({}, {})
    return AttackResults(
        attack=name,
        survey=survey,
        targets=[labels[target] if labels else str(target) for target in chosen],
        fakes=fakes,
        accepted=accepted,
        refused=outcome.refused,
        withheld=outcome.withheld,
        gain_per_fake=gain,
        stderr=stderr,
        predicted=0.0 if survey.vouched else strategy.predicted(survey.protocol),
        bound=strategy.bound,
        l1_error=l1_error,
        estimates=estimates,
        lower=lower,
        gain_per_accepted=per_accepted[0],
        stderr_per_accepted=per_accepted[1],
        predicted_per_accepted=strategy.predicted_per_accepted,
    )


def _attack_figure(
    kind: type[Strategy],
    questionnaire: Questionnaire,
    fakes: int,
    targets: int | Sequence[object],
    lower: bool,
    jobs: int | None,
    progress: Progress | None,
) -> AttackResults:
    named = (
        [None] * targets
        if isinstance(targets, int)
        else [targets]
        if isinstance(targets, str)
        else targets
    )
    if len(named) != 1:
        raise InputError("name one figure of the questionnaire, as in --target health=poor")
    target = Target.of(questionnaire, named[0], lower=lower)
    with open_workers(jobs) as workers:
        attacked = list(target.attacked(kind, fakes, workers, progress))
    outcomes = [outcome for _, batches in attacked for outcome, _ in batches]
    gains = [(lever.chance, *mean_gain(batches)) for lever, batches in attacked]
    known = [lever.predicted(kind is KeyDropout) for lever in target.levers]
    predicted = sum(
        lever.chance * (each or 0) for lever, each in zip(target.levers, known, strict=True)
    )
    sign, (lying, withholding) = -1 if lower else 1, target.influence
    return AttackResults(
        attack=kind.name,
        survey=max(target.levers, key=lambda lever: lever.chance).item,
        targets=[target.label],
        fakes=fakes,
        accepted=sum(outcome.tally.reports for outcome in outcomes),
        refused=sum(outcome.refused for outcome in outcomes),
        withheld=sum(outcome.withheld for outcome in outcomes),
        gain_per_fake=sign * sum(chance * gain for chance, gain, _ in gains),
        stderr=math.sqrt(sum(chance**2 * variance for chance, _, variance in gains)),
        predicted=sign * predicted
        if kind in (Strategy, KeyDropout) and None not in known
        else None,
        bound=None if withholding is None else lying + withholding,
        l1_error={},
        estimates={},
        lower=lower,
    )


def sweep_untargeted(
    categories: int | None = None,
    *,
    fakes: int = 1000,
    jobs: int | None = None,
    progress: Progress | None = None,
    **options: Unpack[SurveyOptions],
) -> list[AttackResults]:
    """Run the untargeted attack over several sizes and budgets, unless the arguments fix them."""
    sizes = _SWEEP_CATEGORIES if categories is None else [categories]
    budgets = [options["epsilon"]] if "epsilon" in options else _SWEEP_EPSILONS
    variants = [options | SurveyOptions(epsilon=epsilon) for epsilon in budgets]
    surveys = [plan(size, **variant) for variant, size in product(variants, sizes)]
    results = []
    for survey in surveys:
        results.append(attack("untargeted", survey, fakes=fakes, jobs=jobs))
        if progress:
            progress(len(results), len(surveys))
    return results


def _setting(
    survey: Survey | None,
    values: Iterable[object] | None,
    limit: int | None,
    options: SurveyOptions,
) -> tuple[Survey, Population | None]:
    if values is not None:
        return prepare(values, survey, limit, options)
    if survey is None or options:
        raise InputError("an attack needs the survey's categories, or values to take them from")
    return survey, None


def _find_targets(categories: Categories, targets: int | Sequence[object]) -> Sequence[int]:
    if isinstance(targets, int):
        if not 1 <= targets <= len(categories):
            raise InputError(f"targets must be from 1 to {len(categories):,}, not {targets:,}")
        return range(len(categories) - targets, len(categories))
    found = set()
    for label in [targets] if isinstance(targets, str) else targets:
        index = categories.find(label)
        if index is None:
            raise InputError(f"the target {quoted(label)} is not a category: {categories}")
        found.add(index)
    return sorted(found)


def _checked(targets: Sequence[int]) -> tuple[int, ...]:
    if not 1 <= len(targets) <= MAX_TARGETS:
        raise InputError(
            f"an attack takes 1 to {MAX_TARGETS:,} targets, not {len(targets):,} "
            "(the untargeted attack takes half the categories)"
        )
    return tuple(targets)


def _run_crowds(
    crowds: dict[str, tuple[Survey, Indices, Behaviour]],
    targets: Sequence[int],
    truth: int | None,
    jobs: int | None,
    progress: Progress | None,
) -> dict[str, Outcome]:
    outcomes: dict[str, Outcome] = {}
    clients = sum(len(values) for _, values, _ in crowds.values())

    def advance(done: int, _: int) -> None:
        if progress:
            progress(done + sum(outcome.clients for outcome in outcomes.values()), clients)

    with open_workers(jobs) as pool:
        for name, (survey, values, behaviour) in crowds.items():
            watched, held = (targets, truth) if name == "attack" else ((), None)
            outcomes[name] = survey_crowd(survey, values, pool, advance, behaviour, watched, held)
    return outcomes


def _mean_gain(strategy: Strategy, outcome: Outcome, fakes: int) -> tuple[float, float]:
    """Return the mean over `fakes` and its standard error. Those not counted gain 0."""
    gains = [(strategy.gain(hits), reports) for hits, reports in outcome.hits.items()]
    gains.append((0.0, fakes - outcome.tally.reports))
    mean = sum(gain * reports for gain, reports in gains) / fakes
    spread = sum((gain - mean) ** 2 * reports for gain, reports in gains)
    return mean, math.sqrt(spread / max(1, fakes - 1) / fakes)


def _damage(
    survey: Survey, population: Population, outcomes: dict[str, Outcome]
) -> tuple[dict[str, float], dict[str, list[Estimate]]]:
    """Add each scenario's fakes to the same honest reports, and compare shares with the truth."""
    true = population.true_counts()
    l1_error, estimates = {}, {}
    for name in sorted(outcomes, key=lambda name: name != "no_attack"):
        tally = Tally.empty(survey.table)
        for part in {name, "no_attack"}:
            tally.merge(outcomes[part].tally)
        estimates[name] = estimate(survey, tally, true=true)
        shares = np.array([row.count for row in estimates[name]]) / tally.reports
        l1_error[name] = float(np.abs(shares - np.array(true) / sum(true)).sum())
    return l1_error, estimates
