import pytest

import vldp
from vldp import InputError
from vldp_core.planning import read_questionnaire
from vldp_core.trials.answers import read_answers
from vldp_core.trials.interpreting import Interpreter

SMOKE = {"name": "smoke", "choices": ["yes", "no"]}
GROUPS = {"site": ["North", "NA"], "floor": ["1", "2"]}
STAFF = "floor,smoke,site\n1.0,yes,north\n2,no,NA\n2,yes,NA\n"
WORK = {
    "name": "work",
    "text": "How far do you agree?",
    "choices": ["no", "yes"],
    "rows": {"tools": "I have the tools.", "load": "My load is fair"},
}


def planned(*questions, **keys):
    return read_questionnaire({"epsilon": 4, "questions": list(questions)} | keys)


def read(data, *questions, **keys):
    return read_answers(data, planned(*questions, **keys), None, Interpreter())


def listed(answers):
    return {name: each.tolist() for name, each in answers.given.items()}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "data.csv"


def test_groups_are_read_with_the_answers(path):
    path.write_text(STAFF)
    for data in path, vldp.read_column(path, 2):
        answers = read(data, SMOKE, groups=GROUPS)
        assert listed(answers) == {"smoke": [0, 1, 0]}
        assert [each.tolist() for each in answers.segments] == [[0, 1, 1], [0, 1, 1]]
    assert vldp.run(path, planned(SMOKE, groups=GROUPS), simulate=True).respondents == 3
    with pytest.raises(InputError, match="groups need a file or a data frame"):
        read(["yes"], SMOKE, groups=GROUPS)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STAFF + "\n1,no,\n", "group 'site': row 6 has an empty cell.*'North', 'NA'"),
        (STAFF + "1,no,South\n", "group 'site': row 5 has 'South'"),
        (STAFF + "NULL,no,NA\n", "group 'floor': row 5 has 'NULL'"),
        (STAFF.replace("site", "town"), "group 'site': no column 'site'.*'town'$"),
    ],
    ids=range(4),
)
def test_every_row_needs_its_groups(path, content, message):
    path.write_text(content)
    with pytest.raises(InputError, match=message):
        read(path, SMOKE, groups=GROUPS)


@pytest.mark.parametrize(
    "table", [{"q": ["a;b", "c", "b;c"]}, {"q_a": [1, 0, 0], "q_b": [1, 0, 1], "q_c": [0, 1, 1]}]
)
def test_the_choice_of_none_excludes_the_others(table):
    question = {"name": "q", "choices": ["a", "b", "c"], "multiple": True, "none": "c"}
    with pytest.raises(InputError, match="'q': row 3 ticks 'c' and another choice"):
        read(table, question)
    first = {name: cells[:2] for name, cells in table.items()}
    assert listed(read(first, question)) == {"q": [[1, 1, 0], [0, 0, 1]]}


@pytest.mark.parametrize(
    "header",
    [
        "load,tools",
        "How far do you agree? [My load is fair],How far do you agree? [I have the tools]",
        "3. Agreed? [My load is fair.],3. Agreed? [I have the tools.]",
        "My load is fair,I have the tools.",
        "work[load],work[tools]",
        "ResponseId,Q1_1,Q1_2\nResponse ID,So? - My load is fair,So? - I have the tools.",
        "Respondent ID,Collector ID,How far do you agree?,\n,,My load is fair,I have the tools.",
    ],
    ids=range(7),
)
def test_a_grids_rows_are_found_in_exports(path, recwarn, header):
    path.write_text(f"{header}\n{'7,' * (header.splitlines()[0].count(',') - 1)}no,yes\n")
    assert listed(read(path, WORK)) == {"tools": [1], "load": [0]}


def test_rows_of_one_text_are_told_apart_by_their_grids_or_refused():
    often = {"name": "often", "text": "Often?", "choices": 2, "rows": {"a": "Bus"}}
    liked = {"name": "liked", "text": "Liked?", "choices": 2, "rows": {"b": "Bus"}}
    table = {"Liked? [Bus]": [0], "Often? [Bus]": [1]}
    assert listed(read(table, often, liked)) == {"a": [1], "b": [0]}
    with pytest.raises(InputError, match="question 'b': no column"):
        read({"Often? [Bus]": [1]}, often, liked)
    with pytest.raises(InputError, match="several columns match"):
        read(table, often | {"text": "Used?"})


def test_a_lone_column_keeps_its_name_and_its_count_of_the_missing(path, recwarn):
    path.write_text("id,Smoke\n1,yes\n2,\n3,no\n")
    for categories in None, ["no", "yes"]:
        results = vldp.run(vldp.read_column(path, "smoke"), categories, simulate=True)
        assert (results.question, results.accepted, results.skipped) == ("Smoke", 2, 1)
