"""Reading Python's columns and data frames, without importing the libraries that make them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, zip_longest
from typing import Any

import numpy as np

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.columns import Header
from vldp_core.sheets.contents import Block, Coded, Contents, Levels, Part, listed
from vldp_core.sheets.data_rows import is_total, rows_to_skip, without_footer
from vldp_core.sheets.header import recognise

_BLOCK_ROWS = 2**16
_TOP_ROWS = 20


def is_frame(source: object) -> bool:
    return (
        isinstance(source, Mapping)
        or hasattr(type(source), "columns")
        or bool(isinstance(source, np.ndarray) and source.dtype.names)
    )


def open_frame(frame: Any) -> Contents:
    """Take a pandas, polars or pyarrow table, a record array, or a mapping of names to columns."""
    if not is_frame(frame):
        raise InputError("the data must be a file, a data frame or a dict of columns")
    if hasattr(type(frame), "collect"):
        frame = frame.collect()
    if isinstance(frame, np.ndarray):
        pairs = [(name, frame[name]) for name in frame.dtype.names or ()]
    elif _library(frame) == "pyarrow":
        pairs = list(zip(frame.column_names, frame.columns, strict=True))
    elif _library(frame) == "polars":
        pairs = [(column.name, column) for column in frame.get_columns()]
    else:
        pairs = list(frame.items())
    names, columns = [as_text(name) for name, _ in pairs], [column for _, column in pairs]
    header = recognise(names, _top(columns)) if all(map(_is_stored, columns)) else Header(names)

    def blocks(positions: Sequence[int], limit: int | None, footer: bool) -> Iterator[Block]:
        start = rows_to_skip(header, None)
        stop = None if limit is None else start + limit
        if footer:
            stop = _above_footer(frame, columns[0], stop)
        readers = [_parts(columns[position], start, stop) for position in positions]
        for parts in zip_longest(*readers, fillvalue=list[object]()):
            lengths = {len(part.codes if isinstance(part, Coded) else part) for part in parts}
            if len(lengths) > 1:
                raise InputError("the columns differ in length; give each a value for every row")
            rows = range(start + 1, start + 1 + lengths.pop())
            yield Block(rows, list(parts))
            start += len(rows)

    return Contents(header, blocks, lambda position: levels_of(columns[position]))


def _above_footer(frame: Any, first: Any, stop: int | None) -> int | None:
    """Bring `stop` above any footer, whose label is in the index or the first column."""
    labels = [frame.index.to_series(), first] if _library(frame) == "pandas" else [first]
    for column in filter(_is_stored, labels):
        if any(map(is_total, _texts(column, max(len(column) - 1, 0), stop))):
            rows = enumerate(([cell] for cell in _texts(column, 0, None)), 1)
            return sum(1 for _ in without_footer(rows))
    return stop


def levels_of(column: Any) -> Levels:
    library, kind = _library(column), getattr(column, "dtype", None)
    if library == "pandas" and hasattr(kind, "categories"):
        return Levels(_values(column.dtype.categories), bool(column.dtype.ordered))
    if library == "polars" and type(kind).__name__ == "Enum":
        return Levels(column.dtype.categories.to_list(), fixed=True)
    if library == "pandas" and hasattr(kind, "pyarrow_dtype"):
        return levels_of(getattr(column, "array", column).__arrow_array__())
    if library == "pyarrow" and hasattr(column.type, "ordered"):
        chunks = getattr(column, "chunks", [column])
        labels = [label for chunk in chunks for label in chunk.dictionary.to_pylist()]
        return Levels(list(dict.fromkeys(labels)), column.type.ordered)
    return Levels()


def arrow_part(array: Any) -> Part:
    if array.type.num_fields or array.null_count == len(array):
        return list(array.to_pylist())
    if str(array.type).endswith("_view"):
        array = array.cast("large_" + str(array.type).removesuffix("_view"))
    if not hasattr(array.type, "ordered"):
        array = array.dictionary_encode()
    if hasattr(array, "chunks"):
        array = array.combine_chunks()
    indices = array.indices.cast("int64").fill_null(-1).to_numpy()
    used, codes = np.unique(indices, return_inverse=True)
    values = array.dictionary.take(used[used >= 0])
    narrow = str(values.type) in ("float", "halffloat")
    found = list(values.to_numpy(zero_copy_only=False)) if narrow else values.to_pylist()
    return Coded([None] * int(used[0] < 0) + found, codes)


def _library(value: object) -> str:
    """Go by the base classes, so that a subclass such as a GeoDataFrame is known too."""
    libraries = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next(iter(libraries & {"pandas", "polars", "pyarrow"}), "")


def _is_stored(column: object) -> bool:
    """Tell whether `column` can be looked into without using it up."""
    return _is_flat(column) and bool(isinstance(column, Sequence | np.ndarray) or _library(column))


def _is_flat(column: object) -> bool:
    if isinstance(column, str | bytes) or not isinstance(column, Iterable):
        return False
    return getattr(column, "ndim", 1) == 1 and (isinstance(column, Mapping) or not is_frame(column))


def _top(columns: Sequence[Any]) -> list[Sequence[str]]:
    return list(zip_longest(*(_texts(each, 0, _TOP_ROWS) for each in columns), fillvalue=""))


def _texts(column: Any, start: int, stop: int | None) -> Iterator[str]:
    return (as_text(cell) for part in _parts(column, start, stop) for cell in listed(part))


def _parts(column: Any, start: int, stop: int | None) -> Iterator[Part]:
    if not _is_flat(column):
        raise InputError("values must be one column: a list, a pandas Series or read_column(...)")
    library = _library(column)
    if not library and not isinstance(column, np.ndarray):
        values = islice(column, start, stop)
        yield from iter(lambda: list(islice(values, _BLOCK_ROWS)), [])
        return
    end = len(column) if stop is None else min(stop, len(column))
    for first in range(start, end, _BLOCK_ROWS):
        piece = getattr(column, "iloc", column)[first : min(first + _BLOCK_ROWS, end)]
        yield _PARTS[library](piece)


def _numpy_part(array: Any) -> Part:
    if array.dtype.kind not in "biufmM":
        return list(array.tolist())
    values, codes = np.unique(np.ma.getdata(array), return_inverse=True)
    if np.ma.is_masked(array):
        codes[array.mask] = len(values)
    return Coded([*values, None], codes)


def _pandas_part(column: Any) -> Part:
    if column.dtype == object or "list" in str(column.dtype):
        return list(column.tolist())
    codes, values = column.factorize()
    return Coded([*_values(values), None], codes)  # A null has the code −1.


def _polars_part(column: Any) -> Part:
    narrow = str(column.dtype) in ("Float32", "Float16")
    return _numpy_part(column.to_numpy()) if narrow else list(column.to_list())


def _values(index: Any) -> list[object]:
    """Keep a narrow float narrow: widened, 0.1 would be spelt 0.10000000149."""
    return list(np.asarray(index) if index.dtype.kind == "f" else index)


_PARTS = {"": _numpy_part, "pandas": _pandas_part, "polars": _polars_part, "pyarrow": arrow_part}
