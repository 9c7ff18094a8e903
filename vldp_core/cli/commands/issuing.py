"""`vldp issuer` and `vouch`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.options import (
    BackendName,
    DecimalMark,
    Encoding,
    SheetName,
    SkipRows,
    read_category_flags,
)
from vldp_core.cli.terminal import note
from vldp_core.errors import InputError
from vldp_core.presenting.sentences import counted
from vldp_core.text import printable

Directory = Annotated[Path, typer.Argument(help="The issuer's folder.")]


def issuer(
    directory: Directory,
    name: Annotated[str, typer.Option(help="What the fact is called, such as salary.")],
    range: Annotated[
        str | None, typer.Option(metavar="LOW,HIGH", help="A whole number's two ends.")
    ] = None,
    categories: Annotated[str | None, typer.Option(help="Or its labels, with commas.")] = None,
    category: Annotated[
        list[str] | None, typer.Option(help="One label, taken whole. Repeat it.")
    ] = None,
    group: Annotated[str, typer.Option(help="The curve that its surveys use.")] = "ristretto255",
) -> None:
    """Make a key with which to vouch for one fact, and the fact's public file."""
    from vldp_core.issuing import folder

    labels = read_category_flags(categories, category)
    folder.init(directory, name, range=_ends(range), categories=labels, group=group)
    print(printable(f"wrote {directory / folder.FACT_FILE}: give it to whoever runs a survey"))
    note(f"keep the rest of {directory} secret, and back it up")


def vouch(
    directory: Directory,
    people: Annotated[Path, typer.Option(metavar="FILE", help="A list of people.")],
    id: Annotated[
        str, typer.Option(metavar="COLUMN", help="The column of ids that organisers invite by.")
    ],
    column: Annotated[str, typer.Option("--column", metavar="COLUMN", help="The values.")],
    csv: Annotated[
        Path, typer.Option(help="Write the list with its vouchers here, as .csv or .xlsx.")
    ],
    decimal: DecimalMark = None,
    round_down: Annotated[
        bool, typer.Option("--round-down", help="Take the whole number below a fraction.")
    ] = False,
    sheet: SheetName = None,
    skip_rows: SkipRows = None,
    encoding: Encoding = None,
    backend: BackendName = None,
) -> None:
    """Give each person in a list a voucher for their value. Running it again is safe."""
    from vldp_core import issuing
    from vldp_core.sheets import Sheet

    made = issuing.vouch(
        directory,
        Sheet(people, encoding, sheet, skip_rows),
        id=id,
        column=column,
        csv=csv,
        decimal=decimal,
        round_down=round_down,
        backend=backend,
    )
    again = f", {made.new:,} of them for new people" if made.new < made.people else ""
    print(printable(f"wrote {counted(made.people, 'voucher')} to {csv}{again}"))
    note("each voucher holds its person's value: send it to them alone")


def _ends(typed: str | None) -> list[int] | None:
    if typed is None:
        return None
    if not (ends := re.fullmatch(r" *([-+]?[0-9]{1,20}) *, *([-+]?[0-9]{1,20}) *", typed)):
        raise InputError("--range takes two whole numbers without thousands marks: 0,1000000")
    return list(map(int, ends.groups()))
