import openpyxl
import pandas as pd
import polars as pl
import pytest

from vldp import InputError
from vldp_core.analysis.weights import read_weights
from vldp_core.matching.categories import Categories

GROUPS = {"team": Categories.of(["Sales", "Café"]), "sex": Categories.of(["female", "male"])}
BY_TEAM = ("team",), {(0,): 1200, (1,): 35}
COLUMNS = {"team": ["Sales", "Café"], "count": [1200, 35]}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "weights.csv").write_text(text, encoding)
        return read_weights(tmp_path / "weights.csv", GROUPS)

    return read


@pytest.mark.parametrize(
    "source",
    [
        COLUMNS,
        pd.DataFrame(COLUMNS),
        pl.DataFrame(COLUMNS),
        pd.DataFrame(COLUMNS).set_index("team"),
        pd.Series(["Sales"] * 1200 + ["Café"] * 35, name="team").value_counts(),
        {"team": {"Sales": 1200, "Café": 35}},
    ],
)
def test_frames_and_mappings(source):
    assert read_weights(source, GROUPS) == BY_TEAM


def test_combinations_follow_the_surveys_order_of_groups():
    found = read_weights({("sex", "team"): {("male", "Sales"): 1.125}}, GROUPS)
    assert found == (("team", "sex"), {(0, 1): 1.125})
    assert read_weights({("Sales", "male"): 1.125}, GROUPS) == found


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("team,count\nSales,1200\nCafé,35\n", "utf-16"),
        ("Staff in May\n\nCount;note;Team\n1 200;x; sales\n\n35;;CAFÉ\n", "utf-8-sig"),
        ("team;count\nSales;1.200\nCafé;35,0\n", "utf-8"),
    ],
)
def test_files_as_people_save_them(read, text, encoding):
    assert read(text, encoding) == BY_TEAM


def test_a_number_that_a_workbook_stores_is_never_in_doubt(tmp_path):
    book = openpyxl.Workbook()
    for row in [("team", "count"), ("Sales", 1.125), ("Café", 35)]:
        book.active.append(row)
    book.save(tmp_path / "weights.xlsx")
    assert read_weights(tmp_path / "weights.xlsx", GROUPS).counts == {(0,): 1.125, (1,): 35}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('team,count\nSales,"1,200"\n', "row 2 .* thousands or for decimals"),
        ("team,count\nSales,1.200\n", "row 2 .* thousands or for decimals"),
        ("team,count\nSales,1\nLegal,2\n", "row 3 .* 'Legal' is not a label of 'team'"),
        ("team,count\nSales,1\nsales,2\n", "row 3 .* in row 2 too"),
        ("team,gender,count\nSales,f,1\nSales,m,2\n", "no group is named 'gender'"),
        ("team,count\nSales,-1\n", "is negative"),
        ("team,count\nSales,1e300\n", "too large"),
        ("team,count\nSales,\n", "not a number"),
        ("team,count\nSales,1\nCafé,2\nTotal,3\n", "row 4 .* is a total"),
        ("team,count\nSales,1\nCafé,2\n,3\n", "row 4 .* has no 'team'"),
        ("team,count\nSales,0\n", "count nobody"),
        ("floor,count\n1,5\n", "a column named for a group, from 'team', 'sex'"),
        ("team,people\nSales,5\n", "'count'"),
    ],
)
def test_what_could_mislead_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_a_mapping_that_names_no_group_is_refused():
    with pytest.raises(InputError, match="write the weights as"):
        read_weights({"Sales": 5}, GROUPS)
