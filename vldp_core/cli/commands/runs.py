"""`vldp demo` and `run`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, cast

import typer

from vldp_core.cli.options import (
    DecimalMark,
    Encoding,
    Jobs,
    Limit,
    Settings,
    SheetName,
    SkipRows,
    with_survey_options,
)
from vldp_core.cli.outputs import Outputs, with_outputs
from vldp_core.cli.terminal import note, progress
from vldp_core.errors import InputError
from vldp_core.presenting import Presentable
from vldp_core.questionnaires.files import is_frozen, read_settings


@with_survey_options
@with_outputs
def demo(
    settings: Settings,
    outputs: Outputs,
    limit: Annotated[int, typer.Option(min=1, help="How many of the 20,190 rows to use.")] = 2000,
    questionnaire: Annotated[
        bool, typer.Option("--questionnaire", help="Ask a question of every kind, not just one.")
    ] = False,
    jobs: Jobs = None,
) -> int:
    """Run a verified survey on bundled real data."""
    from vldp_core.planning import read_questionnaire
    from vldp_core.results.one_question import RunResults
    from vldp_core.trials import demo as data
    from vldp_core.trials import runs

    outputs.check()
    if "questions" not in settings:
        given = read_settings(data.QUESTIONS) if questionnaire else {"categories": data.CATEGORIES}
        settings = given | settings
    survey, table = read_questionnaire(settings), data.demo_table(limit)
    values = table if "questions" in settings else table["health"]
    subject = "rows of" if values is table else "answers on self-rated health in"
    note(f"{len(table['health']):,} {subject} {data.CREDIT}")
    with progress("reports") as show:
        results = runs.run(values, survey, jobs=jobs, progress=show, **outputs.analysis)
    shown = cast(Presentable, results)
    if isinstance(shown, RunResults):
        shown = replace(shown, question="Self-rated health")
    outputs.report(shown)
    return int(results.refused > 0)


@with_survey_options
@with_outputs
def run(
    settings: Settings,
    outputs: Outputs,
    file: Annotated[Path, typer.Argument(help="A CSV, xlsx or Parquet file, or - for a pipe.")],
    column: Annotated[
        list[str] | None,
        typer.Option(
            help="The column of a lone question: its name, the name's start, or position."
        ),
    ] = None,
    sheet: SheetName = None,
    skip_rows: SkipRows = None,
    missing: Annotated[
        str | None,
        typer.Option(help="Values to skip, with commas.  [default: NA, NULL, #N/A and the like]"),
    ] = None,
    decimal: DecimalMark = None,
    simulate: Annotated[
        bool, typer.Option("--simulate", help="Draw the same noise at once, without proofs.")
    ] = False,
    seed: Annotated[int | None, typer.Option(min=0, help="Makes --simulate repeatable.")] = None,
    limit: Limit = None,
    jobs: Jobs = None,
    cluster: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    encoding: Encoding = None,
) -> int:
    """Run a survey or a questionnaire in which every row of a file is a respondent."""
    from vldp_core.planning import read_questionnaire
    from vldp_core.sheets import Column, Sheet
    from vldp_core.trials import runs

    outputs.check(file)
    if column and len(column) > 1:
        raise InputError("give one --column; several questions need a questionnaire (--survey)")
    declared = is_frozen(settings) or "categories" in settings or "questions" in settings
    survey, options = (read_questionnaire(settings), {}) if declared else (None, settings)
    if not column and "questions" not in settings:
        raise InputError("say which column holds the answers, with --column")
    if column and survey and len(survey.prompts) > 1:
        raise InputError(
            "each question reads the column of its name or its key column; drop --column"
        )
    source = Sheet(file, encoding, sheet, skip_rows)
    with progress("reports") as show:
        results = runs.run(
            Column(source, column[0]) if column else source,
            survey,
            missing=missing,
            decimal=decimal,
            limit=limit,
            jobs=jobs,
            cluster=cluster,
            simulate=simulate,
            seed=seed,
            progress=show,
            **outputs.analysis,
            **options,
        )
    outputs.report(results)
    return int(results.refused > 0)
