"""Grids, scores, means by category and groups, in every form."""

import csv
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import vldp
from tests.presenting.examples import cells, words

STATEMENTS = {"tools": "I have my tools.", "load": "My load is fair."}
QUESTIONS = [
    {
        "name": "work",
        "text": "Do you agree?",
        "choices": ["no", "partly", "yes"],
        "rows": STATEMENTS,
        "report": ["partly", "yes"],
    },
    {"name": "mood", "score": ["tools", "load"]},
    {"name": "remote", "choices": ["home", "office"]},
    {"name": "mood_by_place", "cross": ["mood", "remote"]},
    {"name": "tools_by_place", "cross": ["remote", "tools"]},
]


def staff(group="team", **options):
    """In Sales everyone agrees that they have their tools, and elsewhere half do."""
    labels = ["Sales", "=Support", "Legal"]
    asked = vldp.plan_questionnaire(QUESTIONS, groups={group: labels}, epsilon=8)
    answers = {
        group: np.repeat(labels, [2000, 2000, 8]),
        "tools": ["yes"] * 2000 + ["yes", "no"] * 1004,
        "load": ["no", "no", "no", "yes"] * 1002,
        "remote": (["home"] * 4 + ["office"] * 4) * 501,
    }
    return vldp.run(answers, asked, simulate=True, seed=1, **options)


@pytest.fixture(scope="module")
def whole():
    return staff()


@pytest.fixture(scope="module")
def by_team():
    return staff(by="team")


def table(results, folder):
    results.save(folder / "out.csv")
    return list(csv.DictReader((folder / "out.csv").read_text(encoding="utf-8").splitlines()))


def test_a_grid_is_one_section_with_a_line_for_each_statement(whole):
    assert re.findall(r"(.*)\n─", str(whole))[:2] == ["Do you agree?", "mood"]
    assert "the share who answered “partly or yes”" in words(whole)
    assert [cells(whole, text)[-1] for text in STATEMENTS.values()] == ["75.0%", "25.0%"]
    for name in "work", "load":
        (axes,) = (axes for axes in whole.plot(name).axes if axes.axison)
        assert [label.get_text() for label in axes.get_yticklabels()] == list(STATEMENTS.values())


def test_scores_and_figures_by_category_say_what_they_are(whole):
    text = words(whole)
    assert "the sum of 2 answers, from 0 to 4" in text
    assert re.search(r"the mean, from 0 to 4, within each category.*? home [12]\.\d+ ±", text)
    assert re.search(r"answered “partly or yes” within each category.*? home \d\d\.\d% ±", text)


def test_groups_stand_under_each_figure_in_every_form(by_team, tmp_path):
    lines = str(by_team).splitlines()
    at = next(n for n, line in enumerate(lines) if line.startswith("I have my tools."))
    assert re.fullmatch(r"    Sales .* ▲ higher", lines[at + 1])
    assert re.fullmatch(r"    =Support .* ▼ lower", lines[at + 2])
    assert not any("▲" in line or "▼" in line for line in lines[at + 4 : at + 8])
    marks = sum(each.clear for each in by_team.differences)
    assert by_team._repr_html_().count("beside marked") == marks
    drawn = [text.get_text() for axes in by_team.plot().axes if axes.axison for text in axes.texts]
    assert sum(text.endswith(("higher", "lower")) for text in drawn) == marks
    by_team.save(tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Results"]
    assert sum(cell in ("▲ higher", "▼ lower") for row in sheet.values for cell in row) == marks


def test_the_csv_has_a_line_for_each_figure_of_each_group(whole, by_team, tmp_path):
    plain, grouped = table(whole, tmp_path), table(by_team, tmp_path)
    released = "question,statistic,category,by,value,stderr,low,high,reports,true"
    assert ",".join(plain[0]) == released
    assert ",".join(grouped[0]) == f"team,{released},respondents,difference,p,clear"
    assert [row["team"] for row in grouped[:: len(plain)]] == ["", "Sales", "'=Support", "Legal"]
    sales = grouped[len(plain)]
    assert (sales["category"], sales["clear"]) == ("partly or yes", "True")
    assert float(sales["value"]) == by_team.by[0]["tools"].estimates[0].share


@pytest.mark.parametrize(("group", "column"), [("value", "group_value"), ("@team", "'@team")])
def test_a_groups_name_spoils_no_column(group, column, tmp_path):
    assert table(staff(group, by=group), tmp_path)[-1][column] == "Legal"


def test_the_glossary_says_whose_figure_a_margin_holds(whole):
    def margin(**keys):
        return replace(whole, **keys).writeup().glossary["Margin"]

    assert "the respondents' real figure 19 times" in margin()
    assert "the respondents' real figure, weighted" in margin(
        weights={"groups": ["team"], "left_out": []}
    )
    assert "the population's real figure" in margin(population=True)


def test_two_surveys_are_compared_by_group(by_team, whole):
    found = vldp.compare(by_team, by_team)
    assert {change.group.get("team") for change in found.changes} >= {None, "Sales", "=Support"}
    assert re.search(r"I have my tools\..*\n    Sales", str(found))
    assert "only the first has results for 'Sales'" in words(vldp.compare(by_team, whole))
