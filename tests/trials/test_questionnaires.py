from collections import Counter

import numpy as np
import pandas as pd
import pytest
import tomli_w

import vldp
from tests.questionnaires.examples import AGE, HEALTH, USED, VISITS, only, staff
from vldp import InputError, VldpWarning
from vldp_core.planning import plan_questionnaire
from vldp_core.questionnaires.parts import Part
from vldp_core.trials import demo
from vldp_core.trials.sampling import _askings

CSV = """\
health,visits,age,used
good,2,18,email;post
Fair,4.5,30,"phone, mobile"
,0,77,
poor,,49.9,"email, phone, mobile"
"""


def true(results, name):
    return [row.true for row in results[name].estimates]


def simulate(data, questionnaire, **options):
    return vldp.run(data, questionnaire, simulate=True, seed=1, **options)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "staff.csv").write_text(CSV)
    return tmp_path / "staff.csv"


def test_every_kind_runs_through_the_real_protocol(path):
    seen = []
    results = vldp.run(path, staff(ask="all"), jobs=1, progress=lambda *step: seen.append(step))
    assert results.counts() == {"accepted": 25, "refused": 0, "skipped": 3}
    assert (results.respondents, results.simulated) == (4, False)
    assert [(q.reports, q.skipped) for q in results.questions] == [
        (3 + 3, 1 + 1),  # A question's reports include those of its cross.
        (3, 1),
        (4 + 3, 0 + 1),
        (12, 0),
        (3, 1),
    ]
    assert true(results, "health") == pytest.approx([1 / 3] * 3)
    assert results["visits"].mean.true == pytest.approx(6.5 / 3)
    assert true(results, "age") == [0.25, 0.5, 0.25]
    assert true(results, "used") == [0.5, 0.5, 0.25]
    assert np.flatnonzero(true(results, "both")).tolist() == [0, 4, 7]
    assert seen == sorted(set(seen))
    assert (seen[0], seen[-1]) == ((0, 25), (25, 25))


def test_an_empty_cell_is_no_answer_to_an_optional_question(path):
    results = simulate(path, staff(optional=True, ask="all"))
    assert results.counts() == {"accepted": 28, "refused": 0, "skipped": 0}
    assert [q.answered.true for q in results.questions] == [0.75, 0.75, 1, 0.75, 0.75]
    assert true(results, "used") == pytest.approx([2 / 3, 2 / 3, 1 / 3])


@pytest.mark.parametrize("footer", ["Total,9,,", " TOTAL: ,9,,\nMean,2.2,44,"])
@pytest.mark.parametrize("read", [str, pd.read_csv])
def test_a_footer_is_no_respondent(path, footer, read):
    questionnaire = staff(optional=True, ask="all")
    expected = simulate(path, questionnaire)
    path.write_text(f"{CSV}{footer}\n")
    with pytest.warns(VldpWarning, match="skipped row [5-7], at the end, which begins with"):
        assert simulate(read(path), questionnaire) == expected


def test_a_footer_may_be_labelled_in_the_index():
    frame = pd.DataFrame({"visits": [1, 3]})
    frame.loc["Total"] = frame.sum()
    with pytest.warns(VldpWarning, match="skipped row 3"):
        assert simulate(frame, only(VISITS), limit=9)["visits"].mean.true == 2
    assert simulate(frame, only(VISITS), limit=1)["visits"].mean.true == 1


def test_a_declared_choice_is_no_footer():
    question = {"name": "loss", "choices": ["partial", "total"]}
    assert true(simulate({"loss": ["Partial", "Total"]}, only(question)), "loss") == [0.5, 0.5]


def test_a_note_is_not_taken_for_a_person_in_silence():
    table = {
        "id": [1, "Exported on Monday"],
        "health": ["good", ""],
        "visits": [1, None],
        "age": [20, None],
    }
    with pytest.warns(VldpWarning, match="every question is empty in 1 of the rows"):
        simulate(table | {"used": ["post", ""]}, staff())


def test_a_frame_and_its_file_agree_and_a_seed_repeats(path):
    questionnaire = staff(ask=2)
    assert simulate(pd.read_csv(path), questionnaire) == simulate(str(path), questionnaire)


def test_a_lone_question_takes_a_column():
    with pytest.warns(VldpWarning, match="'visits': 1 of the numbers are outside its range"):
        assert simulate([1, 3, 99, None], only(VISITS))["visits"].mean.true == 8
    with pytest.raises(InputError, match="several questions need a file or a data frame"):
        simulate([1, 2], staff())


def test_wording_makes_a_questionnaire():
    with pytest.warns(VldpWarning, match="taken from the data"):
        inferred = vldp.run(["a", "b", "b", "a", ""], question="Which?", simulate=True)
    declared = vldp.run(["a", "b", "b", "a", ""], ["a", "b"], question="Which?", simulate=True)
    for results in inferred, declared:
        assert (results["answer"].question.text, true(results, "answer")) == ("Which?", [0.5] * 2)
        assert results.counts()["skipped"] == results["answer"].skipped == 1


