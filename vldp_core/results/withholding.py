"""How far reports that were withheld on purpose could have moved a question's figures."""

from vldp_core.presenting import Scale, sentences
from vldp_core.questionnaires.kinds import Question, Range
from vldp_core.surveys import Survey


def withholding_note(question: Question, item: Survey, unanswered: int, reports: int) -> str | None:
    """Return the note for a question whose every figure rests on `reports` or more."""
    if not (unanswered and (reach := item.withholding_bound(unanswered))):
        return None
    if question.silent:  # The estimates are ratios, so only counts have a simple bound.
        return sentences.on_withholding(unanswered, reach)
    if isinstance(question, Range):
        # The mean weighs the levels' counts by their distances from the middle of the range.
        above = sum(max(0, n / (question.levels - 1) - 0.5) for n in range(question.levels))
        part = (above * (reach[1] - reach[0]) + unanswered / 2) / (reports + unanswered)
        scale = Scale(question.low, question.high, percent=False)
        return sentences.on_withholding(unanswered, reach, part * scale.length, scale)
    move = sentences.share_move(unanswered, reach, reports)
    return sentences.on_withholding(unanswered, reach, move)
