"""A questionnaire's results as a write-up: a section for each question."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from vldp_core.presenting import CrossTable, Row, Scale, Section, Writeup, sentences
from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import SHARES
from vldp_core.questionnaires.kinds import Cross, Multiple, Range
from vldp_core.questionnaires.questionnaire import Questionnaire
from vldp_core.surveys import Survey
from vldp_core.text import listing

if TYPE_CHECKING:
    from vldp_core.results.results import Median, QuestionnaireResults, QuestionResults

_COLUMNS = ("question", "statistic", "category", "by", "value", "stderr", "low", "high", "reports")


def writeup_of(results: "QuestionnaireResults") -> Writeup:
    questionnaire = results.questionnaire
    items = questionnaire.items
    sections = [
        _section(found, items[numbers.start])
        for found, (_, numbers) in zip(results.questions, questionnaire.spans(), strict=True)
    ]
    records = [record for found in results.questions for record in _records(found)]
    extras = [key for key in ("consistent", "true") if any(key in record for record in records)]
    return Writeup(
        title=questionnaire.title or "Survey results",
        intro=questionnaire.intro,
        respondents=results.respondents,
        epsilon=questionnaire.true_epsilon,
        method=_method(questionnaire),
        verified=all(item.verified for item in items) and not results.simulated,
        simulated=results.simulated,
        min_reports=results.min_reports,
        counts=results.counts(),
        sections=sections if results.respondents >= max(results.min_reports, 1) else [],
        columns=[*_COLUMNS, *extras],
        records=lambda: records,
        notes=_sampling(questionnaire) + _waiting(results),
    )


def _method(questionnaire: Questionnaire) -> str:
    items = questionnaire.items
    mechanisms = " and ".join(sorted({item.mechanism for item in items}))
    protocols = " and ".join(sorted({item.protocol for item in items}))
    return (
        f"{mechanisms}, {protocols} protocol, {questionnaire.group}: "
        f"ε = {questionnaire.true_epsilon:.3f} for all of a respondent's reports"
    )


def _sampling(questionnaire: Questionnaire) -> list[str]:
    ask, items = questionnaire.ask, len(questionnaire.items)
    if ask == items:
        return []
    return [
        f"Each respondent reported on {ask:,} of the {items:,} items, drawn at random. An item is "
        "a question, or one choice of a question that allows several. The estimates are for all "
        "respondents, and the margins allow for the draw."
    ]


def _waiting(results: "QuestionnaireResults") -> list[str]:
    """The least number of reports is for each item, which only some respondents are asked."""
    ask, items = results.questionnaire.ask, len(results.questionnaire.items)
    needed = results.min_reports * items // ask
    if ask == items or results.min_reports < 2 or results.respondents >= needed:
        return []
    return [
        f"An item needs {results.min_reports:,} reports of its own to be shown, which takes about "
        f"{needed:,} respondents."
    ]


def _section(found: "QuestionResults", item: Survey) -> Section:
    question = found.question
    section = Section(_rows(found), question.name, question.wording)
    basis = [sentences.counted(found.reports, "report")]
    if isinstance(question, Range):
        section = replace(section, scale=Scale(question.low, question.high, percent=False))
        ends = f"{question.low:,.15g} to {question.high:,.15g}"
        basis.append(f"a number outside {ends} counts as the nearer end")
    elif isinstance(question, Multiple):
        section = replace(section, exclusive=False)
        basis[0] += f" over {sentences.counted(question.item_count, 'choice')}"
        basis.append("respondents could pick several")
    elif isinstance(question, Cross):
        first, second = question.first, question.second
        grid = CrossTable(f"{first.name} \\ {second.name}", first.labels, second.labels)
        section = replace(
            section, grid=grid, title=question.text or f"{first.name} by {second.name}"
        )
        basis.append("shares are of the whole table, not of a row or column")
    if found.skipped:
        basis.append(f"{found.skipped:,} skipped")
    notes = [_absence(found), _median(found.median), _answered(found)]
    notes.append(_withholding(found, item, section))
    return replace(section, basis="; ".join(basis), notes=list(filter(None, notes)))


def _rows(found: "QuestionResults") -> list[Row]:
    if (mean := found.mean) and mean.value is not None and mean.high is not None:
        return [Row("mean", mean.value, mean.high - mean.value, true=mean.true)]
    return [
        Row(
            " × ".join(_parts(row.category)),
            row.share,
            row.high - row.share,
            row.consistent,
            row.true,
        )
        for row in found.estimates
        if row.share is not None and row.high is not None
    ]


def _parts(category: str | tuple[str, str]) -> Sequence[str]:
    return [category] if isinstance(category, str) else category


def _absence(found: "QuestionResults") -> str | None:
    if not found.reason:
        return None
    missing = [row.category for row in found.estimates if row.share is None]
    which = f" for {listing(missing)}" if len(missing) < len(found.estimates) else ""
    return f"No estimate{which}: {found.reason}."


def _median(median: "Median | None") -> str | None:
    if median is None:
        return None
    sentence = f"Median: in the bin “{median.category}”"
    if median.value is not None:
        decimals = ",.0f" if abs(median.value) >= 100 else ".3g"
        sentence += f", at about {median.value:{decimals}}"
    if median.low == median.high:
        return f"{sentence}. Its 95% interval lies in that bin."
    return f"{sentence}. Its 95% interval runs from “{median.low}” to “{median.high}”."


def _answered(found: "QuestionResults") -> str | None:
    figure = found.answered
    if figure is None or figure.value is None or figure.high is None:
        return None
    row = Row("", figure.value, figure.high - figure.value)
    if found.reason and row.margin >= sentences.SWAMPING_MARGIN:
        return None
    rounding = Rounding.of(SHARES, [row])
    true = "" if figure.true is None else f" (true: {rounding.value(figure.true)})"
    what = "both questions" if isinstance(found.question, Cross) else "this question"
    among = "" if found.reason else " The estimates are among those who did."
    return f"{rounding.with_margin(row)} answered {what}{true}.{among}"


def _withholding(found: "QuestionResults", item: Survey, section: Section) -> str | None:
    question, unanswered = found.question, found.unanswered
    if not (section.rows and unanswered and (reach := item.withholding_bound(unanswered))):
        return None
    if question.silent:  # The estimates are ratios, so only counts have a simple bound.
        return sentences.on_withholding(unanswered, reach)
    if isinstance(question, Range):
        # The mean weighs the levels' counts by their distances from the middle of the range.
        above = sum(max(0, n / (question.levels - 1) - 0.5) for n in range(question.levels))
        part = (above * (reach[1] - reach[0]) + unanswered / 2) / (found.reports + unanswered)
        move = part * (question.high - question.low)
        return sentences.on_withholding(unanswered, reach, move, section.scale)
    reports = min(row.reports or found.reports for row in found.estimates)
    return sentences.on_withholding(
        unanswered, reach, sentences.share_move(unanswered, reach, reports)
    )


def _records(found: "QuestionResults") -> Iterator[dict[str, Any]]:
    """Yield a line for each figure, so that every kind of question fits one table."""
    shared = {"question": found.question.name, "reports": found.reports}
    for row in found.estimates:
        labels = dict(zip(("category", "by"), _parts(row.category), strict=False))
        yield shared | row.to_dict() | labels | {"statistic": "share", "value": row.share}
    for statistic, figure in (("mean", found.mean), ("answered", found.answered)):
        if figure:
            yield shared | figure.to_dict() | {"statistic": statistic}
    if median := found.median:
        yield shared | {"statistic": "median", "category": median.category, "value": median.value}
