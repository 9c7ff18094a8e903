"""A voucher: an issuer's signature on a commitment to a number, and the commitment's opening."""

import base64
import hashlib
import re
import struct
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from nacl.exceptions import CryptoError
from nacl.signing import SigningKey, VerifyKey

from vldp_core.errors import InputError
from vldp_core.groups import Group
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.hashing import byte_length, join_fields
from vldp_core.protocols.sigma.generators import family_of
from vldp_core.protocols.sigma.relation import H, J

FORMAT = 1
HOLDER_SIZE = 16
SIGNATURE_SIZE = 64
NUMBER_SIZE = 5

_FIXED = struct.Struct(f">B32s{HOLDER_SIZE}s{SIGNATURE_SIZE}s{NUMBER_SIZE}s")
_CHECK_SIZE = 6
_START = re.compile(r"vldpv(\d{1,4})_([\w-]{0,512})", re.ASCII)
_BLANKS = re.compile("[\t-\r \xa0\xad\u200b-\u200d\u2060\ufeff]")

Fault = Literal["damaged", "foreign", "mismatched"]


class VoucherError(InputError):
    """A voucher cannot be used. The message holds no part of it.

    `fault` is `damaged` if it is not as it was issued, `foreign` if it is for another fact, and
    `mismatched` if it is for another person.
    """

    def __init__(self, fault: Fault, message: str) -> None:
        super().__init__(fault, message)
        self.fault = fault

    def __str__(self) -> str:
        return str(self.args[1])


@dataclass(frozen=True)
class Voucher:
    """One person's voucher for one fact. It is as secret as the value that it holds.

    `fact` is the fact's digest. `number` (m) and `blinding` (γ) open the commitment (V) that the
    issuer signed.
    """

    fact: bytes
    holder: bytes = field(repr=False)
    signature: bytes = field(repr=False)
    number: int = field(repr=False)
    blinding: bytes = field(repr=False)

    @classmethod
    def issue(
        cls,
        key: SigningKey,
        group: Group[Any],
        fact: bytes,
        holder: bytes,
        number: int,
        entropy: Entropy,
    ) -> "Voucher":
        """Commit and sign. `Fact.issue` first checks that the fact can hold the number."""
        (blinding,) = entropy.scalars(group.order, 1)
        draft = cls(fact, holder, b"", number, blinding.to_bytes(byte_length(group.order)))
        signed = statement(fact, holder, draft.commitment(group))
        return replace(draft, signature=key.sign(signed).signature)

    @property
    def token(self) -> str:
        """The voucher as one word, which `parse` reads."""
        number = self.number.to_bytes(NUMBER_SIZE)
        fixed = _FIXED.pack(len(self.blinding), self.fact, self.holder, self.signature, number)
        data = fixed + self.blinding
        check = hashlib.sha256(join_fields(b"vldp/1/voucher/check", data)).digest()[:_CHECK_SIZE]
        return f"vldpv{FORMAT}_{base64.urlsafe_b64encode(data + check).decode().rstrip('=')}"

    @classmethod
    def parse(cls, text: str) -> "Voucher":
        """Return the one voucher in `text`."""
        first, *others = cls.find_all(text)
        if others:
            raise VoucherError("damaged", "there are several vouchers here; give one at a time")
        return first

    @classmethod
    def find_all(cls, text: str) -> list["Voucher"]:
        """Return the different vouchers in a text that may have been wrapped or added to."""
        text, found, end = _BLANKS.sub("", text), [], 0
        while start := _START.search(text, end):
            found.append(cls._read(start))
            end = start.start() + len(found[-1].token)
        if not found:
            raise VoucherError("damaged", f"that is no voucher; one starts with vldpv{FORMAT}_")
        return list(dict.fromkeys(found))

    @classmethod
    def _read(cls, start: re.Match[str]) -> "Voucher":
        version, encoded = start.groups()
        if version != str(FORMAT):
            raise VoucherError(
                "foreign", f"this vldp reads voucher format {FORMAT}, not {version}; upgrade it"
            )
        data = base64.urlsafe_b64decode(encoded + "A" * (-len(encoded) % 4))
        if len(data) >= _FIXED.size:
            size, fact, holder, signature, number = _FIXED.unpack_from(data)
            blinding = data[_FIXED.size :][:size]
            voucher = cls(fact, holder, signature, int.from_bytes(number), blinding)
            if start[0].startswith(voucher.token):
                return voucher
        raise VoucherError("damaged", "the voucher is cut short or damaged; copy it again, whole")

    def commitment(self, group: Group[Any]) -> bytes:
        """Return `V = m·H_v + γ·J_v`.

        A short number may be quicker to multiply, so it is padded. The pad comes off last, so
        that no partial sum is the identity when the number is 0.
        """
        base, blinder = voucher_bases(group)
        pad = group.order // 3
        scalars = [self.number + pad, int.from_bytes(self.blinding), group.order - pad]
        return group.encode(group.combine(scalars, [base, blinder, base]))


def voucher_bases(group: Group[Any]) -> list[Any]:
    """Return H_v and J_v."""
    return family_of(group, "voucher").between(H, J + 1)


def statement(fact: bytes, holder: bytes, commitment: bytes) -> bytes:
    """Return what an issuer signs."""
    return join_fields(b"vldp/1/voucher", fact, holder, commitment)


def is_signed(issuer: bytes, signed: bytes, signature: bytes) -> bool:
    try:
        VerifyKey(issuer).verify(signed, signature)
    except CryptoError:
        return False
    return True
