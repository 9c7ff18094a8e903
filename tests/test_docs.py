import doctest
import inspect
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import vldp

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
LINK = re.compile(r'(?:\]\(|src=")([^):" ]+)[)"]')


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(name, language):
    found = re.findall(rf"```{language}\n(.*?)```", text_of(ROOT / name), re.DOTALL)
    assert found
    return found


def wording(text):
    """Leave out spacing and figures, since another numpy may draw other noise from a seed."""
    return re.sub(r"[-+\d.,\s]|▲ higher|▼ lower|clearly", "", text)


def public_modules():
    names = re.findall(r"^::: (\S+)", text_of(ROOT / "docs/reference/api.md"), re.MULTILINE)
    return list(map(import_module, names))


def exported():
    return {
        f"{it.__name__}.{name}": getattr(it, name) for it in public_modules() for name in it.__all__
    }


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "docs/reference/backends.md",
        "docs/reference/python.md",
        "docs/guides/free-text.md",
        "docs/guides/questionnaires.md",
        "docs/guides/results.md",
    ],
)
def test_the_examples_run(name, capsys):
    for example in blocks(name, "python"):
        exec(example, {})
        assert capsys.readouterr().out


@pytest.mark.parametrize("guide", ["data", "questionnaires", "results"])
def test_the_commands_print_what_a_guide_shows(guide, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs/samples", "docs/samples")
    Path("sizes.csv").write_text(blocks("docs/guides/results.md", "csv")[0], encoding="utf-8")
    for session in blocks(f"docs/guides/{guide}.md", "console"):
        for step in session.replace("\\\n", "").split("$ vldp ")[1:]:
            line, shown = step.split("\n", 1)
            command, _, file = line.partition(" > ")
            done = cli(*shlex.split(command))
            assert done.status == 0, done.err
            if file:
                Path(file).write_text(done.out, encoding="utf-8")
            for part in shown.split("…"):
                assert wording(part) in wording(done.err + done.out)


@pytest.mark.parametrize("name", ["tutorial", "guides/free-text", "guides/questionnaires"])
def test_a_pages_questionnaire_is_valid(name, tmp_path):
    (file := tmp_path / "survey.toml").write_text(blocks(f"docs/{name}.md", "toml")[0], "utf-8")
    assert vldp.load_survey(file).questions


def test_the_reference_has_every_public_module():
    files = {f"vldp.{path.stem}".removesuffix(".__init__") for path in ROOT.glob("vldp/*.py")}
    assert files <= {module.__name__ for module in public_modules()}


def test_every_public_name_has_a_docstring():
    """A dataclass without one is given its signature."""
    things = {name: it for name, it in exported().items() if hasattr(it, "__name__")}
    bare = [
        n for n, it in things.items() if not it.__doc__ or it.__doc__.startswith(f"{it.__name__}(")
    ]
    assert not bare


def test_the_examples_in_docstrings_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for name, thing in (exported() | {it.__name__: it for it in public_modules()}).items():
        finder = doctest.DocTestFinder(recurse=inspect.isclass(thing))
        for example in finder.find(thing, name, globs={}):
            runner.run(example)
    assert runner.tries
    assert not runner.failures


def test_the_readme_lists_every_page():
    """Its table is also the menu of the site."""
    listed = {ROOT / link for link in LINK.findall(text_of(ROOT / "README.md"))}
    assert not set(PAGES) - listed - {ROOT / "README.md", ROOT / "docs/samples/README.md"}


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in LINK.findall(text_of(page))]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page.name, link)
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target).lower(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings}, link
