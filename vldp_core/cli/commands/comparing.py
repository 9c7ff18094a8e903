"""`vldp compare`."""

from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.outputs import CommonOutputs, with_common_outputs
from vldp_core.errors import InputError
from vldp_core.text import quoted

_SIDE = "A survey's folder, or results saved with --json."
_DATABASE = "That folder's database, as --db.  [default: a file in the folder]"
_WAVE = "That folder's wave, as --wave.  [default: the latest with reports]"


@with_common_outputs
def compare(
    outputs: CommonOutputs,
    before: Annotated[Path, typer.Argument(help=_SIDE)],
    after: Annotated[Path, typer.Argument(help=_SIDE)],
    same: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=NAME]",
            help="A question that means the same, though reworded or renamed. Repeat it.",
        ),
    ] = None,
    db_before: Annotated[str | None, typer.Option(metavar="URL", help=_DATABASE)] = None,
    db_after: Annotated[str | None, typer.Option(metavar="URL", help=_DATABASE)] = None,
    wave_before: Annotated[str | None, typer.Option(metavar="N", help=_WAVE)] = None,
    wave_after: Annotated[str | None, typer.Option(metavar="N", help=_WAVE)] = None,
) -> None:
    """Show the change in each figure that two surveys share."""
    from vldp_core import comparing

    outputs.check(*_files(before, db_before), *_files(after, db_after))
    names: dict[str, str] = {}
    for old, _, new in (pair.partition("=") for pair in same or ()):
        if names.setdefault(old, new or old) != (new or old):
            raise InputError(f"{quoted(old)} can be paired with only one question")
    found = comparing.compare(
        before,
        after,
        same=names,
        db_before=db_before,
        db_after=db_after,
        wave_before=wave_before,
        wave_after=wave_after,
        **outputs.whom,
    )
    outputs.report(found)


def _files(side: Path, db: str | None) -> list[Path]:
    if not side.is_dir():
        return [side]
    from vldp_core.collector.backups import files_in_use

    return files_in_use(side, db)
