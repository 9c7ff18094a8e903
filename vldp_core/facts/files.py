"""Reading a fact from its file."""

import os

from vldp_core.errors import InputError
from vldp_core.facts.fact import Fact
from vldp_core.files import MAX_SURVEY_BYTES, read_text
from vldp_core.parsing import parse_toml
from vldp_core.text import printable


def load_fact(path: str | os.PathLike[str]) -> Fact:
    """Read an issuer's public `fact.toml`."""
    name = printable(str(path))
    if os.path.isdir(path):  # noqa: PTH112 (pathlib raises for a name that is too long)
        raise InputError(f"{name} is a folder; name the fact.toml in it")
    mistake = InputError(f"{name} is not a fact; name the fact.toml that vldp issuer wrote")
    text = read_text(path, MAX_SURVEY_BYTES, mistake)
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
