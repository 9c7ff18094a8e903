import re
import shlex
import shutil
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
TUTORIAL = (DOCS / "tutorial.md").read_text(encoding="utf-8")
COMMAND = re.compile(r"^(?:\$ )?vldp (.*)", re.MULTILINE)


def test_the_commands_run(cli, tmp_path, monkeypatch):
    """Nobody answers here, so a trial stands in for the survey's results."""
    monkeypatch.chdir(tmp_path)
    for sample in re.findall(r"docs/(samples/\S+)", TUTORIAL):
        shutil.copy(DOCS / sample, tmp_path)
    for command in COMMAND.findall(TUTORIAL):
        if command.startswith("serve"):
            continue
        trial = "run statements.csv --survey statements.toml --simulate"
        result = cli(*shlex.split(command.replace("results poll", trial)))
        assert result.status == 0, (command, result.err)
    assert "Workshop" in Path("report.html").read_text(encoding="utf-8")


def test_the_unit_serves_the_folder_that_the_reader_made():
    unit = (DOCS / "guides/deployment.md").read_text(encoding="utf-8")
    venv = re.search(r"sudo python3 -m venv (\S+)", TUTORIAL)[1]
    home = re.search(r"--home-dir (\S+)", TUTORIAL)[1]
    folder = re.findall(r"vldp init (\S+)", TUTORIAL)[-1]
    assert f"ExecStart={venv}/bin/vldp serve {home}/{folder}\n" in unit
