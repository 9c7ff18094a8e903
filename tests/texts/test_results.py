import json
import os
from dataclasses import replace

import numpy as np
import pytest

import vldp
from vldp import lab
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires.searches import CELLS
from vldp_core.results.counted import Analysis, Counted
from vldp_core.results.estimating import estimate_questions
from vldp_core.results.texts import confirming
from vldp_core.results.texts.tree import Tree

TEXTS = ["Out of memory"] * 5 + ["СБОЙ"] * 4 + ["内存"] * 3 + ["=1\x1b<b>"] * 2 + [""] * 6
SHARES = {"out of m": 0.25, "сбой": 0.2, "内存": 0.15, "=1 <b>": 0.1}


def planned(length=8, **options):
    return vldp.plan_questionnaire([{"name": "crash", "free_text": length}], epsilon=4, **options)


def run(survey=None, data=TEXTS * 1000, **options):
    return vldp.run(data, survey or planned(), simulate=True, **{"seed": 1} | options)


def tree_of(shares, reports=4000, seed=0):
    """`shares` has a number for each text, or one for each variable."""
    question, ones = planned(4).questions[0], np.ones(6)
    tree = Tree(
        question.search, bytes([seed]), ones / 2, ones / 55, ones * reports, np.zeros((6, CELLS))
    )
    held = np.zeros((6, CELLS))
    for path, share in zip(tree.paths(list(shares)).T, shares.values(), strict=True):
        held[np.arange(6), path] += share
    support = np.random.default_rng(seed).binomial(reports, 1 / 55 + held * (1 / 2 - 1 / 55))
    return replace(tree, support=support.astype(float))


@pytest.fixture(scope="module")
def results():
    return run()


def test_strings_in_any_script_are_found_with_their_true_shares(results):
    found = results.to_dict()["questions"][0]
    assert {row["category"]: row["true"] for row in found["estimates"]} == SHARES
    assert [row["cut"] for row in found["estimates"]] == [True, True, True, False]
    assert all(abs(row["share"] - row["true"]) < 3 * row["stderr"] for row in found["estimates"])
    assert found["answered"]["value"] == pytest.approx(0.7, abs=0.02)
    assert 0.01 < found["smallest"] < 0.1
    assert "out of m…" in str(results)


def test_a_seed_repeats_with_a_new_plan(results):
    survey = planned()
    again = run(survey)
    assert again.to_dict() == results.to_dict()
    assert again.questionnaire is survey


def test_strings_stay_text_in_files(results, tmp_path):
    results.save(tmp_path / "a.csv")
    results.save(tmp_path / "a.html")
    assert "'=1 <b>" in (tmp_path / "a.csv").read_text(encoding="utf-8")
    assert "=1 &lt;b&gt;" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_saved_results_compare_by_string(results):
    later = run(data=(TEXTS + ["сбой"] * 10) * 700, candidates=["сбой", "new"])
    changes = vldp.compare(json.loads(json.dumps(results.to_dict())), later).changes
    assert [(c.category, c.clear) for c in changes if c.statistic == "share"] == [("сбой", True)]
    with pytest.raises(vldp.InputError, match="free_text or keep_case has changed"):
        vldp.compare(results, run(planned(9), candidates=["сбой"]))


@pytest.mark.parametrize(
    "lines",
    ["Сбой\n\n'a'\nсбой\n", "crash\nСбой\n'a'\n", "n;Crash\n1;Сбой\n2;'a'\n"],
    ids=["a plain list", "with a header", "a table"],
)
def test_candidates_come_from_a_file(lines, tmp_path):
    (tmp_path / "c.csv").write_text(lines, encoding="utf-8")
    found = run(data=TEXTS * 100, candidates=tmp_path / "c.csv")["crash"]
    assert [(row.category, row.true) for row in found.estimates] == [("сбой", 0.2), ("'a'", 0)]
    assert found.smallest is None


def test_a_plain_list_may_be_in_a_code_page(tmp_path):
    (tmp_path / "c.txt").write_text("café\nthé\n", encoding="cp1252")
    found = run(data=TEXTS, candidates=tmp_path / "c.txt")["crash"]
    assert [row.category for row in found.estimates] == ["café", "thé"]


