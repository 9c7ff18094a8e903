"""The guide's programs, run from its own text."""

import re
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from tests.collector.harness import Site, reserved_port, wait_until
from vldp import collector, load_survey
from vldp_core.collector import clock

GUIDE = (Path(__file__).parents[2] / "docs/guides/telemetry.md").read_text(encoding="utf-8")
(SURVEY,) = re.findall(r"```toml\n(.*?)```", GUIDE, re.DOTALL)
INVITATIONS, APP, REHEARSAL = re.findall(r"```python\n(.*?)```", GUIDE, re.DOTALL)


@pytest.fixture(autouse=True)
def survey(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("usage.toml").write_text(SURVEY, encoding="utf-8")
    return load_survey("usage.toml")


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def test_an_install_gets_one_link_and_reports_in_its_waves(
    survey, relay_to, stack, monkeypatch, capsys
):
    relay, port = relay_to(Site(Path("usage"), survey)), stack.enter_context(reserved_port())
    program = INVITATIONS.replace("http://127.0.0.1:8000", relay.url).replace("8001)", f"{port})")
    server = stack.enter_context(subprocess.Popen([sys.executable, "-c", program]))
    stack.callback(server.kill)
    wait_until(lambda: is_listening(port))
    for wave in range(12):
        monkeypatch.setattr(clock, "now", survey.waves.opens(wave).timestamp)
        exec(APP.replace(":8001", f":{port}"), {})
    said = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert sorted(said) == ["nothing"] * 10 + ["sent"] * 2
    trend = collector.results("usage", by="wave").by
    assert [n for n, wave in enumerate(trend) if wave.respondents] == [
        n for n, word in enumerate(said) if word == "sent"
    ]


@pytest.mark.slow
def test_the_rehearsal_finds_both_crashes(capsys):
    pytest.importorskip("matplotlib")
    exec(REHEARSAL.replace("50_000", "20_000"), {})
    out = capsys.readouterr().out
    assert "'keyerror in save_file'" in out
    assert "'out of memory'" in out
    assert Path("trend.png").exists()
