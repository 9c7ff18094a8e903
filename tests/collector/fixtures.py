import os
import shutil
import subprocess
import tempfile
import warnings
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import pytest
from starlette.testclient import TestClient

from tests.collector.harness import Server, Site, reserved_port, small_questionnaire
from tests.collector.postgres import Cluster, find_programs
from tests.support import small_survey
from vldp_core import collector
from vldp_core.collector import clock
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

    def make(protocol="compact", table="krr", db=None, id="test", ask=None):
        """With `ask`, the site has a questionnaire."""
        survey = small_questionnaire(ask, protocol) if ask else small_survey(protocol, table, id=id)
        return Site(tmp_path / f"site{next(numbers)}", survey, db)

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
def open_wave(monkeypatch):
    """Stop the clock of this process's collectors at the start of one of `in_waves`, from 0."""
    return lambda wave, late=0: monkeypatch.setattr(clock, "now", lambda: 1000 + 100 * wave + late)


@pytest.fixture
def certificate(tmp_path):
    """The files of a certificate for loopback and of its key."""
    if not shutil.which("openssl"):
        pytest.skip("makes a certificate")
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    command = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=test -addext"
    files = ["-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), "subjectAltName=IP:127.0.0.1", *files], check=True)
    return certificate, key


@pytest.fixture
def launch(stack, tmp_path):
    """Start `vldp serve` for a site."""

    def run(site, *options):
        port = stack.enter_context(reserved_port())
        server = Server(site, port, tmp_path / f"{port}.log", options)
        stack.callback(server.kill)
        return server

    return run
