"""The examples of a released README and docs, run on the code of this checkout."""

import re
import shlex
import shutil
import textwrap

from tests.release.polls import Poll

BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
SMALLER = {
    "run": "--jobs 1",
    "attack": "--jobs 1 --fakes 20",
    "bench": "--seconds 1 --backend dalek",
}


def pages(release, *languages):
    """Yield each page's blocks. The tutorial for backends is left to the tests of plugins."""
    source = release / "source"
    for page in (source / "README.md", *sorted(source.glob("docs/**/*.md"))):
        if page.stem != "writing-a-backend":
            found = BLOCK.findall(page.read_text("utf-8"))
            yield [textwrap.dedent(code) for kind, code in found if kind in languages]


def blocks(release, language):
    return [block for page in pages(release, language) for block in page]


def commands(page):
    lines = "".join(page).replace("\\\n", " ").splitlines()
    found = (line.removeprefix("$ ") for line in lines if re.match(r"(\$ )?vldp ", line))
    return [shlex.split(line, comments=True)[1:] for line in found]


def add_samples(release, folder):
    """Put in a folder the files that the examples name, with few rows of the demo's data."""
    source = release / "source"
    (data,) = source.glob("vldp_core/*/data/rand_health.csv")
    for path in (folder / data.relative_to(source), folder / "answers.csv"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(data.read_text().splitlines(keepends=True)[::400]))
    if (source / "docs/samples").exists():
        for target in (folder, folder / "docs/samples"):
            shutil.copytree(source / "docs/samples", target, dirs_exist_ok=True)


def test_the_python_examples_run(new, release, serve, tmp_path):
    add_samples(release, tmp_path)
    polls = {"token": Poll(tmp_path / "served").init(new)}
    if (staff := tmp_path / "staff.toml").exists():
        polls["link"] = Poll(tmp_path / "asked").init(new, settings=staff.read_text("utf-8"))
    given = {}
    for name, poll in reversed(polls.items()):
        url, token = serve(new, poll).url, poll.respondents(new, 1)[0].token
        given |= {"url": url, name: f"{url}/#{token}" if name == "link" else token}
    examples = blocks(release, "python")
    assert len(examples) > 5
    new.run("-c", f"for example in {examples!r}: exec(example, {given!r})", cwd=tmp_path)
    assert [poll.counts(new) for poll in polls.values()] == [(1, 0, 0)] * len(polls)


def test_the_survey_files_open(old, new, release, tmp_path):
    files = [block for block in blocks(release, "toml") if "epsilon" in block]
    assert files
    for text in files:
        (tmp_path / "options.toml").write_text(text)
        code = "import vldp; print(vldp.load_survey('options.toml').to_dict()['format'])"
        assert new.run("-c", code, cwd=tmp_path) == old.run("-c", code, cwd=tmp_path)

    frozen = [text for block in blocks(release, "json") for text in block.split("\n\n")]
    code = f"""import json, vldp
for data in map(json.loads, {frozen!r}):
    print((vldp.Survey if data["format"] == 1 else vldp.Questionnaire).from_dict(data).digest)"""
    assert new.run("-c", code) == old.run("-c", code) != ""


def test_the_commands_run(new, release, serve, tmp_path):
    """They get less work and a free port. Those that need other machines are only parsed."""
    seen = set()
    for number, page in enumerate(pages(release, "sh", "console")):
        folder, url, tokens = tmp_path / str(number), None, []
        for name, *words in commands(page):
            if not folder.exists():
                add_samples(release, folder)
            seen.add(name)
            words = words[: words.index(">")] if ">" in words else words
            if name == "serve" and words == ["poll", "&"]:
                url = serve(new, Poll(folder / "poll")).url
            elif name == "respond" and url:
                own = (tokens[0] if word.startswith("$(") else word for word in words[1:])
                assert "accepted" in new.succeed(name, url, *own, "--state", folder)
            elif name in ("serve", "respond") or "--cluster" in words:
                new.succeed(name, *words, "--help")
            elif name == "invite":
                tokens = new.succeed(name, *words, cwd=folder).split()
            elif name == "revoke":
                assert new.succeed(name, words[0], cwd=folder, input=tokens[0])
            elif name == "close":  # The examples are alternatives, each for an open survey.
                assert new.succeed(name, *words, cwd=folder)
                assert new.succeed("reopen", words[0], cwd=folder)
            elif name == "restore":
                shutil.rmtree(folder / words[0])
                assert new.succeed(name, *words, cwd=folder)
            else:
                less = SMALLER.get(name, "").split()
                less += ["--limit", "20"] if name == "run" and "--simulate" not in words else []
                new.succeed(name, *words, *less, cwd=folder)
                outputs = (word for word in words if word.endswith((".png", ".html", ".backup")))
                assert all((folder / word).exists() for word in outputs)
    assert seen >= {"run", "plan", "attack", "bench", "init", "serve", "respond", "results"}
