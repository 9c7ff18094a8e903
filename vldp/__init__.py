"""Verifiable local differential privacy: planning a survey, trying it, and answering one.

`run` takes each answer through the real protocol, and estimates the counts:

```pycon
>>> import vldp
>>> survey = vldp.plan(["yes", "no"], epsilon=2)
>>> results = vldp.run(["yes"] * 15 + ["no"] * 5, survey, jobs=1)
>>> results.accepted
20
>>> [(row.category, row.true) for row in results.estimates]
[('yes', 15), ('no', 5)]

```

`vldp.collector` serves a survey, `vldp.issuer` vouches for facts, `vldp.lab` attacks and measures a
survey, and `vldp_core.groups` is for the authors of backends.
"""

from vldp_core import __version__ as __version__
from vldp_core.client import Receipt, UnavailableError, epsilon_spent, respond
from vldp_core.comparing import Comparison, compare
from vldp_core.conformance import ConformanceError, ConformanceResult, check_backends, check_group
from vldp_core.errors import InputError, ProtocolError, StateError, VldpError, VldpWarning
from vldp_core.facts import VoucherError
from vldp_core.groups import list_backends
from vldp_core.mechanisms.tally import Tally
from vldp_core.planning import forecast, load_survey, plan_questionnaire
from vldp_core.protocols import ClientSession, CollectorSession, Verdict, verify_batch
from vldp_core.questionnaires import Questionnaire
from vldp_core.results.one_question import Estimate, RunResults, estimate
from vldp_core.results.results import QuestionnaireResults
from vldp_core.sheets import read_column
from vldp_core.surveys import Survey, plan
from vldp_core.trials.runs import run

__all__ = [
    "ClientSession",
    "CollectorSession",
    "Comparison",
    "ConformanceError",
    "ConformanceResult",
    "Estimate",
    "InputError",
    "ProtocolError",
    "Questionnaire",
    "QuestionnaireResults",
    "Receipt",
    "RunResults",
    "StateError",
    "Survey",
    "Tally",
    "UnavailableError",
    "Verdict",
    "VldpError",
    "VldpWarning",
    "VoucherError",
    "check_backends",
    "check_group",
    "compare",
    "epsilon_spent",
    "estimate",
    "forecast",
    "list_backends",
    "load_survey",
    "plan",
    "plan_questionnaire",
    "read_column",
    "respond",
    "run",
    "verify_batch",
]
