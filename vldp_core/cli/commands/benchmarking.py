"""`vldp bench`."""

from collections import defaultdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vldp_core.cli.options import CsvFile, Json, PlotFile, Settings, unfrozen, with_survey_options
from vldp_core.cli.outputs import Outputs
from vldp_core.cli.terminal import note, print_json, print_table, progress
from vldp_core.extras import require_extra

if TYPE_CHECKING:
    from vldp_core.lab.bench import BenchResults

_TIMES = {"client": "client", "collector": "collector", "collector_batched": "batched"}


@with_survey_options
def bench(
    settings: Settings,
    seconds: Annotated[float, typer.Option(help="The time to spend on the whole sweep.")] = 90,
    figures: Annotated[
        Path | None, typer.Option(help="Redraw the paper's three figures into this folder.")
    ] = None,
    json: Json = False,
    csv: CsvFile = None,
    plot: PlotFile = None,
    vouched: Annotated[
        bool, typer.Option("--vouched", help="Give each report a voucher for a number in bins.")
    ] = False,
) -> None:
    """Measure bytes and time. Survey options narrow the sweep."""
    from vldp_core.lab import bench as lab
    from vldp_core.presenting.csv_file import write_csv

    if figures:
        require_extra("plot", "drawing the figures", "matplotlib")
        figures.mkdir(parents=True, exist_ok=True)
        Outputs(plot=figures / "runtime.png").check()
    Outputs(csv=csv, plot=plot).check()
    with progress("cells") as show:
        results = lab.bench(
            seconds=seconds,
            figures=bool(figures),
            vouched=vouched,
            progress=show,
            **unfrozen(settings),
        )

    if json:
        print_json(results.to_dict())
    else:
        _print_results(results)
    if csv:
        write_csv(csv, map(_flatten, results.rows))
    if plot or figures:
        from vldp_core.lab.bench import plots as bench_plots

        if plot:
            bench_plots.plot_sweep(plot, results)
        if figures:
            bench_plots.plot_paper_figures(figures, results)


def _flatten(row: dict[str, Any]) -> dict[str, Any]:
    """Scripts may read the CSV by position, so `withholding` goes last."""
    cells = dict(row["plan"]) | {key: value for key, value in row.items() if key != "plan"}
    cells["withholding"] = cells.pop("withholding", None)
    return cells


def _print_results(results: "BenchResults") -> None:
    names = ("group", "backend", "protocol", "mechanism")
    rows = [
        (
            *(row[name] for name in names),
            f"{row['categories']:,}",
            row["width"] or "planned",
            f"{row['bytes']:,}",
            *(f"{row[key + '_ms']:,.2f}" for key in _TIMES),
            "/".join(f"{row[key + '_units']:.1f}" for key in _TIMES),
        )
        for row in map(_flatten, results.rows)
    ]
    times = (f"{name} ms" for name in _TIMES.values())
    print_table((*names, "d", "width", "bytes", *times, "in units"), rows, labels=len(names))
    print(f"\nA unit is one libsodium multiplication: {results.unit_us:.1f} µs.")

    skipped: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for cell in map(_flatten, results.skipped):
        what = "{protocol} {mechanism} d={categories} width=".format(**cell)
        where = "{group}/{backend}".format(**cell)
        skipped[cell["reason"]][what + str(cell["width"] or "planned")].append(where)
    for reason, cells in skipped.items():
        note(f"skipped: {reason}")
        for what, backends in cells.items():
            note(f"  {what} on {', '.join(backends)}")
