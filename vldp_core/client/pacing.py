"""Keeping a respondent's answers and language out of the time between requests.

The collector picks every label and translation, so it could make one of them slow to read or to
show. Each such step therefore lasts for a time that is worked out from the survey alone.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from vldp_core.questionnaires import Prompt, Questionnaire

_SECONDS = 0.01
_SECONDS_A_STEP, _SECONDS_A_CHARACTER = 2e-5, 3e-7


@contextmanager
def lasting(seconds: float) -> Iterator[None]:
    """Make the block take at least this long, even if it fails."""
    end = time.monotonic() + seconds
    try:
        yield
    finally:
        time.sleep(max(0, end - time.monotonic()))


def prepare_reading(questionnaire: Questionnaire) -> float:
    """Build all that any answer in any language needs. Return the seconds to allow for reading."""
    slowest = max(sum(prompt.prepare() for prompt in each) for each in _prompts(questionnaire))
    steps = sum(len(variable.sources) for variable in questionnaire.variables)
    steps += sum(map(len, questionnaire.contents))
    return _SECONDS + slowest + steps * _SECONDS_A_STEP


def prepare_showing(questionnaire: Questionnaire) -> float:
    """Translate into every language. Return the seconds to allow for showing any one of them."""
    if not questionnaire.translations:
        return 0
    shown = [[text for prompt in each for text in prompt.texts] for each in _prompts(questionnaire)]
    for texts, language in zip(shown, questionnaire.languages, strict=True):
        texts += questionnaire.words(language).values()
    return _SECONDS + max(
        len(texts) * _SECONDS_A_STEP + sum(map(len, texts)) * _SECONDS_A_CHARACTER
        for texts in shown
    )


def _prompts(questionnaire: Questionnaire) -> list[list[Prompt]]:
    return [questionnaire.prompts_in(language) for language in questionnaire.languages or [""]]
