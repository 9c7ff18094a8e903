import warnings
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vldp
from vldp import InputError, Survey, VldpWarning
from vldp_core.matching import spelling
from vldp_core.matching.categories import Categories
from vldp_core.matching.comma_lists import warn_if_joined
from vldp_core.matching.missing import Missing
from vldp_core.matching.numerals import parse_number, read_number, settle_mark
from vldp_core.matching.splitting import Splitter


@pytest.mark.parametrize(
    ("labels", "value", "index"),
    [
        ("1,2,3", "2.0", 1),
        ("1,2,3", "2,00", 1),
        ("1,2,3", "+02", 1),
        ("1,2,3", "٢", 1),
        ("1,2,3", "2.5", None),
        ("1,2,3", "1.000", 0),
        ("1,2,3", "1,000", None),
        ("1,1000", "1.000", None),
        ("-1,100000", "1e+05", 1),
        ("-1,100000", "−1.0", 0),
        ("0.5,1.125", 1.125, 1),
        ("1,01,2", "01", 1),
        ("1,01,2", "1", 0),
        ("1,01,2", "1.0", None),
        ("1,01,2", "2.0", 2),
        ('"1,000","2,000"', "1", None),
        ("9007199254740992,0", "9007199254740993", None),
        ("don't know,18-24", "Don’t know", 0),
        ("don’t know,18–24", "18-24", 1),
        ("straße,b", "STRASSE", 0),
        (5, "4.0", 4),
        (5, "5.0", None),
        (5, "-1", None),
        (5, "0.5", None),
        (5, "1e999", None),
        (5, "nan", None),
    ],
)
def test_a_value_names_one_category_or_none(labels, value, index):
    with warnings.catch_warnings(action="error"):
        assert Categories.of(labels).find(value) == index


def test_a_frozen_survey_keeps_labels_that_differ_only_in_typography_or_notation():
    labels = ["1", "01", "1.0", "1,0", "it's", "it’s", "a-b", "a–b", "NA", '"x"']
    survey = Survey.from_dict(vldp.plan(len(labels)).to_dict() | {"categories": labels})
    assert [survey.categories.index(label.upper()) for label in labels] == list(range(10))
    assert survey.categories.find("a—b") is survey.categories.find("1.00") is None


@pytest.mark.parametrize(
    ("text", "point", "comma", "unknown"),
    [
        ("72,000", "72000", "72", None),
        ("72.000", "72", "72000", "72"),
        ("0,125", "0.125", "0.125", "0.125"),
        ("1,234.5", "1234.5", "1234.5", "1234.5"),
        ("1.234.567,5", "1234567.5", "1234567.5", "1234567.5"),
        ("72\u202f000", "72000", "72000", "72000"),
        ("1,00,000", "100000", "100000", "100000"),
        (".5", "0.5", "0.5", "0.5"),
        *((text, None, None, None) for text in ("", ".", "-", "e5", "1,2,3", "1_0", "inf", "1 2")),
    ],
)
def test_numbers(text, point, comma, unknown):
    expected = [number and Decimal(number) for number in (point, comma, unknown)]
    assert [parse_number(text, mark) for mark in (".", ",", None)] == expected


@given(st.floats(allow_nan=False, min_value=-1e30, max_value=1e30))
def test_a_float_is_itself_under_any_mark(number):
    assert float(read_number(number, ",")) == number


def test_other_numbers_settle_the_mark():
    assert settle_mark(["72,000", "1,5", "x"]) == ","
    assert settle_mark(["72,000", "1,250,000"]) == "."
    assert settle_mark(["72,000", "500"]) is settle_mark(["1,5", "1.5"]) is None
    with pytest.raises(InputError, match="thousands or decimals") as refusal:
        read_number("72,000")
    assert "72" not in str(refusal.value)


def test_missing_markers():
    usual, listed = Missing.of(None), Missing.of("-99,Refused")
    assert all(value in usual for value in ("NA", " #N/A", r"\N", ".b", "None", None, ""))
    assert not any(value in usual for value in ("none", "Na", "0", "-"))
    assert all(value in listed for value in ("-99.0", "refused", ""))
    assert "NA" not in listed


@pytest.mark.parametrize(
    ("line", "labels"),
    [
        ('Never, "Yes, often"', ["Never", "Yes, often"]),
        ('"a ""b""",c', ['a "b"', "c"]),
        ('5" disk,"good" enough', ['5" disk', '"good" enough']),
        ("50,100,200", ["50", "100", "200"]),
        ('"$25,000","100,000 or more"', ["$25,000", "100,000 or more"]),
    ],
)
def test_labels_on_one_line(line, labels):
    with warnings.catch_warnings(action="error"):
        assert list(Categories.of(line)) == labels


@pytest.mark.parametrize("line", ["under $25,000,$25,000 or more", "1,024", 'No,"Yes, often'])
def test_a_comma_that_cuts_a_label_is_pointed_out(line):
    with pytest.warns(VldpWarning, match="the commas make . labels: '.*--category"):
        Categories.of(line)


@pytest.mark.parametrize(
    ("declared", "message"),
    [
        ("1-5", "'1-5' is neither a count nor a list"),
        ("18446744073709551617", "at most 1,048,576"),
        (["a", "b" + "\u0301\u0316" * 500_000], "category 2 must have 1 to 1,000"),
        (["a", "b" + "\u0301\u0316" * 400], "category 2 piles up"),
    ],
    ids=["range", "huge count", "long label", "piled accents"],
)
def test_bad_categories_are_refused_before_they_are_normalised(declared, message, monkeypatch):
    monkeypatch.delattr(spelling, "unicodedata")
    with pytest.raises(InputError, match=message):
        Categories.of(declared)
    assert Categories.of("a,b").find("b" + "\u0301\u0316" * 400) is None


@pytest.mark.parametrize("label", ["oui”, “non", "oui“,„non", "oui », « non", "l’eau’, ‘le vin"])
def test_labels_that_curly_quotes_joined_are_pointed_out(label):
    with pytest.warns(VldpWarning, match="is one label"):
        warn_if_joined([label, "bof"])
    with warnings.catch_warnings(action="error"):
        Categories.of([label, "bof"])
        warn_if_joined(
            ["said “yes”, “no” or both", "said ‘a’, ‘b’", 'a", "b', "workers’, not mine"]
        )


@pytest.mark.parametrize(
    ("labels", "cell", "indices"),
    [
        (["Yes", "often", "Yes, often"], "yes, OFTEN; Yes,often", [2, 0, 1]),
        (["a, b", "a", "b, c"], "a, b, c", [1, 2]),
        (["it’s, so", "x y", "z"], " | it's, so ,, z", [0, 2]),
        (["x y", "z", "x"], "z x y  x", [1, 0, 2]),
        (["a,", "b"], "a, , b", [0, 1]),
        (["1,5", "2,5"], "1,50", [0]),
        (5, "1.0;3", [1, 3]),
        (["a", "b"], "a, c", None),
        (["a", "b"], "", []),
    ],
)
def test_several_choices_on_one_line(labels, cell, indices):
    assert Splitter(Categories.of(labels))(cell) == indices
