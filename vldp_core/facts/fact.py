"""A fact: what one issuer vouches for, and the issuing and checking of its vouchers."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nacl.bindings import crypto_core_ed25519_is_valid_point
from nacl.signing import SigningKey

from vldp_core.errors import InputError
from vldp_core.groups import load_group
from vldp_core.key_checks import check_format, read_table
from vldp_core.matching.categories import Categories
from vldp_core.protocols import Entropy
from vldp_core.protocols.hashing import join_fields
from vldp_core.protocols.link.voucher import (
    HOLDER_SIZE,
    NUMBER_SIZE,
    Voucher,
    VoucherError,
    is_signed,
    statement,
)
from vldp_core.text import quoted

FORMAT = 1
MAX_BOUND = 10**15
MAX_SIZE = 256**NUMBER_SIZE
_KEY_SIZE = 32


def holder_of(folded_id: str) -> bytes:
    """Return what stands for a person in vouchers and invitations. Fold the id first."""
    spelt = folded_id.encode(errors="surrogatepass")
    return hashlib.sha256(join_fields(b"vldp/1/holder", spelt)).digest()[:HOLDER_SIZE]


@dataclass(frozen=True)
class Fact:
    """A whole number in `range`, both ends included, or else one of `labels`.

    `issuer` is the Ed25519 public key that signs the vouchers. A voucher holds a *number*: the
    value less the low end of the range, or the position of the label.
    """

    issuer: bytes
    name: str
    group: str
    range: tuple[int, int] | None = None
    labels: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if len(self.issuer) != _KEY_SIZE or not crypto_core_ed25519_is_valid_point(self.issuer):
            raise InputError("the fact's issuer is not an Ed25519 public key")
        for what, name in ("name", self.name), ("group", self.group):
            if not isinstance(name, str) or not re.fullmatch(r"[\w.-]{1,64}", name, re.ASCII):
                raise InputError(
                    f"a fact's {what} is 1 to 64 letters, digits, dots, dashes or underscores"
                )
        if (self.range is None) == (self.labels is None):
            raise InputError("a fact has either a range or categories")
        if self.range is not None:
            _check_range(self.range)
        elif not all(isinstance(label, str) for label in self.labels or ()) or (
            Categories.of(self.labels or ()).labels != self.labels
        ):
            raise InputError("a fact's categories must be NFC labels without stray spaces")

    @property
    def size(self) -> int:
        """How many values the fact can have."""
        return self.range[1] - self.range[0] + 1 if self.range else len(self.labels or ())

    @property
    def title(self) -> str:
        """Its name, with enough of the issuer's key to tell it from a namesake."""
        return f"{self.name} (issuer {self.issuer.hex()[:16]})"

    @cached_property
    def digest(self) -> bytes:
        """A hash of the whole fact. Every voucher is bound to it."""
        ends = b"".join(end.to_bytes(8, signed=True) for end in self.range or ())
        names = self.name.encode(), self.group.encode()
        labels = (label.encode() for label in self.labels or ())
        description = join_fields(b"vldp/1/fact", self.issuer, *names, ends, *labels)
        return hashlib.sha256(description).digest()

    def value_of(self, voucher: Voucher) -> int | str:
        """Return the value in a voucher that has passed `check`. Internal."""
        if self.range:
            return self.range[0] + voucher.number
        return (self.labels or ())[voucher.number]

    def issue(
        self,
        key: SigningKey,
        holder: bytes,
        number: int,
        *,
        backend: str | None = None,
        entropy: Entropy | None = None,
    ) -> Voucher:
        """Vouch that `holder` has this number. Never give one holder two numbers. Internal."""
        if bytes(key.verify_key) != self.issuer:
            raise InputError(f"that is not the key of the issuer of {quoted(self.name)}")
        if len(holder) != HOLDER_SIZE:
            raise InputError(f"a holder has {HOLDER_SIZE} bytes")
        if type(number) is not int or not 0 <= number < self.size:
            raise InputError(f"the value is not one that {quoted(self.name)} can have")
        group = load_group(self.group, backend)
        return Voucher.issue(key, group, self.digest, holder, number, entropy or Entropy())

    def check(
        self, voucher: Voucher, holder: bytes | None = None, *, backend: str | None = None
    ) -> None:
        """Raise `VoucherError` unless the issuer made it for this fact and `holder`. Internal."""
        name = quoted(self.name)
        if voucher.fact != self.digest:
            raise VoucherError(
                "foreign", f"the voucher is foreign: it is not for {name} from this issuer"
            )
        commitment = voucher.commitment(load_group(self.group, backend))
        signed = statement(self.digest, voucher.holder, commitment)
        if not is_signed(self.issuer, signed, voucher.signature) or voucher.number >= self.size:
            raise VoucherError(
                "damaged",
                f"the voucher for {name} is damaged or altered; ask its issuer for another",
            )
        if holder not in (None, voucher.holder):
            raise VoucherError(
                "mismatched",
                f"the voucher for {name} is mismatched: the invitation is for another person, "
                "or names you by another id",
            )

    def to_dict(self) -> dict[str, Any]:
        """Describe the fact in values that JSON and TOML can hold."""
        key, values = ("range", self.range) if self.range else ("categories", self.labels or ())
        names = {"name": self.name, "issuer": self.issuer.hex(), "group": self.group}
        return {"format": FORMAT, **names, key: list(values)}

    @classmethod
    def from_dict(cls, data: object) -> "Fact":
        """Invert `to_dict`, trusting nothing in `data`."""
        needed, lists = ("format", "name", "issuer", "group"), ("range", "categories")
        data = read_table("fact", check_format("fact", data, FORMAT), needed, lists)
        for key in lists:
            if not isinstance(data.get(key, []), list):
                raise InputError(f"a fact's {key} must be a list")
        if not isinstance(data["issuer"], str) or not re.fullmatch("[0-9a-f]{64}", data["issuer"]):
            raise InputError("a fact's issuer is 64 hexadecimal digits, in lower case")
        ends, labels = (tuple(data[key]) if key in data else None for key in lists)
        return cls(bytes.fromhex(data["issuer"]), data["name"], data["group"], ends, labels)


def _check_range(ends: tuple[int, int]) -> None:
    if len(ends) != 2 or any(type(end) is not int or abs(end) > MAX_BOUND for end in ends):
        raise InputError("a fact's range is two whole numbers from -10^15 to 10^15")
    if not 0 < ends[1] - ends[0] < MAX_SIZE:
        raise InputError("a fact's range must rise, and by less than 2^40; a larger unit may help")
