import datetime

import pandas as pd
import pytest

from tests.sheets.test_formats import as_parquet, as_xlsx
from vldp_core.matching.numerals import is_doubtful
from vldp_core.sheets import open_rows
from vldp_core.sheets.columns import ColumnError

DAY = datetime.datetime(2024, 3, 4)
NAMES, CELLS = ["id", "Full name", "since"], ("007", "Ann  Lee ", "2024-03-04")
COLUMNS = {"id": ["007"], "Full name": ["Ann  Lee "], "since": [DAY]}


def read(source, *names, **options):
    with open_rows(source, names, **options) as rows:
        return list(rows)


@pytest.mark.parametrize(
    ("content", "number"),
    [
        ("id,Full name,since\n007,Ann  Lee ,2024-03-04\n", 2),
        ("sep=;\nStaff\nid;Full name;since\n007;Ann  Lee ;2024-03-04\n".encode("utf-16"), 4),
        (as_xlsx(About=[["Staff"]], List=[NAMES, ["007", "Ann  Lee ", DAY]]), 2),
        (as_parquet(COLUMNS), 1),
        (None, 1),
    ],
    ids=["csv", "csv with a title", "xlsx", "parquet", "frame"],
)
def test_whole_rows_come_unchanged(saved, recwarn, content, number):
    with open_rows(saved(content) if content else pd.DataFrame(COLUMNS), ["ID"]) as rows:
        assert (rows.names, rows.find("full name"), list(rows)) == (NAMES, 1, [(number, CELLS)])
        with pytest.raises(ColumnError, match="no column 'age'"):
            rows.find("age")


def test_a_file_may_have_no_header(saved):
    assert read(saved("sep=;\na;1\n\nb;2\n"), header=False) == [(2, ("a", "1")), (4, ("b", "2"))]
    assert read(saved("a\nb\n"), header=False) == [(1, ("a",)), (2, ("b",))]
    assert read(saved(as_xlsx(data=[["a"]])), header=False) == [(1, ("a",))]
    assert read(saved('李,a\n"x" y,b'.encode("gbk")), header=False) == [
        (1, ("??", "a")),
        (2, ("x y", "b")),
    ]
    assert read(saved(""), header=False) == []


def test_totals_are_left_out_only_on_request(saved, recwarn):
    path = saved("name,count\nLee,1\nSum,1\n")
    assert [len(read(path, "name", footer=footer)) for footer in (False, True)] == [2, 1]


def test_only_spaces_outside_quotes_are_dropped(saved):
    content = 'a,b\n x , "y"" , z" \n"one\n \n""two"" , three" ,\n'
    assert [cells for _, cells in read(saved(content), "a")] == [
        (" x ", 'y" , z'),
        ('one\n \n"two" , three', ""),
    ]


def test_an_apostrophe_that_guards_a_formula_is_taken_off(saved, answers):
    path = saved("use,note\n'-2,'=A1\n'+1,'tis\n")
    assert [cells for _, cells in read(path, "use")] == [("-2", "=A1"), ("+1", "'tis")]
    assert answers(path, range=[-5, 5]) == [-2, 1]
    assert answers(path, choices=["1", "-2"]) == answers(path, choices=["'+1", "'-2"]) == [1, 0]


def test_the_point_of_a_stored_number_is_known_to_mark_decimals(saved):
    for source in {"n": [1.125]}, saved(as_xlsx(data=[["n"], [1.125]])):
        ((_, (cell,)),) = read(source, "n")
        assert (cell, is_doubtful(cell)) == ("1.125", False)
