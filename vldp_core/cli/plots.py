"""Drawing estimates."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from vldp_core.cli.reporting import largest
from vldp_core.surveys.estimates import Estimate
from vldp_core.text import printable

_SHOWN_CATEGORIES = 32
_LABEL_LENGTH = 24
_COLOURS = ("#0072b2", "#d55e00")


def plot_estimates(path: Path, series: Mapping[str, list[Estimate]], title: str) -> None:
    """Draw each series as bars with 95% intervals, beside the true counts if they are known."""
    last = list(series.values())[-1]
    shown = largest(last, _SHOWN_CATEGORIES)
    known = last[0].true is not None
    width = 0.8 / (len(series) + known)
    places = np.arange(len(shown)) - 0.4 + width / 2

    figure = Figure(figsize=(max(8, len(shown) * 0.4), 4.2), layout="constrained")
    axes = figure.subplots()
    if known:
        axes.bar(places, [last[i].true or 0 for i in shown], width, label="true", color="#999999")
    for number, (name, estimates) in enumerate(series.items()):
        rows = [estimates[index] for index in shown]
        axes.bar(
            places + (number + known) * width,
            [row.count for row in rows],
            width,
            yerr=[row.high - row.count for row in rows],
            label=name,
            color=_COLOURS[number],
        )
    labels = [printable(last[index].category)[:_LABEL_LENGTH] for index in shown]
    crowded = sum(map(len, labels)) > 60
    axes.set_xticks(range(len(shown)), labels, parse_math=False, rotation=90 if crowded else 0)
    if len(shown) < len(last):
        axes.set_xlabel(f"the largest {len(shown)} of {len(last):,} categories")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set_ylabel("count, with 95% interval")
    axes.set_title(title, fontsize=10, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=120)
