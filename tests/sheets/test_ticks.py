import numpy as np
import pandas as pd
import pytest

from vldp import InputError, read_column

DISPLAY_ORDER = """\
ResponseId,use_1,use_2,use_3,use_DO_1,use_DO_2,use_DO_3
Response ID,Q - Email,Q - Phone - fixed,Q - Post,Q - Display Order - Email,Q - Display Order - Post,
R_1,Email,,,1,2,3
R_2,Email,,,2,1,3
R_3,Email,,,3,2,1
R_4,,Phone - fixed,,1,3,2
"""
ONE_YES_TWO_NO = "id,use_1,use_2,use_3\n1,1,2,2\n2,1,2,2\n3,2,2,1\n4,2,1,2\n"
PARTS = "Respondent ID,Collector ID,use,,\n,,Email,Phone,Other (please specify)\n"


@pytest.fixture
def shares(answers, saved):
    """Return the share who tick each choice among those who answer. `|` ends a row."""

    def shares(content, choices, **keys):
        path = saved(content.replace("|", "\n"))
        ticks = np.array(answers(path, choices=choices.split(","), multiple=True, **keys))
        return ticks[ticks[:, 0] >= 0].mean(axis=0).tolist()

    return shares


READ = {
    "a stray column": (
        "id,use___1,use___2,use___3,use_form_complete|1,1,0,0,2|2,1,0,0,2|3,0,1,0,2|4,0,0,1,2",
        "1,2,3",
        [0.5, 0.25, 0.25],
    ),
    "a stray column and a lost one": ("use___1,use___2,use_n|1,0,3|0,1,3", "1,2,3", [0.5, 0.5, 0]),
    "a choice that begins with other": (
        "use_Mother,use_Other family|Mother,Not checked|Mother,Not checked|,Other family|Mother,No",
        "Mother,Other family",
        [0.75, 0.25],
    ),
    "dashes under other": (
        "use_Email,use_Other|Email,none|Email,-|,fax|Email,none",
        "Email,Other",
        [0.75, 0.25],
    ),
    "a summary and its detail": (
        "use,use/Fruit,use/Salad,use/Fruit salad|"
        "Fruit Salad,1,1,0|Fruit salad,0,0,1|Fruit,1,0,0|Fruit Salad,1,1,0",
        "Fruit,Salad,Fruit salad",
        [0.75, 0.5, 0.25],
    ),
    "a summary that reads two ways": ("use,use_a,use_b,use_a b|a b,1,1,0", "a,b,a b", [1, 1, 0]),
    "a summary and follow-ups": ("use,use_a,use_b|a,3,|a;b,1,7", "a,b", [1, 0.5]),
    "a bracket in a label": ("use_a,use_b (c)|1,0|1,1", "a,b (c)", [1, 0.5]),
    "brackets in brackets": ("use [a],use [b [c]]|Yes,No|Yes,Yes", "a,b [c]", [1, 0.5]),
    "labelled by REDCap": (
        "use (choice=a),use (choice=b (c))|Checked,Unchecked",
        "a,b (c)",
        [1, 0],
    ),
    "the order of display": (DISPLAY_ORDER, "Email,Phone - fixed,Post", [0.75, 0.25, 0]),
    "German": ("use[a],use[b],use[Other]|Ja,Nein,Nein|Nein,Ja,Nein", "a,b,Other", [0.5, 0.5, 0]),
    "other and its text": (
        "use/a,use/other,use_other|True,False,n/a|False,True,x",
        "a,other",
        [0.5, 0.5],
    ),
    "a choice called 0": ("use_0,use_1|0,1|1,0|0,0|0,1", "0,1", [0.25, 0.5]),
    "0 as its own tick": ("use_0,use_1|0,|,1|0,1|,1", "0,1", [0.5, 0.75]),
    "a choice called No": ("use [a],use [No]|Yes,No|No,Yes", "a,No", [0.5, 0.5]),
    "None as its own tick": ("use_a,use_None|a,|,None", "a,None", [0.5, 0.5]),
    "each choice's number": (PARTS + "1,9,1,2,|2,9,,2,", "Email,Phone", [0.5, 1]),
    "text written in": (
        PARTS + "1,9,Email,,|2,9,,,fax",
        "Email,Phone,Other (please specify)",
        [0.5, 0, 0.5],
    ),
    "first and second mentions": ("use_1,use_2|b,a|c,", "a,b,c", [0.5, 0.5, 0.5]),
}


@pytest.mark.parametrize(("content", "choices", "expected"), READ.values(), ids=READ)
def test_a_column_for_each_choice(shares, content, choices, expected):
    assert shares(content, choices) == expected


