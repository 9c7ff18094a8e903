"""From questions and a budget to a frozen questionnaire."""

import math
import secrets
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import count, pairwise
from typing import Any, Literal, Unpack

from vldp_core.errors import InputError
from vldp_core.key_checks import about, check_keys
from vldp_core.limits import MAX_RESPONDENT_BYTES, check_count
from vldp_core.matching.comma_lists import warn_if_joined
from vldp_core.mechanisms import KRR, OLH
from vldp_core.mechanisms.epsilon import MAX_TOTAL_EPSILON, MIN_EPSILON, check_epsilon, ratio_limit
from vldp_core.planning.budgets import SHARED, Allowance, share_out
from vldp_core.planning.designs import Budget, Design, Goal
from vldp_core.planning.texts import check_options, check_room, text_chances
from vldp_core.questionnaires import Question, Questionnaire, format_2
from vldp_core.questionnaires.compiling import check_cells, name_entries, read_questions, with_files
from vldp_core.questionnaires.frozen import FORMAT, read_wording
from vldp_core.questionnaires.parts import Part
from vldp_core.questionnaires.variables import Variable, cell_count
from vldp_core.questionnaires.waves import ONCE, WAVE, plan_waves
from vldp_core.results.pooling import Noise
from vldp_core.surveys import Survey, SurveyOptions, plan
from vldp_core.text import listing, quoted, warn

_NAMES = ("mechanism", "protocol", "group", "backend")
_TOLERANCE = 0.01
"""Format 3's. An error that is 5% larger takes a tenth more respondents, to save a few bytes."""
_WEIGHTS_IN_ALL = 10_000


def plan_questionnaire(
    questions: Sequence[Mapping[str, Any]],
    *,
    title: str = "",
    intro: str = "",
    ask: int | Literal["best", "all", "auto"] = "auto",
    groups: Mapping[str, Sequence[str]] | None = None,
    language: str | None = None,
    translations: Mapping[str, Mapping[str, str]] | None = None,
    waves: Mapping[str, object] | None = None,
    **options: Unpack[SurveyOptions],
) -> Questionnaire:
    """Design a questionnaire. The arguments, and each question's keys, are those of its file.

    `epsilon` is the most that one respondent spends in a wave. With `ask="best"` the planner joins
    answers into items and weights them, so as to need the fewest respondents. That gives survey
    format 3, as does any key that format 2 lacks. Otherwise each question is sent by itself, and a
    respondent sends `ask` items; `auto` takes the number with the least margin on average.

    `waves` repeats the questionnaire: it has `starts`, a `datetime` with a zone, `every`, such as
    `"7d"`, `count`, and perhaps `each`, the waves of one respondent. Without it there is one wave.

    The other options are those of `plan`, and apply to every item, but `protocol` is `auto` by
    default, and in format 3 `tolerance` is 0.01. Each call gives a new identity. A question's
    `vouched` is a `Fact`, or its file's path, and that fact's group is then the default.
    """
    check_keys(options, SurveyOptions.__annotations__)
    entries = with_files(name_entries(questions))
    drafts = read_questions(entries)
    for vouching in (v.vouching for each in drafts for v in each.variables if v.vouching):
        options.setdefault("group", vouching.fact.group)
    news = {"groups": groups, "language": language, "translations": translations}
    news = {key: value for key, value in news.items() if value is not None}
    is_new = bool(news or waves) or ask == "best" or not format_2.can_hold(entries.values(), drafts)
    total = check_epsilon(options.get("epsilon", 1.0), MAX_TOTAL_EPSILON)
    planner = _Planner(options, is_new)
    wording = read_wording({"title": title, "intro": intro} | news, drafts, frozen=False)
    _warn_of_slips(drafts)
    schedule = ONCE if waves is None else plan_waves(waves)
    if waves and any(each.name.lower() == WAVE for each in (*drafts, *wording["groupings"])):
        raise InputError("with [waves], no question or group can be named wave; rename it")

    shares = share_out(drafts, total)
    if shares[0].owner != SHARED and ask not in ("best", "auto", "all"):
        raise InputError("ask is for the questions that share a budget, and none does; remove it")
    designs = [planner.design(share, ask) for share in shares]
    texts = [variable for share in shares for variable in text_chances(share.questions)]
    sizes = [noise.cells for design in designs for noise in design.noises]
    check_room(sizes, texts)
    check_cells([*sizes, *(variable.size for variable in texts)], planner.version)

    planned = _with_levels(entries, drafts, designs)
    numbers = dict(zip((v for question in planned for v in question.variables), count()))
    # The budgets add up to the total as decimals, which doubles may miss by a hair.
    slack, order = math.ulp(total) * (len(shares) - 1), sorted if is_new else list
    parts, scopes, items = [], list[tuple[int, ...]](), list[Survey]()
    for share, design in zip(shares, designs, strict=True):
        contents, own, chances = zip(*planner.items(share, design, slack), strict=True)
        parts.append(Part(share.epsilon, design.ask, len(items), _weights(chances)))
        scopes += [tuple(order(numbers[variable] for variable in scope)) for scope in contents]
        items += own
    found = Questionnaire(
        id=secrets.token_hex(16),
        epsilon=total,
        questions=planned,
        items=tuple(items),
        format=planner.version,
        scopes=tuple(scopes),
        parts=tuple(parts),
        waves=schedule,
        **wording,
    )
    warn_if_large(found)
    return found


