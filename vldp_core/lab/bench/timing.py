"""Timing one survey on one core."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from vldp_core.errors import ProtocolError
from vldp_core.groups import Group, load_group
from vldp_core.lab.bench.vouching import HOLDER, answer_to
from vldp_core.protocols import CollectorSession, Entropy, verify_batch
from vldp_core.surveys import Survey

Clock = Callable[[], float]

_MOST_REPORTS = 256
_MOST_BATCHES = 15
_SHARE_FOR_EXCHANGES = 0.6


@dataclass(frozen=True)
class Measurement:
    """Bytes on the wire and median times, all per report.

    A unit is one libsodium multiplication. A machine's speed drifts, so each sample is divided by
    the unit as it was just before and after that sample.
    """

    bytes: int
    client_ms: float
    collector_ms: float
    collector_batched_ms: float
    client_units: float
    collector_units: float
    collector_batched_units: float
    unit_us: float
    reports: int
    batch: int


class _Exchange(NamedTuple):
    """One finished exchange. Its seed lets a new collector take the same messages again."""

    seed: bytes
    sent: list[bytes]
    size: int
    client_seconds: float
    collector_seconds: float


def time_multiplication(group: Group[Any], count: int, clock: Clock = perf_counter) -> float:
    """Return the median seconds of one variable-base multiplication."""
    first, *scalars = Entropy().scalars(group.order, count + 1)
    element, times = group.multiply(first, group.generator), []
    for scalar in scalars:
        start = clock()
        element = group.multiply(scalar, element)
        times.append(clock() - start)
    return median(times)


def time_unit(clock: Clock = perf_counter) -> float:
    return time_multiplication(load_group("ristretto255", "libsodium"), 7, clock)


def measure(survey: Survey, seconds: float, clock: Clock = perf_counter) -> Measurement:
    """Measure for about `seconds`, but for at least one exchange and one batch."""
    start = clock()
    survey.engine.warm_up()

    exchanges: list[_Exchange] = []
    units, took = [time_unit(clock)], 0.0
    while not exchanges or (
        len(exchanges) < _MOST_REPORTS and clock() + took < start + _SHARE_FOR_EXCHANGES * seconds
    ):
        exchanges.append(_exchange(survey, clock))
        units.append(time_unit(clock))
        took = exchanges[-1].client_seconds + exchanges[-1].collector_seconds
    client = [exchange.client_seconds for exchange in exchanges]
    collector = [exchange.collector_seconds for exchange in exchanges]

    # Each report goes into a batch once, since a backend may merge the terms of repeated ones.
    batch = exchanges[: survey.engine.batch_size]
    batched: list[float] = []
    batch_units = units[-1:]
    while not batched or (
        len(batched) < _MOST_BATCHES and clock() + batched[-1] * len(batch) < start + seconds
    ):
        batched.append(_time_batch(survey, batch, clock) / len(batch))
        batch_units.append(time_unit(clock))

    return Measurement(
        bytes=exchanges[0].size,
        client_ms=1000 * median(client),
        collector_ms=1000 * median(collector),
        collector_batched_ms=1000 * median(batched),
        client_units=_in_units(client, units),
        collector_units=_in_units(collector, units),
        collector_batched_units=_in_units(batched, batch_units),
        unit_us=1e6 * median(units),
        reports=len(exchanges),
        batch=len(batch),
    )


def _in_units(samples: Sequence[float], units: Sequence[float]) -> float:
    around = zip(samples, pairwise(units), strict=True)
    return median(2 * sample / (before + after) for sample, (before, after) in around)


def _exchange(survey: Survey, clock: Clock) -> _Exchange:
    seed, sent, size, collecting = os.urandom(32), [], 0, 0.0
    value, tally = answer_to(survey), survey.tally()
    start = clock()
    client, collector = survey.client(value), None
    message: bytes | None = client.start()
    while message is not None:
        received = clock()
        collector = collector or survey.collector(seed=seed, holder=HOLDER)
        reply = collector.receive(message)
        if collector.verdict and collector.verdict.output:
            tally.add([collector.verdict.output])
        collecting += clock() - received
        sent.append(message)
        size += len(message) + len(reply)
        message = client.receive(reply)
    return _Exchange(seed, sent, size, clock() - start - collecting, collecting)


def _time_batch(survey: Survey, batch: Sequence[_Exchange], clock: Clock) -> float:
    """Time all of the collector's work, from making the offers to counting the outputs."""
    tally = survey.tally()
    start = clock()
    reports: list[tuple[CollectorSession, bytes]] = []
    for exchange in batch:
        collector = survey.collector(seed=exchange.seed, holder=HOLDER)
        for message in exchange.sent[:-1]:
            collector.receive(message)
        reports.append((collector, exchange.sent[-1]))
    tally.add([verdict.output for verdict in verify_batch(reports) if verdict.output])
    elapsed = clock() - start
    if tally.reports != len(batch):
        raise ProtocolError("an honest report was refused; run `vldp conformance`")
    return elapsed
