from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from vldp import InputError, read_column
from vldp_core.surveys import Categories

EXPORTS = Path(__file__).parent / "exports"
QUALTRICS = (EXPORTS / "three_header_rows.csv").read_text()
SURVEYMONKEY = (EXPORTS / "two_header_rows.csv").read_text()
WAYS = Categories.of("Email,Phone,Post")


@pytest.mark.parametrize("declare", [True, False], ids=["declared", "inferred"])
@pytest.mark.parametrize(
    ("name", "column", "expected", "skipped"),
    [
        ("r_missing", "smoke", {"no": 2, "yes": 2}, 2),
        ("r_missing", "2", {"no": 2, "yes": 2}, 2),
        ("missing_markers", "q", {"no": 2, "yes": 2}, 10),
        ("float_codes", "q", {"1": 2, "2": 2, "3": 2}, 1),
        ("decimal_commas", "q", {"1": 2, "2": 2}, 0),
        ("decimal_commas", 2, {"1": 2, "2": 2}, 0),
        ("mixed_numbers", "q", {"1": 6, "2": 2}, 0),
        ("apostrophes", "q", {"don't know": 4, "yes": 2}, 0),
        ("three_header_rows", "Q1", {"No": 4, "Yes": 2}, 0),
        ("three_header_rows", "do you smoke?", {"No": 4, "Yes": 2}, 0),
        ("two_header_rows", "Do you smoke?", {"No": 3, "Yes": 2}, 0),
        ("two_header_rows", "4", {"No": 3, "Yes": 2}, 0),
        ("long_headers", "2", {"Never": 4, "Yes, often": 2}, 0),
        ("long_headers", "In the last", {"Never": 4, "Yes, often": 2}, 0),
    ],
)
def test_exports(counts, name, column, expected, skipped, declare):
    found = counts(read_column(EXPORTS / f"{name}.csv", column), [*expected] if declare else None)
    assert found == [*expected.items(), skipped]


@pytest.mark.parametrize(
    ("name", "column", "note"),
    [
        ("r_missing", "smoke", "missing in 'smoke': 'NA' (2)"),
        ("mixed_numbers", "q", "merged '1', '1.0', '01' as '1'"),
        ("three_header_rows", "Q1", "skipped the 2 rows under the header"),
        ("three_header_rows", "Q2", "several choices needs a questionnaire"),
        ("two_header_rows", "Which", "several choices needs a questionnaire"),
        ("long_headers", "3", "several choices needs a questionnaire"),
        ("r_missing", "smo", "so 'smoke' is read"),
    ],
)
def test_what_was_done_is_said(counts, notes, name, column, note):
    counts(read_column(EXPORTS / f"{name}.csv", column))
    assert note in notes()


def test_an_inferred_number_is_labelled_plainly(counts):
    assert counts(["1e+05", "2.0", "2.50", "03"]) == [
        ("2", 1),
        ("2.50", 1),
        ("03", 1),
        ("100000", 1),
        0,
    ]


def test_a_comma_in_a_label_is_not_several_choices(counts, notes):
    counts(["Yes", "Yes, often", "1", "5", "1,5"])
    assert "several" not in notes()
    with pytest.raises(InputError, match=r"row 2 has 'Email,Phone'.*needs a questionnaire"):
        counts(["Email", "Email,Phone"], WAYS)


def without_line(text, number):
    return "".join(line for i, line in enumerate(text.splitlines(True), 1) if i != number)


@pytest.mark.parametrize(
    ("content", "yes", "no"),
    [
        (without_line(QUALTRICS, 3), 2, 4),
        (without_line(QUALTRICS, 2), 2, 4),
        (QUALTRICS + QUALTRICS, 4, 8),
        ("Wave 1\n\n" + QUALTRICS.replace("\n", "\r\r\n"), 2, 4),
        (QUALTRICS.replace("Do you smoke?", '"Do you' + "\n" * 200 + 'smoke?"'), 2, 4),
        ("V1,Q1\nResponseID,Do you smoke?\nR_1,Yes\nR_2,No\n", 1, 1),
        ("StartDate,EndDate,Progress,Q1\nBeginn,Ende,Fortschritt,Rauchen?\n1,2,3,Yes\n", 1, 0),
        ("Q1,Q2,\nResponse,Email,Post\nYes,Email,\nNo,,Post\n", 1, 1),
        (SURVEYMONKEY.replace("Do you smoke?", "Q1") * 2, 4, 6),
        ("StartDate,Q1\nunknown,Yes\n2024,No\n", 1, 1),
        ("id,Q1,outcome\n1,Yes,Response\n2,No,None\n", 1, 1),
        ("Title,,\nResponse,Q1,r\n1,Yes,a\n2,No,b\n", 1, 1),
        (without_line(QUALTRICS, 3).upper(), 2, 4),
        ("id,Q1\n1,Yes\n2,No\nTotal,2\n", 1, 1),
        ("Q1,n\nYes,1\nNo,1\nTotal,2\n", 1, 1),
        ("mark,Q1\nGood,Yes\nAverage,No\nAverage,No\n", 1, 2),
        ("loss,Q1\nTotal,Yes\nPartial,No\nTotal,No\n", 1, 2),
        ("StartDate,Q1\nStartDate,Q1\n2024,Yes\n2025,No\n", 1, 1),
    ],
    ids=range(18),
)
def test_rows_that_are_no_answers_and_their_lookalikes(counts, saved, content, yes, no):
    assert counts(read_column(saved(content), "Q1"), "Yes,No") == [("Yes", yes), ("No", no), 0]


