import os
import tempfile
import warnings
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from tests.network.harness import Server, Site, reserved_port
from tests.network.postgres import Cluster, find_programs
from tests.support import small_survey
from vldp_core import collector
from vldp_core.errors import VldpWarning


@pytest.fixture(autouse=True)
def _own_environment(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name in ("VLDP_DB", "VLDP_TOKEN") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("VLDP_STATE", str(tmp_path / "state"))


@pytest.fixture(scope="session")
def cluster():
    programs = find_programs()
    with tempfile.TemporaryDirectory(prefix="vldp-") as folder, reserved_port() as port:
        cluster = Cluster(programs, Path(folder), port)
        cluster.start()
        yield cluster
        cluster.crash()


@pytest.fixture(params=["sqlite", "postgresql"])
def db(request):
    return None if request.param == "sqlite" else request.getfixturevalue("cluster").new_database()


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def new_site(tmp_path):
    numbers = count()

    def make(protocol="compact", table="krr", db=None, id="test"):
        return Site(tmp_path / f"site{next(numbers)}", small_survey(protocol, table, id=id), db)

    return make


@pytest.fixture
def host(stack):
    """Run a site's app in this process, and return a client for it."""

    def run(site, **options):
        with warnings.catch_warnings(action="ignore", category=VldpWarning):
            app = collector.create_app(site.path, db=site.db, **options)
        return stack.enter_context(TestClient(app))

    return run


@pytest.fixture
def launch(stack, tmp_path):
    """Start `vldp serve` for a site."""

    def run(site, *options):
        port = stack.enter_context(reserved_port())
        server = Server(site, port, tmp_path / f"{port}.log", options)
        stack.callback(server.kill)
        return server

    return run
