"""An invitation lets one participant answer one survey. As text, it is a bearer token.

See docs/reference/invitation-format.md.
"""

import base64
import re
import struct
import time
from dataclasses import dataclass, field, replace
from urllib.parse import unquote

from nacl.exceptions import CryptoError
from nacl.signing import SigningKey, VerifyKey

from vldp_core.errors import InputError
from vldp_core.protocols.link.voucher import HOLDER_SIZE
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import MAX_GROUPINGS, MAX_LABELS, Segment

PARTICIPANT_SIZE = 16
MAX_SERIAL = 255
NEVER = 0
BLANKS = "\t\n\v\f\r \xa0\xad\u200b\u200c\u200d\u2060\ufeff"
"""What a mail program or a document may put into a long word, to break the line there."""

_SIGNATURE_SIZE = 64
_FIXED_SIZE = 120
_START = re.compile(r"vldp(\d{1,4})_([\w-]{0,256})", re.ASCII)
_WITHOUT_BLANKS = str.maketrans("", "", BLANKS)
_NONE = "that is no invitation; one starts with vldp1_ or vldp2_"
_DAMAGED = "the invitation is cut short or damaged; copy it again, whole"


@dataclass(frozen=True)
class Invitation:
    """`survey` is the survey's digest, and `expires` is in Unix seconds, or `NEVER`.

    Only format 2 has the last three fields. `segment` is the index of the person's label in each
    of the survey's groupings. `serial` counts the times that their link was reissued, and `holder`
    names the person to whoever vouches for them.
    """

    survey: bytes
    participant: bytes
    expires: int
    signature: bytes = field(repr=False)
    format: int = 1
    segment: Segment = ()
    serial: int = 0
    holder: bytes = b""

    @classmethod
    def issue(
        cls,
        key: SigningKey,
        survey: bytes,
        participant: bytes,
        expires: int,
        *,
        format: int = 1,
        segment: Segment = (),
        serial: int = 0,
        holder: bytes = b"",
    ) -> "Invitation":
        if format == 1 and (segment or serial or holder):
            raise InputError("an invitation of format 1 has no groups, serial number or holder")
        draft = cls(survey, participant, expires, b"", format, segment, serial, holder)
        return replace(draft, signature=key.sign(draft._statement).signature)

    @classmethod
    def parse(cls, token: str) -> "Invitation":
        """Invert `token`, which must be exact. The signature is left to `is_signed_by`."""
        if not (start := _START.match(token)):
            raise InputError(_NONE)
        invitation, end = cls._read(start)
        if end != len(token):
            raise InputError(_DAMAGED)
        return invitation

    @classmethod
    def find(cls, text: str) -> "Invitation":
        """Return the one invitation in a text that may have been wrapped, escaped or added to."""
        text, found, end = unquote(text).translate(_WITHOUT_BLANKS), set(), 0
        while start := _START.search(text, end):
            invitation, end = cls._read(start)
            found.add(invitation)
            if len(found) > 1:
                raise InputError("there are several invitations here; give each a line of its own")
        if not found:
            raise InputError(_NONE)
        return found.pop()

    @property
    def token(self) -> str:
        """A valid signature's last byte is at most 16, so no token ends in `-` or `_`."""
        return f"vldp{self.format}_{_encode(self._fields + self.signature)}"

    @property
    def expired(self) -> bool:
        return self.expires != NEVER and time.time() >= self.expires

    def is_signed_by(self, key: VerifyKey) -> bool:
        try:
            key.verify(self._statement, self.signature)
        except CryptoError:
            return False
        return True

    def check_fits(self, questionnaire: Questionnaire) -> None:
        """Raise `InputError` unless this has the format, groups and holder that a survey needs."""
        label_counts = [len(grouping.labels) for grouping in questionnaire.groupings]
        if self.format != format_for(questionnaire.format):
            raise InputError("the invitation is not of the format that this survey uses")
        if len(self.segment) != len(label_counts) or any(
            label >= count for label, count in zip(self.segment, label_counts, strict=True)
        ):
            raise InputError("the invitation's groups are not those of this survey")
        if questionnaire.facts and not self.holder:
            raise InputError("the invitation names no holder, which a vouched survey needs")

    @property
    def _statement(self) -> bytes:
        return b"vldp/%d/invitation" % self.format + self._fields

    @property
    def _fields(self) -> bytes:
        if self.format == 1:
            return self.survey + self.participant + self.expires.to_bytes(8)
        head = bytes([len(self.segment), len(self.holder), self.serial])
        common = self.survey + self.participant + self.expires.to_bytes(5)
        return head + common + struct.pack(f">{len(self.segment)}H", *self.segment) + self.holder

    @classmethod
    def _read(cls, start: re.Match[str]) -> tuple["Invitation", int]:
        """Return the invitation that `_START` found, and where it ends in the text."""
        version, encoded = start.groups()
        if version == "1":
            data = _decode(encoded, _FIXED_SIZE)
            invitation = cls(data[:32], data[32:48], int.from_bytes(data[48:56]), data[56:])
        elif version == "2":
            groupings, holder_size, serial = _decode(encoded, 3)
            if groupings > MAX_GROUPINGS or holder_size not in (0, HOLDER_SIZE):
                raise InputError(_DAMAGED)
            data = _decode(encoded, _FIXED_SIZE + 2 * groupings + holder_size)
            layout = f">3x32s{PARTICIPANT_SIZE}s5s{groupings}H{holder_size}s{_SIGNATURE_SIZE}s"
            survey, participant, expiry, *segment, holder, signature = struct.unpack(layout, data)
            if any(label >= MAX_LABELS for label in segment):
                raise InputError(_DAMAGED)
            expires = int.from_bytes(expiry)
            invitation = cls(
                survey, participant, expires, signature, 2, tuple(segment), serial, holder
            )
        else:
            raise InputError(
                f"this vldp reads invitation formats 1 and 2, not {version}; upgrade it"
            )
        return invitation, start.start(2) + _encoded_length(len(data))


def format_for(survey_format: int) -> int:
    """Return the format of a survey's invitations. Older surveys keep what their clients read."""
    return 1 if survey_format < 3 else 2


def _encode(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def _encoded_length(size: int) -> int:
    return (4 * size + 2) // 3


def _decode(encoded: str, size: int) -> bytes:
    """Return the first `size` bytes, which must be there, in the one way to write them."""
    part = encoded[: (length := _encoded_length(size))]
    if len(part) < length or _encode(data := base64.urlsafe_b64decode(f"{part}==")) != part:
        raise InputError(_DAMAGED)
    return data
