"""Taking many clients through the real protocol and wire format to a collector."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vldp_core.mechanisms import Output
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import (
    ClientSession,
    CollectorSession,
    Entropy,
    Protocol,
    run_to_report,
    verify_batch,
)
from vldp_core.protocols.base import Prover
from vldp_core.surveys import Categories, Survey
from vldp_core.trials.issuer import TrialIssuer
from vldp_core.trials.workers import open_workers

Indices = NDArray[np.unsignedinteger[Any]]
"""Each client's category."""

Progress = Callable[[int, int], None]
"""Told how much is done, and how much there is in all."""

Behaviour = Callable[[Protocol, int, bytes, Entropy], Prover[Any]]
"""Makes one client's prover, from the protocol, its value, its name and its randomness."""

_UNIT_BYTES = 2**19
_UNITS_PER_WORKER = 4


class WithheldError(Exception):
    """Raised by a hostile prover that chooses not to report."""


def honest(protocol: Protocol, value: int, participant: bytes, entropy: Entropy) -> Prover[Any]:
    return protocol.prover(value, participant, entropy)


class Crowd(NamedTuple):
    """A client for each of `values`. Any voucher is for that value, or else for `truth`."""

    survey: Survey
    values: Indices
    behaviour: Behaviour = honest
    targets: Sequence[int] = ()
    truth: int | None = None


@dataclass
class Outcome:
    """What became of some clients. `hits[k]` of the accepted reports support k of the targets."""

    tally: Tally
    refused: int = 0
    withheld: int = 0
    hits: Counter[int] = field(default_factory=Counter)

    @property
    def clients(self) -> int:
        return self.tally.reports + self.refused + self.withheld

    def merge(self, other: "Outcome") -> None:
        self.tally.merge(other.tally)
        self.refused += other.refused
        self.withheld += other.withheld
        self.hits += other.hits


def send(
    crowds: Sequence[Crowd], jobs: int | None, progress: Progress | None, cluster: str | None = None
) -> list[Outcome]:
    """Run every client, on `jobs` processes or on a `cluster`. Return each crowd's outcome."""
    outcomes = [Outcome(crowd.survey.tally()) for crowd in crowds]
    done, clients = 0, sum(len(crowd.values) for crowd in crowds)
    if progress:
        progress(0, clients)
    with open_workers(jobs, cluster) as pool:
        for crowd, outcome in zip(crowds, outcomes, strict=True):
            for part in pool.map([partial(run_unit, unit) for unit in _units(crowd, pool.workers)]):
                outcome.merge(part)
                done += part.clients
                if progress:
                    progress(done, clients)
    return outcomes


def _units(crowd: Crowd, workers: int) -> Iterator[Crowd]:
    """Cut a crowd into parts that shrink towards the end, so that the workers finish together."""
    survey, values = crowd.survey, crowd.values
    # Workers deal in indices, and a million labels would cost more to send than a unit to run.
    unlabelled = replace(survey, categories=Categories(len(survey.categories)))
    most = _UNIT_BYTES // sum(survey.engine.sizes)
    while len(values):
        size = max(1, min(most, len(values) // (_UNITS_PER_WORKER * workers)))
        yield crowd._replace(survey=unlabelled, values=values[:size])
        values = values[size:]


def run_unit(crowd: Crowd) -> Outcome:
    """One unit of work, the same on a local core and on a cluster."""
    survey, values, behaviour, targets, truth = crowd
    issuer = TrialIssuer(survey, survey.vouched) if survey.vouched else None
    protocol = issuer.protocol if issuer else survey.engine
    entropy, outcome = Entropy(), Outcome(survey.tally())
    outputs: list[Output] = []
    for start in range(0, len(values), protocol.batch_size):
        reports = []
        for value in values[start : start + protocol.batch_size].tolist():
            participant = os.urandom(16)
            inner = issuer.protocol.inner if issuer else protocol
            prover = behaviour(inner, value, participant, entropy)
            if issuer:
                prover = issuer.linked(prover, value if truth is None else truth)
            client = ClientSession(prover)
            collector = CollectorSession(protocol, participant, entropy, holder=participant)
            try:
                reports.append((collector, run_to_report(client, collector)))
            except WithheldError:
                outcome.withheld += 1
        outputs += [verdict.output for verdict in verify_batch(reports) if verdict.output]
    outcome.tally.add(outputs)
    outcome.refused = len(values) - outcome.withheld - len(outputs)
    if targets:
        supports = survey.table.supports
        outcome.hits.update(sum(supports(output, t) for t in targets) for output in outputs)
    return outcome
