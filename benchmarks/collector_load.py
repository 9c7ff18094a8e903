"""Take many respondents through a real `vldp serve` on loopback, and print what it cost as JSON.

    python benchmarks/collector_load.py --respondents 10000 --backend dalek [--saturated]

A respondent here fetches the survey on a connection of its own and sends real proofs, but keeps no
ledger. With --saturated, the reports are made beforehand, and 256 connections send nothing else.
The CPU time of a PostgreSQL server is not in the figures.
"""

import argparse
import asyncio
import json
import os
import platform
import secrets
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from serving import Server

from vldp import collector, plan, verify_batch
from vldp_core.client.address import Address
from vldp_core.client.transport import Transport
from vldp_core.collector.exchange_rules import ExchangeState, ParticipantState
from vldp_core.collector.folder import Folder
from vldp_core.collector.storage import Store
from vldp_core.network import routes
from vldp_core.network.invitations import NEVER, PARTICIPANT_SIZE, Invitation, format_for

WARM_UP = 256
ROUNDS = 5
CEILING_BATCHES = 30
REPLY_LIMIT = 2**26


class Exchange(NamedTuple):
    """One item of one invitation. `frames` are the client's, if they were made beforehand."""

    token: str
    participant: bytes
    item: int
    frames: Sequence[bytes] = ()

    def route(self, step: int) -> str:
        form = routes.ITEM_MESSAGES if self.item else routes.MESSAGES
        return form.format(item=self.item, step=step)


def exchanges(folder: Folder) -> Iterator[Exchange]:
    """Invite people without end, each in a random segment."""
    survey, key = folder.questionnaire, folder.signing_key
    while True:
        participant = secrets.token_bytes(PARTICIPANT_SIZE)
        segment = tuple(secrets.randbelow(len(each.labels)) for each in survey.groupings)
        invitation = Invitation.issue(
            key,
            survey.digest,
            participant,
            NEVER,
            format=format_for(survey.format),
            segment=segment,
        )
        for item in survey.asked(participant):
            yield Exchange(invitation.token, participant, item)


def rehearsed(folder: Folder, exchange: Exchange) -> Exchange:
    """Make a client's frames against the offer that the collector is bound to give."""
    survey = folder.questionnaire.items[exchange.item]
    client = survey.client(secrets.randbelow(len(survey.categories)), exchange.participant)
    rehearsal = survey.collector(exchange.participant, seed=folder.offer_seed)
    frames = [client.start()]
    while not rehearsal.awaits_report:
        frames.append(client.receive(rehearsal.receive(frames[-1])))
    return exchange._replace(frames=frames)


def protocol_alone_ms(folder: Folder, batch: Sequence[Exchange]) -> float:
    """Return the CPU that a report costs without HTTP or storage: offer, batched check, count."""
    items, seed = folder.questionnaire.items, folder.offer_seed
    started, reports = time.process_time(), []
    for exchange in batch:
        session = items[exchange.item].collector(exchange.participant, seed=seed)
        for frame in exchange.frames[:-1]:
            session.receive(frame)
        reports.append((session, exchange.frames[-1]))
    items[0].tally().add([verdict.output for verdict in verify_batch(reports)])
    return 1000 * (time.process_time() - started) / len(batch)


def respond(server: Server, folder: Folder, exchange: Exchange) -> float:
    """Answer once, and return the seconds spent waiting for the receipt."""
    survey = folder.questionnaire.items[exchange.item]
    client = survey.client(secrets.randbelow(len(survey.categories)), exchange.participant)
    with closing(Transport(Address.parse(server.url, False), 120, lambda _: None)) as transport:
        transport.get(routes.SURVEY, REPLY_LIMIT)
        sent, message = [], client.start()
        while message is not None:
            route, started = exchange.route(len(sent)), time.perf_counter()
            sent.append(message)
            body = b"".join(sent)
            reply = transport.body_of(transport.request(route, exchange.token, body, REPLY_LIMIT))
            waited = time.perf_counter() - started
            message = client.receive(reply)
    return waited


async def saturate(server: Server, prepared: Sequence[Exchange], connections: int) -> list[float]:
    queue, waits = iter(prepared), []

    async def send() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
        for exchange in queue:
            for step in range(len(exchange.frames)):
                body, started = b"".join(exchange.frames[: step + 1]), time.perf_counter()
                writer.write(
                    f"POST {exchange.route(step)} HTTP/1.1\r\nHost: localhost\r\n"
                    f"Authorization: Bearer {exchange.token}\r\n"
                    f"Content-Length: {len(body)}\r\n\r\n".encode()
                    + body
                )
                head = await reader.readuntil(b"\r\n\r\n")
                if not head.startswith(b"HTTP/1.1 200"):
                    sys.exit(f"the collector answered {head[:12]!r}; use fewer --clients")
                await reader.readexactly(int(head.split(b"content-length:")[1].split()[0]))
            waits.append(time.perf_counter() - started)
        writer.close()

    await asyncio.wait_for(asyncio.gather(*(send() for _ in range(connections))), 600)
    return waits


