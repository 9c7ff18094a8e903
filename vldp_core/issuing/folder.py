"""An issuer's folder: one public fact, its secret key, and the record of what was vouched for."""

import os
import secrets
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import tomli_w
from nacl.signing import SigningKey

from vldp_core.collector import private_files
from vldp_core.collector.private_files import SECRET_SIZE, Directory, derive_key
from vldp_core.errors import InputError
from vldp_core.facts import Fact, load_fact
from vldp_core.files import trying_to
from vldp_core.groups import load_group
from vldp_core.issuing import record
from vldp_core.matching.categories import Categories
from vldp_core.matching.comma_lists import warn_if_joined
from vldp_core.text import printable

FACT_FILE, KEY_FILE, RECORD_FILE = "fact.toml", "issuer.key", "vouched.sqlite"


def init(
    directory: Directory,
    name: str,
    *,
    range: Sequence[int] | None = None,
    categories: int | Iterable[object] | None = None,
    group: str = "ristretto255",
) -> Fact:
    """Make an issuer of one fact in `directory`, with a new key. Overwrite nothing.

    The fact is a whole number within `range`, both ends included, or one of `categories`. Surveys
    that use it run on `group`. The folder's `fact.toml` is public, and its other files are secret.
    """
    if (range is None) == (categories is None):
        raise InputError("give either a range, for a number, or categories")
    if not isinstance(group, str) or not isinstance(range, Sequence | None):
        raise InputError("a range is two whole numbers, and a group is a name")
    labels = None if categories is None else tuple(Categories.of(categories))
    warn_if_joined(labels or ())
    load_group(group)
    secret = secrets.token_bytes(SECRET_SIZE)
    ends = None if range is None else tuple(range[:3])
    fact = Fact(bytes(_signing_key(secret).verify_key), name, group, ends, labels)  # type: ignore[arg-type]
    public = f"# Public. An edit makes every voucher useless.\n{tomli_w.dumps(fact.to_dict())}"
    contents = {
        KEY_FILE: private_files.versioned({"fact": fact.digest.hex(), "secret": secret.hex()}),
        RECORD_FILE: record.empty(fact),
        FACT_FILE: public.encode(),
    }
    path, shown = Path(directory), printable(str(directory))
    for file in contents:
        if os.path.lexists(path / file):
            raise InputError(f"{shown} already holds {file}; each fact needs a folder of its own")
    with trying_to("create an issuer in", directory), ExitStack() as undo:
        private_files.add_files(path, contents, undo, public=FACT_FILE)
        undo.pop_all()
    return fact


@dataclass(frozen=True)
class Issuer:
    """`record_key` keeps the record from showing any value to whoever lacks the key's file."""

    fact: Fact
    signing_key: SigningKey = field(repr=False)
    record_path: Path
    record_key: bytes = field(repr=False)

    @classmethod
    def open(cls, directory: Directory) -> "Issuer":
        path = Path(directory)
        if not os.path.lexists(key := path / KEY_FILE):
            raise InputError(f"{printable(str(path))} has no {KEY_FILE}; make one with vldp issuer")
        digest, secret = private_files.parse_key(key, private_files.read_private(key), "fact")
        fact = load_fact(path / FACT_FILE)
        if fact.digest != digest:
            raise InputError(
                f"{printable(str(path / FACT_FILE))} is not the fact that this key was made for; "
                "put it back as it was, or make a new issuer for a new fact"
            )
        signing_key = _signing_key(secret)
        if bytes(signing_key.verify_key) != fact.issuer:
            raise private_files.damaged(key)
        return cls(fact, signing_key, path / RECORD_FILE, derive_key(secret, b"vldp/1/record"))


def _signing_key(secret: bytes) -> SigningKey:
    return SigningKey(derive_key(secret, b"vldp/1/issuer"))