@pytest.mark.parametrize(
    ("column", "table"),
    [
        (None, {"used": [["email", "post"], [], None, ["post"]]}),
        (None, {"used_email": [1, 0, None, 0], "used_post": [1, 0, None, 1]}),
        (["a", "b"], {"a": ["Yes", "No", "", ""], "b": [True, False, None, True]}),
    ],
)
def test_ticking_nothing_is_an_answer(column, table):
    question = USED | {"choices": ["email", "post"], "optional": True}
    results = simulate(table, only(question | ({"column": column} if column else {})))
    assert true(results, "used") == pytest.approx([1 / 3, 2 / 3])
    assert results["used"].answered.true == 0.75


@pytest.mark.parametrize(
    ("question", "table", "message"),
    [
        (AGE, {"age": [20, 17]}, "'age': row 2 has '17': .*outside the bins.*18 or more"),
        (VISITS, {"visits": ["1", "lots"]}, "'visits': row 2 .*'lots', which is not a number"),
        (VISITS, {"visits": ["72,000"]}, "thousands or for decimals"),
        (HEALTH, {"health": ["good", "ill"]}, "question 'health': row 2 has 'ill'"),
        (HEALTH, {"q1": ["good"]}, "question 'health': .*the columns are 'q1'.*column = "),
        (HEALTH, {"health": ["", None]}, "no answers"),
        (HEALTH, {"health": []}, "no answers"),
        (USED | {"column": ["a", "b", "c"]}, dict.fromkeys("abc", ("?",)), "neither a tick nor"),
    ],
)
def test_bad_data_names_its_question_and_row(question, table, message):
    with pytest.raises(InputError, match=message):
        simulate(table, only(question))


def test_two_questions_may_share_a_column():
    questions = [VISITS, {"name": "often", "column": "visits", "bins": [0, 5, 21]}]
    results = simulate({"visits": [1, 9]}, plan_questionnaire(questions))
    assert (results["visits"].mean.true, true(results, "often")) == (5, [0.5, 0.5])


def test_each_row_is_dealt_a_uniform_set_of_items():
    asked = np.array(list(_askings(10_000, Part(1, 2, 0, (1,) * 5), np.random.default_rng(1))))
    assert (asked.sum(axis=0) == 2).all()
    seen = Counter(map(bytes, asked.T.copy()))
    assert len(seen) == 10
    assert sum((count - 1000) ** 2 / 1000 for count in seen.values()) < 28  # χ², 9 degrees, 0.1%


@pytest.mark.filterwarnings("ignore::vldp.VldpWarning")
@pytest.mark.slow
def test_intervals_cover_the_truth_of_the_demonstration():
    questionnaire, table = vldp.load_survey(demo.QUESTIONS), pd.read_csv(demo.DATA, nrows=8000)
    assert {question.kind for question in questionnaire.questions} == {
        *("choices", "range", "bins", "multiple", "cross")
    }
    rows, means = [], []
    for seed in range(120):
        results = vldp.run(table, questionnaire, simulate=True, seed=seed)
        rows += [row for found in results.questions for row in found.estimates]
        means.append(results["visits"].mean)
    assert 0.93 < np.mean([row.low <= row.true <= row.high for row in rows]) < 0.97
    assert means[0].true == pytest.approx(table.visits.clip(0, 20).mean())
    assert abs(np.mean([(mean.value - mean.true) / mean.stderr for mean in means])) < 4 / 120**0.5


def test_a_frozen_questionnaire_is_loaded_as_it_was(tmp_path):
    questionnaire = staff(optional=True, intro="Two\nlines")
    (tmp_path / "frozen.toml").write_text(tomli_w.dumps(questionnaire.to_dict()))
    assert vldp.load_survey(tmp_path / "frozen.toml") == questionnaire


def test_a_column_that_only_begins_with_the_name_is_not_read_in_silence():
    with pytest.warns(VldpWarning, match="no column is named 'age', so 'age of child' is read"):
        simulate({"age of child": [20]}, only(AGE))


def test_columns_that_do_not_name_the_choices():
    with pytest.raises(InputError, match=r"columns are for '1', '2', '3'.*column = \["):
        simulate({"used_1": [1], "used_2": [0], "used_3": [1]}, only(USED))
    with pytest.warns(VldpWarning, match="no column is found for 'phone, mobile'"):
        simulate({"used_email": [1], "used_post": [0]}, only(USED))


def test_a_path_takes_the_options_of_a_file(path):
    path.write_bytes("age\nлет\n20\n".encode("cp1251"))
    results = simulate(
        path, only(AGE | {"bins": np.array([0, 30, 60])}), encoding="cp1251", skip_rows=1
    )
    assert [(found.name, found.kind) for found in results.questions] == [("age", "bins")]
    assert true(results, "age") == [1, 0]
    with pytest.raises(InputError, match="are for a path"):
        simulate({"age": [20]}, only(AGE), skip_rows=1)
    with pytest.raises(InputError, match="load_survey"):
        simulate(path, "staff.toml")


def test_results_say_what_a_cross_shows(path):
    results = simulate(pd.concat([pd.read_csv(path)] * 25), staff(ask=1))
    assert "shares are of the whole table" in str(results)
