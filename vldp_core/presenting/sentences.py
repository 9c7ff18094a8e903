"""The sentences that go with the figures, the same in every form."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist, median
from typing import Any

from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import SHARES, Row, Scale, Section, Writeup, lines_of

SWAMPING_MARGIN = 0.25
"""A margin of this part of the scale gives an interval that covers half of it."""
_WIDE_MARGIN, _USEFUL_MARGIN = 0.1, 0.05
_MANY_ANSWERS = 20
_NORMAL = NormalDist()

Reach = tuple[float, float]
"""How far a count can have moved down, as a negative number, and how far up."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def method(plan: Mapping[str, Any]) -> str:
    return (
        "{mechanism}, {protocol} protocol, {group} on {backend}: "
        "ε = {true_epsilon:.3f}, {bytes:,} bytes a report"
    ).format(**plan)


def headline(writeup: Writeup) -> str:
    parts = [counted(writeup.respondents, "respondent"), f"ε = {writeup.epsilon:.3g}"]
    return ", ".join([*parts, "simulated"] if writeup.simulated else parts)


def tallies(writeup: Writeup) -> str:
    meanings = {"unanswered": " (a respondent began, but no report was accepted)"}
    counts = writeup.counts.items()
    return ", ".join(f"{count:,} {name}{meanings.get(name, '')}" for name, count in counts)


def absence(writeup: Writeup) -> str | None:
    """Say why there are no estimates at all, if there are none."""
    if writeup.sections:
        return None
    if writeup.min_reports > 1:
        return (
            f"No estimates yet: this survey shows none until it has "
            f"{counted(writeup.min_reports, 'respondent')}, so that no one person stands out."
        )
    return "No estimates yet: no report has been accepted."


def on_survey(writeup: Writeup) -> list[str]:
    """Return what a reader must know of the survey as a whole."""
    simulated = "Simulated: the noise follows the survey's law, but nothing was proved or sent."
    return [simulated, *writeup.notes] if writeup.simulated else list(writeup.notes)


def on_margins(section: Section) -> str | None:
    """Say so if the margins are wide, or leave nothing to read."""
    if not section.rows:
        return None
    scale, rows, whose = section.scale, section.rows, "The"
    if reason := _swamping(section):
        return f"Noise swamps this result: {reason}. {_remedy(scale, _largest(rows).margin)}"
    margin = median(row.margin for row in rows)
    if margin < _WIDE_MARGIN * scale.length and (beside := [b for r in rows for b in r.beside]):
        margin, whose = median(row.margin for row in beside), "The groups'"
    if margin < _WIDE_MARGIN * scale.length:
        return None
    size = _amount(scale, min(margin, scale.length))
    return f"{whose} margins are wide, about ±{size}, so the figures are rough. " + _remedy(
        scale, margin
    )


def on_section(section: Section, shown: Sequence[Row]) -> list[str]:
    """Return what a reader must know of a section, with the rows that are in view."""
    sentences = []
    if len(shown) < section.size:
        sentences.append(f"These are the largest {len(shown):,} of {section.size:,}.")
    elif shown is not section.rows and shown:
        sentences.append("The largest come first.")
    if section.size > _MANY_ANSWERS and _is_one_choice(section) and not _swamping(section):
        ceiling = _noise_ceiling(section)
        if any(row.value < ceiling for row in shown):
            level = Rounding.of(section.scale, shown).value(min(ceiling, 1))
            sentences.append(
                f"With this many answers, noise alone can lift one that nobody gave to about "
                f"{level}. A smaller share may be nothing but noise."
            )
    if any(line.value != section.scale.clip(line.value) for line in lines_of(shown)):
        sentences.append(_clipping(section))
    return [*section.notes, *sentences]


def on_withholding(
    unanswered: int, reach: Reach, move: float | None = None, scale: Scale = SHARES
) -> str:
    """Say how far withholding could have moved a count, and a share or a mean on `scale`."""
    down, up = (f"{math.ceil(abs(end)):,}" for end in reach)
    effect = f"any one answer's count may be up to {down} too low or {up} too high"
    if move:
        move = min(move, scale.high - scale.low)
        size = Rounding.of(scale, [Row("", 0, move)]).bare(move)
        if scale.percent:
            effect += f", and its share off by up to {size} points"
        else:
            effect = f"the mean may be off by up to {size}"
    reports = "report was" if unanswered == 1 else "reports were"
    return (
        f"If the {unanswered:,} unanswered {reports} withheld on purpose, {effect}. "
        "The margin leaves that out."
    )


