"""`vldp demo`, `run` and `plan`."""

from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.options import (
    Consistent,
    CsvFile,
    Encoding,
    Jobs,
    Json,
    Limit,
    PlotFile,
    Settings,
    survey_or_options,
    with_survey_options,
)
from vldp_core.cli.reporting import check_outputs, report_results
from vldp_core.cli.terminal import note, print_fields, print_json, progress
from vldp_core.surveys.files import survey_from


@with_survey_options
def demo(
    settings: Settings,
    limit: Annotated[int, typer.Option(min=1, help="How many of the 20,190 rows to use.")] = 2000,
    jobs: Jobs = None,
    consistent: Consistent = None,
    json: Json = False,
    csv: CsvFile = None,
    plot: PlotFile = None,
) -> int:
    """Run a verified survey on bundled real data."""
    from vldp_core.lab import demo as data
    from vldp_core.lab import runs

    check_outputs(csv, plot)
    survey = survey_from({"categories": data.CATEGORIES} | settings)
    values = data.demo_values(limit)
    note(f"{len(values):,} answers on {data.CREDIT}")
    with progress("reports") as show:
        results = runs.run(values, survey, jobs=jobs, consistent=consistent, progress=show)
    report_results(results, json, csv, plot)
    return int(results.refused > 0)


@with_survey_options
def run(
    settings: Settings,
    file: Annotated[Path, typer.Argument(help="A CSV file with a header row.")],
    column: Annotated[str, typer.Option(help="The column whose rows are the clients.")],
    limit: Limit = None,
    jobs: Jobs = None,
    cluster: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    encoding: Encoding = None,
    consistent: Consistent = None,
    json: Json = False,
    csv: CsvFile = None,
    plot: PlotFile = None,
) -> int:
    """Run a survey in which every row of a CSV column is a client."""
    from vldp_core.lab import runs
    from vldp_core.sheets import read_column

    check_outputs(csv, plot, file)
    survey, options = survey_or_options(settings)
    with progress("reports") as show:
        results = runs.run(
            read_column(file, column, encoding=encoding),
            survey,
            limit=limit,
            jobs=jobs,
            cluster=cluster,
            consistent=consistent,
            progress=show,
            **options,
        )
    report_results(results, json, csv, plot)
    return int(results.refused > 0)


@with_survey_options
def plan(
    settings: Settings,
    reports: Annotated[
        int, typer.Option(min=1, max=10**15, help="How many reports you expect.")
    ] = 10_000,
    json: Json = False,
) -> None:
    """Show what a survey will cost and how accurate it will be."""
    from vldp_core.mechanisms.estimators import Z_95

    survey = survey_from(settings)
    summary, error = survey.summary(), survey.standard_error(reports)
    if json:
        print_json(summary | {"reports": reports, "stderr": error})
        return
    buckets = f", {summary['buckets']:,} buckets" if summary["buckets"] else ""
    print_fields(
        {
            "mechanism": f"{survey.mechanism} over {len(survey.categories):,} categories{buckets}",
            "protocol": "{protocol}, {group} on {backend}".format(**summary),
            "epsilon": "{true_epsilon:.4f} ({epsilon:g} requested)".format(**summary),
            "table": "{columns:,} × {slots:,} slots, p = {p:.4g}, q = {q:.4g}".format(**summary),
            "bytes": f"{summary['bytes']:,} a report, all messages",
            "error": f"a rare category's count is within ±{Z_95 * error:,.0f} "
            f"({Z_95 * error / reports:.2%}) of {reports:,} reports, 95% of the time",
        }
    )
