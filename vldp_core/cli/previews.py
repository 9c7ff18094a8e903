"""A survey as a respondent will see it, so that its author can spot a slip."""

import time
from collections.abc import Iterator

from vldp_core.limits import USUAL_MAX_EPSILON
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import printable, warn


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
            yield f"     {prompt.preview}"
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
