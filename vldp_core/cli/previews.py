"""A questionnaire as a respondent will see it, so that its author can spot a slip in the file."""

import time
from collections.abc import Iterator

from vldp_core.limits import USUAL_MAX_EPSILON
from vldp_core.questionnaires import Prompt, Questionnaire
from vldp_core.questionnaires.kinds.vouched import Vouched
from vldp_core.surveys import Categories
from vldp_core.text import printable, warn

_MOST_LINES = 50


def preview(questionnaire: Questionnaire) -> Iterator[str]:
    """Yield lines for a terminal."""
    prompts = questionnaire.prompts
    for number, prompt in enumerate(prompts, 1):
        before, after = prompts[number - 2 : number - 1], prompts[number : number + 1]
        if prompt.grid and not any(other.grid == prompt.grid for other in before):
            yield printable(prompt.heading)
        optional = " (optional)" if prompt.optional else ""
        yield f"{'  ' * bool(prompt.grid)}{number}. {printable(prompt.wording)}{optional}"
        if not (prompt.grid and any(other.grid == prompt.grid for other in after)):
            yield from (f"     {line}" for line in _answers(prompt))
    for grouping in questionnaire.groupings:
        yield f"group {printable(grouping.name)}: {grouping.labels.describe()}"


def warn_of_waves(questionnaire: Questionnaire) -> None:
    """Name what would leave a survey's waves without respondents."""
    if not questionnaire.has_waves:
        return
    waves, total = questionnaire.waves, questionnaire.true_epsilon
    if total > USUAL_MAX_EPSILON:
        warn(
            f"a respondent's waves add up to ε = {total:.4g}, and clients refuse over "
            f"{USUAL_MAX_EPSILON:g} unless told otherwise; lower epsilon, or each under [waves]"
        )
    if (over := min(waves.at(time.time()), waves.count)) > 0:
        warn(f"{over:,} of the {waves.count:,} waves are over already; check starts, under [waves]")


def _answers(prompt: Prompt) -> Iterator[str]:
    choices = getattr(prompt, "choices", None)
    if isinstance(prompt, Vouched):
        sent = Categories.of(list(prompt.variables[0].labels)).describe()
        yield f"a voucher for {prompt.fact.title}, sent as one of {sent}"
    elif choices and choices.labels:
        yield f"{'any' if prompt.form == 'labels' else 'one'} of {choices.describe()}"
    elif edges := [variable for variable in prompt.variables if variable.edges]:
        labels = list(edges[0].labels)
        more = len(labels) - _MOST_LINES
        yield (
            "a number, sent as one of: "
            + "; ".join(labels[:_MOST_LINES])
            + f"; {more:,} more" * (more > 0)
        )
    else:
        yield prompt.expected
