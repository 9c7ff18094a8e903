"""Prometheus metrics. The survey's come from the database, and the others from this process."""

import os
from collections.abc import Callable

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest

from vldp_core.collector.storage.store import OUTCOMES, Counts

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


class Metrics:
    """A scrape reaches any one worker, so each labels its own series with its process id."""

    def __init__(self, pending: Callable[[], int]) -> None:
        registry = self._registry = CollectorRegistry()
        worker = self._worker = str(os.getpid())

        def histogram(name: str, meaning: str, buckets: tuple[float, ...]) -> Histogram:
            family = Histogram(name, meaning, ["worker"], registry=registry, buckets=buckets)
            return family.labels(worker)

        seconds = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)
        self._latency = histogram("vldp_message_seconds", "Time to answer a message.", seconds)
        self.lock = histogram("vldp_lock_seconds", "Time that a commit held the lock.", seconds)
        self.batch = histogram("vldp_batch_messages", "Messages in a batch.", (1, 4, 16, 64, 256))
        self._messages = Counter(
            "vldp_messages", "Messages, by HTTP status.", ["worker", "status"], registry=registry
        )
        self._answered = self._messages.labels(worker, 200)
        self._reports = Gauge(
            "vldp_reports", "The survey's totals, on all replicas.", ["outcome"], registry=registry
        )
        in_hand = Gauge("vldp_pending_messages", "Messages in hand.", ["worker"], registry=registry)
        in_hand.labels(worker).set_function(pending)

    def count_message(self, status: int) -> None:
        self._messages.labels(self._worker, int(status)).inc()

    def count_answered(self, seconds: float) -> None:
        self._answered.inc()
        self._latency.observe(seconds)

    def render(self, counts: Counts | None) -> bytes:
        """Without `counts`, when the database is down, the survey's totals are left out."""
        self._reports.clear()
        if counts is not None:
            for outcome in OUTCOMES:
                self._reports.labels(outcome).set(getattr(counts, outcome))
        return generate_latest(self._registry)
