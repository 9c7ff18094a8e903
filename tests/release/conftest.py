"""These tests compare this checkout with each release, which `install FOLDER` puts in a folder.

They are skipped unless VLDP_TEST_RELEASE is set. Once it is, anything missing is a failure.
"""

import os
import sys
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path

import pytest

from tests.collector.harness import open_http, reserved_port
from tests.collector.relay import Relay
from tests.release.polls import Poll
from tests.release.versions import RELEASES, Collector, Node, Version, WebClient

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session", autouse=True)
def installed():
    name = os.environ.get("VLDP_TEST_RELEASE")
    if name is None:
        pytest.skip("needs VLDP_TEST_RELEASE, a folder made by tests/release/install")
    if not Path(name, RELEASES[-1], "tutorial/installed").is_dir():
        pytest.fail(f"VLDP_TEST_RELEASE is {name!r}, which tests/release/install has not filled")
    return Path(name).resolve()


@pytest.fixture(params=RELEASES)
def release(request, installed):
    """A release's folder, whose name is its version."""
    return installed / request.param


@pytest.fixture(scope="session")
def start(tmp_path_factory):
    """Give the `Version` with this interpreter and these paths, which all tests share."""
    with ExitStack() as stack:

        @cache
        def version(name, interpreter, *paths):
            home = tmp_path_factory.mktemp(name)
            return stack.enter_context(closing(Version(interpreter, paths, home)))

        yield version


@pytest.fixture
def old(start, installed, release):
    return start("old", installed / "venv/bin/python", release / "site", release / "plugins")


@pytest.fixture
def new(start, release):
    """This checkout with the released plugins, as for a user who upgrades vldp alone."""
    return start("new", sys.executable, ROOT, ROOT / "backends", release / "plugins")


@pytest.fixture(scope="session")
def node(installed):
    with closing(Node(installed / RELEASES[-1] / "source/plugins/web")) as node:
        yield node


@pytest.fixture
def clients(request, old, new, release):
    """The released client and this checkout's: "python", or TypeScript on the named store."""
    if request.param == "python":
        return old, new
    node = request.getfixturevalue("node")
    roots = release / "source", ROOT
    return [WebClient(node, root / "plugins/web", request.param) for root in roots]


@pytest.fixture
def poll(tmp_path):
    return Poll(tmp_path / "poll")


@pytest.fixture
def serve(stack, tmp_path):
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
