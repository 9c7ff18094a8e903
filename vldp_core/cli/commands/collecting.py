"""`vldp init`, `invite`, `serve` and `results`."""

import re
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vldp_core.cli.options import (
    Settings,
    backend_choice,
    with_survey_options,
)
from vldp_core.cli.outputs import Outputs, with_outputs
from vldp_core.cli.previews import preview
from vldp_core.cli.reporting import describe
from vldp_core.cli.terminal import note
from vldp_core.errors import InputError
from vldp_core.presenting.sentences import counted
from vldp_core.text import quoted

if TYPE_CHECKING:
    from vldp_core.questionnaires import Questionnaire

Directory = Annotated[Path, typer.Argument(metavar="DIR", help="The survey's folder.")]
Db = Annotated[
    str | None,
    typer.Option(
        envvar="VLDP_DB",
        metavar="URL",
        help="postgresql://USER@HOST/NAME or sqlite:///FILE.  [default: a file in DIR]",
    ),
]

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86_400}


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
    folder = shlex.quote(str(directory))
    note(f"next: vldp invite {folder} --count 10; vldp serve {folder}; vldp backup {folder} FILE")


def invite(
    directory: Directory,
    count: Annotated[int, typer.Option(help="How many invitations to print.")] = 1,
    expires_in: Annotated[
        str | None, typer.Option(help="A lifetime such as 90s, 30m, 12h or 7d.  [default: none]")
    ] = None,
    url: Annotated[
        str | None, typer.Option("--url", help="Print links to the collector at this URL.")
    ] = None,
    page: Annotated[
        str | None, typer.Option(metavar="URL", help="Link to the web page hosted here instead.")
    ] = None,
    csv: Annotated[Path | None, typer.Option(help="Also write a table for a mail merge.")] = None,
    qr: Annotated[Path | None, typer.Option(help="Also write QR codes to print, as .html.")] = None,
) -> None:
    """Print invitations, one a line. Each is good for one person's answer."""
    from vldp_core import collector
    from vldp_core.collector.folder import Folder
    from vldp_core.collector.handouts import check_handouts

    check_handouts(count, csv, qr)
    lifetime = None if expires_in is None else _seconds(expires_in)
    invitations: Iterable[str]
    invitations = collector.invite(directory, count, expires_in=lifetime, url=url, page=page)
    if csv or qr:
        invitations, title = list(invitations), Folder.open(directory).questionnaire.title
        collector.write_invitations(invitations, csv=csv, qr=qr, title=title)
    for invitation in invitations:
        print(invitation)


def serve(
    directory: Directory,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port, or 0 for any free one.")] = 8000,
    db: Db = None,
    workers: Annotated[int, typer.Option(help="Processes to serve with.")] = 1,
    tls_cert: Annotated[Path | None, typer.Option(help="A PEM certificate chain.")] = None,
    tls_key: Annotated[Path | None, typer.Option(help="The certificate's PEM key.")] = None,
    backend: Annotated[str | None, typer.Option(help="[default: the fastest]")] = None,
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
        backend=backend_choice(backend),
        max_pending=max_pending,
        timeout=timeout,
        start_empty=start_empty,
        ready=lambda url: note(f"serving on {url}"),
    )


@with_outputs
def results(
    outputs: Outputs,
    directory: Directory,
    db: Db = None,
) -> None:
    """Show a served survey's estimates so far."""
    from vldp_core import collector
    from vldp_core.collector.backups import files_in_use

    outputs.check(*files_in_use(directory, db))
    found = collector.results(directory, db=db, backend=backend_choice(None), **outputs.analysis)
    outputs.report(found)


def _summary(whole: "Questionnaire") -> str:
    summary = (
        f"{counted(len(whole.questions), 'question')} as {counted(len(whole.items), 'item')}, of "
        f"which each respondent sends {whole.ask:,}: ε = {whole.true_epsilon:.3f}"
    )
    method = [describe(whole.items[0])] if len(whole.items) == 1 else []
    return "\n".join([summary, *method, *preview(whole)])


def _seconds(duration: str) -> float:
    parts = re.fullmatch(r"(\d+(?:\.\d+)?) ?([smhd]?)", duration.strip())
    if not parts:
        raise InputError(f"{quoted(duration)} is no lifetime; write it like 90s, 30m, 12h or 7d")
    return float(parts[1]) * _SECONDS[parts[2]]
