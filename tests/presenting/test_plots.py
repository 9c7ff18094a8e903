from itertools import combinations
from pathlib import Path

import matplotlib
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color

from tests.presenting.examples import questionnaire, same_choices, single, wide_cross
from vldp import InputError, VldpWarning, plan_questionnaire, run
from vldp_core.presenting import canvas

LONG = "I would describe my time with the council and the services that it offers to its staff as "


def labels(axes):
    return [label.get_text() for label in axes.get_yticklabels()]


def panels(figure):
    return [axes for axes in figure.axes if axes.axison]


def two_teams():
    """They differ in choice and in pay, and are of one height."""
    ranges = [{"name": "pay", "range": [0, 10**7]}, {"name": "height", "range": [0, 2]}]
    asked = plan_questionnaire(
        [{"name": "choice", "choices": ["a", "b"]}, *ranges], groups={"team": ["x", "y"]}, epsilon=2
    )
    pairs = {"team": ["x", "y"], "choice": ["a", "b"], "pay": [0, 10**7], "height": [1, 1]}
    answers = {name: pair * 2000 for name, pair in pairs.items()}
    return run(answers, asked, simulate=True, seed=1, by="team", consistent="bayes")


@pytest.mark.parametrize(
    "results",
    [
        lambda: single(
            [LONG + "good", LONG + "bad", "W" * 999, r"$\no$"], [5] * 4, question=LONG * 9
        ),
        lambda: questionnaire(true=True, consistent="bayes"),
        wide_cross,
        two_teams,
    ],
    ids=["long labels", "questionnaire", "wide cross", "groups"],
)
def test_nothing_overlaps_or_leaves_the_figure(results):
    figure = results().plot()
    FigureCanvasAgg(figure).draw()
    parts = [text for axes in figure.axes for text in axes.texts] + figure.legends
    for axes in panels(figure):
        parts += axes.get_yticklabels() + axes.get_xticklabels()
        assert len(set(labels(axes))) == len(labels(axes)) or results is two_teams
        if legend := axes.get_legend():
            parts.append(legend)
            assert not legend.get_window_extent().overlaps(axes.bbox)
    boxes = [part.get_window_extent() for part in parts]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())


def test_bars_are_possible_shares_in_the_surveys_order():
    (axes,) = panels(single("a,b,c", [-100, 500, 600]).plot())
    assert labels(axes) == ["a", "b", "c"]
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([0, 0.5, 0.6], abs=0.005)
    assert axes.get_xlim() == (0, 0.8)


def test_the_colour_of_a_clear_difference_is_explained_where_it_is_used():
    results = two_teams()
    figure = results.plot("choice")
    (key,) = figure.legends[0].legend_handles
    assert key.get_label() == "clear difference"
    assert same_color(key.get_color(), panels(figure)[0].patches[1].get_facecolor())
    assert not results.plot("height").legends
    assert results._repr_html_().count("Purple marks a clear difference.") == 2


def test_a_plot_that_cuts_sorts_by_size():
    (axes,) = panels(single(40, [100 * n for n in range(40)]).plot())
    assert labels(axes) == [str(n) for n in range(39, 7, -1)]


def test_one_question_can_be_plotted_and_shows_in_a_notebook():
    figure = questionnaire().plot("used")
    assert list(map(labels, panels(figure))) == [["gym", "pool"]]
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(InputError, match="choose from 'health'"):
        questionnaire().plot("wealth")


def test_letters_without_a_font_give_one_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(canvas, "_system_fonts", list)
    with pytest.warns(VldpWarning, match="no installed font has 'いえは'") as caught:
        single(["はい", "いいえ"], [5, 5]).save(tmp_path / "out.png")
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_letters_are_taken_from_any_font_that_has_them(monkeypatch):
    stix = str(Path(matplotlib.get_data_path()) / "fonts/ttf/STIXGeneral.ttf")
    monkeypatch.setattr(canvas, "_system_fonts", lambda: [(stix, "STIXGeneral")])
    (axes,) = panels(single(["の", "no"], [5, 5]).plot())
    assert axes.get_yticklabels()[0].get_family() == ["DejaVu Sans", "STIXGeneral"]


def test_questions_with_the_same_choices_share_an_axis():
    results = same_choices(2)
    drawn = [*panels(results.plot()), *panels(results.plot("q1"))]
    assert [axes.get_xlim() for axes in drawn] == [(0, 1)] * 3
    assert results._repr_html_().count(">100%</text>") == 2


def test_many_questions_are_set_in_columns():
    figure = same_choices(14).plot()
    width, height = figure.get_size_inches()
    assert 0.5 < height / width < 2
    boxes = [axes.get_position() for axes in figure.axes]
    assert len(panels(figure)) == 14
    assert not any(a.fully_overlaps(b.padded(-1e-6)) for a, b in combinations(boxes, 2))


def test_every_line_of_a_long_trend_is_given_a_font(monkeypatch):
    monkeypatch.setattr(canvas, "_system_fonts", list)
    waves = {"starts": "2030-01-07T00:00:00Z", "every": "7d", "count": 44, "each": 1}
    asked = plan_questionnaire([{"name": "x", "choices": ["a", "b", "の"]}], epsilon=6, waves=waves)
    answers = {"x": [*"aaabbbの"] * 440, "wave": sorted([*range(1, 45)] * 70)}
    results = run(answers, asked, simulate=True, seed=1, by="wave")
    with pytest.warns(VldpWarning, match="no installed font has 'の'"):
        results.plot()