def test_candidates_in_a_pipe_are_refused_without_waiting_for_it(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    for source in "-", tmp_path / "pipe":
        with pytest.raises(vldp.InputError, match="no pipe will do"):
            run(candidates=source)
    with pytest.raises(vldp.InputError, match="cannot read"):
        run(candidates="x" * 5000)


@pytest.mark.parametrize(
    ("candidates", "message"),
    [([], "no string"), ({"other": ["a"]}, "'other'"), (range(10**9), "over 10,000"), (3, "list")],
)
def test_bad_candidates_are_refused(candidates, message):
    with pytest.raises(vldp.InputError, match=message):
        run(candidates=candidates)


def test_groups_and_weights_estimate_the_same_strings():
    data = {"crash": ["aa"] * 6000 + ["bb"] * 2000, "os": ["x"] * 6000 + ["y"] * 2000}
    survey = planned(3, groups={"os": ["x", "y", "z"]})
    results = run(survey, data, by="os", weights={"x": 1, "y": 3})
    whole, x, y, z = (
        {row.category: row.share for row in each["crash"].estimates}
        for each in (results, *results.by)
    )
    assert whole == pytest.approx({"aa": 0.25, "bb": 0.75}, abs=0.1)
    assert x == pytest.approx({"aa": 1, "bb": 0}, abs=0.15)
    assert y == pytest.approx({"aa": 0, "bb": 1}, abs=0.15)
    assert z == {"aa": None, "bb": None}
    assert [row.true for row in results["crash"].estimates] == pytest.approx([0.25, 0.75])


def test_intervals_cover():
    survey, data = planned(2), ["ab"] * 150 + ["c"] * 300 + ["d"] * 50
    runs = (run(survey, data, seed=seed, candidates=["ab", "c"]) for seed in range(60))
    rows = [row for each in runs for row in each["crash"].estimates if row.share is not None]
    assert len(rows) > 115
    assert np.mean([row.low <= row.true <= row.high for row in rows]) > 0.89
    assert 0.8 < np.std([(row.share - row.true) / row.stderr for row in rows]) < 1.2


@pytest.mark.parametrize("candidates", [{}, {"crash": ["ab"]}])
def test_min_reports_counts_those_on_the_whole_text(candidates):
    whole = planned(2)
    tallies = {n: Tally(i.table, 40, np.full(CELLS, 1)) for n, i in enumerate(whole.items)}
    given = whole, {(): Counted(tallies, 160)}, Analysis(candidates=candidates), "unanswered"
    found = estimate_questions(*given, min_reports=81)["crash"]
    assert "fewer than 81 reports" in found.reason
    assert found.answered is None
    assert all(row.share is None for row in found.estimates)
    assert estimate_questions(*given, min_reports=80)["crash"].reason is None


def test_prefixes_alone_do_not_show_a_string_even_if_one_check_collides():
    shown = confirming.found(tree_of({"real": 0.3, "fake": np.array([1, 1, 1, 1, 0, 1]) * 0.05}))
    assert shown.texts == ["real"]


def test_a_string_cannot_borrow_a_share_that_its_last_prefixes_lack():
    tree = tree_of({"real": 0.3, "reax": np.array([0, 0, 0, 0.05, 0.3, 0.3])})
    assert confirming.found(tree).texts == ["real"]
    tree = tree_of({"real": 0.3, "fake": np.array([0, 0, 0, 0.3, 0.3, 0.3])})
    assert confirming.given(tree, ["real", "fake"]).borrowed.tolist() == [False, True]


def test_a_cell_that_is_shared_by_chance_is_left_out():
    tree = tree_of({"a": np.array([0.05, 0.05, 0.05, 0.6, 0.05, 0.05])})
    assert confirming.given(tree, ["a"]).used.ravel().tolist() == [0, 1, 1, 0, 1, 1]


def test_a_string_near_the_threshold_is_marked():
    shown = confirming.found(tree_of({"real": 0.3, "rare": np.array([5, 5, 5, 5, 1.8, 1.8]) / 100}))
    assert dict(zip(shown.texts, shown.borderline, strict=True)) == {"real": False, "rare": True}


def test_noise_and_a_flood_of_reports_show_no_false_string():
    assert not confirming.found(tree_of({"": 0})).texts
    assert confirming.found(tree_of({"ab": 0.7, "abc": 0.01}, 10**9)).texts == ["ab", "abc"]


def test_planting_takes_fewer_accepted_reports_than_invitations():
    results = lab.plant(planned(2), ["ab"] * 1000 + ["c"] * 9000, target="crash=z", seed=1)
    forge, lie, withhold, _ = results.costs
    assert results.string == "zx"
    assert forge.invitations < lie.invitations
    assert withhold.accepted < 0.7 * withhold.invitations
    assert json.loads(json.dumps(results.to_dict()))["attack"] == "plant"
