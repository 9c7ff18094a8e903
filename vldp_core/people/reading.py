"""Reading a list of people, which is checked whole before any of it is used."""

import json
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import IO, Any, NamedTuple

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text, match_key
from vldp_core.questionnaires.groupings import Grouping, Segment
from vldp_core.sheets import Rows, open_rows
from vldp_core.text import quoted

_MAX_PEOPLE = 10**7
_MAX_ID_LENGTH = 1000
_SPELLINGS_KEPT = 4096
_ROWS_A_LINE = 100
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d+")


class Person(NamedTuple):
    """A row, by its number in a spreadsheet. `id` is folded, and `segment` holds label indices."""

    row: int
    id: str
    segment: Segment
    cells: Sequence[str]
    value: Any = None


@dataclass
class People:
    """A list that has passed its checks. Its rows wait in a nameless file, not in memory."""

    columns: Sequence[str]
    id_column: int
    segments: Counter[Segment]
    """How many people have each combination of labels."""
    is_ascii: bool
    _rows: IO[bytes]

    def __len__(self) -> int:
        return self.segments.total()

    def __iter__(self) -> Iterator[Person]:
        """Each iterator keeps its own place, so several can be under way."""
        place = 0
        while True:
            self._rows.seek(place)
            if not (line := self._rows.readline()):
                return
            place += len(line)
            for row, id, segment, *rest in json.loads(line):
                yield Person(row, id, tuple(segment), *rest)


def fold_id(id: str) -> str:
    """Return what all spellings of one id share. Links depend on it, so it can never change."""
    return as_text(match_key(id))


@contextmanager
def read_people(
    source: object,
    id: str | int,
    groupings: Sequence[Grouping] = (),
    value: tuple[str | int, Callable[[str], object]] | None = None,
) -> Iterator[People]:
    """Read a file or a data frame that has the column `id`, and one named for each grouping.

    `value` is a further column, and a function from its cell to a person's `value`, fit for JSON.
    """
    names = [id, *(each.name for each in groupings), *(value[:1] if value else ())]
    with tempfile.TemporaryFile() as kept:
        with open_rows(source, names, footer=True) as rows:
            id_column, is_ascii = rows.find(id), all(map(str.isascii, rows.names))
            segments = Counter[Segment]()
            checked = _checked(
                rows, id_column, groupings, value and (rows.find(value[0]), value[1])
            )
            while batch := list(islice(checked, _ROWS_A_LINE)):
                segments.update(person.segment for person in batch)
                is_ascii = is_ascii and all("".join(person.cells).isascii() for person in batch)
                kept.write(f"{json.dumps(batch)}\n".encode())
        if not segments:
            raise InputError("the list has nobody in it; put one person in each row")
        yield People(rows.names, id_column, segments, is_ascii, kept)


def _checked(
    rows: Rows,
    id_column: int,
    groupings: Sequence[Grouping],
    value: tuple[int, Callable[[str], object]] | None,
) -> Iterator[Person]:
    readers = [(rows.find(each.name), _label_reader(each)) for each in groupings]
    first_rows: dict[str, int] = {}
    for row, cells in rows:
        try:
            id = _read_id(cells[id_column])
            if first_rows.setdefault(id, row) != row:
                raise InputError(
                    f"the id {quoted(cells[id_column])} is in row {first_rows[id]} too (case and "
                    "spacing are ignored); give each person one row"
                )
            if len(first_rows) > _MAX_PEOPLE:
                raise InputError(f"a list takes up to {_MAX_PEOPLE:,} people; split it")
            segment = tuple([read(cells[column]) for column, read in readers])
            found = value and value[1](cells[value[0]])
        except InputError as error:
            raise InputError(f"row {row}: {error}") from None
        yield Person(row, id, segment, cells, found)


def _read_id(cell: str) -> str:
    if len(cell) > _MAX_ID_LENGTH:
        raise InputError(f"an id takes up to {_MAX_ID_LENGTH:,} characters")
    if not (id := fold_id(cell)):
        raise InputError("the id is empty; give everyone one")
    if _ROUNDED.fullmatch(id):
        raise InputError(
            f"a spreadsheet has rounded the id {quoted(cell)}; format that column as text, and "
            "fill it in again"
        )
    return id


def _label_reader(grouping: Grouping) -> Callable[[str], int]:
    @lru_cache(_SPELLINGS_KEPT)
    def read(cell: str) -> int:
        if (index := grouping.labels.find(cell)) is None:
            found = quoted(cell) if cell.strip() else "empty"
            raise InputError(
                f"the group {quoted(grouping.name)} is {found}; choose from {grouping.labels}"
            )
        return index

    return read
