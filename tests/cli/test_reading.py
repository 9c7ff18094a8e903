import io
import re
import sys
from pathlib import Path

import pytest

import vldp
from vldp_core.matching.missing import MARKERS

DATA = 'id,q\nunits,words\n1,Never\n2,"Yes, often"\n3,-99\n4,Never\n'
RUN = "run", "-", "--skip-rows", 1, "--missing", "-99", "--simulate", "--json"


@pytest.fixture(autouse=True)
def piped(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(DATA.encode())))


@pytest.mark.parametrize(
    "labels",
    [["--categories", 'Never,"Yes, often"'], ["--category", "Never", "--category", "Yes, often"]],
)
def test_the_reading_flags(cli, labels):
    document = cli(*RUN, "--column", 2, *labels, "--mechanism", "kRR", "--seed", 3).json
    counts = {row["category"]: row["true"] for row in document["estimates"]}
    assert counts == {"Never": 2, "Yes, often": 1}
    assert [document[key] for key in ("skipped", "simulated", "question")] == [1, True, "q"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "id"], "one --column"),
        (["--category", "a", "--categories", "a,b"], "not both"),
        (["--decimal", ";"], "decimal mark"),
        (["--sheet", "One"], "standard input is not a workbook"),
    ],
)
def test_bad_flags(cli, flags, message):
    assert message in cli(*RUN, "--column", "q", *flags).error


def test_run_takes_categories_in_place_of_a_survey():
    values, options = ["b", "a", "b"], {"epsilon": 3, "simulate": True}
    for results in (
        vldp.run(values, ["b", "a"], **options),
        vldp.run(values, categories=["b", "a"], **options),
    ):
        assert [(row.category, row.true) for row in results.estimates] == [("b", 2), ("a", 1)]
        assert results.survey.epsilon == 3
    with pytest.raises(vldp.InputError, match="not both"):
        vldp.run(values, "a,b", categories="a,b")


def test_the_manuals_examples_run(monkeypatch, capsys, recwarn):
    monkeypatch.chdir(Path(__file__).parents[2])
    page = Path("docs/guides/data.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(example, {})
    assert {"severe", "excellent"} <= set(capsys.readouterr().out.split())
    assert all(f"`{marker}`" in page for marker in MARKERS if not re.fullmatch(r"\.[b-y]", marker))