def test_rows_to_skip_replace_what_is_recognised(saved):
    cells = [list(read_column(saved(QUALTRICS), "Q1", skip_rows=n)) for n in (0, 2, 3)]
    assert [len(each) for each in cells] == [8, 6, 5]
    assert list(read_column(saved("q\nunits\n\na\n"), "q", skip_rows=1)) == ["a"]
    with pytest.raises(InputError, match="rows to skip"):
        read_column("data", "q", skip_rows=-1)


@pytest.mark.parametrize(
    ("content", "column", "cells"),
    [
        ("b,a,1\nx,y,z\n", "1", ["z"]),
        ("b,a,1\nx,y,z\n", 1, ["x"]),
        ("Title\nid;q\n1,5;2,5\n2;2\n", "2", ["2,5", "2"]),
        ("q\n1,5\n2,5\n", "1", ["1,5", "2,5"]),
        ("id,,q\n1,a,b\n2,a,c\n", "3", ["b", "c"]),
        ("GDP\nland,2019,2020\nx,1,2\n", "2020", ["2"]),
        ("age,agent\n1,2\n", "age", ["1"]),
        ("q,q\n1,2\n", "2", ["2"]),
        ("id,What’s up?\n1,a\n", "what's", ["a"]),
        pytest.param(f"q,r\na,{'x' * 150_000}\n", "q", ["a"], id="a long cell"),
    ],
)
def test_choosing_a_column(saved, content, column, cells):
    assert list(read_column(saved(content), column)) == cells


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("Q10,Q2\na,b\n", "Q1", "no column 'Q1'"),
        ("age_a,age_b\n1,2\n", "age", "1 for 'age_a', 2 for 'age_b'"),
        ("a,b\n7,8\n", "7", "positions run from 1 to 2"),
        ("a,b\nx,y\n", 0, "positions run from 1 to 2"),
        ("id,health\n1,a\n", "helth", "Did you mean 'health'"),
        ('"","q"\n"1","yes"\n"2","no"\n', "yes", "no column 'yes'"),
        ((EXPORTS / "long_headers.csv").read_text(), "x", r"other recreational drug\?'"),
    ],
    ids=range(7),
)
def test_a_column_that_cannot_be_chosen(saved, content, column, message):
    with pytest.raises(InputError, match=message):
        list(read_column(saved(content), column))


def test_a_file_without_a_header_is_noticed(counts, notes, saved):
    counts(read_column(saved("yes\nno\nyes\n"), 1), "yes,no")
    assert "no header row" in notes()


def test_a_category_beats_a_marker_and_the_list_can_be_set(counts, notes):
    values = ["NA", "None", "-99.0", "a"]
    assert counts(values, "na,a,-99") == [("na", 1), ("a", 1), ("-99", 1), 1]
    assert counts(values, missing="-99") == [("a", 1), ("NA", 1), ("None", 1), 1]
    assert counts(values, missing="")[-1] == 0
    assert counts(values[2:], "a,-99", missing=[-99])[-1] == 0
    assert "a category wins: '-99.0'" in notes()


@pytest.mark.parametrize("as_frame", [False, True], ids=["file", "frame"])
@pytest.mark.parametrize(
    ("content", "column", "expected"),
    [
        (QUALTRICS, "Q2", [4, 4, 0]),
        (SURVEYMONKEY, "Which do you use?", [3, 3, 2]),
        ((EXPORTS / "long_headers.csv").read_text(), "Which", [4, 4, 0]),
        ("use/Email,use/Phone,user\n1,0,x\n1,1,y\n", "use", [2, 1, 0]),
        ("use [Email],use [Post]\nYes,No\nNo,N/A\n", "use", [1, 0, 0]),
        ("Q2_1,Q2_2,Q2_2_TEXT\nEmail,,x\nEmail,Post,y\n", "Q2", [2, 0, 1]),
        ("id,use\n1,Email;Post;\n2,Phone Post\n", "use", [1, 1, 2]),
    ],
    ids=range(7),
)
def test_several_choices(saved, answers, content, column, expected, as_frame):
    source = pd.read_csv(saved(content)) if as_frame else saved(content)
    ticks = answers(source, column=column, choices=list(WAYS), multiple=True)
    assert np.sum(ticks, axis=0).tolist() == expected


def test_choices_may_hold_commas_and_none_ticked_is_an_answer(answers):
    table = {"use": ["a, b, c", "a", [], None, ("c",)]}
    ticks = answers(table, choices=["a", "a, b", "c"], multiple=True)
    assert ticks == [[0, 1, 1], [1, 0, 0], [0, 0, 0], [-1, -1, -1], [0, 0, 1]]


def test_the_column_settles_the_decimal_mark_or_the_doubt_is_named(saved, counts, answers):
    numbers = partial(answers, name="n", range=[0, 10**6])
    assert numbers({"n": ["72,000", "1,5"]}) == [72, 1.5]
    assert numbers({"n": ["72,000", "1.5"]}) == [72_000, 1.5]
    assert numbers({"n": ["72.000", 1.125]}, decimal=",") == [72_000, 1.125]
    assert np.isnan(numbers({"n": ["-99"]}, missing="-99")).all()
    assert counts(["1,000"], "1,2", decimal=",") == [("1", 1), ("2", 0), 0]
    for source in {"n": ["5", "72,000"]}, {"n": [1.5, "72,000"]}, saved("id;n\n1;72.000\n"):
        with pytest.raises(InputError, match=r"row 2 of 'n' .*--decimal"):
            numbers(source)
    with pytest.raises(InputError, match="--decimal"):
        counts(["1,000"], "1,2")
    with pytest.raises(InputError, match="row 1 of 'n' has 'ten', which is not a number"):
        numbers({"n": ["ten"]})
