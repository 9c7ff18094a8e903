"""Putting the built script, the style and the words into one file."""

import base64
import hashlib
import html
import json
import re
from collections.abc import Collection, Mapping, Sequence
from importlib.resources import files
from string import Template

from vldp_core.errors import InputError
from vldp_core.parsing import parse_json
from vldp_core.text import quoted
from vldp_web.words import ENGLISH, Words, tables

ANY_COLLECTOR = ("'self'", "https:", "http://localhost:*", "http://127.0.0.1:*")
GROUPS = ("ristretto255", "secp256k1", "p256")
OPTIONAL = (*GROUPS, "vouched")
"""The curves, and the kind of question, that a page lacks unless its survey uses them."""

_SCRIPTS = [(*curves, *more) for curves in (*zip(GROUPS), GROUPS) for more in ((), ("vouched",))]
"""What each script of build.mjs has."""
_ORIGIN = re.compile(r"(https?://[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::[0-9]{1,5})?)(?:/[^\s#]*)?")
_WORDS = re.compile(rb'<script type="application/json" id="words">([^<]*)</script>')
_SOURCES = re.compile(rb"; connect-src ([ -:<-~]*);")


def render(
    words: Mapping[str, object] | None,
    languages: Sequence[str] = (),
    uses: Collection[str] = GROUPS,
) -> tuple[bytes, str]:
    """Return the page, and the policy under which a collector serves it for itself alone.

    `languages` are the survey's, its own first. The page carries its words in those.
    `uses` names the survey's curve and its kinds of question.
    """
    policy = _policy(["'self'"], uses)
    return static_page(words, (), languages, uses), policy + "; frame-ancestors 'none'"


def static_page(
    words: Mapping[str, object] | None,
    collectors: Sequence[str] = (),
    languages: Sequence[str] = (),
    uses: Collection[str] = GROUPS,
) -> bytes:
    """Return the page, which may contact the hosts of `collectors`, or any if none is given."""
    main, *others = found = tables(words, languages)
    translations = {"translations": {each["language"]: each for each in others}} if others else {}
    lacking = {key: text for key, text in ENGLISH.items() if any(key not in each for each in found)}
    first = ("language", "direction", "title", "starting")
    page = Template(_read("template.html")).substitute(
        {key: html.escape(main.get(key, ENGLISH[key])) for key in first},
        policy=_policy(sorted(set(map(_origin, collectors))) or ANY_COLLECTOR, uses),
        words=_embedded({**main, **translations}),
        english=_embedded(lacking),
        style=_read("built/style.css"),
        script=_read(_script(uses)),
    )
    return page.encode()


def settings_of(page: bytes) -> tuple[list[Words], list[str], Sequence[str]] | None:
    """Return the words, collectors and uses from which `static_page` makes `page`, if any do."""
    words, sources = _WORDS.search(page), _SOURCES.search(page)
    if not words or not sources:
        return None
    named = sources[1].decode().split()
    collectors = [] if tuple(named) == ANY_COLLECTOR else named
    try:
        table = parse_json(words[1])
        for uses in _SCRIPTS:
            if isinstance(table, dict) and static_page(table, collectors, (), uses) == page:
                return tables(table), collectors, uses
    except ValueError:
        pass
    return None


def _embedded(data: object) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def _script(uses: Collection[str]) -> str:
    needed = set(uses).intersection(OPTIONAL)
    return f"built/{'+'.join(next(kept for kept in _SCRIPTS if needed.issubset(kept)))}.js"


def _policy(collectors: Sequence[str], uses: Collection[str]) -> str:
    return (
        f"default-src 'none'; script-src {_hash(_script(uses))}; "
        f"style-src {_hash('built/style.css')}; img-src data:; "
        f"connect-src {' '.join(collectors)}; base-uri 'none'; form-action 'none'; "
        "require-trusted-types-for 'script'"
    )


def _origin(url: str) -> str:
    if found := _ORIGIN.fullmatch(url.strip().lower()):
        return found[1]
    shown = quoted(url.partition("#")[0])
    raise InputError(f"a collector is like https://survey.example.org, in ASCII, and not {shown}")


def _hash(name: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(_read(name).encode()).digest()).decode()}'"


def _read(name: str) -> str:
    return (files("vldp_web") / name).read_text(encoding="utf-8")
