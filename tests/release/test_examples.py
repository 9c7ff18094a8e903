"""The examples of the released README and docs, run on the code of this checkout."""

import re
import shlex
import textwrap

from tests.release.polls import Poll

BLOCK = re.compile(r"^ *```(\w+)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
DATA = "vldp_core/trials/data/rand_health.csv"
SMALLER = {
    "run": "--jobs 1",
    "attack": "--jobs 1 --fakes 20",
    "bench": "--seconds 1 --backend dalek",
}


def blocks(release, language):
    """The tutorial for backends is left to the tests of plugins."""
    source = release / "source"
    return [
        textwrap.dedent(code)
        for page in (source / "README.md", *sorted(source.glob("docs/*.md")))
        for kind, code in BLOCK.findall(page.read_text("utf-8"))
        if kind == language and page.stem != "writing-a-backend"
    ]


def commands(block):
    lines = block.replace("\\\n", " ").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("vldp ")]


def test_the_python_examples_run(new, release, serve, tmp_path):
    poll = Poll(tmp_path / "served").init(new)
    (respondent,) = poll.respondents(new, 1)
    given = {"url": serve(new, poll).url, "token": respondent.token}
    examples = blocks(release, "python")
    assert len(examples) > 5
    new.run("-c", f"for example in {examples!r}: exec(example, {given!r})", cwd=tmp_path)
    assert poll.counts(new) == (1, 0, 0)


def test_the_survey_files_open(old, new, release, tmp_path):
    (options,), (frozen,) = blocks(release, "toml"), blocks(release, "json")
    (tmp_path / "options.toml").write_text(options)
    assert new.vldp("plan", "--survey", tmp_path / "options.toml", "--json").json["categories"] == 3
    code = f"import vldp; print(vldp.Survey.from_dict({frozen}).digest.hex())"
    assert new.run("-c", code) == old.run("-c", code)


def test_the_commands_run(request, new, release, serve, tmp_path):
    """They get less work and a free port. Those that need other machines are only parsed."""
    assert (request.config.rootpath / DATA).exists()
    rows = (request.config.rootpath / DATA).read_text().splitlines(keepends=True)
    seen = set()
    for number, block in enumerate(blocks(release, "sh")):
        folder, url, token = tmp_path / str(number), None, None
        (folder / DATA).parent.mkdir(parents=True)
        for name in (DATA, "answers.csv"):
            (folder / name).write_text("".join(rows[::400]))
        for name, *words in commands(block):
            seen.add(name)
            if name == "serve" and words == ["poll", "&"]:
                url = serve(new, Poll(folder / "poll")).url
            elif name == "serve" or "--cluster" in words:
                new.succeed(name, *words, "--help")
            elif name == "invite":
                token = new.succeed(name, *words[: words.index(">")], cwd=folder).splitlines()[0]
            elif name == "respond":
                own = (token if word.startswith("$(") else word for word in words[1:])
                assert "accepted" in new.succeed(name, url, *own, "--state", folder)
            else:
                assert new.succeed(name, *words, *SMALLER.get(name, "").split(), cwd=folder)
                assert all((folder / word).exists() for word in words if word.endswith(".png"))
    assert seen >= {"run", "plan", "attack", "bench", "init", "serve", "respond", "results"}
