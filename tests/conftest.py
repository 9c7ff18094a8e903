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


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests spend their time waiting on a server."""
    return min((os.cpu_count() or 1) + 1, 16)
