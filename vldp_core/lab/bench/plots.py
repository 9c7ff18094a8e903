"""Drawing benchmarks, and the paper's three figures."""

from collections import defaultdict
from collections.abc import Callable
from math import nan
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from vldp_core.errors import InputError
from vldp_core.lab.bench import BenchResults
from vldp_core.lab.bench.cells import FIGURE_WIDTHS
from vldp_core.mechanisms.planner import plan_table, textbook
from vldp_core.mechanisms.width import table_of_width

Row = dict[str, Any]
Measure = Callable[[Row], float]

_STYLES: tuple[Any, ...] = (
    "-",
    "--",
    ":",
    "-.",
    (0, (5, 1)),
    (0, (1, 4)),
    (0, (4, 1, 1, 1, 1, 1)),
    (0, (8, 4)),
)
_APPROXIMATED_CATEGORIES = 10
_APPROXIMATED_EPSILONS = [step / 20 for step in range(1, 101)]


def plot_sweep(path: Path, results: BenchResults) -> None:
    measures: dict[str, Measure] = {
        "bytes": lambda row: row.get("bytes", nan),
        "client, ms": lambda row: row.get("client_ms", nan),
        "collector, batched, ms": lambda row: row.get("collector_batched_ms", nan),
    }
    _plot_against_categories(path, results, measures, "log")


def plot_paper_figures(folder: Path, results: BenchResults) -> None:
    _plot_approximation(folder / "approximation.png")
    # A plan's byte count is exact, so cells that were too slow to time still have one.
    size: dict[str, Measure] = {"bytes a report": lambda row: row["plan"].get("bytes", nan)}
    _plot_against_categories(folder / "bandwidth.png", results, size, "linear")
    time: dict[str, Measure] = {
        "client + collector, ms": lambda row: (
            row.get("client_ms", nan) + row.get("collector_ms", nan)
        )
    }
    _plot_against_categories(folder / "runtime.png", results, time, "linear")


def _plot_against_categories(
    path: Path, results: BenchResults, measures: dict[str, Measure], scale: str
) -> None:
    """One panel for each mechanism and measure, a colour a backend, and a dash a protocol.

    A skipped cell leaves a gap, since a line across it would join only the cheap cells.
    """
    lines: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for row in sorted(results.rows + results.skipped, key=lambda row: row["plan"]["categories"]):
        plan, width = row["plan"], f", width {row['width']}" if row["width"] else ""
        backend = f"{plan['group']} on {plan['backend']}"
        lines[plan["mechanism"], backend, plan["protocol"] + width].append(row)
    mechanisms, backends, protocols = (sorted(set(part)) for part in zip(*lines, strict=True))
    colours = {backend: f"C{number}" for number, backend in enumerate(backends)}
    styles = dict(zip(protocols, _STYLES, strict=False))

    figure = Figure(
        figsize=(3 + 3.4 * len(mechanisms), 1 + 3 * len(measures)), layout="constrained"
    )
    grid = figure.subplots(len(measures), len(mechanisms), sharey="row", squeeze=False)
    for panels, (label, measure) in zip(grid, measures.items(), strict=True):
        panels[0].set_ylabel(label)
        for axes, mechanism in zip(panels, mechanisms, strict=True):
            axes.set(title=mechanism, xlabel="categories", xscale=scale, yscale="log")
        for (mechanism, backend, protocol), line in lines.items():
            panels[mechanisms.index(mechanism)].plot(
                [row["plan"]["categories"] for row in line],
                list(map(measure, line)),
                color=colours[backend],
                linestyle=styles[protocol],
                linewidth=1,
                marker=".",
                markersize=3,
            )
    keys = [Line2D([], [], color=colour, label=name) for name, colour in colours.items()]
    keys += [Line2D([], [], color="k", linestyle=s, label=name) for name, s in styles.items()]
    figure.legend(handles=keys, loc="outside right center", frameon=False, fontsize=9)
    figure.savefig(path, dpi=110)


def _plot_approximation(path: Path) -> None:
    """Draw kRR's p and OUE's q against ε: the textbook's, the paper's and the planner's."""
    size, budgets = _APPROXIMATED_CATEGORIES, _APPROXIMATED_EPSILONS
    narrow, wide = FIGURE_WIDTHS
    cases = (("krr", "p", narrow), ("krr", "p", wide), ("oue", "q", narrow))
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    for axes, (mechanism, symbol, width) in zip(figure.subplots(1, 3), cases, strict=True):
        exact = [textbook(mechanism, size, epsilon)["pq".index(symbol)] for epsilon in budgets]
        papers = [_of_width(mechanism, symbol, epsilon, width) for epsilon in budgets]
        planned = [float(getattr(plan_table(mechanism, size, e, 0.05), symbol)) for e in budgets]
        axes.plot(budgets, exact, color="#d55e00", label="textbook")
        axes.plot(budgets, papers, color="#0072b2", label="paper's table")
        axes.plot(budgets, planned, ".", color="#009e73", markersize=3, label="planned (compact)")
        axes.set(title=f"{mechanism}, d = {size}, width {width}", xlabel="ε", ylabel=symbol)
    keys = axes.get_legend_handles_labels()
    figure.legend(*keys, loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)


def _of_width(mechanism: str, symbol: str, epsilon: float, width: int) -> float:
    try:
        table = table_of_width(mechanism, _APPROXIMATED_CATEGORIES, epsilon, width)
    except InputError:
        return nan
    return float(getattr(table, symbol))
