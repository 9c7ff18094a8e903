import json
import pickle

import pytest
import tomli_w
from nacl.signing import SigningKey

import vldp
from tests.questionnaires.generate_vouched import FAULTS, GRADE, LEAST, PATH, PAY, SALARY, vectors
from tests.vouching import fact_of
from vldp import InputError, Questionnaire, lab

WHOLE = Questionnaire.from_dict(PAY)
BINS = {"name": "pay", "vouched": SALARY, "bins": [-500, 30_000, 60_000, float("inf")]}
LABELS = {"name": "grade", "vouched": GRADE}
OTHERS = [{"name": name, "choices": ["yes", "no"]} for name in "abc"]


def test_the_committed_vectors_are_reproduced():
    committed = json.loads(PATH.read_text(encoding="utf-8"))
    assert vectors() == committed
    assert [bad["name"] for bad in committed["bad"]] == list(FAULTS)


def test_values_fall_in_the_bins_that_the_link_proves():
    assert WHOLE.items[0].vouched.cuts == (0, 510, 510, 60_500, 1_000_501)
    for value, level in {-500: 0, 9: 0, 10: 2, 59_999: 2, 60_000: 3, 1_000_000: 3}.items():
        assert WHOLE.encode(LEAST | {"pay": value})[0] == level
        assert WHOLE.items[0].engine.relation.category_of(value + 500) == level


def test_two_questions_on_one_fact_are_one_answer():
    ratios = WHOLE.answer_ratios
    assert (ratios["pay"], ratios["low"], ratios["fair"]) == (4 * 3, 4 * 3, 2)


def test_it_travels_to_a_worker():
    assert pickle.loads(pickle.dumps(WHOLE)).items[0].digest == WHOLE.items[0].digest


def test_the_planner_joins_all_but_vouched_answers():
    whole = vldp.plan_questionnaire([BINS, *OTHERS, LABELS], epsilon=4, ask="best")
    held = [[variable.question for variable in each] for each in whole.contents]
    assert sorted(held) == [["a", "b", "c"], ["grade"], ["pay"]]
    assert [bool(item.vouched) for item in whole.items] == [len(each) == 1 for each in held]
    assert Questionnaire.from_dict(whole.to_dict()).digest == whole.digest


@pytest.mark.parametrize(
    ("questions", "options", "cause"),
    [
        ([LABELS], {"protocol": "paper"}, "protocol paper cannot take a voucher"),
        ([LABELS], {"protocol": "plain"}, "protocol plain cannot take a voucher"),
        ([LABELS], {"group": "secp256k1"}, "is on the group ristretto255"),
        ([LABELS | {"optional": True}], {}, "cannot be optional"),
        ([BINS | {"report": "mean"}], {}, "no mean"),
        ([{"name": "pay", "vouched": SALARY}], {}, "needs bins"),
        ([BINS | {"bins": [-500, 5, 1_000_000]}], {}, "end them above 1000000"),
        ([LABELS | {"vouched": True}], {}, "must name a fact's file"),
        ([LABELS, {"name": "s", "score": ["grade"]}], {}, "which is vouched"),
        ([LABELS, *OTHERS, {"name": "x", "cross": ["a", "grade"]}], {}, "must be sent alone"),
        ([LABELS, LABELS | {"name": "again", "epsilon": 0.5}], {}, "as does a fact"),
    ],
)
def test_the_planner_names_what_a_vouched_question_cannot_be(questions, options, cause):
    with pytest.raises(InputError, match=cause):
        vldp.plan_questionnaire(questions, **options)


def test_the_facts_group_is_the_surveys():
    fact = fact_of(["a", "b"], group="secp256k1")
    assert vldp.plan_questionnaire([{"name": "q", "vouched": fact}]).group == "secp256k1"


def test_a_fact_is_named_relative_to_the_questionnaire(tmp_path, cli):
    (tmp_path / "fact.toml").write_text(tomli_w.dumps(GRADE), encoding="utf-8")
    (path := tmp_path / "pay.toml").write_text('[[questions]]\nname = "g"\nvouched = "fact.toml"')
    whole = vldp.load_survey(path)
    assert whole.facts["g"].to_dict() == GRADE
    shown = cli("plan", "--survey", path).out
    assert f"{sum(whole.items[0].engine.sizes):,} a respondent" in shown
    assert "a voucher for grade (issuer" in shown

    frozen = whole.to_dict()
    frozen["questions"][0]["vouched"] = str(tmp_path / "fact.toml")
    with pytest.raises(InputError, match="a fact is a table"):
        Questionnaire.from_dict(frozen)


def test_a_liar_can_move_only_what_is_not_vouched():
    rows = vldp.forecast(vldp.plan_questionnaire([LABELS, OTHERS[0]]), 1000).questions
    assert rows[0].lying == 0 < rows[0].withholding
    assert rows[1].lying > 0


@pytest.mark.parametrize("protocol", ["compact", "coin"])
def test_a_run_plays_the_issuer(protocol):
    whole = vldp.plan_questionnaire([BINS, LABELS], ask="all", epsilon=2, protocol=protocol)
    table = {"pay": [-500, "30,000.00", 1_000_000], "grade": ["senior", "senior", "junior"]}
    results = vldp.run(table, whole, jobs=1)
    assert [results[name].reports for name in table] == [3, 3]
    assert [row.true for row in results["pay"].estimates] == pytest.approx([1 / 3] * 3)
    with pytest.raises(InputError, match="whole number from -500 to 1000000"):
        vldp.run(table | {"pay": [1, 2, 1_000_001]}, whole, jobs=1)


def test_a_new_years_fact_is_compared_with_the_last():
    def year(**changes):
        whole = vldp.plan_questionnaire([LABELS | {"vouched": GRADE | changes}])
        return vldp.run({"grade": ["junior", "senior"] * 50}, whole, simulate=True, seed=1)

    issuer = bytes(SigningKey(bytes(32)).verify_key).hex()
    assert f"as vouched for by the issuer {issuer[:16]}" in " ".join(
        str(year(issuer=issuer)).split()
    )
    assert len(vldp.compare(year(), year(issuer=issuer)).changes) == 3
    with pytest.raises(InputError, match="add --same grade"):
        vldp.compare(year(), year(name="rank"))


def test_the_lab_shows_each_lie_refused(cli):
    flags = "--vouched --categories 3 --fakes 4 --jobs 1 --json"
    found = cli("attack", "ria", *flags.split()).json
    assert [found[key] for key in ("accepted", "refused", "gain_per_fake")] == [0, 4, 0]
    figure = lab.attack("ria", vldp.plan_questionnaire([BINS]), fakes=3, jobs=1)
    assert (figure.accepted, figure.refused, figure.predicted) == (0, 3, 0)
    with pytest.raises(InputError, match="a voucher stops lies"):
        lab.attack("spoil", vldp.plan(3), vouched=True)


def test_honest_users_pass_where_the_fakes_fail():
    found = lab.attack(
        "ria", vldp.plan(["a", "b"]), vouched=True, values=["a", "b", "b"], fakes=2, jobs=1
    )
    assert found.l1_error["attack"] == found.l1_error["no_attack"]
    assert found.refused == 2
