import numpy as np
import pytest

import vldp
from vldp import InputError

YES_NO = [{"name": "dark", "choices": ["no", "yes"]}]
OS = {"os": ["mac", "<b>linux"]}


def survey(count, each, **more):
    waves = {"starts": "2030-01-07T00:00:00Z", "every": "7d", "count": count, "each": each}
    return vldp.plan_questionnaire(YES_NO, waves=waves, epsilon=4, **more)


def run(whole, dark, waves, seed=0, os=None, **options):
    columns = {"dark": np.where(dark, "yes", "no").tolist(), "wave": np.asarray(waves).tolist()}
    return vldp.run(
        columns | ({"os": os} if os else {}), whole, simulate=True, seed=seed, **options
    )


def test_a_run_reads_each_rows_wave():
    whole, rows = survey(5, 5), ([1, 1, 0, 0, 1], [1, 1, 3, 3, 3])
    found = [run(whole, *rows, wave=wave) for wave in (None, 1, "all")]
    assert [(each.wave, each.respondents, each["dark"].estimates[1].true) for each in found] == [
        *[(3, 3, pytest.approx(1 / 3)), (1, 2, 1), ("all", 5, pytest.approx(3 / 5))]
    ]
    assert [each.respondents for each in run(whole, *rows, by="wave").by] == [2, 0, 3]
    assert vldp.run({"dark": ["no"]}, survey(1, 1), simulate=True).wave == 1
    with pytest.raises(InputError, match="row 2 has '0'"):
        run(whole, [1, 1], [1, 0])
    with pytest.raises(InputError, match="from 1 to 5, or all"):
        run(whole, *rows, wave=6)
    for options in {"wave": 1}, {"by": "wave"}:
        with pytest.raises(InputError, match="has no waves"):
            run(vldp.plan_questionnaire(YES_NO), *rows, **options)


@pytest.mark.parametrize(
    ("each", "wave", "population"), [(4, "all", True), (2, "all", True), (1, 1, False)]
)
def test_margins_hold_when_people_repeat_their_answers_or_sit_waves_out(each, wave, population):
    whole, random, scores = survey(4, each), np.random.default_rng(1), []
    for seed in range(150):
        dark = random.random(300) < 0.4
        waves = random.random((300, 4)).argsort(axis=1)[:, :each] + 1
        found = run(whole, dark.repeat(each), waves.ravel(), seed, wave=wave, population=population)
        share = found["dark"].estimates[1]
        scores.append((share.share - (0.4 if population else dark.mean())) / share.stderr)
    assert 0.82 < np.std(scores) < 1.18


def test_each_wave_is_weighted_by_itself():
    os = ["mac"] * 3 + ["<b>linux"] + ["mac"] + ["<b>linux"] * 3
    rows = [each == "mac" for each in os], [1] * 4 + [2] * 4
    weights = {"os": {"mac": 10, "<b>linux": 90}}
    found = run(survey(2, 2, groups=OS), *rows, os=os, by="wave", weights=weights)
    assert [each["dark"].estimates[1].true for each in found.by] == pytest.approx([0.1, 0.1])


def test_a_trend_marks_a_change_over_waves_and_not_a_gap_between_groups():
    os, wave = ["mac", "<b>linux"] * 3000, np.arange(6000) // 2000 + 1
    dark = (np.array(os) == "mac") & (wave == 3) | (np.array(os) != "mac")
    found = run(survey(3, 3, groups=OS), dark, wave, os=os, by=["os", "wave"])
    assert [(each.group, each.category, each.mark) for each in found.differences if each.clear] == [
        ({"os": "mac", "wave": "3"}, answer, mark) for answer, mark in [("no", -1), ("yes", 1)]
    ]
    page = found._repr_html_()
    assert (page.count('<figure class="trend">'), page.count('r="3"')) == (2, 12)
    assert "<b>linux" not in page
    assert "mac, wave 3" in str(found)


def test_the_plot_has_a_line_for_each_answer_with_its_intervals():
    pytest.importorskip("matplotlib")
    found = run(survey(3, 3), np.arange(900) % 3 == 0, np.arange(900) // 300 + 1, by="wave")
    (axes,) = (axes for axes in found.plot().axes if axes.get_xlabel() == "wave")
    ends = [segment[:, 1].tolist() for segment in axes.collections[1].get_segments()]
    shares = [each["dark"].estimates[1] for each in found.by]
    assert ends == [pytest.approx([share.low, share.high]) for share in shares]


def test_a_plan_is_for_one_wave_and_its_margins_allow_for_the_draw_of_waves():
    whole = survey(4, 1)
    outlook = vldp.forecast(whole, 8000)
    found = run(whole, np.arange(2000) % 2, [1] * 2000)["dark"].estimates[0]
    assert outlook.wave_respondents == 2000
    assert outlook.widest.margin == pytest.approx(found.high - found.share, rel=0.01)
    needed = vldp.forecast(whole, margin=outlook.widest.margin).respondents
    assert needed == pytest.approx(8000, abs=4)


def test_a_plan_warns_of_waves_that_nobody_would_answer(cli, tmp_path):
    (file := tmp_path / "usage.toml").write_text(
        'epsilon = 2\nquestion = "Dark?"\ncategories = ["no", "yes"]\n'
        '[waves]\nstarts = 2020-01-06T00:00:00Z\nevery = "7d"\ncount = 4\neach = 3\n'
    )
    shown = cli("plan", "--survey", file, "--respondents", 400)
    assert "400, of whom 300 a wave" in shown.out
    assert "clients refuse over 5" in shown.err
    assert "4 of the 4 waves are over already" in shown.err
