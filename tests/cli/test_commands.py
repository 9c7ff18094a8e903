import csv
import subprocess
import sys

import pytest
import tomli_w

import vldp
from vldp_core import conformance, extras

PLAN_KEYS = {"mechanism", "protocol", "group", "backend", "epsilon", "true_epsilon", "p", "q"}
PLAN_KEYS |= {"slots", "buckets", "bytes"}
PNG = b"\x89PNG"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "data.csv").write_text("id,answer\n1,yes\n2,no\n3,\n4,Yes\n5,no\n6,yes\n")
    return tmp_path


RUN = "run", "data.csv", "--column", "answer", "--jobs", 1


def test_run(cli, folder):
    done = cli(*RUN, "--json", "--csv", "out.csv", "--plot", "out.png", "--consistent", "simplex")
    document = done.json
    assert document["plan"].keys() >= PLAN_KEYS
    assert document["plan"]["protocol"] == "compact"
    assert [document[key] for key in ("accepted", "refused", "skipped")] == [5, 0, 1]
    assert [(row["category"], row["true"]) for row in document["estimates"]] == [
        ("no", 2),
        ("yes", 3),
    ]
    assert "must fix them beforehand" in done.err
    assert "5 of 5" in done.err
    saved = list(csv.DictReader((folder / "out.csv").read_text().splitlines()))
    assert saved == [{key: str(cell) for key, cell in row.items()} for row in document["estimates"]]
    assert ",".join(saved[0]) == "category,count,stderr,low,high,consistent,true,share"
    assert (folder / "out.png").read_bytes().startswith(PNG)


def test_run_with_declared_categories_and_a_limit(cli):
    done = cli(*RUN, "--categories", "yes, no, maybe", "--limit", 2)
    assert "2 accepted" in done.out
    rows = [line.split() for line in done.out.splitlines() if "±" in line]
    assert {row[0]: row[-1] for row in rows} == {"yes": "50.0%", "no": "50.0%", "maybe": "0.0%"}
    assert "warning" not in done.err


def test_labels_stay_text(cli, folder):
    labels = ["[bold]x[/]", "\x1b[2J", r"$\nosuch$", "a\u202eb"]
    (folder / "data.csv").write_text("answer\n" + "\n".join(labels), encoding="utf-8")
    done = cli(*RUN, "--protocol", "plain", "--plot", "out.svg")
    assert done.status == 0
    assert "[bold]x[/]" in done.out
    assert not {"\x1b", "\u202e"} & set(done.out + done.err)


def test_demo(cli):
    done = cli("demo", "--limit", 20, "--jobs", 1, "--json")
    assert (done.json["accepted"], done.json["plan"]["protocol"]) == (20, "compact")
    assert "RAND" in done.err


def test_plan(cli):
    few, many = (cli("plan", "--categories", 1024, "--reports", n, "--json").json for n in (1, 100))
    assert few.keys() >= PLAN_KEYS
    assert (few["mechanism"], few["slots"], few["buckets"]) == ("olh", 14, 3)
    assert many["stderr"] == pytest.approx(10 * few["stderr"])
    assert f"{few['bytes']:,}" in cli("plan", "--categories", 1024).out


def test_a_flag_beats_the_environment_which_beats_the_file(cli, folder, monkeypatch):
    (folder / "s.toml").write_text('categories = 3\nepsilon = 2\nbackend = "from-file"')
    assert "from-file" in cli("plan", "--survey", "s.toml").error
    monkeypatch.setenv("VLDP_BACKEND", "from-environment")
    assert "from-environment" in cli("plan", "--survey", "s.toml").error
    flags = "--group", "secp256k1", "--backend", "ecdsa", "--epsilon", 3
    plan = cli("plan", "--survey", "s.toml", *flags, "--json").json
    assert (plan["backend"], plan["epsilon"], plan["categories"]) == ("ecdsa", 3, 3)


def test_flags_cannot_change_a_frozen_survey(cli, folder):
    (folder / "s.toml").write_text(tomli_w.dumps(vldp.plan("yes,no", width=100).to_dict()))
    assert cli(*RUN, "--survey", "s.toml", "--json").json["plan"]["slots"] == 100
    assert "frozen" in cli("plan", "--survey", "s.toml", "--epsilon", 2).error


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plan"], "no categories"),
        (["plan", "--epsilon", "lots"], "--epsilon"),
        (["plan", "--survey", "absent.toml"], "cannot read"),
        (["plot"], "No such command"),
        (["run", "data.csv"], "--column"),
        (["run", "data.csv", "--column", "reply"], "'id', 'answer'"),
        ([*RUN, "--categories", "yes,maybe"], "row 3 has 'no'"),
        ([*RUN, "--csv", "data.csv"], "in use"),
        ([*RUN, "--csv", "nowhere/out.csv"], "no folder"),
        ([*RUN, "--plot", "out.bmp"], ".png"),
        (["attack", "mga"], "categories"),
        (["attack", "mga", "--file", "data.csv"], "go together"),
        (["attack", "mga", "--sweep"], "untargeted"),
        (["attack", "mga", "--categories", 3, "--plot", "out.png"], "honest users"),
        (["bench", "--seconds", 0], "above 0"),
        (["bench", "--group", "curve"], "ristretto255"),
        (["bench", "--epsilon", 99], "0.05 to 10"),
        (["conformance", "--backend", "abacus"], "abacus"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, arguments, message):
    assert message in cli(*arguments).error


