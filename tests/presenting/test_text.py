import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tests.presenting.examples import (
    AWKWARD,
    COUNTS,
    cells,
    questionnaire,
    single,
    wide_cross,
    words,
)
from vldp_core.presenting import Row, Scale
from vldp_core.presenting.labels import shortened
from vldp_core.presenting.numbers import Rounding


def test_a_table_names_the_question_and_leads_with_shares():
    results = single("red,blue", [7500, 2500], consistent="simplex", epsilon=1.1, width=4)
    assert str(results).startswith("Colour?\n10,000 respondents, ε = ")
    margin = (results.estimates[0].high - results.estimates[0].count) / 100
    share, shown, low, _, high, count, consistent = cells(results, "red")
    assert (share, shown, count, consistent) == ("75.0%", f"±{margin:.1f}", "7,500", "75.0%")
    assert (low, high) == (f"{75 - margin:.1f}", f"{75 + margin:.1f}%")
    assert "oise" not in str(results)
    assert repr(results) == str(results)


def test_impossible_shares_are_shown_at_the_limit_and_stay_unbiased_in_json():
    results = single("red,blue", [1200, -200])
    red, blue = cells(results, "red"), cells(results, "blue")
    assert (red[0], red[4], blue[0], blue[2], blue[5]) == ("100.0%", "100.0%", "0.0%", "0.0", "0")
    assert blue[4] == f"{blue[1][1:]}%"
    assert "shown at that limit" in words(results)
    assert results.to_dict()["estimates"][1]["share"] == pytest.approx(-0.2, abs=0.005)


@given(st.floats(-5, 5), st.floats(0, 5), st.floats(0, 1))
def test_a_bounded_interval_covers_whatever_the_unbiased_one_does(value, margin, true):
    figure = Scale().bounded(Row("", value, margin))
    assert 0 <= figure.low <= figure.value <= figure.high <= 1
    assert figure.margin <= 1
    if abs(value - true) <= margin:
        assert figure.low - 1e-12 <= true <= figure.high + 1e-12


@pytest.mark.parametrize(
    ("counts", "reason"),
    [([20, 10], "quarter of the whole scale"), ([40] * 50, "no answer stands out")],
)
def test_noise_that_swamps_the_result_is_named(counts, reason):
    assert re.search(f"Noise swamps this result: [^.]*{reason}", words(single(len(counts), counts)))


def test_the_remedy_gives_the_margin_that_it_promises():
    times = int(re.search(r"about (\d+) times", words(single(2, [20, 10])))[1])
    assert float(cells(single(2, [20 * times, 10 * times]), "0")[1][1:]) == pytest.approx(
        5, abs=0.2
    )


def test_a_long_table_is_cut_to_the_largest_and_sorted():
    results = single(2000, [0] * 1998 + [3000, 7000])
    labels = [line.split()[0] for line in str(results).splitlines() if "±" in line]
    assert (labels[:2], len(labels)) == (["1999", "1998"], 100)
    assert "largest 100 of 2,000" in words(results)
    ceiling = float(re.search(r"nobody gave to about ([\d.]+)%", words(results))[1])
    assert ceiling == pytest.approx(4.21 * results.estimates[0].stderr / 100, abs=0.1)
    assert "swamps" not in words(results)


def test_small_margins_get_the_decimals_that_they_need():
    assert re.fullmatch(r"±0\.00\d", cells(single(2, [10**9, 10**9]), "0")[1])


def test_a_large_mean_is_rounded_to_its_margin():
    row = Row("mean", 52_349.7, 1_234.5)
    assert Rounding.of(Scale(0, 10**6, False), [row]).with_margin(row) == "52,300 ±1,200"


def test_labels_stay_text_and_long_ones_wrap():
    text = str(single([*AWKWARD, "長い" * 300], [9] * 8, question="\x1b]0;x\x07"))
    assert all(line.isprintable() and cell_len(line) <= 100 for line in text.splitlines())
    assert text.count("長") == 300


@given(st.lists(st.text("ab", max_size=4), min_size=2, unique=True), st.integers(0, 200))
def test_shortened_labels_still_differ(parts, before):
    labels = shortened([f"{'x' * before}{part}.{'y' * 200}" for part in parts], 60)
    assert len(set(labels)) == len(parts)
    assert max(map(len, labels)) <= 62


