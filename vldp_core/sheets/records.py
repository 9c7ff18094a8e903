"""From the rows under a sheet's header to blocks of answers, for CSV and workbooks alike."""

from collections.abc import Iterator, Sequence
from itertools import islice

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.blocks import Block
from vldp_core.sheets.decoding import Mender, repair
from vldp_core.sheets.footers import without_footer
from vldp_core.sheets.header import Header
from vldp_core.text import warn

Record = tuple[int, list[str]]
"""A row that is not blank, and its number."""

_BLOCK_ROWS = 4096
_BLOCK_CHARACTERS = 2**22


def rows_to_skip(header: Header, asked: int | None) -> int:
    """Return how many rows under the header hold no answers. What the user `asked` for wins."""
    if asked is None and header.extra:
        rows = "the row" if header.extra == 1 else f"the {header.extra} rows"
        warn(
            f"skipped {rows} under the header, where the survey tool describes its columns; "
            "--skip-rows sets another number"
        )
    return header.extra if asked is None else asked


def in_blocks(
    records: Iterator[Record],
    header: Header,
    skip_rows: int | None,
    positions: Sequence[int],
    limit: int | None,
    footer: bool,
) -> Iterator[Block]:
    """Read the answers at `positions`, from all the `records` under the header."""
    records = _without_headers(records, header, skip_rows)
    if footer:
        records = without_footer(records)
    return _batched(islice(records, limit), positions)


def _without_headers(
    records: Iterator[Record], header: Header, asked: int | None
) -> Iterator[Record]:
    """Leave out the rows to skip, and the header wherever files joined end to end repeat it."""
    skip, names = rows_to_skip(header, asked), _trimmed(header.names)
    anchor = next((i for i, name in enumerate(names) if name), 0)
    # Ruling a row out by a few characters spares tidying it.
    word = "".join(names[anchor : anchor + 1]).partition(" ")[0]
    clue = word if word.isascii() else ""
    next(islice(records, skip, skip), None)
    for record in records:
        cells = record[1]
        suspect = len(cells) > max(anchor, 1) and clue in cells[anchor]
        if suspect and _trimmed([as_text(repair(cell)) for cell in cells]) == names:
            next(islice(records, skip, skip), None)
        else:
            yield record


def _trimmed(cells: Sequence[str]) -> list[str]:
    end = max((i + 1 for i, cell in enumerate(cells) if cell), default=0)
    return list(cells[:end])


def _batched(records: Iterator[Record], positions: Sequence[int]) -> Iterator[Block]:
    """Keep the cells at `positions`. The rows before a bad one are given before its error."""
    mend, width, fault = Mender(), max(positions, default=0) + 1, None
    while True:
        rows: list[int] = []
        kept: list[str] = []
        size = 0
        try:
            for row, cells in islice(records, _BLOCK_ROWS):
                if len(cells) < width:
                    cells += [""] * (width - len(cells))
                for position in positions:
                    cell = cells[position]
                    kept.append(cell if cell.isascii() else mend(row, cell))
                    size += len(cell)
                rows.append(row)
                if size > _BLOCK_CHARACTERS:
                    break
        except InputError as error:
            fault = error
        if rows:
            step = len(positions)
            yield Block(rows, [kept[first : step * len(rows) : step] for first in range(step)])
        if fault:
            raise fault
        if not rows:
            return
