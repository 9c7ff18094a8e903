"""The rows under a header: leaving out more headers and any totals, and batching the rest."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.columns import Header
from vldp_core.sheets.contents import Block, Contents
from vldp_core.sheets.decoding import Mender, repair
from vldp_core.text import quoted, warn

NumberedRow = tuple[int, list[str]]
"""The number of a row that is not blank, and its cells."""

_WORDS = ("total", "totals", "grand total", "sum", "mean", "average", "median", "count")
TOTALS = frozenset(word + end for word in _WORDS for end in ("", ":"))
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


def contents_of(
    header: Header, rows: Iterator[NumberedRow], skip_rows: int | None, semicolons: bool = False
) -> Contents:
    """Take the `rows` under the header of a CSV file or a workbook."""

    def blocks(positions: Sequence[int], limit: int | None, footer: bool) -> Iterator[Block]:
        answers = _without_headers(rows, header, skip_rows)
        return _batched(islice(without_footer(answers) if footer else answers, limit), positions)

    return Contents(header, blocks, semicolons=semicolons)


def is_total(cell: str) -> bool:
    return cell.strip().lower() in TOTALS


def without_footer(rows: Iterator[NumberedRow]) -> Iterator[NumberedRow]:
    """Leave out the last rows if they alone begin with words such as `Total`, each with its own."""
    held: dict[str, NumberedRow] = {}
    for row in rows:
        first = row[1][0]
        if first not in held and is_total(first) and len(held) < len(_WORDS):
            held[first] = row
        elif held:
            yield from chain(held.values(), [row], rows)
            return
        else:
            yield row
    for label, (number, _) in held.items():
        warn(f"skipped row {number}, at the end, which begins with {quoted(label.strip())}")


def _without_headers(
    numbered: Iterator[NumberedRow], header: Header, asked: int | None
) -> Iterator[NumberedRow]:
    """Leave out the rows to skip, and the header wherever files joined end to end repeat it."""
    skip, names = rows_to_skip(header, asked), _trimmed(header.names)
    anchor = next((i for i, name in enumerate(names) if name), 0)
    # Ruling a row out by a few characters spares tidying it.
    word = "".join(names[anchor : anchor + 1]).partition(" ")[0]
    clue = word if word.isascii() else ""
    next(islice(numbered, skip, skip), None)
    for row in numbered:
        cells = row[1]
        suspect = names and len(cells) > max(anchor, 1) and clue in cells[anchor]
        if suspect and _trimmed([as_text(repair(cell)) for cell in cells]) == names:
            next(islice(numbered, skip, skip), None)
        else:
            yield row


def _trimmed(cells: Sequence[str]) -> list[str]:
    end = max((i + 1 for i, cell in enumerate(cells) if cell), default=0)
    return list(cells[:end])


def _batched(numbered: Iterator[NumberedRow], positions: Sequence[int]) -> Iterator[Block]:
    """Keep the cells at `positions`. The rows before a bad one are given before its error."""
    mend, width, fault = Mender(), max(positions, default=0) + 1, None
    while True:
        rows: list[int] = []
        kept: list[str] = []
        size = 0
        try:
            for row, cells in islice(numbered, _BLOCK_ROWS):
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
