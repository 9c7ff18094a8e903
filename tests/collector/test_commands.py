"""`vldp init`, `invite`, `serve`, `respond` and `results`, and the folder that they share."""

import os
import re
import socket
import subprocess
import sys
import time
import tomllib
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from vldp_core import extras
from vldp_core.network.invitations import Invitation


@pytest.fixture
def folder(cli, tmp_path):
    assert cli("init", tmp_path / "poll", "--categories", "red,grün,blue").status == 0
    return tmp_path / "poll"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_five_commands_from_nothing_to_results(cli, folder, launch, tmp_path):
    tokens = cli("invite", folder, "--count", 3).out.splitlines()
    assert all(re.fullmatch(r"vldp1_[\w-]+", token) for token in tokens)
    server = launch(SimpleNamespace(path=folder, db=None)).wait()
    assert server.log.read_text() == f"serving on {server.url}\n"
    for number, token in enumerate(tokens):
        options = ("--value", " RED", "--state", tmp_path / str(number), "--json")
        answered = cli("respond", server.url, "--token", token, *options)
        assert answered.json["accepted"] is True
        assert "true ε = 0.981" in answered.err
    found = cli("results", folder, "--json", "--csv", tmp_path / "out.csv").json
    assert list(found) == ["plan", "accepted", "refused", "unanswered", "estimates"]
    assert sum(row["count"] for row in found["estimates"]) == pytest.approx(3)
    assert "grün" in (tmp_path / "out.csv").read_text()
    assert "3 accepted, 0 refused, 0 unanswered" in cli("results", folder).out


@pytest.mark.parametrize("question", [(), ("--question", "How often?")])
def test_init_shows_the_labels_that_it_took(cli, tmp_path, question):
    shown = cli("init", tmp_path, "--categories", 'Never,"Yes, often"', *question).out
    assert shown.endswith("one of 'Never', 'Yes, often'\n")


def test_init_never_overwrites(cli, folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert "already holds" in cli("init", folder, "--categories", 2).error
    assert "cannot create" in cli("init", folder / "survey.toml", "--categories", 2).error
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_failed_init_leaves_no_file(cli, tmp_path, monkeypatch):
    outcomes = [None, OSError(28, "No space left on device")]
    monkeypatch.setattr(os, "fsync", Mock(side_effect=outcomes))
    assert "No space left" in cli("init", tmp_path, "--categories", 2).error
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["secret.key", "operator.token"])
def test_secrets_are_for_their_owner_only(cli, folder, name):
    assert (folder / name).stat().st_mode & 0o777 == 0o600
    (folder / name).chmod(0o640)
    assert "chmod 600" in cli("serve", folder, "--port", -1).error


@pytest.mark.parametrize("command", ["invite", "serve", "results"])
@pytest.mark.parametrize(
    ("old", "new"), [("blue", "navy"), ("high = 8", "high = 7"), ('"compact"', '"plain"')]
)
def test_an_edited_survey_is_refused(cli, folder, command, old, new):
    edit(folder / "survey.toml", old, new)
    assert "has changed since vldp init" in cli(command, folder).error


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("secret.key", "format = 1", "format = 2", "format 1, not '2'"),
        ("secret.key", "format = 1", "format = true", "damaged"),
        ("secret.key", 'secret = "', 'secret = "00', "damaged"),
        ("secret.key", 'secret = "', 'secret = "x', "damaged"),
        ("secret.key", 'secret = "', "secret = ", "damaged"),
        ("survey.toml", "format = 1", "format = 4", "formats 1 to 3, not '4'"),
        ("served.toml", "format = 1", "format = 2", "format 1, not '2'"),
        ("served.toml", "databases", "other", "damaged"),
        ("operator.token", "\n", " more", "32 to 256"),
    ],
)
def test_a_newer_or_damaged_file_is_refused(cli, folder, name, old, new, complaint):
    (folder / "served.toml").write_text("format = 1\ndatabases = []\n")
    edit(folder / name, old, new)
    assert complaint in cli("serve", folder, "--port", 0).error


