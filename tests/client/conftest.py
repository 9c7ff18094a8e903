from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.client.rogue import Rogue
from tests.collector.relay import Relay
from vldp_core.client import pacing, transport


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """Give the client a clock that only its own pauses move."""
    pauses = []
    clock = SimpleNamespace(sleep=pauses.append, monotonic=lambda: sum(pauses))
    monkeypatch.setattr(transport, "time", clock)
    monkeypatch.setattr(pacing, "time", SimpleNamespace(sleep=lambda _: None, monotonic=lambda: 0))
    return pauses


@pytest.fixture
def relay_to(host, stack):
    return lambda site: stack.enter_context(closing(Relay(host(site))))


@pytest.fixture
def site(new_site):
    return new_site()


@pytest.fixture
def relay(site, relay_to):
    return relay_to(site)


@pytest.fixture(params=[False, True], ids=["codes", "no codes"])
def either_version(request, monkeypatch):
    """Run a test against both generations of collector."""
    monkeypatch.setattr(Relay, "is_first_version", request.param)


@pytest.fixture
def rogue_for(stack):
    """Return a rogue collector for a questionnaire, and the relay in front of it."""

    def run(questionnaire):
        rogue = Rogue(questionnaire)
        return rogue, stack.enter_context(closing(Relay(rogue)))

    return run