def send_all(
    server: Server, folder: Folder, crowd: Sequence[Exchange], options: argparse.Namespace
) -> list[float]:
    if options.saturated:
        return asyncio.run(saturate(server, crowd, options.clients))
    with ThreadPoolExecutor(options.clients) as pool:
        return list(pool.map(partial(respond, server, folder), crowd))


def database_ceiling(folder: Folder, db: str | None) -> float:
    """Return the reports a second that the one lock admits in full batches, with made-up rows."""
    survey = folder.questionnaire.items[0]
    size, steps = survey.engine.batch_size, len(survey.engine.sizes) // 2
    held: list[float] = []
    with closing(Store.open(folder, db)) as store:
        store.on_commit = held.append
        for _ in range(CEILING_BATCHES):
            participants = [secrets.token_bytes(16) for _ in range(size)]
            for step in range(1, steps + 1):
                with store.changing(participants, participants) as changes:
                    for participant in participants:
                        changes.exchanges[participant] = ExchangeState(participant * 2 * step)
                        changes.participants[participant] = ParticipantState(step)
                    tally = changes.tallies[(), 0] = survey.tally()
                    tally.support += 1
                    tally.reports += 1
    return CEILING_BATCHES * size / sum(held)


def measure(path: Path, options: argparse.Namespace) -> dict[str, Any]:
    """The machine's speed drifts, so the protocol alone is timed around each of several rounds."""
    choices = {name: getattr(options, name) for name in ("mechanism", "protocol", "epsilon")}
    collector.init(path, plan(options.categories, **choices))
    folder, served = Folder.open(path), Folder.open(path, options.backend)
    survey, supply = served.questionnaire.items[0], exchanges(folder)
    sample = [rehearsed(folder, each) for each in islice(supply, survey.engine.batch_size)]
    sizes = [WARM_UP, *[options.respondents // ROUNDS] * ROUNDS]
    if options.saturated:
        supply = map(partial(rehearsed, folder), supply)
    warm_up, *rounds = (list(islice(supply, size)) for size in sizes)

    flags = ("--backend", options.backend, "--workers", str(options.workers))
    with closing(Server(path, options.db, *flags)) as server:
        send_all(server, folder, warm_up, options)
        protocol_alone_ms(served, sample)
        alone, waits, elapsed, (cpu_before, first_mb) = [], [], 0.0, server.usage()
        for crowd in rounds:
            alone.append(protocol_alone_ms(served, sample))
            started = time.perf_counter()
            waits += send_all(server, folder, crowd, options)
            elapsed += time.perf_counter() - started
            alone.append(protocol_alone_ms(served, sample))
        (cpu_after, last_mb), metrics = server.usage(), server.metrics()

    counts = collector.results(path, db=options.db).counts()
    if counts != {"accepted": sum(sizes), "refused": 0, "unanswered": 0}:
        sys.exit(f"{sum(sizes):,} reports were acknowledged, but the results say {counts}")
    cpu, baseline = 1000 * (cpu_after - cpu_before) / len(waits), statistics.fmean(alone)
    stored = None if options.db else (path / "reports.sqlite").stat().st_size / sum(sizes)
    batches, cuts = metrics["vldp_batch_messages_count"], statistics.quantiles(waits, n=100)
    return {
        "machine": f"{platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}",
        "plan": survey.summary(),
        "database": "postgresql" if options.db else "sqlite",
        **{name: getattr(options, name) for name in ("saturated", "workers", "clients")},
        "respondents": len(waits),
        "reports_per_second": round(len(waits) / elapsed, 1),
        "collector_cpu_ms": round(cpu, 3),
        "protocol_alone_cpu_ms": round(baseline, 3),
        "cpu_ratio": round(cpu / baseline, 2),
        "receipt_ms": {f"p{rank}": round(1000 * cuts[rank - 1], 1) for rank in (50, 90, 99)},
        "resident_mb": [round(first_mb, 1), round(last_mb, 1)],
        "messages_per_batch": round(metrics["vldp_batch_messages_sum"] / max(1, batches), 1),
        "lock_ms_per_batch": round(1000 * metrics["vldp_lock_seconds_sum"] / max(1, batches), 2),
        "busy_replies": int(metrics["busy"]),
        "stored_bytes_per_report": stored and round(stored),
        "database_ceiling_reports_per_second": round(database_ceiling(folder, options.db)),
        "busy_cores_for_100_million_a_day": round(10**8 / 86_400 * cpu / 1000, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--respondents", type=int, default=10_000)
    parser.add_argument("--saturated", action="store_true")
    parser.add_argument("--clients", type=int, help="at a time: 64, or 256 if saturated")
    parser.add_argument("--categories", type=int, default=1024)
    parser.add_argument("--epsilon", type=float, default=1)
    parser.add_argument("--mechanism", default="olh")
    parser.add_argument("--protocol", default="compact")
    parser.add_argument("--backend", default="libsodium", help="the collector's")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--db", help="the URL of an empty PostgreSQL database, to throw away after")
    options = parser.parse_args()
    options.clients = options.clients or (256 if options.saturated else 64)
    if options.respondents < ROUNDS:
        parser.error(f"it needs at least {ROUNDS} respondents")
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps(measure(Path(folder), options), indent=2))


if __name__ == "__main__":
    main()
