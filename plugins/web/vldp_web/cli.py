"""The `vldp-web` command, for whoever translates the page, hosts it or checks it."""

import codecs
import hashlib
import sys
from collections.abc import Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import tomli_w
import typer

from vldp_core.errors import InputError
from vldp_core.parsing import parse_toml
from vldp_core.text import check_choice, printable
from vldp_web import GROUPS
from vldp_web.page import OPTIONAL, settings_of, static_page
from vldp_web.words import ENGLISH, shipped, tables

_MAX_BYTES = 2**21
_HEADER = "# Change what is in quotes, and keep what is in {braces}. Any line may be deleted.\n"
_NAMES = {"en": "English", "de": "German", "es": "Spanish", "fr": "French"}

app = typer.Typer(
    help="Translate vldp's page, write it for another host, or check a copy.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command()
def words(
    file: Annotated[Path, typer.Argument(help="A new file, such as DIR/words.toml.")],
    language: Annotated[
        str, typer.Option(metavar="TAG", help="The page has en, de, es and fr.")
    ] = "en",
) -> None:
    """Write the page's words, to be changed or translated. Any that it lacks are in English."""
    (table,) = tables(None, [language])
    english = {key: text for key, text in ENGLISH.items() if key != "direction"}
    _create(
        file, (_HEADER + tomli_w.dumps(table if shipped(language) else english | table)).encode()
    )


@app.command()
def write(
    file: Annotated[Path, typer.Argument(help="A new file, such as index.html.")],
    words: Annotated[Path | None, typer.Option(help="A translation, in TOML.")] = None,
    collector: Annotated[
        list[str] | None,
        typer.Option(metavar="URL", help="Let the page contact only this host. Repeatable."),
    ] = None,
    language: Annotated[
        list[str] | None,
        typer.Option(metavar="TAG", help="Carry the page's words in this language. Repeatable."),
    ] = None,
    group: Annotated[
        str | None,
        typer.Option(metavar="CURVE", help="Make a smaller page, for surveys on this curve."),
    ] = None,
    vouchers: Annotated[
        bool, typer.Option("--vouchers", help="Add the code for vouched questions.")
    ] = False,
) -> None:
    """Write the page as one static file, and print its SHA-256."""
    kinds = ["vouched"] if vouchers else []
    uses = [*(GROUPS if group is None else [check_choice("group", group, GROUPS)]), *kinds]
    page = static_page(_read_words(words) if words else None, collector or (), language or (), uses)
    _create(file, page)
    print(f"{hashlib.sha256(page).hexdigest()}  {printable(str(file))}")


@app.command()
def check(file: Annotated[Path, typer.Argument(help="A copy, or - for standard input.")]) -> None:
    """Check that a page is this build's, byte for byte, and show what its maker chose."""
    page = _read(file)
    print(f"SHA-256     {hashlib.sha256(page).hexdigest()}")
    if not (settings := settings_of(page)):
        print("code        NOT this build's: it was changed, or built from another version")
        raise typer.Exit(1)
    found, collectors, uses = settings
    lacking = ", ".join(name for name in OPTIONAL if name not in uses)
    print(f"code        this build's{lacking and f', without {lacking}'}")
    print(f"collectors  {', '.join(collectors) or 'any'}")
    for table in found:
        usual = shipped(table["language"]) or ENGLISH
        changed = {key: text for key, text in table.items() if text != usual.get(key)}
        print(f"words       the {_NAMES[usual['language']]}{', but for these:' if changed else ''}")
        for key, text in changed.items():
            print(f"  {key}: {printable(text)}")


def main(arguments: Sequence[str] | None = None) -> int:
    """The status is 0 when done, 1 for a page that fails its check, and 2 for bad input."""
    try:
        status = app(arguments, prog_name="vldp-web", standalone_mode=False)
    except typer.Abort:
        return 130
    except typer.TyperException as error:
        problem = f"{' '.join(error.format_message().split())} (see --help)"
    except (InputError, OSError) as error:
        problem = str(error)
    else:
        return status if isinstance(status, int) else 0
    print(f"error: {printable(problem)}", file=sys.stderr)
    return 2


def _create(path: Path, content: bytes) -> None:
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(f"{path} exists; remove it, or choose another name") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def _read(path: Path) -> bytes:
    try:
        with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as file:
            content = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(content) > _MAX_BYTES:
        raise InputError(f"{path} is over {_MAX_BYTES >> 20} MiB, more than a page or its words")
    return content


def _read_words(path: Path) -> dict[str, Any]:
    content = _read(path)
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if wide else "utf-8-sig")
        return parse_toml(text.replace("\r\n", "\n").replace("\r", "\n"))
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8 text; save it as UTF-8") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
