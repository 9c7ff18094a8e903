"""Reading how many people a population has in each of some groups."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.numerals import is_doubtful, parse_number, settle_mark
from vldp_core.matching.spelling import plain_key
from vldp_core.results.counted import Census
from vldp_core.sheets import open_rows
from vldp_core.text import listing, quoted

_COUNT = "count"
_MOST_ROWS = 2**16
_MOST_PEOPLE = 10**15
_TOTALS = ("total", "totals", "grand total", "subtotal", "sum", "all", "overall")


def read_weights(source: object, groups: Mapping[str, Categories]) -> Census:
    """Read a path, a data frame or a mapping with a column for some of `groups`, and `count`."""
    if not groups:
        raise InputError("weights are for a survey with [groups], and this one has none")
    with open_rows(_as_table(source, list(groups)), [_COUNT]) as rows:
        count = rows.find(_COUNT)
        columns = _group_columns(rows.names, groups)
        unused = [n for i, n in enumerate(rows.names) if i not in (count, *columns.values()) and n]
        lines = list(islice(rows, _MOST_ROWS + 1))
    if len(lines) > _MOST_ROWS:
        raise InputError(f"the weights have over {_MOST_ROWS:,} rows; give one for each count")
    mark = settle_mark(cells[count] for _, cells in lines)
    counts: dict[tuple[int, ...], float] = {}
    seen: dict[tuple[int, ...], int] = {}
    for number, cells in lines:
        try:
            key = tuple(_place(name, groups[name], cells[at]) for name, at in columns.items())
            if seen.setdefault(key, number) != number:
                hint = f" (no group is named {listing(unused)})" if unused else ""
                labels = listing([cells[at] for at in columns.values()])
                raise InputError(f"{labels} is in row {seen[key]} too{hint}; give each one row")
            counts[key] = _people(cells[count], mark)
        except InputError as error:
            raise InputError(f"row {number} of the weights: {error}") from None
    if not any(counts.values()):
        raise InputError("the weights count nobody")
    return Census(tuple(columns), counts)


def _as_table(source: Any, groups: Sequence[str]) -> object:
    """Give columns to `{label: count}`, `{group: {label: count}}` and a pandas index of labels."""
    if hasattr(source, "reset_index") and any(source.index.names):
        return (source.rename(_COUNT) if source.ndim == 1 else source).reset_index()
    if not isinstance(source, Mapping):
        return source
    if any(isinstance(v, Iterable) and not isinstance(v, str | Mapping) for v in source.values()):
        return source
    if len(source) == 1 and isinstance(inner := next(iter(source.values())), Mapping):
        groups, source = _parts(next(iter(source))), inner
    keys = list(map(_parts, source))
    nested = any(isinstance(value, Mapping) for value in source.values())
    if nested or not keys or any(len(key) != len(groups) for key in keys):
        raise InputError(
            "write the weights as {group: {label: count}}, or for combinations as "
            "{(group, group): {(label, label): count}}"
        )
    columns = zip(groups, map(list, zip(*keys, strict=True)), strict=True)
    return {**dict(columns), _COUNT: list(source.values())}


def _parts(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def _group_columns(headings: Sequence[str], groups: Iterable[str]) -> dict[str, int]:
    keys, columns = list(map(plain_key, headings)), {}
    for name in groups:
        if keys.count(key := plain_key(name)) > 1:
            raise InputError(f"the weights have two columns named {quoted(name)}; keep one")
        if key in keys:
            columns[name] = keys.index(key)
    if not columns:
        raise InputError(
            f"the weights need a column named for a group, from {listing(list(groups))}; "
            f"they have {listing(headings)}"
        )
    return columns


def _place(name: str, labels: Categories, cell: str) -> int:
    if (place := labels.find(cell)) is not None:
        return place
    text = plain_key(cell).rstrip(":")
    if text in _TOTALS or text.endswith(" total"):
        raise InputError("it is a total, which would count people twice; delete the row")
    if not text:
        raise InputError(f"it has no {quoted(name)}; fill that in, or delete the row if a total")
    raise InputError(
        f"{quoted(cell)} is not a label of {quoted(name)}; choose from {listing(labels)}"
    )


def _people(cell: str, mark: str | None) -> float:
    if mark is None and is_doubtful(cell):
        raise InputError(
            f"the mark in {quoted(cell)} may be for thousands or for decimals; write thousands "
            "without one, as 1200, and decimals with other than three places, as 1.2000"
        )
    number = parse_number(cell, mark)
    if number is None:
        raise InputError(f"the count {quoted(cell)} is not a number")
    if not 0 <= number <= _MOST_PEOPLE:
        raise InputError(f"the count {quoted(cell)} is {'negative' if number < 0 else 'too large'}")
    return float(number)
