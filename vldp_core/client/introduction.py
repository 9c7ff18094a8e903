"""What a respondent is told before answering. The collector's own words are set off from ours."""

from collections.abc import Iterator

from vldp_core.questionnaires import Questionnaire
from vldp_core.text import printable


def introduce(questionnaire: Questionnaire, collector: str, with_questions: bool) -> Iterator[str]:
    prompts = questionnaire.prompts
    words = [questionnaire.title, *questionnaire.intro.splitlines()]
    if with_questions:
        words += [f"{prompt.name}: {prompt.text}" for prompt in prompts if prompt.text]
    yield from (f"| {printable(line)}" for line in words if line)
    count = f"{len(prompts)} questions" if len(prompts) > 1 else "1 question"
    yield f"{collector} asks {count}: true ε = {questionnaire.true_epsilon:.3f} in all"
