import copy
import csv
import json
import math

import numpy as np
import openpyxl
import pytest

import vldp
from tests.presenting.examples import cells, questionnaire, single, words
from vldp import InputError

LATER = [[2, 6, 2], [7, 3], [2, 6, 2], [2, 8], [9, 1], [1, 4, 1, 0, 1, 1, 1, 1, 0]]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def earlier():
    return questionnaire().to_dict()


def edited(document, name, /, **keys):
    document = copy.deepcopy(document)
    next(q for q in document["questions"] if q["name"] == name).update(keys)
    return document


def compared(comparison):
    return {change.question for change in comparison.changes}


def test_a_change_has_the_margin_of_both_sides():
    before, after = single("a,b", [6000, 4000]), single("b,a", [1000, 1000])
    b, a = vldp.compare(before, after).changes
    stderr = math.hypot(before.estimates[0].stderr / 10_000, after.estimates[1].stderr / 2000)
    assert (a.category, a.before, a.after) == ("a", *(pytest.approx(x, 0.01) for x in (0.6, 0.5)))
    assert (a.difference, a.stderr) == pytest.approx((a.after - a.before, stderr))
    assert (a.mark, b.mark) == (-1, 1)


def test_only_what_changed_is_marked_in_every_form(earlier, folder):
    found = vldp.compare(earlier, questionnaire(counts=LATER))
    assert {(c.question, c.category) for c in found.changes if c.clear} >= {("health", "well")}
    assert not any(c.clear for c in found.changes if c.question in ("visits", "used"))
    assert cells(found, "ill")[-2:] == ["▲", "higher"]
    assert '▲<span class="detail"> higher' in found._repr_html_()
    assert any("▲" in text.get_text() for axes in found.plot("health").axes for text in axes.texts)
    found.save("out.xlsx")
    assert "▼ lower" in str(list(openpyxl.load_workbook("out.xlsx")["Results"].values))
    found.save("out.csv")
    rows = list(csv.DictReader((folder / "out.csv").read_text().splitlines()))
    assert [float(row["difference"]) for row in rows] == [c.difference for c in found.changes]


def test_margins_cover_and_chance_is_seldom_marked():
    survey, random = vldp.plan(6, epsilon=2), np.random.default_rng(1)
    answers = random.integers(6, size=300)
    runs = [vldp.run(answers, survey, simulate=True, seed=seed).to_dict() for seed in range(200)]
    found = [vldp.compare(*pair).changes for pair in zip(runs[::2], runs[1::2], strict=True)]
    assert 0.93 < np.mean([c.low < 0 < c.high for changes in found for c in changes]) < 0.97
    assert sum(any(c.clear for c in changes) for changes in found) <= 9


def test_counts_without_shares_are_read_as_the_first_release_saved_them():
    results = single("a,b", [600, 400])
    old = results.to_dict()
    del old["question"]
    for row in old["estimates"]:
        del row["share"]
    assert [change.difference for change in vldp.compare(old, results).changes] == [0, 0]


def test_one_question_pairs_with_a_questionnaire_of_one():
    asked = vldp.run(["a", "b"] * 50, categories="a,b", question="Which?", simulate=True, seed=1)
    assert len(vldp.compare(single("a,b", [9, 9]), asked).changes) == 2


def test_results_that_do_not_give_their_range_are_compared_with_a_caution(earlier):
    old = copy.deepcopy(earlier)
    for question in old["questions"]:
        question.pop("range", None)
        question.pop("meaning", None)
    for found in (vldp.compare(old, old), vldp.compare(old, earlier), vldp.compare(earlier, old)):
        assert "do not give its range" in words(found)
        assert {"visits", "both"} <= compared(found)
        assert "nan" not in found._repr_html_()


