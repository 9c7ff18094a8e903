"""The sentences that go with the figures, the same in every form."""

import math
from collections.abc import Mapping, Sequence
from statistics import NormalDist, median
from typing import Any

from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import SHARES, Row, Scale, Section, lines_of
from vldp_core.text import listing

SWAMPING_MARGIN = 0.25
"""A margin of this part of the scale gives an interval that covers half of it."""
_WIDE_MARGIN, _USEFUL_MARGIN = 0.1, 0.05
_MANY_ANSWERS = 20
_NAMED_SEGMENTS = 8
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


def on_marks(clear: int, figures: int, how: str) -> str:
    """Say what the marks mean, and how many there are."""
    allowing = "That allows for chance, given how many were compared."
    if not clear:
        return f"No figures clearly {how}. {allowing} A small difference could go unseen."
    return f"▲ and ▼ mark the figures that clearly {how}: {clear:,} of {figures:,}. {allowing}"


def on_margins(section: Section) -> str | None:
    """Say so if the margins are wide, or leave nothing to read."""
    if not section.rows:
        return None
    scale, rows = section.scale, section.rows
    if reason := _swamping(section):
        return f"Noise swamps this result: {reason}. {_remedy(scale, _largest(rows).margin)}"
    wide = _WIDE_MARGIN * scale.length
    if (margin := median(row.margin for row in rows)) >= wide:
        size = _amount(scale, min(margin, scale.length))
        return f"The margins are wide, about {size}. {_remedy(scale, margin)}"
    margins: dict[str, list[float]] = {}
    for line in (line for row in rows for line in row.beside):
        margins.setdefault(line.label, []).append(line.margin)
    if not (rough := [label for label, own in margins.items() if median(own) >= wide]):
        return None
    who = "every group" if len(rough) == len(margins) > 1 else listing(rough, _NAMED_SEGMENTS)
    return f"The margins are wide for {who}: {_amount(scale, wide)} or more."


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


def on_withholding(unanswered: int, reach: Reach | None, move: float, scale: Scale = SHARES) -> str:
    """Say how far withholding could have moved a figure on `scale`, and perhaps a count."""
    move = min(move, scale.length)
    size = Rounding.of(scale, [Row("", 0, move)]).bare(move)
    effect = f"the mean may be off by up to {size}"
    if reach:
        down, up = (f"{math.ceil(abs(end)):,}" for end in reach)
        effect = (
            f"any one answer's count may be up to {down} too low or {up} too high, "
            f"and its share off by up to {size} points"
        )
    elif scale.percent:
        effect = f"a share may be off by up to {size} points"
    reports = "report was" if unanswered == 1 else "reports were"
    return (
        f"If the {unanswered:,} unanswered {reports} withheld on purpose, {effect}. "
        "The margin leaves that out."
    )


def share_move(unanswered: int, reach: Reach, reports: int) -> float:
    """Bound a share's move by its count's. The reports would also have added to the total."""
    down, up = reach
    return max(-down, up + unanswered) / (reports + unanswered)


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
        return "Four times as many respondents would halve the margin."
    times = float(f"{(margin / useful) ** 2:.2g}")
    return f"A margin of {_amount(scale, useful)} takes about {times:,.0f} times the respondents."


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
