"""The guide's commands run as written, on the first rows of its samples."""

import csv
import re
import shlex
from contextlib import closing
from pathlib import Path

from tests.collector.harness import Site
from tests.collector.relay import Relay

DOCS = Path(__file__).parents[2] / "docs"
GUIDE = (DOCS / "guides" / "vouchers.md").read_text(encoding="utf-8")


def first(file, column):
    return next(csv.DictReader(Path(file).read_text().splitlines()))[column]


def shape(text):
    """Leave out what differs between runs: keys, figures, spacing and the backend."""
    return re.sub(r" on \w+:|[0-9a-f]{16}|[-\d.,]+|\s", "", text)


def test_the_guide_runs_and_prints_what_it_shows(cli, host, stack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (samples := tmp_path / "docs" / "samples").mkdir(parents=True)
    for name in "payroll.csv", "people.csv":
        rows = (DOCS / "samples" / name).read_text().splitlines(keepends=True)
        (samples / name).write_text("".join(rows[:4]))
    relay = stack.enter_context(closing(Relay(None)))

    def run(line):
        line = line.replace("http://127.0.0.1:8000", relay.url).replace("100\n", "3 --jobs 1")
        if line.startswith("vldp serve"):
            relay.http = host(Site(Path("pay")))
            return ""
        if "$LINK" in line:
            Path("my.voucher").write_text(first("vouchers.csv", "voucher"))
            line = line.replace("$LINK", first("links.csv", "link"))
        done = cli(*shlex.split(line)[1:])
        assert done.status == 0, done.err
        return done.out + done.err

    for language, block in re.findall(r"```(\w+)\n(.*?)```", GUIDE, re.DOTALL):
        if language == "sh":
            printed = "".join(map(run, block.splitlines(keepends=True)))
            is_counted = "results" in block and "3 respondents" in printed
        elif language == "toml":
            Path("pay.toml").write_text(block)
        elif language == "python":
            exec(block, {})
        elif is_counted:  # Three people's intervals are written otherwise.
            assert shape(block.split("answer  ")[0]) in shape(printed)
        else:
            for line in block.replace("…", "").splitlines():
                assert shape(line) in shape(printed)
    assert cli("results", "pay", "--json").json["respondents"] == 3