@pytest.mark.parametrize("name", ["secret.key", "served.toml", "policy.toml", "survey.toml"])
def test_a_key_of_endless_parts_is_refused_unparsed(cli, folder, name, monkeypatch):
    loads = tomllib.loads
    monkeypatch.setattr(
        tomllib, "loads", lambda t: pytest.fail("parsed") if "a.a" in t else loads(t)
    )
    (folder / name).write_text(".".join("a" * 30_000) + " = 1")
    assert name in cli("serve", folder, "--port", 0).error


def test_an_empty_operator_token_is_refused(cli, folder):
    (folder / "operator.token").write_text("\n")
    assert "32 to 256" in cli("serve", folder, "--port", -1).error


def test_invitations_expire_when_asked_to(cli, folder, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 1000)
    for options, expires in [
        ((), 0),
        (("--expires-in", "1.5h"), 6400),
        (("--expires-in", 9), 1009),
    ]:
        assert Invitation.parse(cli("invite", folder, *options).out.strip()).expires == expires


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("invite --count 0", "count must be"),
        ("invite --expires-in soon", "write it like"),
        ("invite --expires-in 0", "above 0"),
        ("invite --expires-in 999999999999999999999d", "at most"),
        ("serve --port 70000", "port must be"),
        ("serve --workers 0", "workers must be"),
        ("serve --tls-key key.pem", "--tls-cert"),
        ("serve --tls-cert missing.pem", "PEM"),
        ("serve --port 0 --db sqlite:///missing/reports.db", "cannot create"),
        ("serve --port 0 --backend nonesuch", "no backend"),
        ("results --csv poll/secret.key", "in use"),
        ("results --csv poll/reports.sqlite", "in use"),
        ("results --db sqlite:///mine.db --csv mine.db-wal", "in use"),
        ("results --db sqlite:///my%20own.db --csv my\0own.db", "in use"),
        ("results --db \0sqlite:///mine.db --csv mine.db", "in use"),
        ("results --db sqlite:///mine.db?timeout=5 --csv mine.db", "takes no options"),
        ("results --db sqlite:///mine.db --csv poll/reports.sqlite-wal", "in use"),
        ("invite --url survey.example.org", "must be like https://"),
        ("invite --url https://example.org/?a", "must be like https://"),
        ("invite --page https://example.org/", "pass --url"),
        ("invite --csv links.csv", "with --url"),
        ("invite --url https://example.org --csv poll/secret.key", "exists"),
        ("invite --url https://example.org --qr codes.png", "end its name in .html"),
        ("invite --url https://example.org --qr codes.html --count 10001", "up to 10,000"),
        ("init --categories 2 --min-reports -1", "min_reports must be"),
        ("close --at 2030-06-30", "no date and time"),
        ("close --at 2001-06-30T18:00", "has passed"),
    ],
)
def test_bad_options_end_in_one_line(cli, folder, monkeypatch, arguments, complaint):
    monkeypatch.chdir(folder.parent)
    words = [word.replace("\0", " ") for word in arguments.split()]
    assert complaint in cli(*words, folder).error


def test_a_wrong_folder_or_a_busy_port(cli, folder):
    assert "vldp init" in cli("invite", folder.parent).error
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert (
            "another --host or --port"
            in cli("serve", folder, "--port", taken.getsockname()[1]).error
        )


def test_only_serve_and_results_need_an_extra(cli, folder, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None if name == "psycopg" else name)
    assert "'.[postgres]'" in cli("results", folder, "--db", f"postgresql:///?host={folder}").error
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    for command in ("serve", "results"):
        assert "'.[server]'" in cli(command, folder).error
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['sqlalchemy', 'alembic', 'starlette']));"
        "from vldp import collector, plan; collector.init(sys.argv[1], plan(2));"
        "print(*collector.invite(sys.argv[1]))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script, folder / "bare"], text=True)
    assert printed.startswith("vldp1_")
