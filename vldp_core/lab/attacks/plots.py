"""Drawing what attacks do to estimates."""

import heapq
from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from vldp_core.lab.attacks.planting import PlantingResults
from vldp_core.lab.attacks.results import AttackResults
from vldp_core.presenting import sentences
from vldp_core.presenting.panels import Panels
from vldp_core.presenting.plots import MOST_BARS
from vldp_core.presenting.writeup import Bounded


def plot_estimates(path: Path, results: AttackResults) -> None:
    """Draw the counts in two scenarios, unclipped since an attack can drive them anywhere."""
    found = results.estimates
    if "unverified" in found:
        series = {"with verification": found["attack"], "without verification": found["unverified"]}
    else:
        series = {"no attack": found["no_attack"], "without verification": found["attack"]}
    last = series["without verification"]
    shown: Sequence[int] = range(len(last))
    if len(last) > MOST_BARS:
        shown = heapq.nlargest(MOST_BARS, shown, key=lambda index: last[index].count)
    labels = [last[index].category for index in shown]
    bars = {
        name: [Bounded(r.count, r.high - r.count, r.low, r.high) for r in (rows[i] for i in shown)]
        for name, rows in series.items()
    }
    true = {} if last[0].true is None else {"true": [last[index].true or 0 for index in shown]}

    panels = Panels("".join(labels))
    panels.title(f"{results.fakes:,} fake users run {results.attack}", 14)
    panels.write(sentences.method(results.survey.summary()))
    panels.bars(labels, bars, true)
    cut = f", for the largest {len(shown)} of {len(last):,}" if len(shown) < len(last) else ""
    panels.write(f"The estimated number of people who gave each answer{cut}.")
    panels.figure().savefig(path)


def plot_planting(path: Path, results: PlantingResults) -> None:
    """Draw the invitations and the accepted reports that each tactic took."""
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes, costs = figure.subplots(), results.costs
    for shift, key, label in (
        (-0.2, "invitations", "invitations"),
        (0.2, "accepted", "accepted reports"),
    ):
        counts = [getattr(cost, key) for cost in costs]
        places = [place + shift for place in range(len(costs))]
        bars = axes.barh(places, [count or 0 for count in counts], 0.4, label=label)
        axes.bar_label(bars, [f"{count:,}" if count else "failed" for count in counts], padding=3)
    axes.set_yticks(range(len(costs)), [cost.tactic for cost in costs])
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.spines[["top", "right"]].set_visible(False)
    figure.suptitle(f"Fakes needed to plant a string among {results.honest:,} honest users")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.savefig(path, dpi=120)


def plot_l1_errors(
    path: Path, results: Sequence[AttackResults], scenarios: Mapping[str, str]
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
    keys = panels[0].get_legend_handles_labels()
    figure.legend(*keys, loc="outside upper center", ncols=2, frameon=False)
    figure.savefig(path, dpi=120)
