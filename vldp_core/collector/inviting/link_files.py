"""Writing links to new files: a table for a mail merge, and cards to print."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from vldp_core.collector import private_files
from vldp_core.collector.inviting.qr_cards import writing_cards
from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.files import trying_to
from vldp_core.people import writing_rows
from vldp_core.text import printable

_MAX_ROWS, _MAX_CARDS = 10**7, 10**4

File = str | os.PathLike[str] | None


def write_invitations(
    links: Iterable[str], *, csv: File = None, qr: File = None, title: str = ""
) -> None:
    """Write links to new files that only their owner can read.

    `csv` gets a table of `number` and `link`. `qr` gets a web page of cards to print, each with
    `title` and a QR code. If anything fails, neither file is written.
    """
    check_link_files(0, csv, qr)
    with writing_links(csv, qr, title, ("number", "link")) as add:
        for number, link in enumerate(links, 1):
            if not link.startswith(("https://", "http://")):
                raise InputError("these files hold links; give the collector's URL with --url")
            _check_count(number, csv, qr)
            add((str(number), link), str(number), link)


def check_link_files(count: int, csv: File, qr: File) -> None:
    """Refuse, before any of `count` links is made, files that could not take them."""
    _check_count(count, csv, qr)
    for file in filter(None, (csv, qr)):
        if os.path.lexists(file):
            raise InputError(
                f"{printable(str(file))} exists, and any links in it would be lost; choose "
                "another name"
            )
    if qr:
        require_extra("server", "a sheet of QR codes", "segno")
        if Path(qr).suffix.lower() not in (".html", ".htm"):
            raise InputError("a sheet of QR codes is a web page to print; end its name in .html")
        if csv and os.path.realpath(csv) == os.path.realpath(qr):
            raise InputError("the table and the QR codes need a file each; choose another name")


@contextmanager
def writing_links(
    csv: File, qr: File, title: str, header: Sequence[str], is_ascii: bool = True
) -> Iterator[Callable[[Sequence[str], str, str], None]]:
    """Yield a function that takes a row for the table, and a caption and a link for its card."""

    def add(row: Sequence[str], caption: str, link: str) -> None:
        if csv:
            add_row(row)
        if qr:
            add_card(caption, link)

    with ExitStack() as undo, ExitStack() as stack:
        if csv:
            table = stack.enter_context(_new_file(Path(csv), undo))
            add_row = stack.enter_context(writing_rows(table, os.fspath(csv), header, is_ascii))
        if qr:
            sheet = stack.enter_context(_new_file(Path(qr), undo))
            add_card = stack.enter_context(writing_cards(sheet, title))
        yield add
        stack.close()
        undo.pop_all()


@contextmanager
def _new_file(path: Path, undo: ExitStack) -> Iterator[IO[bytes]]:
    with trying_to("write", path), private_files.new_file(path) as file:
        yield file
    undo.callback(path.unlink)


def _check_count(count: int, csv: File, qr: File) -> None:
    for file, most, what in ((csv, _MAX_ROWS, "table"), (qr, _MAX_CARDS, "sheet of QR codes")):
        if file and count > most:
            raise InputError(f"a {what} takes up to {most:,} links; make several")
