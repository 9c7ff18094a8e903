"""Reading the strings whose shares are wanted from a `free_text` question."""

import os
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.matching.spelling import plain_key
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.sheets.columns import Sought
from vldp_core.sheets.frames import is_frame
from vldp_core.sheets.gathering import Cells, gather
from vldp_core.sheets.opening import is_pipe
from vldp_core.sheets.reading import is_table, open_rows
from vldp_core.text import check_choice, listing

MAX_CANDIDATES = 10_000


def read_candidates(source: object, whole: Questionnaire | None) -> dict[str, list[str]]:
    """Return each question's strings as they are counted. A list without a name is for them all."""
    if not whole or not (asked := whole.searches):
        raise InputError("candidates are for a free_text question, and this survey has none")
    if isinstance(source, Mapping):
        lists = {check_choice("free_text question", name, asked): source[name] for name in source}
    elif is_table(source):
        lists = _columns(source, {q.name: q for q in whole.questions if q.name in asked})
    else:
        lists = dict.fromkeys(asked, _listed(source))
    found = {}
    for name, values in lists.items():
        texts = (asked[name].read(value) for value in _listed(values) if value is not None)
        found[name] = [each.rstrip(b"\0").decode() for each in dict.fromkeys(texts) if any(each)]
    if not any(found.values()):
        raise InputError("the candidates hold no string; list one on each line")
    return {name: texts for name, texts in found.items() if texts}


def _listed(values: object) -> list[object]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise InputError("candidates must be a list of strings, a path or a data frame")
    if len(listed := list(islice(values, MAX_CANDIDATES + 1))) > MAX_CANDIDATES:
        raise InputError(f"there are over {MAX_CANDIDATES:,} candidates; drop some")
    return listed


def _columns(source: object, asked: Mapping[str, Question]) -> dict[str, list[object]]:
    """A column goes to the question that heads it. A lone column needs no heading."""
    if isinstance(source, str | os.PathLike) and is_pipe(Path(source)):
        raise InputError("the candidates are read twice, so no pipe will do; save them as a file")
    with open_rows(source, header=is_frame(source)) as rows:
        lines = [cells for _, cells in islice(rows, MAX_CANDIDATES + 1)]
        first = rows.names if any(rows.names) or not lines else lines[0]
    if not lines:
        return {}
    header = {plain_key(cell): cell for cell in first}
    named = {
        name: Sought(header[key])
        for name, question in asked.items()
        for key in map(plain_key, (question.wording, name))
        if key in header
    }
    if named:
        found = gather(source, list(named.values()), MAX_CANDIDATES + 1)
        return {name: _whole(found[sought][0]) for name, sought in named.items()}
    if any(any(cells[1:]) for cells in lines):
        raise InputError(
            f"the candidates have several columns; write {listing(asked)} above the one to read, "
            "or on the first line of a plain list"
        )
    with open_rows(source) as rows:  # Only this way of reading works out the encoding.
        texts = _listed(cells[0] for _, cells in rows)
        return {name: [*([] if is_frame(source) else rows.names[:1]), *texts] for name in asked}


def _whole(cells: Cells) -> list[object]:
    return [cells.texts[code] for code in cells.codes]
