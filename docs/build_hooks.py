"""What MkDocs needs to build the manual from pages that also read well in the repository."""

import logging
import posixpath
import re
from importlib import import_module
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
LINK = re.compile(r'(\]\(|src=")([^):" #]+)')
REFERENCE = "reference/api.md"

# Files outside docs/ that pages link to, and their places in the site.
OUTSIDE = {
    "README.md": "index.md",
    "CHANGELOG.md": "changelog.md",
    "CONTRIBUTING.md": "contributing.md",
    "LICENSE": "licence.txt",
    "proofs/Examples.v": "proofs/Examples.v.txt",
    "proofs/Theorems.v": "proofs/Theorems.v.txt",
    "vldp_core/trials/data/README.md": "demo-data.md",
}


def place(path):
    return OUTSIDE.get(path, path.removeprefix("docs/"))


def on_config(config):
    """The README's table of pages is the site's menu."""
    table = (ROOT / "README.md").read_text("utf-8").partition("## Documentation")[2]
    config.nav = [{"Overview": "index.md"}]
    for need, cell in re.findall(r"^\| (.*?) \| (\[.*) \|$", table, re.MULTILINE):
        pages = [{title: place(path)} for title, path in re.findall(r"\[(.*?)\]\((.*?)\)", cell)]
        config.nav.append({need[0].upper() + need[1:]: pages})


def on_files(files, config):
    for path, uri in OUTSIDE.items():
        files.append(File.generated(config, uri, abs_src_path=str(ROOT / path)))


def on_page_markdown(markdown, page, **_):
    """Turn each link between files of the repository into one between files of the site."""
    folder = Path(page.file.abs_src_path).parent.relative_to(ROOT).as_posix()

    def moved(link):
        target = place(posixpath.normpath(f"{folder}/{link[2]}"))
        return link[1] + posixpath.relpath(target, posixpath.dirname(page.file.src_uri))

    return LINK.sub(moved, markdown)


def on_page_content(html, page, **_):
    """A warning fails the build, so every exported name has its entry."""
    if page.file.src_uri == REFERENCE:
        for module in re.findall(r"^::: (\S+)", page.markdown, re.MULTILINE):
            for name in import_module(module).__all__:
                if f'id="{module}.{name}"' not in html:
                    logging.getLogger("mkdocs").warning("%s lacks %s.%s", REFERENCE, module, name)