@pytest.mark.parametrize(
    ("name", "keys", "reason"),
    [
        ("health", {"text": "How is your dog?"}, "its wording was 'How are you?'"),
        ("health", {"kind": "multiple"}, "of the kind 'choices'"),
        ("visits", {"range": [0, 50]}, "its range was 0 to 20, and is now 0 to 50"),
        ("both", {"meaning": {"cross": [{"name": "age"}]}}, "worked out from other"),
    ],
)
def test_figures_that_mean_different_things_are_not_paired(earlier, name, keys, reason):
    later = edited(earlier, name, **keys)
    found = vldp.compare(earlier, later)
    assert name not in compared(found)
    assert reason in words(found)
    assert [omission["question"] for omission in found.to_dict()["not_compared"]] == [name]
    vouched = vldp.compare(earlier, later, same={name: name})
    assert (name in compared(vouched)) == ("text" in keys)


def test_spelling_is_no_change_of_meaning(earlier):
    assert not vldp.compare(earlier, edited(earlier, "health", text="how are YOU")).not_compared
    assert len(vldp.compare(single("Yes,No", [9, 9]), single("yes,no", [9, 9])).changes) == 2


def test_what_only_one_side_has_is_named(earlier):
    renamed = edited(earlier, "used", name="tried")
    assert [tuple(omission) for omission in vldp.compare(earlier, renamed).not_compared] == [
        ("tried", "only the second has it"),
        ("used", "only the first has it"),
    ]
    assert not vldp.compare(earlier, renamed, same={"used": "tried"}).not_compared
    text = words(vldp.compare(single("a,b", [9, 9]), single("a,b,c", [9, 9, 9])))
    assert "only the second has 'c'" in text
    assert "offered different answers" in text


@pytest.mark.parametrize(
    ("after", "message"),
    [
        (lambda: single("x,y", [9, 9]), "no figure in common.*only the first has 'a', 'b'"),
        (lambda: single("a,b", [0, 0]), "the second has no estimate"),
        (lambda: single("a,b", [9, 9]).to_dict() | {"population": True}, "with --population"),
        (
            lambda: single("a,b", [9, 9]).to_dict() | {"weights": {"groups": ["team"]}},
            "with --weights",
        ),
    ],
)
def test_sides_with_nothing_to_compare_are_refused(after, message):
    with pytest.raises(InputError, match=message):
        vldp.compare(single("a,b", [9, 9]), after())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_command_reads_saved_json(cli, earlier, folder, encoding):
    (folder / "a.json").write_text(json.dumps(earlier), encoding)
    (folder / "b.json").write_text(json.dumps(edited(earlier, "used", name="tried")))
    found = cli("compare", "a.json", "b.json", "--same", "used=tried", "--json").json
    assert (found["before"]["name"], found["not_compared"]) == ("a.json", [])
    assert {change["difference"] for change in found["changes"]} == {0}
    assert "in use" in cli("compare", "a.json", "b.json", "--csv", "b.json").error
    assert "for a survey's folder" in cli("compare", "a.json", "b.json", "--by", "team").error


@pytest.mark.parametrize(
    "text",
    [
        "",
        "answer,share",
        "[" * 100_000,
        "[]",
        "7",
        '{"plan": {}, "reports": 5}',
        '{"accepted": 5, "estimates": [{"category": "a", "count": NaN, "stderr": 1}]}',
        '{"accepted": 5, "estimates": [{"category": "a", "count": 1, "stderr": -1}]}',
        '{"accepted": 5, "estimates": [{"category": {}, "count": 1, "stderr": 1}]}',
        '{"accepted": 5, "estimates": [{"category": "a", "count": 1' + "0" * 400 + "}]}",
        '{"respondents": 5, "questions": [{"name": 1, "kind": "bins", "text": ""}]}',
    ],
    ids=lambda text: text[:12],
)
def test_a_file_that_holds_no_results_gets_one_line(cli, folder, text):
    (folder / "a.json").write_text(text)
    assert cli("compare", "a.json", "a.json").error.startswith("error: a.json ")
