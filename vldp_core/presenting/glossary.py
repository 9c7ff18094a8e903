"""What the terms of a write-up mean, for a reader who has not met them."""

import math
from collections.abc import Mapping

_TERMS = {
    "Estimate": (
        "The noise follows a known law, so it can be taken out of the totals, though not out of "
        "any one report. What is left is an estimate, not an exact count. One that falls outside "
        "what is possible, such as a share below 0%, is shown at the nearest limit. So the shares "
        "shown need not add up to 100%."
    ),
    "Change": (
        "The later figure less the earlier one. For a share it is in percentage points: from 30% "
        "to 35% is +5. It says what differs between the two surveys, and not why."
    ),
    "Weighted": (
        "Each group counts by its size in the population, and not by how many of it answered. "
        "That takes those who answered to be like the rest of their group."
    ),
    "Clearly higher, lower": (
        "Among many comparisons, some look large by chance. So the more there are, the larger a "
        "difference must be to get a mark. Chance alone gives any mark at all in at most 1 survey "
        "of 20. A figure without a mark may still differ: the survey cannot tell. A mark speaks of "
        "the same people as the margin does."
    ),
    "Consistent": (
        "A second estimate, adjusted so that no share is negative and the shares of one choice "
        "add up to 100%. It is usually nearer the truth, but has no margin."
    ),
    "True": (
        "The figure without noise. It is known because this was a trial on answers already at "
        "hand, and it has no privacy protection. A real survey cannot show it."
    ),
    "Accepted, refused": (
        "A report without noise would count for more than one person, so each carries a proof "
        "that it has its noise. A report whose proof fails is refused, and not counted."
    ),
    "Accepted": "The reports that were counted. Their noise was not verified.",
    "Unanswered": (
        "Reports that a respondent began, but that did not arrive or were refused. A lost "
        "connection can cause one. People who never used their invitation are not counted."
    ),
    "Skipped": "Answers that were empty or marked as missing. They are not counted.",
}


def explained(used: Mapping[str, object]) -> dict[str, str]:
    """Return the terms that are `used`, each with its meaning."""
    return {term: _TERMS[term] for term, is_used in used.items() if is_used}


def privacy(epsilon: float) -> dict[str, str]:
    ratio = math.exp(epsilon) * (1 - 1e-12)  # so that a ratio of 3 rounds up to 3
    return {
        "Privacy (ε)": (
            "Each respondent's device adds random noise before it sends anything, so that no "
            "report proves what its sender answered. ε measures that protection: the smaller, the "
            f"more private. At ε = {epsilon:.3g}, whatever a respondent sends is at most "
            f"{math.ceil(ratio * 10) / 10:,g} times as likely with one answer as with any other. "
            "Someone who gave even odds on a person's answer, and then saw all that they sent, "
            f"could become at most {math.ceil(1000 * ratio / (1 + ratio)) / 10:g}% sure."
        )
    }


def margin(*, weighted: bool, population: bool) -> dict[str, str]:
    """Say whose figure an interval holds, and what it leaves out."""
    if population:
        cause, whose = "the noise, and the luck of who took part,", "the population's real figure"
        drawn = "each group's respondents" if weighted else "the respondents"
        limits = (
            f"It takes {drawn} to be drawn at random from a large population. It does not allow "
            "for untrue answers, or for how people who answer differ from those who do not."
        )
    else:
        cause = "the noise"
        whose = f"the respondents' real figure{', weighted in the same way,' if weighted else ''}"
        limits = "It does not allow for untrue answers, or for how the respondents differ from " + (
            "the rest of their group." if weighted else "a wider population."
        )
    return {
        "Margin": (
            f"How far {cause} may have moved an estimate. 30% ±4 means 26% to 34%, and such an "
            f"interval holds {whose} 19 times in 20. {limits} "
            "More respondents, or a larger ε, make it smaller."
        )
    }
