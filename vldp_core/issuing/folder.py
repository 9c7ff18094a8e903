"""An issuer's folder: one public fact, its secret key, and the record of what was vouched for."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import tomli_w
from nacl.signing import SigningKey

from vldp_core.collector import private_files
from vldp_core.collector.folder import Directory
from vldp_core.errors import InputError
from vldp_core.facts import Fact, load_fact
from vldp_core.groups import load_group
from vldp_core.issuing import record
from vldp_core.matching.categories import Categories
from vldp_core.matching.comma_lists import warn_if_joined
from vldp_core.text import printable

FACT_FILE, KEY_FILE, RECORD_FILE = "fact.toml", "issuer.key", "vouched.sqlite"
_SECRET_SIZE = 32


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
    secret = secrets.token_bytes(_SECRET_SIZE)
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
    try:
        with ExitStack() as undo:
            path.mkdir(mode=0o700, parents=True, exist_ok=True)
            for file, content in contents.items():
                private_files.write_new(path / file, content, 0o644 if file == FACT_FILE else 0o600)
                undo.callback((path / file).unlink)
                private_files.sync_folder(path)
            undo.pop_all()
    except OSError as error:
        raise InputError(f"cannot create an issuer in {shown}: {error.strerror}") from None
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
        fields = private_files.parse_versioned(key, private_files.read_private(key))
        try:
            digest, secret = bytes.fromhex(fields["fact"]), bytes.fromhex(fields["secret"])
        except (ValueError, KeyError, TypeError):
            raise private_files.damaged(key) from None
        fact = load_fact(path / FACT_FILE)
        if fact.digest != digest:
            raise InputError(
                f"{printable(str(path / FACT_FILE))} is not the fact that this key was made for; "
                "put it back as it was, or make a new issuer for a new fact"
            )
        if len(secret) != _SECRET_SIZE or bytes(_signing_key(secret).verify_key) != fact.issuer:
            raise private_files.damaged(key)
        return cls(
            fact, _signing_key(secret), path / RECORD_FILE, _derive(secret, b"vldp/1/record")
        )


def _signing_key(secret: bytes) -> SigningKey:
    return SigningKey(_derive(secret, b"vldp/1/issuer"))


def _derive(secret: bytes, purpose: bytes) -> bytes:
    return hashlib.blake2b(key=secret, person=purpose, digest_size=32).digest()
