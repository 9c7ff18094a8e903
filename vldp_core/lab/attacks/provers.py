"""Hostile clients. Each does what its strategy asks, and then proves as best it can."""

from collections.abc import Sequence
from typing import Any

from vldp_core.lab.attacks.strategies import Strategy
from vldp_core.mechanisms import Key, Output
from vldp_core.mechanisms.statement import range_bits
from vldp_core.protocols import Entropy, Protocol
from vldp_core.protocols.base import Prover
from vldp_core.protocols.coin.prover import CoinProver, Toss
from vldp_core.protocols.compact.prover import CompactProver, Slots
from vldp_core.protocols.paper.prover import PaperProver
from vldp_core.protocols.plain import PlainProver
from vldp_core.protocols.wire import Message
from vldp_core.trials.exchanges import WithheldError


class _Hostile(Prover[Any]):
    strategy: Strategy

    def column_values(self, key: Key) -> tuple[int, ...]:
        return self.strategy.column_values(self.value, key)

    def forge(self, contents: list[int], key: Key) -> list[int]:
        """Fill each column with the draw that the strategy forces, if it forces one."""
        draws = self.strategy.forced_draws(self.value, key, self.entropy)
        return [draw for draw in draws for _ in range(self.table.slots)] if draws else contents

    def choose(self, output: Output) -> tuple[int, ...]:
        """Return the draws to send, for a client that has seen the true ones."""
        if self.strategy.withholds(self.value, output):
            raise WithheldError
        return self.strategy.forced_draws(self.value, output.key, self.entropy) or output.draws

    def spoil(self, handles: Sequence[Any], contents: Sequence[int], key: Key) -> list[Any]:
        """Add G to the handle of each slot that the strategy dislikes."""
        return [
            self.group.add(handle, self.group.generator)
            if self.strategy.spoils(cell // self.table.slots, contents[cell], self.value, key)
            else handle
            for cell, handle in enumerate(handles)
        ]


class _HostilePlain(_Hostile, PlainProver):
    def draw_key(self) -> Key:
        return self.strategy.choose_key(super().draw_key())

    def randomise(self) -> Output:
        output = super().randomise()
        return Output(output.key, self.choose(output))


class _HostilePaper(_Hostile, PaperProver):
    def lay_out(self, key: Key) -> list[int]:
        return self.forge(super().lay_out(key), key)

    def blind(self, offer: Message, contents: Sequence[int]) -> tuple[list[Any], list[int]]:
        handles, blindings = super().blind(offer, contents)
        return self.spoil(handles, contents, offer.digits), blindings


class _HostileCompact(_Hostile, CompactProver):
    def helper_bits(self, key: Key) -> list[int]:
        self._key, bits = key, super().helper_bits(key)
        if self.strategy.needs_key:
            (bucket,) = self.column_values(key)
            chosen = range_bits(bucket, self.table.outcomes)
            bits[: len(chosen)] = chosen
        return bits

    def lay_out(self, bits: Sequence[int], rotations: Sequence[int]) -> list[int]:
        return self.forge(super().lay_out(bits, rotations), self._key)

    def encrypt(self, offer: Message, slots: Slots) -> tuple[list[Any], list[Any]]:
        handles, ciphertexts = super().encrypt(offer, slots)
        return self.spoil(handles, slots.contents, offer.digits), ciphertexts


class _HostileCoin(_Hostile, CoinProver):
    def toss_all(self, rotations: list[int], coins: tuple[int, ...], key: Key) -> list[Toss]:
        tosses = super().toss_all(rotations, coins, key)
        draws = self.choose(Output(key, tuple(toss.draw for toss in tosses)))
        return [toss._replace(draw=draw) for toss, draw in zip(tosses, draws, strict=True)]


_PROVERS: dict[str, type[_Hostile]] = {
    "plain": _HostilePlain,
    "paper": _HostilePaper,
    "compact": _HostileCompact,
    "coin": _HostileCoin,
}


def hostile(
    strategy: Strategy, protocol: Protocol, value: int, participant: bytes, entropy: Entropy
) -> Prover[Any]:
    prover = _PROVERS[protocol.name](protocol, value, participant, entropy)
    prover.strategy = strategy
    return prover
