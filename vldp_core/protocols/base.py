"""What every protocol provides. Each side is a generator that trades bodies for messages."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Sequence
from fractions import Fraction
from functools import cached_property
from inspect import getmembers
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from vldp_core.groups import Group
from vldp_core.mechanisms import Key, Output, Table
from vldp_core.mechanisms.sizing import BY_SLOTS, Sizing
from vldp_core.protocols.batch import Claim
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.hashing import join_fields
from vldp_core.protocols.wire import VERSION, Codec, Layout, Message

_BATCH_BYTES = 2**18
_BATCH_REPORTS = 128


class Submission(NamedTuple):
    """A whole report: what is left to check, and how to open it once that holds.

    `open` gives `None` if the chosen slot holds no outcome. `holder` is whose voucher the report
    shows, if the survey is vouched.
    """

    claim: Claim | None
    open: Callable[[], Output | None]
    holder: bytes | None = None


class Withholding(NamedTuple):
    """What a client can do to one category's count by seeing its offer and staying silent.

    `gain` is the most by which it can move the expected count, beyond lying. The report that it
    keeps back would have added from `least` to `most`.
    """

    gain: Fraction
    least: Fraction
    most: Fraction


ClientSteps = Generator[bytes, Message, None]
"""Yields each body that the client sends, and is sent each reply but the receipt."""

CollectorSteps = Generator[bytes, Message, Submission]
"""Yields nothing at first, then the reply to each message it is sent but the last."""


class Protocol(ABC):
    """One protocol, for one table on one group. `digest` identifies the survey."""

    name: str

    verifies: ClassVar[bool] = True
    """Whether a report proves that it has its noise."""

    shows_draw: bool = False
    """Whether a client sees its own output before it sends it."""

    sizing: ClassVar[Sizing] = BY_SLOTS
    """The limits within which its tables are planned, and what makes one cheap."""

    one_attempt: ClassVar[bool] = False
    """Whether a participant whose report is refused must not get a second try."""

    caveat: ClassVar[str | None] = None
    """What a cheating client can still do, for a warning to whoever serves the protocol."""

    def __init__(self, group: Group[Any], table: Table, digest: bytes) -> None:
        self.group = group
        self.table = table
        self.codec = Codec(group)
        self._survey = join_fields(b"vldp/%d" % VERSION, group.encode(group.generator), digest)

    @classmethod
    def check_table(cls, table: Table) -> None:
        """Raise `InputError` if the table is too large, without listing any of it."""
        cls.sizing.check(table)

    @classmethod
    def withholding(cls, table: Table) -> Withholding | None:
        """Return what withholding can do, or `None` if the protocol allows worse."""
        return None

    @property
    @abstractmethod
    def layouts(self) -> tuple[Layout, ...]:
        """The messages of an exchange. The client sends the first, and the receipt is the last."""

    @property
    def generators(self) -> Sequence[Any]:
        """The elements that the `shared` scalars of a claim multiply.

        For one protocol in one group, a shorter list is the start of a longer one.
        """
        return ()

    @abstractmethod
    def prover(self, value: Any, participant: bytes, entropy: Entropy) -> "Prover[Any]":
        """Return the client's side. `value` is a category's position, or else a `Voucher`."""

    @abstractmethod
    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        """Run the collector's side."""

    def warm_up(self) -> None:
        """Build now everything that is otherwise built on first use."""
        for name, attribute in getmembers(type(self)):
            if isinstance(attribute, cached_property):
                getattr(self, name)

    def context(self, participant: bytes) -> bytes:
        """Return what ties an exchange to its version, group, survey and participant."""
        return self._survey + join_fields(participant)

    @cached_property
    def sizes(self) -> tuple[int, ...]:
        """The exact length of each frame of an exchange."""
        return tuple(map(self.codec.frame_size, self.layouts))

    @property
    def batch_size(self) -> int:
        """How many reports are worth verifying together."""
        return max(1, min(_BATCH_REPORTS, _BATCH_BYTES // sum(self.sizes)))


SomeProtocol = TypeVar("SomeProtocol", bound=Protocol)


class Prover(ABC, Generic[SomeProtocol]):
    """The client's side of one exchange. The attack lab's hostile clients are subclasses."""

    def __init__(
        self, protocol: SomeProtocol, value: int, participant: bytes, entropy: Entropy
    ) -> None:
        self.protocol = protocol
        self.group = protocol.group
        self.table = protocol.table
        self.value = value
        self.participant = participant
        self.context = protocol.context(participant)
        self.entropy = entropy

    @abstractmethod
    def steps(self) -> ClientSteps:
        """Run the client's side."""

    def column_values(self, key: Key) -> tuple[int, ...]:
        return self.table.column_values(self.value, key)

    def scalars(self, count: int) -> list[int]:
        return self.entropy.scalars(self.group.order, count)
