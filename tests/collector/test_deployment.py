"""What an operator installs and starts: the service unit, the dependencies, the process."""

import gc
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import uvicorn

from vldp_core import collector

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd")
def test_systemd_accepts_the_guides_unit(tmp_path, cli):
    guide = (ROOT / "docs/guides/deployment.md").read_text(encoding="utf-8")
    (unit,) = re.findall(r"```ini\n(.*?)```", guide, re.DOTALL)
    program, command, folder = re.search(r"^ExecStart=(.*)", unit, re.MULTILINE)[1].split()
    assert "has no survey.toml" in cli(command, tmp_path / Path(folder).name).error
    (tmp_path / "vldp.service").write_text(unit.replace(program, sys.executable))
    verify = ["systemd-analyze", "verify", "--man=no", tmp_path / "vldp.service"]
    done = subprocess.run(verify, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "vldp.service" not in done.stderr  # An unknown key or value is only a warning.


@pytest.mark.parametrize(("extra", "library"), [("server", "uvicorn"), ("postgres", "psycopg")])
def test_a_library_whose_internals_are_used_has_an_upper_bound(extra, library):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    (wanted,) = (r for r in project["optional-dependencies"][extra] if r.startswith(library))
    assert "<" in wanted


def test_only_serve_changes_garbage_collection_and_only_while_it_runs(new_site, monkeypatch):
    def settings():
        return gc.get_threshold(), gc.get_freeze_count()

    def run(server, sockets):
        server.config.load()
        during.append(settings())

    site, before, during = new_site(), settings(), []
    collector.create_app(site.path)
    assert settings() == before
    monkeypatch.setattr(uvicorn.Server, "run", run)
    monkeypatch.setattr("vldp_core.collector.http.server._LOGGING", None)
    collector.serve(site.path, port=0)
    ((thresholds, frozen),) = during
    assert thresholds[0] > before[0][0]
    assert frozen > before[1]
    assert gc.get_threshold() == before[0]
