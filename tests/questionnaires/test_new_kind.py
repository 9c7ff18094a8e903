"""A kind of question is one class and one line that registers it."""

import math
from dataclasses import dataclass
from urllib.parse import urlsplit

import pytest

import vldp
from vldp import collector, issuer
from vldp_core.questionnaires.kinds import KINDS
from vldp_core.questionnaires.kinds.base import NumberPrompt, Prompt
from vldp_core.questionnaires.kinds.vouched import Vouched
from vldp_core.questionnaires.searches import Search
from vldp_core.questionnaires.variables import Variable


@dataclass(frozen=True, kw_only=True)
class Remainder(NumberPrompt):
    """A whole number, of which only the remainder is wanted."""

    kind = "remainder"
    keys = ("remainder",)
    expected = "a whole number"

    divisor: int

    @classmethod
    def from_keys(cls, keys, others, **common):
        return cls(divisor=keys["remainder"], **common)

    def _own_keys(self):
        return {"remainder": self.divisor}

    def _variables(self):
        labels, sources = [f"leaves {n}" for n in range(self.divisor)], ((self.name, 0),)
        place = float(self.divisor).__rmod__
        return [Variable(self.name, self.divisor, self.optional, sources, place, labels=labels)]

    def accept(self, number):
        return float(round(number))


@dataclass(frozen=True, kw_only=True)
class Host(Prompt):
    """A web address, of which the commonest hosts are wanted."""

    kind = "host"
    keys = ("host",)
    form = "text"
    expected = "a web address"
    basis = "by the host alone"

    @classmethod
    def from_keys(cls, keys, others, **common):
        return cls(**common)

    def _own_keys(self):
        return {"host": True}

    @property
    def search(self):
        return Search(self.name, 6)

    def _variables(self):
        return self.search.variables

    def _read(self, value):
        return self.search.read(urlsplit(value).hostname)


@dataclass(frozen=True, kw_only=True)
class Threshold(Vouched):
    """Whether a vouched number reaches a threshold."""

    kind = "at_least"
    keys = ("at_least", "vouched")

    @classmethod
    def from_keys(cls, keys, others, **common):
        bins = [-math.inf, keys["at_least"], math.inf]
        return super().from_keys({**keys, "bins": bins}, others, **common)

    def _own_keys(self):
        return {"vouched": self.fact.to_dict(), "at_least": self.edges[1]}


@pytest.fixture(autouse=True)
def registered():
    KINDS.extend([Remainder, Host, Threshold])
    yield
    del KINDS[-3:]


@pytest.fixture
def asked():
    questions = [
        {"name": "shoe", "remainder": 3},
        {"name": "pay", "range": [0, 10]},
        {"name": "pay_by_shoe", "cross": ["pay", "shoe"]},
    ]
    return vldp.plan_questionnaire(questions, epsilon=8)


def test_it_is_planned_run_and_shown(asked, tmp_path):
    assert vldp.forecast(asked, 1000).questions[0].margin < 0.05
    results = vldp.run(
        {"shoe": [39, 40, 43, 44] * 500, "pay": [0, 4, 6, 10] * 500}, asked, simulate=True, seed=1
    )
    shares, means = results["shoe"].estimates, results["pay_by_shoe"].means
    assert [row.share for row in shares] == pytest.approx([0.25, 0.5, 0.25], abs=0.04)
    assert [(row.category, row.true) for row in means] == [
        ("leaves 0", 0),
        ("leaves 1", 5),
        ("leaves 2", 10),
    ]
    results.save(tmp_path / "report.html")
    assert "leaves 2" in str(results)
    assert "leaves 2" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_it_is_frozen_served_and_answered(asked, tmp_path, stack, host):
    from tests.collector.harness import Site
    from tests.collector.relay import Relay

    site = Site(tmp_path / "site", asked, None)
    relay = Relay(host(site))
    stack.callback(relay.close)
    (token,) = collector.invite(site.path, 1)
    vldp.respond(relay.url, token, answers={"shoe": 41, "pay": 3}, max_epsilon=8)
    assert collector.results(site.path)["shoe"].reports == 1


def test_a_kind_can_ask_for_a_search():
    asked = vldp.plan_questionnaire([{"name": "from", "host": True}], epsilon=6)
    assert vldp.Questionnaire.from_dict(asked.to_dict()) == asked
    assert vldp.forecast(asked, 4000).questions[0].smallest < 0.25
    addresses = [f"https://{host}/{n}" for n in range(1000) for host in ["a.test"] * 3 + ["b.test"]]
    results = vldp.run({"from": addresses}, asked, simulate=True, seed=1)
    found = [(row.category, row.true) for row in results["from"].estimates]
    assert found == [("a.test", 0.75), ("b.test", 0.25)]
    assert "by the host alone" in str(results)


def test_a_kind_can_ask_for_a_voucher(tmp_path):
    issuer.init(tmp_path / "payroll", "pay", range=(0, 99))
    question = {"name": "well_paid", "vouched": tmp_path / "payroll/fact.toml", "at_least": 60}
    asked = vldp.plan_questionnaire([question], epsilon=4)
    assert vldp.Questionnaire.from_dict(asked.to_dict()) == asked
    results = vldp.run({"well_paid": [10, 59, 59, 60]}, asked, jobs=1)
    found = [(row.category, row.true) for row in results["well_paid"].estimates]
    assert (results.accepted, found) == (4, [("under 60", 0.75), ("60 or more", 0.25)])
