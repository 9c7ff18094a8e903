import pytest

from tests.trials.test_questionnaires import CSV

FILE = """\
title = "Staff"
epsilon = 3

[[questions]]
name = "health"
choices = ["good", "fair", "poor"]

[[questions]]
name = "doctor"
column = "visits"
range = [0, 20]

[[questions]]
name = "age"
bins = [18, 30, inf]
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "staff.toml").write_text(FILE)
    (tmp_path / "staff.csv").write_text(CSV)


def test_plan_gives_each_margin_and_the_reason_for_ask(cli):
    document = cli("plan", "--survey", "staff.toml", "--respondents", 3000, "--json").json
    assert (document["ask"], document["items"], document["too_long"]) == (1, 3, False)
    assert [row["reports"] for row in document["questions"]] == [1000] * 3
    mean = document["questions"][1]
    assert mean["margin"] == pytest.approx(20 * mean["relative_margin"])
    assert min(row["margin_ratio"] for row in document["alternatives"]) == 1
    shown = cli("plan", "--survey", "staff.toml")
    assert "1 of 3 items for each respondent; the average margin would be" in shown.out
    assert "mean, 4 levels" in shown.out
    assert not shown.err


@pytest.mark.parametrize("survey", [("--survey", "staff.toml"), ("--categories", 5)])
def test_plan_finds_the_respondents_for_a_margin(cli, survey):
    wide, narrow = (cli("plan", *survey, "--margin", x, "--json").json for x in (0.04, 0.02))
    assert narrow["respondents"] == pytest.approx(4 * wide["respondents"], abs=4)
    assert f"{wide['respondents']:,}" in cli("plan", *survey, "--margin", 0.04).out
    assert "0.03 is three points" in cli("plan", *survey, "--margin", 3).error
    assert "not both" in cli("plan", *survey, "--margin", 0.1, "--reports", 5).error


def test_plan_says_when_a_questionnaire_is_too_long(cli):
    finished = cli("plan", "--survey", "staff.toml", "--epsilon", 0.3, "--ask", "all")
    assert finished.status == 0
    assert "too long for its budget: 10,000 respondents leave" in finished.err


def test_a_questionnaire_takes_coin_where_that_is_safe(cli):
    def protocols(*options):
        document = cli("plan", "--survey", "staff.toml", "--ask", 1, *options, "--json").json
        return {row["plan"]["protocol"] for row in document["questions"]}

    assert protocols("--epsilon", 1) == {"compact"}
    assert protocols("--epsilon", 5) == {"coin"}
    assert protocols("--epsilon", 5, "--protocol", "compact") == {"compact"}


def test_run_reads_every_question(cli):
    document = cli(
        "run", "staff.csv", "--survey", "staff.toml", "--ask", 3, "--jobs", 1, "--json"
    ).json
    assert [document[key] for key in ("epsilon", "ask", "respondents", "accepted")] == [3, 3, 4, 10]
    health, doctor, age = document["questions"]
    assert set(health["estimates"][0]) == {"category", "share", "stderr", "low", "high", "true"}
    assert doctor["mean"]["true"] == pytest.approx(6.5 / 3)
    assert [row["true"] for row in age["estimates"]] == [0.25, 0.75]


@pytest.mark.parametrize("categories", [(), ("--categories", "good,fair,poor")])
def test_a_question_on_the_command_line(cli, categories):
    options = "--column", "health", "--question", "How are you?", "--simulate", "--json"
    (found,) = cli("run", "staff.csv", *options, *categories).json["questions"]
    assert (found["text"], found["reports"], len(found["estimates"])) == ("How are you?", 3, 3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "staff.csv"), "with --column"),
        (("run", "staff.csv", "--survey", "staff.toml", "--column", "age"), "drop --column"),
        (("plan", "--categories", 3, "--ask", 1), "--ask is for a questionnaire"),
        (("plan", "--survey", "staff.toml", "--ask", "some"), 'ask must be "best", "all"'),
        (("plan", "--question", "Why?"), "has no categories"),
        (("attack", "untargeted", "--survey", "staff.toml"), "has one figure as its target"),
        (("attack", "ria", "--survey", "staff.toml", "--target", "health=ill"), "not an answer"),
    ],
)
def test_mistakes(cli, arguments, message):
    assert message in cli(*arguments).error


def test_the_demonstration_has_a_questionnaire(cli):
    document = cli("demo", "--questionnaire", "--limit", 40, "--jobs", 1, "--json").json
    assert (document["respondents"], document["refused"], len(document["questions"])) == (40, 0, 6)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (
            '"good"',
            "good",
            """line 6, column 12), in 'choices = [good, "fair", "poor"]'; put text""",
        ),
        ('"Staff"', "“Staff”", "use straight quotes"),
        ('"Staff"', '"The "new" staff"', "a quote inside text"),
        ('"good",', '"good"', "put commas between"),
        ("inf", "Inf", "in lower case"),
        ("epsilon = 3", "epsilon = 1,5", "a decimal point"),
        ("[0, 20]", "[0, 20,000]", "no mark for thousands"),
        ("epsilon =", "epsilon:", 'as in name = "age"'),
        ('[[questions]]\nname = "age"', 'name = "age"', "give each key once"),
        ("[[questions]]", "[questions]", "start each question with [[questions]]"),
        ("[[questions]]", "[[question]]", "has no questions; start each"),
        ("[[questions]]", "[[Questions]]", "has no questions; start each"),
        ("title", "id", "has an id, which vldp sets itself"),
    ],
)
def test_a_slip_in_the_file_gets_its_remedy(cli, tmp_path, right, wrong, message):
    (tmp_path / "staff.toml").write_text(FILE.replace(right, wrong), encoding="utf-8")
    assert message in cli("plan", "--survey", "staff.toml").error


def test_results_do_not_replace_the_questionnaire(cli, tmp_path):
    finished = cli("run", "staff.csv", "--survey", "staff.toml", "--html", "staff.toml")
    assert "choose another name" in finished.error
    assert (tmp_path / "staff.toml").read_text() == FILE


def test_a_frozen_questionnaire_says_where_its_columns_went(cli):
    assert cli("init", "staff", "--survey", "staff.toml").status == 0
    error = cli("run", "staff.csv", "--survey", "staff/survey.toml").error
    assert "question 'doctor': no column 'doctor'" in error
    assert "a frozen survey.toml keeps no column" in error


def test_plan_shows_the_labels_of_a_lone_question(cli):
    shown = cli("plan", "--question", "Do you?", "--categories", 'Never,"Yes, often"').out
    assert "'Never', 'Yes, often'" in shown
