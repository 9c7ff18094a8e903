"""`vldp init`, `serve` and `results`."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.options import (
    BackendName,
    Db,
    Directory,
    Settings,
    backend_choice,
    with_survey_options,
)
from vldp_core.cli.outputs import Outputs, with_outputs
from vldp_core.cli.previews import preview, warn_of_waves
from vldp_core.cli.terminal import note
from vldp_core.presenting.sentences import counted, method
from vldp_core.questionnaires import Questionnaire


@with_survey_options
def init(
    settings: Settings,
    directory: Directory,
    min_reports: Annotated[
        int, typer.Option(help="Show no estimate that rests on fewer reports than this.")
    ] = 0,
) -> None:
    """Create a survey and its secret key in a folder."""
    from vldp_core import collector
    from vldp_core.planning import read_questionnaire

    questionnaire = read_questionnaire(settings)
    summary = _summary(questionnaire)
    collector.init(directory, questionnaire, min_reports=min_reports)
    print(summary)
    warn_of_waves(questionnaire)
    folder = shlex.quote(str(directory))
    is_listed = questionnaire.groupings or questionnaire.facts
    whom = "--people FILE --id COLUMN --csv OUT" if is_listed else "--count 10"
    note(
        f"next: vldp invite {folder} {whom} --url URL; "
        f"vldp serve {folder}; vldp backup {folder} FILE"
    )


def serve(
    directory: Directory,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port, or 0 for any free one.")] = 8000,
    db: Db = None,
    workers: Annotated[int, typer.Option(help="Processes to serve with.")] = 1,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate chain.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="The certificate's PEM key.")] = None,
    backend: BackendName = None,
    max_pending: Annotated[
        int | None,
        typer.Option(help="Messages a worker holds before it answers 503.  [default: 8 batches]"),
    ] = None,
    timeout: Annotated[float, typer.Option(help="Seconds to wait for a slow client.")] = 10,
    start_empty: Annotated[
        bool,
        typer.Option("--start-empty", help="Accept an empty database for a survey served before."),
    ] = False,
) -> None:
    """Run the collector, until Ctrl-C or SIGTERM."""
    from vldp_core import collector

    collector.serve(
        directory,
        host=host,
        port=port,
        db=db,
        workers=workers,
        tls_cert=tls_cert,
        tls_key=tls_key,
        backend=backend,
        max_pending=max_pending,
        timeout=timeout,
        start_empty=start_empty,
        ready=lambda url: note(f"serving on {url}"),
    )


@with_outputs
def results(outputs: Outputs, directory: Directory, db: Db = None) -> None:
    """Show a served survey's estimates so far."""
    from vldp_core import collector
    from vldp_core.collector.backups import files_in_use

    outputs.check(*files_in_use(directory, db))
    found = collector.results(directory, db=db, backend=backend_choice(None), **outputs.analysis)
    outputs.report(found)


def _summary(whole: Questionnaire) -> str:
    summary = (
        f"{counted(len(whole.prompts), 'question')} as {counted(len(whole.items), 'item')}, of "
        f"which each respondent sends {whole.ask:,}: ε = {whole.true_epsilon:.3f}"
    )
    how = [method(whole.items[0].summary())] if len(whole.items) == 1 else []
    if whole.has_waves:
        summary += (
            f" in all\na respondent answers {whole.waves}, at ε = {whole.wave_epsilon:.3f} in each"
        )
    return "\n".join([summary, *how, *preview(whole)])
