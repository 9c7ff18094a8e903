import gc
import json
import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from vldp_core.cli import main

pytest_plugins = ["tests.collector.fixtures"]

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    @property
    def error(self):
        """The one line with which bad input ends."""
        assert self.status == 2
        assert not self.out
        (line,) = (line for line in self.err.splitlines() if not line.startswith("warning"))
        return line


@pytest.fixture
def cli(capsys, monkeypatch):
    """Run the command line in this process."""
    monkeypatch.delenv("VLDP_BACKEND", raising=False)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return run


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with VLDP_TEST_SLOW=1, as in CI")


def pytest_collection_finish():
    """Searching the collected tests for garbage would take a tenth of the run."""
    gc.freeze()


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and os.environ.get("VLDP_TEST_SLOW") != "1":
        pytest.skip("it is slow; set VLDP_TEST_SLOW=1")