def warn_if_large(questionnaire: Questionnaire) -> None:
    if (size := questionnaire.most_bytes) > MAX_RESPONDENT_BYTES:
        warn(
            f"one respondent may have to send {size / 2**20:,.0f} MiB, and clients refuse over "
            f"{MAX_RESPONDENT_BYTES >> 20} unless told otherwise; leave ask, mechanism and "
            "protocol to the planner"
        )


class _Planner:
    """Chooses the items of a budget, and gives each its table."""

    def __init__(self, options: SurveyOptions, is_new: bool) -> None:
        defaults = SurveyOptions(protocol="auto")
        self._options = defaults | ({"tolerance": _TOLERANCE} if is_new else {}) | options
        self._is_new, self._plan = is_new, cache(self._planned)
        self.version = FORMAT if is_new else 2
        names: dict[str, Any] = {key: value for key, value in options.items() if key in _NAMES}
        # The options that no question bears on pass or fail here.
        named = plan(2, **names).mechanism
        if options.get("buckets") is not None:
            check_count("buckets", options["buckets"], 2, 2**32)
        is_named = options.get("mechanism", "auto").lower() != "auto"
        self._mechanism = named if is_named else "olh" if options.get("buckets") else "auto"

    def design(self, share: Allowance, ask: object) -> Design:
        """Design all but the share's free text, whose items are fixed."""
        wanted = Goal.of([question for question in share.questions if not question.search])
        budget = Budget(wanted, share.epsilon, self._mechanism, self._options.get("buckets"))
        if text := next((question for question in share.questions if question.search), None):
            check_options(
                text.name, ask if share.owner == SHARED else 1, self._mechanism, not wanted
            )
            return budget.best(1) if wanted else Design([], [], [], [], 1)
        if self._is_new:
            return budget.best(ask if share.owner == SHARED or ask == "all" else "best")
        return budget.apart(budget.auto_ask() if ask == "auto" else budget.checked(ask))

    def items(
        self, share: Allowance, design: Design, slack: float
    ) -> Iterator[tuple[Sequence[Variable], Survey, float]]:
        """Yield each item's variables, its table and its chance, free text's last."""

        def item(name: str, cells: int, mechanism: str) -> Survey:
            with about(name):
                return self._plan(cells, mechanism, share.epsilon, design.ask, slack)

        if self._is_new:
            pairs = zip(design.scopes, design.noises, strict=True)
            own = [item(scope[0].question, noise.cells, noise.mechanism) for scope, noise in pairs]
            design = design.retuned([Noise.of(each.table) for each in own]) if own else design
        else:
            own = [
                item(name, cell_count(query.scope), self._released_mechanism(query.scope))
                for query, name, _ in design.wanted
            ]
        texts = text_chances(share.questions)
        left = 1 - sum(texts.values())
        yield from zip(design.scopes, own, (left * each for each in design.chances), strict=True)
        for variable, chance in texts.items():
            yield [variable], item(variable.question, variable.size, OLH.mechanism), chance

    def _released_mechanism(self, scope: Sequence[Variable]) -> str:
        """A mean is best had from kRR, the one mechanism whose every report is a level."""
        is_number = scope[0].span and not scope[0].category
        return KRR.mechanism if self._mechanism == "auto" and is_number else self._mechanism

    def _planned(
        self, cells: int, mechanism: str, epsilon: float, ask: int, slack: float
    ) -> Survey:
        """`epsilon / ask` may round up, and admit a table that is over the budget `ask` times."""
        share = max((epsilon - slack) / ask, MIN_EPSILON)
        while True:
            item = plan(cells, **self._options | SurveyOptions(mechanism=mechanism, epsilon=share))
            if item.table.ratio**ask <= ratio_limit(epsilon):
                return replace(item, epsilon=epsilon / ask)
            share = math.nextafter(share, 0)


def _with_levels(
    entries: Mapping[str, Mapping[str, Any]], drafts: Sequence[Question], designs: Sequence[Design]
) -> tuple[Question, ...]:
    """Read the questions again, with the levels that the designs gave their numbers."""
    chosen = {v.question: v.levels for design in designs for v in design.holders}
    open_ones = [v.question for question in drafts for v in question.variables if not v.levels]
    if not open_ones:
        return tuple(drafts)
    settled = {name: {**entries[name], "levels": chosen.get(name, 2)} for name in open_ones}
    return read_questions({**entries, **settled})


def _weights(chances: Sequence[float]) -> tuple[int, ...]:
    weights = [max(1, round(_WEIGHTS_IN_ALL * chance / sum(chances))) for chance in chances]
    common = math.gcd(*weights)
    return tuple(weight // common for weight in weights)


def _warn_of_slips(questions: Sequence[Question]) -> None:
    for question in questions:
        if isinstance(labels := question.to_dict().get("choices"), list):
            warn_if_joined(labels)
        # [18, 29, 30, 49, 50, inf] was surely meant as 18–29, 30–49 and 50 or more.
        for variable in question.variables:
            widths = [upper - lower for lower, upper in pairwise(variable.edges)]
            if len(widths) > 2 and set(widths[1::2]) == {1} and min(widths[::2]) > 1:
                warn(
                    f"question {quoted(question.name)} has the bins {listing(variable.labels)}; if "
                    "you listed both ends of each, list only where each begins, and where the last "
                    "ends"
                )
