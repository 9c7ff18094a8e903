import io
from itertools import count

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from vldp import InputError
from vldp_core.sheets import frames
from vldp_core.sheets.columns import Sought
from vldp_core.sheets.gathering import gather

HALVES, TEXTS = [0.1, 2, None, 2], ["0.1", "2", None, "2"]
LEVELS, RATED = ["low", "None", "high"], ["high", "low", None, "high"]
COLUMNS = {
    "list": HALVES,
    "numpy": np.array([0.1, 2, np.nan, 2], np.float32),
    "numpy objects": np.array(TEXTS),
    "numpy bytes": np.array([b"0.1", b"2", b"", b"2"]),
    "masked": np.ma.array([0.1, 2, 7, 2], mask=[0, 0, 1, 0]),
    "masked text": np.ma.array(["0.1", "2", "x", "2"], mask=[0, 0, 1, 0]),
    "pandas": pd.Series(HALVES, index=[9, 8, 7, 6], dtype="float32"),
    "pandas nullable": pd.Series(HALVES, dtype="Float32"),
    "pandas text": pd.Series(TEXTS, dtype="string"),
    "pandas on arrow": pd.Series(HALVES, dtype="float32[pyarrow]"),
    "pandas index": pd.Index(HALVES),
    "polars": pl.Series(HALVES, dtype=pl.Float32),
    "polars categorical": pl.Series(TEXTS, dtype=pl.Categorical),
    "pyarrow": pa.array(HALVES, pa.float32()),
    "pyarrow chunks": pa.chunked_array([TEXTS[:1], TEXTS[1:]]),
    "pyarrow views": pa.array(TEXTS, pa.string_view()),
    "pyarrow scalars": list(pa.array(TEXTS)),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(frames, "_BLOCK_ROWS", 3)


@pytest.mark.parametrize("values", COLUMNS.values(), ids=COLUMNS)
def test_nulls_are_skipped(counts, values):
    assert counts(values) == counts(values, "0.1,2") == [("0.1", 1), ("2", 2), 1]
    assert counts(values, limit=2) == [("0.1", 1), ("2", 1), 0]
    with pytest.raises(InputError, match="row 2 has '2'"):
        counts(values, "0.1,3")


def test_a_missing_time_is_skipped(counts):
    days = np.array(["2024-01-02", "NaT", "2024-01-01"], "datetime64[D]")
    assert counts(days) == counts(list(days)) == [("2024-01-01", 1), ("2024-01-02", 1), 1]
    assert counts(pd.Series(days))[-1] == 1


def test_true_is_not_one(counts):
    assert counts([True, 1, 1.0]) == [("1", 2), ("True", 1), 0]


ORDERED = pd.Categorical(RATED, LEVELS, ordered=True)


@pytest.mark.parametrize(
    "values",
    [
        ORDERED,
        pd.Series(ORDERED),
        pl.Series(RATED, dtype=pl.Enum(LEVELS)),
        pa.array(ORDERED),
        pa.chunked_array([pa.array(ORDERED[:2]), pa.array(ORDERED[2:])]),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(ORDERED))),
    ],
    ids=range(6),
)
def test_ordered_levels_are_the_categories(counts, notes, values):
    assert counts(values) == [("low", 1), ("None", 0), ("high", 2), 1]
    assert not notes()
    assert counts(values, "high,low") == [("high", 2), ("low", 1), 1]


def test_unordered_levels_keep_their_order_but_may_come_from_the_data(counts, notes):
    values = pd.Categorical(["b", "NA", "B"], ["b", "NA", "a", "B"])
    assert counts(values) == [("b", 2), ("a", 0), 1]
    assert "taken from the data" in notes()


def test_labels_that_pandas_read_as_missing_are_pointed_out(counts, notes):
    text = "q\nNone\nNA\nsome\n"
    kept = pd.read_csv(io.StringIO(text), keep_default_na=False)["q"]
    assert counts(kept, "None,NA,some") == [("None", 1), ("NA", 1), ("some", 1), 0]
    assert not notes()
    assert counts(pd.read_csv(io.StringIO(text))["q"], "None,NA,some")[-1] == 2
    assert "'None', 'NA'" in notes()
    assert "keep_default_na=False" in notes()


@pytest.mark.parametrize(
    "frame",
    [
        dict,
        pd.DataFrame,
        pl.DataFrame,
        pl.LazyFrame,
        pa.table,
        pa.record_batch,
        lambda columns: pd.DataFrame(columns).to_records(index=False),
        lambda columns: {name: iter(values) for name, values in columns.items()},
    ],
    ids=range(8),
)
def test_many_columns_of_a_frame(frame):
    table = frame({"a": list("xyxyz"), "b": [1, 1, 2, 2, 1]})
    (second,), (first,) = gather(table, [Sought("B"), Sought(1)]).values()
    assert second.spread(np.array(second.texts)).tolist() == list("11221")
    assert (first.column.name, list(map(first.first_row, "xyz"))) == ("a", [1, 2, 5])


def test_columns_must_be_alike_in_length():
    with pytest.raises(InputError, match="differ in length"):
        gather({"a": [1] * 3, "b": [1] * 4}, [Sought("a"), Sought("b")])


def test_reading_stops_at_a_stranger_or_the_limit(counts):
    assert counts(count(), 4, limit=4)[-2:] == [("3", 1), 0]
    with pytest.raises(InputError, match="row 5 has '4'"):
        counts(count(), 4)


@pytest.mark.parametrize("size", [128, 129, 256, 257])
def test_narrow_codes_hold_every_category(counts, size):
    assert counts([*range(size), None]) == [*((str(i), 1) for i in range(size)), 1]
