"""Running an attack, and measuring what it did to one list of categories."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Unpack

import numpy as np
from nacl.signing import SigningKey

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Vouching
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.questionnaires import attack_figure
from vldp_core.lab.attacks.results import AttackResults, truth_of_fakes
from vldp_core.lab.attacks.selective import Bucket, Dropout, KeyDropout
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Spoil, Strategy, Untargeted
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import PROTOCOLS
from vldp_core.protocols.plain import Plain
from vldp_core.questionnaires import Questionnaire
from vldp_core.results.one_question import Estimate, estimate
from vldp_core.sheets.gathering import count_each
from vldp_core.surveys import Categories, Survey, SurveyOptions, plan
from vldp_core.text import check_choice, quoted
from vldp_core.trials.exchanges import Crowd, Indices, Outcome, Progress, send
from vldp_core.trials.runs import prepare

STRATEGIES: dict[str, type[Strategy]] = {
    strategy.name: strategy
    for strategy in (RandomOutput, Strategy, MaximalGain, Spoil, Bucket, KeyDropout, Untargeted)
}
MAX_FAKES = 10**7
MAX_TARGETS = 1024
_HONEST_PER_FAKE = 9
_SWEEP_CATEGORIES = (4, 16, 64)
_SWEEP_EPSILONS = (0.5, 1.0, 2.0)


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
        return attack_figure(kind, survey, fakes, targets, lower, jobs, progress)
    survey, honest = _setting(survey, values, limit, options)
    survey = _with_a_fact(survey) if vouched else survey
    if lower and kind is not KeyDropout:
        raise InputError(f"only the dropout attack can lower its targets, not {name}")
    protocol = PROTOCOLS[survey.protocol]
    kind = kind.under(protocol)
    if kind.needs_key and not survey.table.key_length:
        raise InputError(f"the {name} attack works on a hash key; use mechanism olh")
    size = len(survey.categories)
    if kind is Untargeted:
        chosen = _checked(range(0, size, 2))
        evenly = np.arange(_HONEST_PER_FAKE * fakes, dtype=np.uint32) % np.uint32(size)
        honest = evenly if honest is None else honest
    else:
        chosen = _checked(_find_targets(survey.categories, targets))
    if lower and len(chosen) == size:
        raise InputError("to lower the targets, the fakes need one category that is not a target")
    truth = truth_of_fakes(survey, kind, (n for n in range(size) if n not in chosen))
    table = survey.table
    strategy = kind(table, chosen, lower) if issubclass(kind, Dropout) else kind(table, chosen)
    inputs = np.resize(np.array(strategy.inputs, np.uint32), fakes)

    cheat = partial(hostile, strategy)
    crowds = {"attack": Crowd(survey, inputs, cheat, chosen, truth)}
    if honest is not None:
        crowds["no_attack"] = Crowd(survey, honest)
        if protocol.verifies:
            unverified = replace(survey, protocol=Plain.name, vouched=None)
            crowds["unverified"] = Crowd(unverified, inputs, cheat)
        if kind is Untargeted:
            crowds["input_only"] = Crowd(survey, inputs)
    outcomes = dict(zip(crowds, send(list(crowds.values()), jobs, progress), strict=True))

    outcome, labels = outcomes["attack"], survey.categories.labels
    gain, stderr = _mean_gain(strategy, outcome, fakes)
    accepted = outcome.tally.reports
    per_accepted = _mean_gain(strategy, outcome, accepted) if accepted else (None, None)
    l1_error, estimates = ({}, {}) if honest is None else _damage(survey, honest, outcomes)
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
        predicted=0.0 if survey.vouched else strategy.predicted(protocol),
        bound=strategy.bound,
        l1_error=l1_error,
        estimates=estimates,
        lower=lower,
        gain_per_accepted=per_accepted[0],
        stderr_per_accepted=per_accepted[1],
        predicted_per_accepted=strategy.predicted_per_accepted,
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
) -> tuple[Survey, Indices | None]:
    if values is not None:
        return prepare(values, survey, limit, options)
    if survey is None or options:
        raise InputError("an attack needs the survey's categories, or values to take them from")
    return survey, None


def _with_a_fact(survey: Survey) -> Survey:
    """Return the survey, vouched for by a fact that has its categories as labels."""
    issuer = bytes(SigningKey.generate().verify_key)
    fact = Fact(issuer, "answer", survey.group, labels=tuple(survey.categories))
    return replace(survey, vouched=Vouching(fact))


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


def _mean_gain(strategy: Strategy, outcome: Outcome, fakes: int) -> tuple[float, float]:
    """Return the mean over `fakes` and its standard error. Those not counted gain 0."""
    gains = [(strategy.gain(hits), reports) for hits, reports in outcome.hits.items()]
    gains.append((0.0, fakes - outcome.tally.reports))
    mean = sum(gain * reports for gain, reports in gains) / fakes
    spread = sum((gain - mean) ** 2 * reports for gain, reports in gains)
    return mean, math.sqrt(spread / max(1, fakes - 1) / fakes)


def _damage(
    survey: Survey, honest: Indices, outcomes: dict[str, Outcome]
) -> tuple[dict[str, float], dict[str, list[Estimate]]]:
    """Add each scenario's fakes to the same honest reports, and compare shares with the truth."""
    true = count_each(honest, len(survey.categories))
    l1_error, estimates = {}, {}
    for name in sorted(outcomes, key=lambda name: name != "no_attack"):
        tally = Tally.empty(survey.table)
        for part in {name, "no_attack"}:
            tally.merge(outcomes[part].tally)
        estimates[name] = estimate(survey, tally, true=true)
        shares = np.array([row.count for row in estimates[name]]) / tally.reports
        l1_error[name] = float(np.abs(shares - np.array(true) / sum(true)).sum())
    return l1_error, estimates
