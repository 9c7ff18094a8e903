"""Showing a survey's results, and saving them."""

import heapq
import os
from pathlib import Path
from typing import TYPE_CHECKING

from vldp_core.cli.terminal import note, print_json, print_table
from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.surveys import Survey

if TYPE_CHECKING:
    from vldp_core.surveys.estimates import Estimate, Results

_PLOT_FORMATS = (".png", ".svg", ".pdf")
_SHOWN_ROWS = 100


def check_outputs(csv: Path | None, plot: Path | None, *inputs: Path | None) -> None:
    """Refuse, before the work and not after it, a file that could not or must not be written."""
    taken = [path.resolve() for path in inputs if path]
    for path in filter(None, (csv, plot)):
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if path.resolve() in taken:
            raise InputError(f"{path} is in use by this command already; choose another name")
        taken.append(path.resolve())
    if plot:
        if plot.suffix.lower() not in _PLOT_FORMATS:
            raise InputError(f"a plot's name must end in one of {', '.join(_PLOT_FORMATS)}")
        require_extra("plot", "a plot", "matplotlib")


def describe(survey: Survey) -> str:
    return (
        "{mechanism}, {protocol} protocol, {group} on {backend}: "
        "ε = {true_epsilon:.3f}, {bytes:,} bytes a report"
    ).format(**survey.summary())


def largest(estimates: "list[Estimate]", most: int) -> "list[int]":
    """Return the indices of the `most` largest estimates, in the survey's order."""
    indices = range(len(estimates))
    return sorted(heapq.nlargest(most, indices, key=lambda index: estimates[index].count))


def report_results(results: "Results", json: bool, csv: Path | None, plot: Path | None) -> None:
    if json:
        print_json(results.to_dict())
    else:
        _print_results(results)
    if csv:
        from vldp_core.sheets import write_csv

        write_csv(csv, (row.to_dict() for row in results.estimates))
    if plot:
        from vldp_core.cli.plots import plot_estimates

        plot_estimates(plot, {"estimate": results.estimates}, describe(results.survey))


def _print_results(results: "Results") -> None:
    print(describe(results.survey))
    print(", ".join(f"{count:,} {name}" for name, count in results.counts().items()), end="\n\n")
    rows = []
    for index in largest(results.estimates, _SHOWN_ROWS):
        row = results.estimates[index]
        cells = {
            "category": row.category,
            "true": row.true,
            "estimate": round(row.count),
            "stderr": round(row.stderr),
            "95% interval": f"{round(row.low):,} to {round(row.high):,}",
            "consistent": None if row.consistent is None else round(row.consistent),
        }
        rows.append({name: cell for name, cell in cells.items() if cell is not None})
    texts = [[f"{c:,}" if isinstance(c, int) else c for c in row.values()] for row in rows]
    print_table(list(rows[0]), texts)
    if len(rows) < len(results.estimates):
        note(f"the largest {len(rows)} of {len(results.estimates):,}; --csv and --json give all")