def share_move(unanswered: int, reach: Reach, reports: int) -> float:
    """Bound a share's move by its count's. The reports would also have added to the total."""
    down, up = reach
    return max(-down, up + unanswered) / (reports + unanswered)


def glossary(writeup: Writeup) -> dict[str, str]:
    """Explain the terms that this write-up uses, to a reader who has not met them."""
    ratio = math.exp(writeup.epsilon) * (1 - 1e-12)  # so that a ratio of 3 rounds up to 3
    rows = [section.rows[0] for section in writeup.sections if section.rows]
    terms = {
        "Privacy (ε)": (
            "Each respondent's device adds random noise before it sends anything, so that no "
            "report proves what its sender answered. ε measures that protection: the smaller, the "
            f"more private. At ε = {writeup.epsilon:.3g}, whatever a respondent sends is at most "
            f"{math.ceil(ratio * 10) / 10:,g} times as likely with one answer as with any other. "
            "Someone who gave even odds on a person's answer, and then saw all that they sent, "
            f"could become at most {math.ceil(1000 * ratio / (1 + ratio)) / 10:g}% sure."
        ),
        "Estimate": (
            "The noise follows a known law, so it can be taken out of the totals, though not out "
            "of any one report. What is left is an estimate, not an exact count. One that falls "
            "outside what is possible, such as a share below 0%, is shown at the nearest limit. "
            "Each share is estimated by itself, so shares need not add up to 100%."
        ),
        "Margin": (
            "How far the noise may have moved an estimate. 30% ±4 means 26% to 34%, and such an "
            "interval holds the respondents' real figure 19 times in 20. It does not allow for "
            "untrue answers, or for how the respondents differ from a wider population."
        ),
    }
    if any(row.consistent is not None for row in rows):
        terms["Consistent"] = (
            "A second estimate, adjusted so that no share is negative and the shares of one "
            "choice add up to 100%. It is usually nearer the truth, but has no margin."
        )
    if any(row.true is not None for row in rows):
        terms["True"] = (
            "The figure without noise. It is known because this was a trial on answers already "
            "at hand, and it has no privacy protection. A real survey cannot show it."
        )
    if writeup.verified:
        terms["Accepted, refused"] = (
            "A report without noise would count for more than one person, so each carries a proof "
            "that it has its noise. A report whose proof fails is refused, and not counted."
        )
    else:
        terms["Accepted"] = "The reports that were counted. Their noise was not verified."
    if "unanswered" in writeup.counts:
        terms["Unanswered"] = (
            "Reports that a respondent began, but that did not arrive or were refused. A lost "
            "connection can cause one. People who never used their invitation are not counted."
        )
    if writeup.counts.get("skipped"):
        terms["Skipped"] = "Answers that were empty or marked as missing. They are not counted."
    return terms


def _swamping(section: Section) -> str | None:
    """Say why there is nothing to read, if so."""
    top = _largest(section.rows)
    if top.margin >= SWAMPING_MARGIN * section.scale.length:
        return "the margin is a quarter of the whole scale or more"
    if _is_one_choice(section) and top.value < _noise_ceiling(section):
        return "no answer stands out from it"
    return None


def _largest(rows: Sequence[Row]) -> Row:
    return max(rows, key=lambda row: row.value)


def _is_one_choice(section: Section) -> bool:
    return section.exclusive and section.scale.has_bars


def _remedy(scale: Scale, margin: float) -> str:
    useful = _USEFUL_MARGIN * scale.length
    if margin <= 2 * useful:
        return "Four times as many respondents would halve the margin. A larger ε helps too."
    times = float(f"{(margin / useful) ** 2:.2g}")
    return (
        f"A margin of ±{_amount(scale, useful)} takes about {times:,.0f} times as many "
        "respondents, or a larger ε."
    )


def _amount(scale: Scale, size: float) -> str:
    """Write a distance on the scale to two figures."""
    rounded = float(f"{size * (100 if scale.percent else 1):.2g}")
    return f"{rounded:,.15g}" + (" points" if scale.percent else "")


def _noise_ceiling(section: Section) -> float:
    """Return the most that noise is likely to give any answer, if nobody gave it.

    With this many such answers, all stay below it in 39 surveys of 40.
    """
    widening = _NORMAL.inv_cdf(0.025 / section.size) / _NORMAL.inv_cdf(0.025)
    return widening * min(section.rows, key=lambda row: row.value).margin


def _clipping(section: Section) -> str:
    if not section.scale.has_bars:
        return "Noise took an estimate outside the range, so it is shown at the nearest end."
    return "A share that noise took below 0% or above 100% is shown at that limit."