def test_a_missing_extra_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    assert "'.[plot]'" in cli(*RUN, "--plot", "out.png").error


def test_backends(cli):
    listed = cli("backends", "--json").json
    assert listed[0].keys() >= {"group", "backend", "available", "element_size", "constant_time"}
    assert {"libsodium", "ecdsa", "gmpy2"} <= {row["backend"] for row in listed if row["available"]}
    assert "schnorr3072" in cli("backends").out


def test_conformance(cli, monkeypatch):
    assert cli("conformance", "--backend", "libsodium", "--json").json == [
        {"group": "ristretto255", "backend": "libsodium", "passed": True, "failures": []}
    ]
    failed = conformance.ConformanceResult("toy", "broken", False, ["addition is wrong"])
    monkeypatch.setattr(conformance, "check_backends", lambda *_: [failed])
    done = cli("conformance")
    assert done.status == 1
    assert "addition is wrong" in done.out


def test_attack(cli, folder):
    arguments = "attack", "mga", "--fakes", 5, "--jobs", 1
    document = cli(*arguments, "--categories", 4, "--targets", 2, "--json").json
    assert document.keys() >= {"plan", "gain_per_fake", "stderr", "predicted"}
    assert (document["accepted"], document["refused"], document["targets"]) == (0, 5, ["2", "3"])
    mixed = cli(
        *arguments, "--file", "data.csv", "--column", "answer", "--target", "no", "--plot", "a.png"
    )
    assert "L1 error, attack, unverified" in mixed.out
    assert (folder / "a.png").read_bytes().startswith(PNG)


@pytest.mark.slow
def test_the_untargeted_sweep(cli, folder):
    arguments = "attack", "untargeted", "--sweep", "--protocol", "plain", "--fakes", 10, "--jobs", 1
    rows = cli(*arguments, "--json", "--plot", "a.png").json["rows"]
    assert len({(row["plan"]["categories"], row["plan"]["epsilon"]) for row in rows}) == 9
    assert (folder / "a.png").read_bytes().startswith(PNG)
    assert "input lies" in cli(*arguments, "--epsilon", 1).out


def test_bench(cli, folder):
    arguments = "bench", "--backend", "libsodium", "--categories", 18, "--mechanism", "krr"
    document = cli(*arguments, "--seconds", 1, "--json", "--csv", "b.csv", "--plot", "b.png").json
    assert document["unit_us"] > 0
    assert len(document["rows"]) + len(document["skipped"]) == 7
    for row in document["rows"]:
        assert row["bytes"] == row["plan"]["bytes"]
        assert min(row["client_ms"], row["collector_ms"], row["collector_batched_ms"]) > 0
    assert sum("works" in cell["reason"] for cell in document["skipped"]) == 3
    assert len((folder / "b.csv").read_text().splitlines()) == len(document["rows"]) + 1
    assert (folder / "b.png").read_bytes().startswith(PNG)
    assert "skipped: width 100" in cli(*arguments, "--seconds", 0.01).err


def test_bench_with_vouchers(cli):
    arguments = "--backend", "libsodium", "--mechanism", "krr", "--seconds", 0.3, "--json"
    rows = cli("bench", "--vouched", "--protocol", "coin", *arguments).json["rows"]
    bare = cli("bench", "--categories", 5, "--protocol", "coin", *arguments).json["rows"]
    assert [row["bytes"] - bare[0]["bytes"] for row in rows] == [1392]
    assert "paper cannot" in cli("bench", "--vouched", "--protocol", "paper").error


@pytest.mark.slow
def test_the_papers_figures(cli, folder):
    assert cli("bench", "--figures", "out", "--backend", "libsodium", "--seconds", 0.01).status == 0
    drawn = {path.name for path in (folder / "out").iterdir() if path.read_bytes().startswith(PNG)}
    assert drawn == {"approximation.png", "bandwidth.png", "runtime.png"}


def test_starting_the_command_line_loads_nothing_heavy():
    code = "import sys, vldp_core.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "typer" in loaded.split()
    assert not {"numpy", "matplotlib", "sqlalchemy", "gmpy2", "ecdsa"} & set(loaded.split())
