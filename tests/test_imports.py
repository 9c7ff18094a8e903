"""No file imports one that leads back to it, even for type checking, or a kind of question."""

import ast
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from vldp_core.questionnaires.kinds import KINDS

ROOT = Path(__file__).parents[1]
PACKAGES = "vldp", "vldp_core", "backends/vldp_*", "plugins/*/vldp_*", "plugins/*/python/vldp_*"


def import_graph(packages):
    """Map each module to the modules that it names in an import, wherever that stands."""
    files = {
        ".".join(file.relative_to(package.parent).with_suffix("").parts): file
        for package in packages
        for file in package.rglob("*.py*")
        if file.suffix in (".py", ".pyi")
    }
    modules = {name.removesuffix(".__init__") for name in files}

    def imports(name):
        for node in ast.walk(ast.parse(files[name].read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
                for alias in node.names:
                    yield f"{base}.{alias.name}" if f"{base}.{alias.name}" in modules else base

    return {name.removesuffix(".__init__"): modules.intersection(imports(name)) for name in files}


def cycles(graph):
    """Yield cycles, cutting each where it starts, until none is left."""
    while True:
        try:
            return TopologicalSorter(graph).prepare()
        except CycleError as error:
            path = error.args[1][::-1]
            graph[path[0]].remove(path[1])
            yield " -> ".join(path)


@pytest.mark.parametrize(
    "text", ["import pair.a", "from . import a", "if TYPE_CHECKING:\n    from pair.a import A"]
)
def test_a_cycle_is_noticed(tmp_path, text):
    (package := tmp_path / "pair").mkdir()
    (package / "a.py").write_text("from pair.b import B")
    (package / "b.py").write_text(text)
    assert len(list(cycles(import_graph([package])))) == 1


def test_imports_have_no_cycle():
    graph = import_graph(package for pattern in PACKAGES for package in ROOT.glob(pattern))
    assert "vldp_core.groups" in graph["vldp_backends"]
    found = list(cycles(graph))
    assert not found, "\n".join(found)


def test_no_kind_of_question_is_known_outside_its_folder():
    """But for this: a survey of format 1 is a list of choices."""
    folder, kinds = "vldp_core.questionnaires.kinds", {kind.__module__ for kind in KINDS}
    graph = import_graph([ROOT / "vldp_core"])
    outside = (name for name in graph if not name.startswith(folder))
    known = {(name, kind) for name in outside for kind in graph[name] & kinds}
    assert known == {("vldp_core.questionnaires.questionnaire", f"{folder}.choices")}
