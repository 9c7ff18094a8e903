"""`vldp plan`."""

import math
import textwrap
from typing import TYPE_CHECKING, Annotated

import typer

from vldp_core.cli.options import Json, Settings, is_options, with_survey_options
from vldp_core.cli.previews import preview, warn_of_waves
from vldp_core.cli.terminal import note, print_fields, print_json, print_table
from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire
from vldp_core.surveys import Survey
from vldp_core.surveys.planning import coin_alternative
from vldp_core.text import listing, quoted

if TYPE_CHECKING:
    from vldp_core.planning.forecasting import Forecast, QuestionForecast

_USUAL_RESPONDENTS = 10_000
_NOTICEABLE_GAIN = 1.05


@with_survey_options
def plan(
    settings: Settings,
    respondents: Annotated[
        int | None,
        typer.Option(
            "--respondents",
            "--reports",
            min=1,
            help="How many people you expect to answer.  [default: 10000]",
        ),
    ] = None,
    margin: Annotated[
        float | None,
        typer.Option(help="Find the respondents for this 95% margin on a share: 0.03 is 3 points."),
    ] = None,
    json: Json = False,
) -> None:
    """Show what a survey will cost, how accurate it will be, and how many people it needs."""
    from vldp_core.planning import forecast, read_questionnaire
    from vldp_core.results.one_question import plan_document

    if margin is None:
        respondents = respondents or _USUAL_RESPONDENTS
    elif respondents:
        raise InputError("give --respondents or --margin, not both")
    whole = read_questionnaire(settings)
    outlook = forecast(whole, respondents, margin=margin)
    if json:
        document = plan_document(whole, outlook.respondents, outlook.widest.margin)
        print_json(document or outlook.to_dict())
    else:
        _show(outlook)
    warn_of_waves(whole)
    if outlook.too_long and margin is None:
        _advise(outlook)
    if is_options(settings) and not json and (other := coin_alternative(**settings)):
        note(
            f"at this ε, --protocol coin takes {sum(other.engine.sizes):,} bytes a report, "
            f"with withholding of {other.withholding:.2g}; --protocol auto would choose it"
        )


def _show(outlook: "Forecast") -> None:
    whole, gain = outlook.questionnaire, outlook.gain_of_best
    each_wave = f", of whom {outlook.wave_respondents:,} a wave; the figures below are for one wave"
    fields = {
        "title": whole.title,
        **(_table(whole.items[0]) if len(whole.items) == 1 else {}),
        "epsilon": f"{whole.true_epsilon:.4f} for all of one respondent's answers "
        f"({whole.epsilon:g} requested{' for each wave' * whole.has_waves})",
        "waves": whole.has_waves and f"a respondent answers {whole.waves}",
        **_budgets(whole),
        "ask": len(whole.items) > 1 and _ask(outlook),
        "best": gain > _NOTICEABLE_GAIN
        and f'ask = "best" would need {gain:.2f} times fewer respondents for the same error',
        "bytes": f"{outlook.bytes:,} a respondent{' in a wave' * whole.has_waves}, all messages",
        "withholding": _withholding(max(whole.items, key=lambda item: item.withholding or 0)),
        "languages": ", ".join(whole.languages),
        "respondents": f"{outlook.respondents:,}" + each_wave * whole.has_waves,
    }
    print_fields({name: text for name, text in fields.items() if text})
    print()
    headings = "question", "result", "sent by", "reports", "95% margin", "one liar", "withholder"
    print_table(headings, map(_row, outlook.questions), labels=3)
    print(
        "\nMargins are for the answers that are hardest to estimate. The last two columns are the\n"
        "most that one invitation can move a figure, in the margin's unit: by lying, and by "
        "withholding.\n"
    )
    for row in outlook.questions:
        if row.is_text:
            print(*textwrap.wrap(_reach(row), 90), "", sep="\n")
    if whole.facts:
        print("Nobody can lie about a vouched answer. There, a withholder includes staying away.\n")
    print("What a respondent sees:", *(f"  {line}" for line in preview(whole)), sep="\n")