def test_no_estimate_is_explained():
    assert "no report has been accepted" in words(single(2, [0, 0]))
    few = replace(single(2, [3, 1]), estimates=[], min_reports=50)
    assert "none until it has 50 respondents" in words(few)
    assert "%" not in str(few)


@pytest.mark.parametrize("scale", [1, 2])
def test_one_threshold_holds_results_back(scale):
    text = words(questionnaire(scale, min_reports=100))
    assert "none until a question has 100 reports" in text
    assert re.findall(r"\d+ respondents", text) == [f"{60 * scale} respondents"]
    assert "%" not in text


def test_unanswered_and_simulated_are_explained():
    results = single(2, [3, 1])
    assert "0 unanswered (a respondent began, but no report was accepted)" in words(results)
    assert "nothing was proved" in words(replace(results, simulated=True))


def test_withholding_is_bounded_where_a_client_can_gain_by_it():
    results = single(40, [25] * 40, mechanism="olh", unanswered=100)
    down, up = results.survey.withholding_bound(100)
    assert f"up to {math.ceil(-down)} too low or {math.ceil(up)} too high" in words(results)
    assert f"share off by up to {max(-down, up + 100) / 11:.1f} points" in words(results)
    assert "withheld" not in words(replace(results, unanswered=0))
    assert "withheld" not in words(single(2, [9, 9], mechanism="krr", unanswered=100))


def test_a_questionnaire_has_a_section_for_each_question():
    results = questionnaire()
    text = words(results)
    titles = re.findall(r"(.*)\n─", str(results))
    assert titles == ["How are you?", "visits", "age", "used", "health by age"]
    assert text.startswith("Staff 600,000 respondents")
    assert "well 75.0% ±" in text
    assert re.search(r"80\.0% ±0\.\d answered this question\. The estimates are among", text)
    assert float(cells(results, "mean")[0]) == pytest.approx(6, abs=0.01)
    assert "The median is in the bin “30 to under 50”. Its 95% interval lies in that bin." in text
    assert (cells(results, "gym")[0], cells(results, "pool")[0]) == ("80.0%", "10.0%")
    assert re.search(r"well 12\.5% \S+ 50\.0% \S+ 12\.5% \S+ ill 0\.0% \S+ 12\.5%", text)
    assert "sent only some of their answers" in text


def test_a_cross_table_too_wide_for_a_terminal_lists_its_pairs():
    assert cells(wide_cross(), "x administration B × y administration H")[0].endswith("%")


def test_a_question_without_an_estimate_says_why_and_spares_the_others():
    results = questionnaire(counts=[[0, 0, 10], *COUNTS[1:4], [0, 0], [0] * 8 + [10]])
    assert "No estimate: the share who answered is lost in the noise" in words(results)
    assert "No estimate for 'pool': no reports." in words(results)
    assert cells(results, "gym")[0] == "80.0%"


def test_the_bound_on_a_mean_holds_when_all_of_one_output_are_withheld():
    whole = questionnaire(100, protocol="coin")
    table, withheld = whole.questionnaire.items[1].table, 200
    p, q = float(table.p), float(table.q)
    left = [700 + withheld * q / (p - q), 300 - withheld * (1 - q) / (p - q)]
    counts = [COUNTS[0], [round(count) / 100 for count in left], *COUNTS[2:]]
    cut = questionnaire(100, counts=counts, protocol="coin", unanswered=[0, withheld, 0, 0, 0, 0])
    bound = float(re.search(r"mean may be off by up to (\d+\.\d+)", words(cut))[1])
    assert bound / 2 < whole["visits"].mean.value - cut["visits"].mean.value < bound
    assert words(cut).count("withheld") == 1


def test_wide_margins_get_a_note():
    wide, narrow = single(2, [52, 24]), single(2, [700, 300])
    assert 20 < float(cells(wide, "0")[1][1:]) < 25
    assert re.search(r"margins are wide, about 2\d points.* 5 points takes about", words(wide))
    assert "wide" not in words(narrow)


def test_a_long_list_is_sorted_though_it_is_whole():
    results = single(60, [100 * n for n in range(60)])
    labels = [line.split()[0] for line in str(results).splitlines() if "±" in line]
    assert labels == [str(n) for n in range(59, -1, -1)]
    assert "The largest come first." in words(results)
