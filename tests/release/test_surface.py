"""Whatever the release offers a program is still there. The release itself says what that is."""

import csv
import json
import re
import subprocess

from prometheus_client.parser import text_string_to_metric_families

from tests.release.polls import QUESTIONNAIRE, Poll
from tests.release.versions import PROGRAMS, each, page, since

SHEET = "health,age\n" + "good,1\npoor,2\nfair,3\n,4\n" * 2
KINDS = "colour,visits,age,pets\n" + "red,1,20,cat\ngreen,9,60,dog\n,4,30,cat;dog\n" * 200
EVERY_KIND = "kinds.csv --survey kinds.toml"
SMALL = "--categories 4 --fakes 3 --jobs 1"
CELL = "--categories 2 --mechanism krr --protocol compact --backend dalek --width 10"
HONEST = "--file answers.csv --column health --fakes 3 --jobs 1"


def breaks(old, new, path=""):
    """Yield what `new` lacks or changes. It may add anything but a required argument."""
    if not isinstance(old, dict) or not isinstance(new, dict):
        if old != new and not (path.endswith("/default") and old == "required"):
            yield f"{path} was {old} and is {new}"
        return
    for key in old:
        yield from (
            breaks(old[key], new[key], f"{path}/{key}") if key in new else [f"{path}/{key} is gone"]
        )
    if path.endswith("/arguments"):
        yield from (
            f"{path}/{key} is required"
            for key in new.keys() - old
            if new[key]["default"] == "required"
        )