def _table(item: Survey) -> dict[str, str]:
    summary = item.summary()
    buckets = f", {summary['buckets']:,} buckets" if summary["buckets"] else ""
    return {
        "mechanism": f"{item.mechanism} over {len(item.categories):,} categories{buckets}",
        "protocol": "{protocol}, {group} on {backend}".format(**summary),
        "table": "{columns:,} × {slots:,} slots, p = {p:.4g}, q = {q:.4g}".format(**summary),
    }


def _budgets(whole: Questionnaire) -> dict[str, str]:
    if len(whole.parts) == 1:
        return {}
    answers = whole.accounts.protected_by
    return {
        f"budget {number}": f"{part.epsilon:g} protects {listing(answers(part))}"
        for number, part in enumerate(whole.parts, 1)
    }


def _ask(outlook: "Forecast") -> str:
    whole = outlook.questionnaire
    others = {ask: ratio for ask, ratio in outlook.alternatives().items() if ask != whole.ask}
    text = f"{whole.ask} of {len(whole.items):,} items for each respondent"
    effects = ", ".join(f"{ratio:.2f} with {ask}" for ask, ratio in others.items())
    return f"{text}; the average margin would be multiplied by {effects}" if others else text


def _row(row: "QuestionForecast") -> list[str]:
    query, *others = row.question.queries
    result, unit, scale = "shares", " points", 100
    if query.mean and not query.mean.category:
        result, unit, scale = f"mean, {query.mean.levels} levels", "", 1
    elif query.mean and not others:
        result = "one share"
    elif row.is_text:
        result = "common strings"
    if query.mean and query.cells:
        result += f", by {query.cells[0].question}"
    moves = (row.lying, row.withholding)
    return [
        row.question.name,
        result,
        f"{row.item.mechanism}, {row.item.protocol}",
        f"{row.reports:,.0f}",
        f"±{_rounded(scale * row.margin)}{unit}",
        *("unbounded" if move is None else _rounded(scale * move) for move in moves),
    ]


def _reach(row: "QuestionForecast") -> str:
    name = quoted(row.question.name)
    if row.smallest is None:
        return (
            f"For {name}, that is too few respondents to find any string. Ask more people, raise "
            "epsilon, lower free_text, or list the strings with --candidates."
        )
    return (
        f"For {name}, a string in Latin letters is found nine times in ten if "
        f"{100 * row.smallest:.2g}% of respondents hold it."
    )


def _advise(outlook: "Forecast") -> None:
    from vldp_core.planning.forecasting import WIDEST_USEFUL_MARGIN

    widest = outlook.widest
    needed = math.ceil(outlook.respondents * (widest.relative_margin / WIDEST_USEFUL_MARGIN) ** 2)
    note(
        f"warning: the questionnaire is too long for its budget: {outlook.respondents:,} "
        f"respondents leave {quoted(widest.question.name)} a margin of "
        f"{_points(widest.relative_margin)} in 100, and {_points(WIDEST_USEFUL_MARGIN)} "
        f"takes {needed:,}. The widest margin would be about:"
    )
    for change, margin in outlook.advice():
        note(f"  {_points(margin):>12} if you {change}")


def _points(share: float) -> str:
    return f"±{_rounded(100 * share)} points"


def _rounded(number: float) -> str:
    """Two significant digits or more, and never an exponent."""
    return f"{number:,.{max(0, 1 - math.floor(math.log10(number))) if number > 1e-12 else 0}f}"


def _withholding(survey: Survey) -> str:
    if survey.withholding is None:
        return f"not the worst that a cheating client can do under {survey.protocol}"
    if not survey.withholding:
        return "0: a client gains nothing by keeping its report back"
    return (
        f"{survey.withholding:.2g}: the most that an invitation can move a count by keeping its "
        "report back (a lie: 1)"
    )
