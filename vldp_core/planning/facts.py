"""Putting in place the facts that questions name by their files."""

import os
from collections.abc import Mapping

from vldp_core.errors import InputError
from vldp_core.facts import Fact
from vldp_core.parsing import parse_toml
from vldp_core.questionnaires.compiling import about
from vldp_core.questionnaires.kinds.base import Keys
from vldp_core.surveys.files import MAX_FILE_BYTES, read_text
from vldp_core.text import printable


def load_fact(path: str | os.PathLike[str]) -> Fact:
    """Read an issuer's public `fact.toml`."""
    name = printable(str(path))
    if os.path.isdir(path):  # noqa: PTH112 (pathlib raises for a name that is too long)
        raise InputError(f"{name} is a folder; name the fact.toml in it")
    mistake = InputError(f"{name} is not a fact; name the fact.toml that vldp issuer wrote")
    text = read_text(path, MAX_FILE_BYTES, mistake)
    try:
        keys = parse_toml(text)
    except ValueError:
        raise mistake from None
    if "issuer" not in keys:
        raise mistake
    try:
        return Fact.from_dict(keys)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def with_facts(entries: Mapping[str, Keys]) -> dict[str, Keys]:
    """Only planning reads these files. A frozen questionnaire, which may be hostile, names none."""
    found = dict(entries)
    for name, keys in entries.items():
        if "vouched" in keys:
            with about(name):
                found[name] = {**keys, "vouched": _fact(keys["vouched"]).to_dict()}
    return found


def _fact(given: object) -> Fact:
    if isinstance(given, str | os.PathLike):
        return load_fact(given)
    if not isinstance(given, Fact | dict):
        raise InputError('vouched must name a fact\'s file, as in vouched = "payroll/fact.toml"')
    return given if isinstance(given, Fact) else Fact.from_dict(given)