def shape(value):
    """Keep the keys of a JSON value and the types of its leaves, for each kind of question."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        kinds = {it["kind"]: shape(it) for it in value if isinstance(it, dict) and "kind" in it}
        return kinds or ({"first": shape(value[0])} if value else {})
    return type(value).__name__


def assert_kept(old, new):
    assert old
    found = list(breaks(old, new))
    assert not found, "\n".join(found)


def columns(path):
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {"columns": dict(enumerate(header)), "rows": len(rows)}


def test_a_break_is_noticed_and_an_addition_is_not():
    def function(**defaults):
        return {"arguments": {name: {"default": value} for name, value in defaults.items()}}

    old = function(a="required", b="1")
    assert not list(breaks(old, function(a="None", b="1", c="2")))
    assert list(breaks(old, function(b="2", c="required"))) == [
        "/arguments/a is gone",
        "/arguments/b/default was 1 and is 2",
        "/arguments/c is required",
    ]


def test_each_version_imports_its_own_code(request, old, new, release):
    root = request.config.rootpath
    code = "for name in 'vldp', 'vldp_core', 'vldp_backends': print(__import__(name).__file__)"
    for version, home, elsewhere in (
        (old, release / "site", root),
        (new, root, release / "source"),
    ):
        paths = version.run("-c", code, cwd=elsewhere).splitlines()
        assert [path.startswith(str(home)) for path in paths] == [True] * 3


def test_names_arguments_attributes_and_flags_remain(old, new, release):
    tutorial = page(release, "writing-a-backend")
    rows = re.findall(r"^\| `(vldp_core[\w.]+)` \|(.*)", tutorial, re.MULTILINE)
    rows += [("vldp_core.conformance", "`check_backends`, `check_group`")]
    names = [f"{module}:{name}" for module, row in rows for name in re.findall(r"`(\w+)`", row)]
    assert "vldp_core.groups.sswu:Suite" in names
    assert_kept(old.program("surface", *names), new.program("surface", *names))


@each(
    "command",
    {
        "0.1.0": [
            "demo --limit 8 --jobs 1 --csv out.csv",
            "run answers.csv --column health --jobs 1 --csv out.csv",
            "run answers.csv --column health --jobs 1 --consistent ibu --csv out.csv",
            "plan --categories 4",
            "plan --categories 1024 --reports 1000",
            "backends",
            "conformance --backend dalek",
            f"attack mga {SMALL}",
            f"attack dropout {SMALL}",
            f"attack mga {HONEST}",
            f"attack untargeted {HONEST}",
            f"attack untargeted --sweep --protocol plain {SMALL}",
            f"bench {CELL} --seconds 2 --csv out.csv",
        ],
        "0.2.0": [
            "demo --questionnaire --limit 400 --jobs 1 --protocol plain --epsilon 10 --csv out.csv",
            f"run {EVERY_KIND} --protocol plain --epsilon 10 --jobs 1 --csv out.csv",
            f"run {EVERY_KIND} --simulate --seed 1 --consistent bayes --csv out.csv",
            "run answers.csv --column health --simulate --seed 1 --consistent bayes --csv out.csv",
            "plan --categories 1024 --epsilon 8 --protocol auto --margin 0.05",
            "plan --categories 4 --question Which?",
            "plan --survey kinds.toml --margin 0.1",
            "plan --survey kinds.toml --respondents 1000 --ask 2",
            f"attack ria --protocol coin {SMALL}",
        ],
    },
)
def test_json_keys_and_csv_columns_remain(old, new, tmp_path, command):
    def outputs(version):
        (folder := tmp_path / version.home.name).mkdir()
        files = {"answers.csv": SHEET, "kinds.csv": KINDS, "kinds.toml": QUESTIONNAIRE}
        for name, text in files.items():
            (folder / name).write_text(text)
        found = {"json": shape(version.vldp(*command.split(), "--json", cwd=folder).json)}
        return found | {path.name: columns(path) for path in folder.glob("out.csv")}

    assert_kept(outputs(old), outputs(new))


def test_the_defaults_of_a_plan_remain(old, new):
    """A planner may improve, so its table is left out."""
    keys = "protocol", "group", "backend", "epsilon", "reports"
    plans = (version.vldp("plan", "--categories", 4, "--json").json for version in (old, new))
    assert_kept(*({key: plan[key] for key in keys} for plan in plans))


@since("0.2.0")
def test_the_json_of_a_served_questionnaire_remains(old, new, serve, tmp_path):
    """No answer is optional, since noise would decide whether those figures are null."""
    settings = QUESTIONNAIRE.replace(", optional = true", "")

    def observe(version):
        poll = Poll(tmp_path / version.home.name)
        relay = serve(version, poll.init(version, "--min-reports", 2, settings=settings))
        found = {"hidden results": shape(poll.results(version))}
        for respondent in poll.respondents(version, 2):
            found["receipt"] = shape(respondent.respond(version, relay.url).json)
        found["results"] = shape(poll.results(version))
        for route in ("/v1/survey", "/v1/results"):
            found[route] = shape(relay.http.get(route, headers=poll.operator).json())
        revoked = version.vldp("revoke", poll.path, "--json", input=respondent.token)
        return found | {"revoked": revoked.json}

    assert_kept(observe(old), observe(new))


@since("0.2.0")
def test_typescript_that_compiled_still_does(request, node, release, tmp_path):
    roots = {"old": release / "source", "new": request.config.rootpath}
    entries = {name: root / "plugins/web/src/node.ts" for name, root in roots.items()}
    source = "".join(entries["old"].with_stem(name).read_text() for name in ("index", "node"))
    names = re.findall(r"(\w+)\s*[,}]", " ".join(re.findall(r"export[^{;]*({.*?})", source)))
    assert {"respond", "Store", "fileStore"} <= set(names)
    (tmp_path / "names.mts").write_text(f'export type {{ {", ".join(names)} }} from "new";')

    packages = node.tools / "node_modules"
    options = json.loads((roots["old"] / "plugins/web/tsconfig.json").read_text())
    options["compilerOptions"] |= {
        "allowImportingTsExtensions": True,
        "rewriteRelativeImportExtensions": False,
        "typeRoots": [packages / "@types"],
        "paths": {name: [it] for name, it in entries.items()}
        | {"@noble/*": [packages / "@noble/*"]},
    }
    options["include"] = ["names.mts", PROGRAMS / "types.mts"]
    (tmp_path / "tsconfig.json").write_text(json.dumps(options, default=str))
    done = subprocess.run([packages / ".bin/tsc", "-p", tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_routes_metrics_and_the_json_of_a_served_survey_remain(old, new, serve, tmp_path):
    def observe(version):
        poll = Poll(tmp_path / version.home.name, f"sqlite:///{tmp_path / version.home.name}.db")
        relay = serve(version, poll.init(version))
        first, second = poll.respondents(version, 2)
        respond = "respond", relay.url, "--json", "--state", first.state
        results = "results", poll.path, "--json", "--csv", poll.path / "out.csv"
        found = {
            "accepted": shape(version.vldp(*respond, input="red\n", VLDP_TOKEN=first.token).json),
            "refused": shape(json.loads(version.vldp(*respond, "--token", second.token).out)),
            "results": shape(version.vldp(*results, VLDP_DB=poll.db).json),
            "csv": columns(poll.path / "out.csv"),
        }
        described = relay.http.get("/openapi.json").json()["paths"]
        for route, methods in described.items():
            for method, operation in methods.items():
                found[f"{method} {route}"] = {"statuses": dict.fromkeys(operation["responses"])} | {
                    who: reply_of(
                        relay.http.request(method, route.format(step=0, item=0), headers=headers)
                    )
                    for who, headers in (("anyone", {}), ("operator", poll.operator))
                }
        return found

    expected = observe(old)
    assert "vldp_reports" in expected["get /metrics"]["operator"]["body"]
    assert_kept(expected, observe(new))


def reply_of(response):
    kind = response.headers["Content-Type"].partition(";")[0]
    body = None
    if kind == "application/json":
        body = shape(response.json())
    elif response.url.path == "/metrics":
        body = {
            sample.name: {"type": family.type, "labels": sorted(sample.labels)}
            for family in text_string_to_metric_families(response.text)
            for sample in family.samples
        }
    return {"status": response.status_code, "type": kind, "body": body}
