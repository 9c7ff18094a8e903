"""The kinds of question, one to a file. A new one needs its file and a line here."""

from vldp_core.questionnaires.kinds import (
    bins,
    choices,
    cross,
    free_text,
    multiple,
    ranges,
    score,
    vouched,
)
from vldp_core.questionnaires.kinds.base import Prompt, Question

KINDS: list[type[Question]] = [
    choices.Choices,
    multiple.Multiple,
    ranges.Range,
    bins.Bins,
    free_text.FreeText,
    vouched.Vouched,
    score.Score,
    cross.Cross,
]

__all__ = ["KINDS", "Prompt", "Question"]
