"""`vldp invite` and `progress`."""

import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Annotated

import typer

from vldp_core.cli.options import Db, Directory, Encoding, Json, SheetName, SkipRows
from vldp_core.cli.terminal import note, print_json, print_table
from vldp_core.errors import InputError
from vldp_core.presenting.sentences import counted
from vldp_core.text import printable
from vldp_core.times import read_duration

_PEOPLE = typer.Option(metavar="FILE", help="A list of people, with a column for each group.")
_ID = typer.Option(metavar="COLUMN", help="The list's column that tells people apart.")

ExpiresIn = Annotated[
    str | None, typer.Option(help="A lifetime such as 90s, 30m, 12h or 7d.  [default: none]")
]
Url = Annotated[str | None, typer.Option("--url", help="Make links to the collector at this URL.")]
Page = Annotated[
    str | None, typer.Option(metavar="URL", help="Link to the web page hosted here instead.")
]


def invite(
    directory: Directory,
    count: Annotated[
        int | None, typer.Option(help="How many invitations to print.  [default: 1]")
    ] = None,
    people: Annotated[Path | None, _PEOPLE] = None,
    id: Annotated[str | None, _ID] = None,
    expires_in: ExpiresIn = None,
    url: Url = None,
    page: Page = None,
    csv: Annotated[
        Path | None, typer.Option(help="Write a table for a mail merge, as .csv or .xlsx.")
    ] = None,
    qr: Annotated[Path | None, typer.Option(help="Write QR codes to print, as .html.")] = None,
    reissue: Annotated[
        bool, typer.Option("--reissue", help="Replace the revoked links of those in the list.")
    ] = False,
    db: Db = None,
    sheet: SheetName = None,
    skip_rows: SkipRows = None,
    encoding: Encoding = None,
) -> None:
    """Print invitations, or add one to each row of a list of people. Each allows one answer."""
    lifetime = _seconds(expires_in)
    if people is None:
        if reissue or (id, sheet, skip_rows, encoding) != (None,) * 4:
            raise InputError("--id, --reissue and the options for reading need --people FILE")
        _invite_strangers(directory, 1 if count is None else count, lifetime, url, page, csv, qr)
        return
    if count is not None:
        raise InputError("the list says how many to invite; drop --count")
    if id is None:
        raise InputError("name the list's column that tells people apart, with --id COLUMN")

    from vldp_core.collector.inviting import invitees
    from vldp_core.sheets import Sheet

    started = time.time()
    invited = invitees.invite_people(
        directory,
        Sheet(people, encoding, sheet, skip_rows),
        id=id,
        csv=csv,
        qr=qr,
        expires_in=lifetime,
        url=url,
        page=page,
        reissue=reissue,
        db=db,
    )
    files = " and ".join(str(file) for file in (csv, qr) if file)
    print(printable(f"wrote {counted(invited.people, 'invitation')} to {files}"))
    if invited.reissued:
        print(f"reissued: {invitees.name_rows(invited.reissued)} of the list")
    _tell_expiry(started, lifetime)


def progress(
    directory: Directory,
    people: Annotated[Path, _PEOPLE],
    id: Annotated[str, _ID],
    csv: Annotated[
        Path | None, typer.Option(help="Write the rows and links of those to remind.")
    ] = None,
    expires_in: ExpiresIn = None,
    url: Url = None,
    page: Page = None,
    db: Db = None,
    json: Json = False,
    sheet: SheetName = None,
    skip_rows: SkipRows = None,
    encoding: Encoding = None,
) -> None:
    """Show how many of a list of people have finished, and write out who to remind."""
    from vldp_core import collector
    from vldp_core.sheets import Sheet

    source, lifetime = Sheet(people, encoding, sheet, skip_rows), _seconds(expires_in)
    started = time.time()
    found = collector.progress(
        directory, source, id=id, csv=csv, expires_in=lifetime, url=url, page=page, db=db
    )
    if json:
        print_json(found.to_dict())
    else:
        others = {"only begun": found.begun, "revoked": found.revoked}
        print(
            f"{found.finished:,} of {found.invited:,} have finished "
            f"{f'wave {found.wave} ' if found.wave else ''}"
            f"({_rate(found.finished, found.invited)})",
            *(f"{number:,} {what}" for what, number in others.items() if number),
            sep=", ",
        )
        rows = [
            (name, label, f"{by.invited:,}", f"{by.finished:,}", _rate(by.finished, by.invited))
            for by in found.by
            for name, label in by.group.items()
        ]
        if rows:
            print()
            print_table(("group", "label", "invited", "finished", "rate"), rows, labels=2)
    if csv:
        waiting = found.invited - found.finished - found.revoked
        note(f"wrote {counted(waiting, 'reminder')} to {csv}")
        _tell_expiry(started, lifetime, or_never=True)


def _invite_strangers(
    directory: Path,
    count: int,
    lifetime: float | None,
    url: str | None,
    page: str | None,
    csv: Path | None,
    qr: Path | None,
) -> None:
    from vldp_core import collector
    from vldp_core.collector.folder import Folder
    from vldp_core.collector.inviting.link_files import check_link_files

    check_link_files(count, csv, qr)
    invitations = collector.invite(directory, count, expires_in=lifetime, url=url, page=page)
    started = time.time()
    if csv or qr:
        # Links are printed only once the files hold them, so that each can be revoked.
        with tempfile.TemporaryFile("w+", encoding="ascii") as copy:
            title = Folder.open(directory).questionnaire.title
            collector.write_invitations(_copied(invitations, copy), csv=csv, qr=qr, title=title)
            copy.seek(0)
            shutil.copyfileobj(copy, sys.stdout)
    else:
        for invitation in invitations:
            print(invitation)
    _tell_expiry(started, lifetime)


def _copied(lines: Iterable[str], copy: IO[str]) -> Iterator[str]:
    for line in lines:
        copy.write(f"{line}\n")
        yield line


def _seconds(duration: str | None) -> float | None:
    return None if duration is None else read_duration("--expires-in", duration, "lifetime")


def _tell_expiry(started: float, lifetime: float | None, or_never: bool = False) -> None:
    if lifetime is not None:
        moment = datetime.fromtimestamp(started + lifetime, UTC).astimezone()
        note(f"the invitations expire at {moment.isoformat(' ', 'seconds')}")
    elif or_never:
        note("the invitations do not expire; to set a lifetime, pass --expires-in")


def _rate(finished: int, invited: int) -> str:
    """Rounded down, so that 100% means everyone."""
    return f"{100 * finished // max(invited, 1)}%"
