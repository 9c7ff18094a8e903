"""A kind of question is one class and one line that registers it."""

from dataclasses import dataclass

import pytest

import vldp
from vldp import collector
from vldp_core.questionnaires.kinds import KINDS
from vldp_core.questionnaires.kinds.base import NumberPrompt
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


@pytest.fixture
def asked():
    KINDS.append(Remainder)
    questions = [
        {"name": "shoe", "remainder": 3},
        {"name": "pay", "range": [0, 10]},
        {"name": "pay_by_shoe", "cross": ["pay", "shoe"]},
    ]
    yield vldp.plan_questionnaire(questions, epsilon=8)
    KINDS.remove(Remainder)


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
