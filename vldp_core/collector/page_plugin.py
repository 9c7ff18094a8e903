"""The web page that respondents answer on. It is installed apart, and found by an entry point."""

from collections.abc import Collection, Mapping, Sequence
from importlib.metadata import entry_points
from typing import Protocol

from vldp_core.collector import private_files
from vldp_core.collector.folder import WORDS_FILE, Folder
from vldp_core.errors import InputError
from vldp_core.parsing import parse_toml
from vldp_core.text import printable

INSTALL = "in vldp's checkout, run: pip install ./plugins/web"


class PagePlugin(Protocol):
    """It may also have `FORMATS`, the survey formats that it shows, which are otherwise 1 and 2.

    If it has `OPTIONAL`, the curves and kinds of question that it can leave out, then `render`
    is given a third argument: those of them that the survey uses.
    """

    GROUPS: Collection[str]
    PROTOCOLS: Collection[str]

    def render(
        self, words: Mapping[str, object] | None, languages: Sequence[str] = ()
    ) -> tuple[bytes, str]:
        """Return the HTML and its content security policy, or raise `ValueError`.

        `languages` are the survey's. Only a page that shows its format is given them.
        """


def find_page() -> PagePlugin | None:
    for entry in entry_points(group="vldp.pages", name="default"):
        page: PagePlugin = entry.load()
        return page
    return None


def render(page: PagePlugin, folder: Folder) -> tuple[bytes, str]:
    """Render it in the folder's own words, if it has any."""
    path = folder.path / WORDS_FILE
    questionnaire = folder.questionnaire
    languages = questionnaire.languages if _shows_format(page, folder) else []
    more: list[Sequence[str]] = [languages] if languages else []
    if optional := getattr(page, "OPTIONAL", ()):
        uses = {questionnaire.group, *(prompt.kind for prompt in questionnaire.prompts)}
        more = [languages, sorted(uses.intersection(optional))]
    try:
        words = parse_toml(private_files.read_text(path)) if path.exists() else None
        return page.render(words, *more)
    except ValueError as error:
        raise InputError(f"cannot use {WORDS_FILE}: {printable(str(error))}") from None


def obstacle(page: PagePlugin, folder: Folder) -> str | None:
    """Return what the survey uses that the page cannot do."""
    questionnaire = folder.questionnaire
    if not _shows_format(page, folder):
        return f"survey format {questionnaire.format}"
    if questionnaire.group not in page.GROUPS:
        return f"the group {questionnaire.group}"
    unknown = {item.protocol for item in questionnaire.items}.difference(page.PROTOCOLS)
    return f"the {min(unknown)} protocol" if unknown else None


def _shows_format(page: PagePlugin, folder: Folder) -> bool:
    return folder.questionnaire.format in getattr(page, "FORMATS", (1, 2))
