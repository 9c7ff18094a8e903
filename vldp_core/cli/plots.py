"""Drawing estimates."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from vldp_core.cli.reporting import largest
from vldp_core.surveys.estimates import Estimate
from vldp_core.text import printable

if TYPE_CHECKING:
    from vldp_core.lab.attacks import AttackResults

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


def plot_l1_errors(
    path: Path, results: "Sequence[AttackResults]", scenarios: Mapping[str, str]
) -> None:
    """Draw the L1 error against the number of categories, in one panel for each ε."""
    budgets = sorted({row.survey.epsilon for row in results})
    figure = Figure(figsize=(1 + 3 * len(budgets), 3.6), layout="constrained")
    panels = figure.subplots(1, len(budgets), sharey=True, squeeze=False)[0]
    for axes, epsilon in zip(panels, budgets, strict=True):
        rows = [row for row in results if row.survey.epsilon == epsilon]
        sizes = [len(row.survey.categories) for row in rows]
        for key, label in scenarios.items():
            axes.loglog(sizes, [row.l1_error[key] for row in rows], marker="o", label=label)
        axes.set(title=f"ε = {epsilon:g}", xlabel="categories")
        axes.set_xticks(sizes, map(str, sizes))
        axes.set_xticks([], minor=True)
    panels[0].set_ylabel("L1 error of the shares")
    panels[0].legend(frameon=False)
    figure.savefig(path, dpi=120)
