import pytest

from tests.collector.harness import Site
from tests.collector.test_segments import GROUPS, SALES, SUPPORT, WORKSHOP, answer, link
from vldp import plan_questionnaire
from vldp_core import collector


@pytest.fixture
def served(tmp_path, host):
    """Three people answer in Sales and in Support, and one in the Workshop."""
    questions = [{"name": "q", "choices": ["a", "b"]}]
    site = Site(tmp_path / "site", plan_questionnaire(questions, groups=GROUPS, protocol="plain"))
    (site.path / "policy.toml").write_text("format = 1\nmin_reports = 3\n")
    http = host(site)
    for segment in [SALES, SUPPORT] * 3 + [WORKSHOP]:
        answer(site, http, link(site, segment))
    return site, http


def test_a_small_group_is_hidden_and_the_note_says_what_protects_it(served, cli):
    text = " ".join(cli("results", served[0].path, "--by", "department").out.split())
    assert "Figures are missing for 'Workshop': fewer than 3 reports" in text
    assert "can be worked out from the other groups and the total" in text
    found = collector.results(served[0].path, by="department")
    assert {each.group["department"] for each in found.differences} == {"Sales", "Support"}


def test_the_route_takes_groups(served):
    site, http = served
    document = http.get("/v1/results?by=department&by=site&population=true", headers=site.operator)
    found = collector.results(site.path, by=["department", "site"], population=True)
    assert document.json() == found.to_dict()
    assert len(found.by) == 3
    for query in "by=floor", "population=1":
        assert http.get(f"/v1/results?{query}", headers=site.operator).status_code == 400


def test_a_folder_is_weighted_and_compared_with_saved_results(served, cli, tmp_path):
    folder, saved, weights = served[0].path, tmp_path / "a.json", tmp_path / "weights.csv"
    weights.write_text("site,count\nnorth,10\nsouth,90\n")
    flags = "--by", "site", "--weights", weights, "--json"
    saved.write_text(cli("results", folder, *flags).out)
    changes = cli("compare", saved, folder, *flags).json["changes"]
    assert [change["difference"] for change in changes] == [0] * 6
    assert "with --weights" in cli("compare", saved, folder).error
    assert "in use" in cli("results", folder, "--weights", weights, "--csv", weights).error