@pytest.mark.parametrize(
    ("content", "choices", "message"),
    [
        (ONE_YES_TWO_NO, "1,2,3", r"row 4 of 'use_1' has '2'.*tick = 1.*column = \["),
        ("use_1,use_2|1,2|1,2", "1,2", "row 2 of 'use_2' has '2'"),
        ("use_1,use_2|1,2|1,1|,", "1,2", "row 2 of 'use_2' has '2'"),
        ("use_a,use_Other|a,keine|,Other", "a,Other", "row 2 of 'use_Other' has 'keine'"),
        ("use_a,use_Other|a,keine|,Fax", "a,Other", "row 2 of 'use_Other' has 'keine'"),
        ("use_a,use_b|b,|a,b", "a,b", "row 2 of 'use_a' has 'b'"),
        ("use_x,use_y|1,0|0,1", "1,2", r"columns are for 'x', 'y'.*column = \["),
        ("use_a,use_A,use_b|1,0,1", "a,b", "columns 1 and 2 are both for"),
        ("use_a,use_b|-,-|1,0", "a,b", "row 2 of 'use_a' has '-'"),
    ],
    ids=range(9),
)
def test_what_is_not_plain_is_refused(shares, content, choices, message):
    with pytest.raises(InputError, match=message):
        shares(content, choices)


@pytest.mark.parametrize(
    ("content", "choices", "cell", "named"),
    [
        ("use_0,use_1|0,1|0,1", "0,1", "'use_0' has '0'", [0, 1]),
        ("use_a,use_No|1,No|1,No", "a,No", "'use_No' has 'No'", [1, 0]),
        ("id,use_1,use_2|1,1,2|2,,", "1,2", "'use_2' has '2'", [1, 0]),
        ("use_0,use_1,use_2|0,1,0|0,0,2", "0,1,2", "'use_0' has '0'", None),
    ],
    ids=range(4),
)
def test_a_code_that_may_be_a_tick_or_a_no_is_refused(shares, content, choices, cell, named):
    with pytest.raises(InputError, match=f"row 2 of {cell}, which may tick that choice or mean no"):
        shares(content, choices)
    if named:
        assert shares(content, choices, tick=1) == named
    else:
        assert shares(content.replace("|0,1", "|1,1").replace("|0,", "|,"), choices) == [0.5] * 3


def test_a_tick_may_be_named(shares, notes):
    assert shares(ONE_YES_TWO_NO, "1,2,3", tick=1) == [0.5, 0.25, 0.25]
    assert shares(ONE_YES_TWO_NO, "a,b,c", tick=2, column=["2", "3", "4"]) == [0.5, 0.75, 0.75]
    assert shares("use[a],use[Other]|Tak,Nie|Nie,faks", "a,Other", tick="tak") == [0.5, 0.5]
    for content in "use_a,use_b|1,2|2,9", "use_a,use_b|1,0|0,9":
        with pytest.raises(InputError, match="row 3 of 'use_b' has '9'"):
            shares(content, "a,b", tick=1)
    assert shares("use_a,use_b|Tak,|,Tak", "a,b", tick="Tag") == [0, 0]
    assert "no cell holds the tick 'Tag'" in notes()


def test_codes_for_no_answer_may_be_listed(shares):
    content = "id,use_a,use_b|1,1,0|2,0,1|3,-9,-9|4,-9,-9"
    assert shares(content, "a,b", missing="-9") == [0.5, 0.5]


def test_what_is_left_out_or_written_in_is_said(shares, notes):
    assert shares("use_a,use_b,use_Other|1,1,|0,1,fax", "a,Other") == [0.5, 0.5]
    assert "left out the columns for 'b'" in notes()
    assert "under 'Other' counts as a tick: 'fax'" in notes()


def test_one_choice_may_have_a_column_for_each_answer(counts, saved):
    column = read_column(saved(PARTS + "1,9,,Phone,\n2,9,Email,,\n3,9,,,\n4,9,,Phone,"), "use")
    assert counts(column) == counts(column, "Email,Phone") == [("Email", 1), ("Phone", 2), 1]
    assert list(column) == ["Phone", "Email", "", "Phone"]


def test_the_wording_finds_a_column_that_the_name_does_not(answers):
    table = pd.DataFrame({"Which? [a]": [1], "Which? [b]": [0], "How old?": [30]})
    assert answers(table, text="Which?", choices=["a", "b"], multiple=True) == [[1, 0]]
    assert answers(table, text="how old?", range=[0, 99]) == [30]
