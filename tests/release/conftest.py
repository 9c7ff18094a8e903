"""These tests compare this checkout with the release, which `install FOLDER` puts in a folder.

They are skipped unless VLDP_TEST_RELEASE is set. Once it is, anything missing is a failure.
"""

import os
import sys
from contextlib import closing
from pathlib import Path

import pytest

from tests.collector.conftest import cluster, db, stack  # noqa: F401 (fixtures)
from tests.collector.harness import open_http, reserved_port
from tests.collector.relay import Relay
from tests.release.polls import Poll
from tests.release.versions import Collector, Version

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session", autouse=True)
def release():
    name = os.environ.get("VLDP_TEST_RELEASE")
    if name is None:
        pytest.skip("needs VLDP_TEST_RELEASE, a folder made by tests/release/install")
    if not Path(name, "tutorial/installed").is_dir():
        pytest.fail(f"VLDP_TEST_RELEASE is {name!r}, which tests/release/install has not filled")
    return Path(name).resolve()


@pytest.fixture(scope="session")
def old(release, tmp_path_factory):
    paths = [release / "plugins"]
    with closing(Version(release / "venv/bin/python", paths, tmp_path_factory.mktemp("old"))) as it:
        yield it


@pytest.fixture(scope="session")
def new(release, tmp_path_factory):
    """This checkout with the released plugins, as for a user who upgrades vldp alone."""
    paths = [ROOT, ROOT / "backends", release / "plugins"]
    with closing(Version(sys.executable, paths, tmp_path_factory.mktemp("new"))) as it:
        yield it


@pytest.fixture
def poll(tmp_path):
    return Poll(tmp_path / "poll")


@pytest.fixture
def serve(stack, tmp_path):  # noqa: F811
    """Start a collector, and return a relay in front of it."""

    def run(version, poll):
        port = stack.enter_context(reserved_port())
        collector = Collector(version, poll, port, tmp_path / f"{port}.log")
        stack.callback(collector.kill)
        relay = Relay(stack.enter_context(open_http(collector.wait().url)))
        stack.callback(relay.close)
        relay.collector = collector
        return relay

    return run
