"""The frozen description of a survey, which clients and collectors must agree on."""

import hashlib
import math
import re
import struct
from dataclasses import asdict, astuple, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from vldp_core.errors import InputError
from vldp_core.facts import Voucher, Vouching
from vldp_core.groups import load_group, select_backend
from vldp_core.key_checks import check_format, read_table
from vldp_core.matching.categories import Categories
from vldp_core.mechanisms import MECHANISMS, Table
from vldp_core.mechanisms.epsilon import check_epsilon, ratio_limit
from vldp_core.protocols import (
    PROTOCOLS,
    ClientSession,
    CollectorSession,
    Entropy,
    Protocol,
    SeededEntropy,
)
from vldp_core.protocols.hashing import join_fields
from vldp_core.text import check_choice

if TYPE_CHECKING:
    from vldp_core.mechanisms.tally import Tally

FORMAT = 1
FROZEN_KEYS = ("format", "id", "categories", "epsilon", "mechanism", "protocol", "group", "table")
_MIN_SEED_BYTES = 32


@dataclass(frozen=True)
class Survey:
    """Made by `plan`, or read with `from_dict`. Its true ε is never above `epsilon`.

    `backend` is this machine's preference, and no part of the survey's identity. The item of a
    vouched question takes a voucher in place of a value.
    """

    id: str
    categories: Categories
    epsilon: float
    table: Table
    """Internal."""
    protocol: str
    group: str
    backend: str | None = field(default=None, compare=False)
    vouched: Vouching | None = None
    """Internal."""

    def __post_init__(self) -> None:
        check_id(self.id)
        if not isinstance(self.group, str) or not self.group.isprintable():
            raise InputError("group must be a name")
        PROTOCOLS[check_choice("protocol", self.protocol, PROTOCOLS)].check_table(self.table)
        if self.table.categories != len(self.categories):
            raise InputError("the table is for another number of categories")
        if self.table.ratio > ratio_limit(check_epsilon(self.epsilon)):
            raise InputError(
                f"the survey says epsilon {self.epsilon:g}, "
                f"but its table gives {self.true_epsilon:.4g}"
            )
        if self.vouched:
            self.vouched.check_fits(self.protocol, self.group, self.categories)

    def __getstate__(self) -> dict[str, Any]:
        """A survey travels to a worker without its engine, which holds a backend."""
        return {name: value for name, value in vars(self).items() if name != "engine"}

    @property
    def mechanism(self) -> str:
        return self.table.mechanism

    @property
    def verified(self) -> bool:
        """Whether each report proves that it has its noise."""
        return PROTOCOLS[self.protocol].verifies

    @property
    def true_epsilon(self) -> float:
        """The privacy loss of one report, worked out from the table."""
        return self.table.true_epsilon

    def standard_error(self, reports: int) -> float:
        """Return the standard error of a rare category's count, from that many reports."""
        return self.table.error * math.sqrt(reports)

    @property
    def withholding(self) -> float | None:
        """The most by which one invitation can move a category's expected count by not reporting.

        It is on top of lying, and is `None` under a protocol that allows worse.
        """
        reach = PROTOCOLS[self.protocol].withholding(self.table)
        return float(reach.gain) if reach else None

    def withholding_bound(self, unanswered: int) -> tuple[float, float] | None:
        """Return how far down and how far up that many unanswered offers can have moved a count.

        Under `compact` the bound is on the expected count. It is `None` if there are no such
        offers, if a client learns nothing from its offer, or if the protocol allows worse.
        """
        reach = PROTOCOLS[self.protocol].withholding(self.table)
        if not reach or not reach.gain or unanswered <= 0:
            return None
        return float(-unanswered * reach.most), float(-unanswered * reach.least)

    @cached_property
    def digest(self) -> bytes:
        """A hash of everything but the backend. Every message is bound to it."""
        names = (self.id, self.protocol, self.group, self.mechanism)
        description = join_fields(
            b"vldp/1/survey",
            *(name.encode() for name in names),
            struct.pack(">d", self.epsilon),
            b"".join(number.to_bytes(4) for number in astuple(self.table)),
            *(label.encode() for label in self.categories.labels or ()),
        )
        digest = hashlib.sha256(description).digest()
        return self.vouched.bind(digest) if self.vouched else digest

    @cached_property
    def engine(self) -> Protocol:
        """The protocol, set up for this survey. Internal."""
        group = load_group(self.group, self.backend)
        protocol = PROTOCOLS[self.protocol](group, self.table, self.digest)
        return self.vouched.link(protocol, self.digest) if self.vouched else protocol

    def client(self, value: object, participant: bytes = b"") -> ClientSession:
        """Return a client that will report `value` once. A vouched survey takes a voucher."""
        if self.vouched:
            voucher = value if isinstance(value, Voucher) else Voucher.parse(str(value))
            self.vouched.fact.check(voucher, backend=self.backend)
            return ClientSession(self.engine.prover(voucher, participant, Entropy()))
        index = self.categories.index(value)
        return ClientSession(self.engine.prover(index, participant, Entropy()))

    def collector(
        self, participant: bytes = b"", *, seed: bytes | None = None, holder: bytes = b""
    ) -> CollectorSession:
        """Return a collector for one participant. A vouched survey takes only `holder`'s voucher.

        With a secret `seed`, the same participant and pledge get the same offer from any process.
        The caller must then keep each participant's first messages before it answers or reads any
        later one, refuse different ones, and count only one report, as `vldp.collector` does: a
        client that has seen or guessed its offer can otherwise pledge afresh, or report twice.
        """
        if self.vouched and not holder:
            raise InputError("a vouched survey's collector needs the participant's holder")
        if seed is None:
            return CollectorSession(self.engine, participant, Entropy(), holder)
        if len(seed) < _MIN_SEED_BYTES:
            raise InputError(f"a collector's seed needs at least {_MIN_SEED_BYTES} random bytes")
        entropy = SeededEntropy(join_fields(seed, self.digest, participant))
        return CollectorSession(self.engine, participant, entropy, holder)

    def tally(self) -> "Tally":
        """Return an empty tally for this survey's outputs."""
        from vldp_core.mechanisms.tally import Tally  # numpy is slow to load

        return Tally.empty(self.table)

    def summary(self) -> dict[str, Any]:
        """Return the `plan` object of the command line's JSON."""
        table = self.table
        return {
            "mechanism": self.mechanism,
            "protocol": self.protocol,
            "group": self.group,
            "backend": select_backend(self.group, self.backend).name,
            "categories": table.categories,
            "epsilon": self.epsilon,
            "true_epsilon": self.true_epsilon,
            "p": float(table.p),
            "q": float(table.q),
            "slots": table.slots,
            "columns": table.columns,
            "buckets": table.outcomes if table.key_length else None,
            "bytes": sum(self.engine.sizes),
            "withholding": self.withholding,
        }

    def to_dict(self) -> dict[str, Any]:
        """Describe the survey in values that JSON and TOML can hold."""
        if self.vouched:
            raise InputError("a vouched survey can be written only as part of its questionnaire")
        labels = self.categories.labels
        return {
            "format": FORMAT,
            "id": self.id,
            "categories": list(labels) if labels else len(self.categories),
            "epsilon": self.epsilon,
            "mechanism": self.mechanism,
            "protocol": self.protocol,
            "group": self.group,
            "table": {k: v for k, v in asdict(self.table).items() if k != "categories"},
        }

    @classmethod
    def from_dict(cls, data: object, *, backend: str | None = None) -> "Survey":
        """Invert `to_dict`, trusting nothing in `data`."""
        data = read_table("survey", check_format("survey", data, FORMAT), FROZEN_KEYS)
        declared = data["categories"]
        categories = Categories.of(declared)
        if type(declared) is not int and declared != list(categories):
            raise InputError("categories must be a count, or NFC labels without stray spaces")
        kind = MECHANISMS[check_choice("mechanism", data["mechanism"], MECHANISMS)]
        sizes = read_table("table", data["table"], [field.name for field in fields(kind)[1:]])
        table = kind(len(categories), **sizes)
        epsilon = check_epsilon(data["epsilon"])
        return cls(data["id"], categories, epsilon, table, data["protocol"], data["group"], backend)


def check_id(id: object) -> None:
    if not isinstance(id, str) or not re.fullmatch(r"[\w.-]{1,64}", id, re.ASCII):
        raise InputError("a survey's id is 1 to 64 letters, digits, dots, dashes or underscores")
