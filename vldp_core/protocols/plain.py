"""The unverified baseline: the client draws its own noise, and the collector believes it."""

from functools import cached_property

from vldp_core.mechanisms import Key, Output, Table
from vldp_core.mechanisms.sizing import BY_RUNS
from vldp_core.protocols.base import ClientSteps, CollectorSteps, Protocol, Prover, Submission
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.wire import RECEIPT, Kind, Layout, pack_digits

_SALT_SIZE = 16
"""A collector keeps each report's digest, from which it could otherwise guess the report."""


class Plain(Protocol):
    name = "plain"
    shows_draw = True
    verifies = False
    caveat = "reports are not verified, so a fake client can skip the noise and swing the estimates"

    @classmethod
    def check_table(cls, table: Table) -> None:
        """Any protocol's table will do, so that each can be compared with this baseline."""
        BY_RUNS.check(table)

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        table = self.table
        digits = table.key_length + table.columns
        report = Layout(Kind.PLAIN_REPORT, digits=digits, base=table.outcomes, tail=_SALT_SIZE)
        return report, RECEIPT

    def prover(self, value: int, participant: bytes, entropy: Entropy) -> "PlainProver":
        return PlainProver(self, value, participant, entropy)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        report = yield b""
        split = self.table.key_length
        return Submission(None, lambda: Output(report.digits[:split], report.digits[split:]))


class PlainProver(Prover[Plain]):
    def steps(self) -> ClientSteps:
        key, draws = self.randomise()
        yield pack_digits(key + draws, self.table.outcomes) + self.entropy.read(_SALT_SIZE)

    def draw_key(self) -> Key:
        return tuple(self.entropy.below(self.table.outcomes, self.table.key_length))

    def randomise(self) -> Output:
        table, key = self.table, self.draw_key()
        slots = self.entropy.below(table.slots, table.columns)
        return Output(key, tuple(map(table.content, slots, self.column_values(key))))
