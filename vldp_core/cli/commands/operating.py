"""`vldp close`, `reopen`, `revoke`, `backup`, `restore` and `metrics-token`."""

import re
import sys
from collections import Counter
from datetime import datetime
from itertools import dropwhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vldp_core.cli.options import Db, Directory, Encoding, Json, SheetName
from vldp_core.cli.terminal import note, print_json
from vldp_core.errors import InputError
from vldp_core.text import printable, quoted

if TYPE_CHECKING:
    from vldp_core.sheets import Sheet

BackupFile = Annotated[Path, typer.Argument(metavar="FILE", help="The backup.")]

_WORD = re.compile(r"\w")
_PART_OF_A_LINK = re.compile(r"vldp\d|://|[\w-]{40}", re.ASCII | re.IGNORECASE)
_DATE_AND_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:.*")
_USES = {"begun": "begun, and cannot be finished", "used": "used already, and stays counted"}


def close(
    directory: Directory,
    at: Annotated[
        str | None,
        typer.Option(help="A local time like '2030-06-30 18:00', or with +02:00.  [default: now]"),
    ] = None,
    db: Db = None,
) -> None:
    """Take no new respondent. Those who have begun may finish."""
    from vldp_core import collector

    time = None if at is None else _time(at)
    collector.close(directory, at=time, db=db)
    if time is None:
        print("the survey is closed")
    else:
        print(f"the survey closes at {(time if time.tzinfo else time.astimezone()).isoformat(' ')}")


def reopen(directory: Directory, db: Db = None) -> None:
    """Take new respondents again, with no closing time."""
    from vldp_core import collector

    collector.reopen(directory, db=db)
    print("the survey is open")


def revoke(
    directory: Directory,
    db: Db = None,
    json: Json = False,
    sheet: SheetName = None,
    encoding: Encoding = None,
) -> None:
    """Revoke the tokens or links on standard input, one a line or one a row of a table."""
    from vldp_core import collector
    from vldp_core.sheets import Sheet

    if sys.stdin is not None and sys.stdin.isatty():
        note("paste the invitations, one a line, and then press Ctrl-D")
    lines = _invitations(Sheet(Path("-"), encoding, sheet)) if sys.stdin else {}
    if not lines:
        raise InputError("there is no invitation on standard input; add < FILE")
    uses = collector.revoke(directory, lines, db=db)
    spent = {line: use for line, use in zip(lines, uses, strict=True) if use in _USES}
    if json:
        found = {use: [line for line in spent if spent[line] == use] for use in _USES}
        print_json({"revoked": len(lines), **found})
        return
    for line, use in spent.items():
        print(f"line {line}: {_USES[use]}")
    count = Counter(uses)
    print(
        f"revoked {len(lines):,}: {count['open']:,} unused, {count['begun']:,} begun, "
        f"{count['used']:,} used"
    )


def backup(directory: Directory, file: BackupFile, db: Db = None) -> None:
    """Save the folder and the database in one new file, even while serving."""
    from vldp_core import collector

    collector.backup(directory, file, db=db)
    note(f"{file} holds the survey's secret key; keep it private")


def restore(directory: Directory, file: BackupFile, db: Db = None) -> None:
    """Bring a survey back from a backup, into an empty database."""
    from vldp_core import collector

    collector.restore(directory, file, db=db)
    print(f"restored {printable(str(directory))}")
    note("reports, revocations and any closing since the backup are not in it")


def metrics_token(directory: Directory) -> None:
    """Print a token that opens /metrics and nothing else."""
    from vldp_core import collector

    print(collector.metrics_token(directory))


def _time(text: str) -> datetime:
    """A date alone is refused, since it could mean that day's start or its end."""
    try:
        if _DATE_AND_TIME.fullmatch(text.strip()):
            return datetime.fromisoformat(text.strip())
    except ValueError:
        pass
    raise InputError(f"{quoted(text)} is no date and time; write it like '2030-06-30 18:00'")


def _invitations(source: "Sheet") -> dict[int, str]:
    """Return the rows by number, without blank ones or the title and header above the links."""
    from vldp_core.sheets import open_rows

    with open_rows(source, header=False, footer=True) as rows:
        lines = ((number, ",".join(cells)) for number, cells in rows)
        below = dropwhile(lambda line: not _PART_OF_A_LINK.search(line[1]), lines)
        return {number: line for number, line in below if _WORD.search(line)}
