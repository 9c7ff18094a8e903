"""Take many respondents through a real `vldp serve` on loopback, and print what it cost as JSON.

    python benchmarks/collector_load.py --respondents 10000 --backend libsodium

A respondent here makes the requests that `vldp respond` makes, with real proofs, but keeps no
ledger. The CPU time of a PostgreSQL server is not in the figures.
"""

import argparse
import json
import os
import platform
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

import psutil
from prometheus_client.parser import text_string_to_metric_families

from vldp import Survey, collector, plan, verify_batch
from vldp_core.client.address import Address
from vldp_core.client.transport import Transport
from vldp_core.collector.folder import Folder
from vldp_core.collector.records import Record
from vldp_core.collector.storage import Store
from vldp_core.network import routes
from vldp_core.network.invitations import Invitation

WARM_UP = 200
BASELINE_REPORTS = 500
CEILING_BATCHES = 30
MEMORY_SAMPLES = 10
REPLY_LIMIT = 2**26


def protocol_alone_ms(survey: Survey) -> float:
    """Return the CPU that a report costs without HTTP or storage: offer, batched check, count."""
    seed, tally, seconds = secrets.token_bytes(32), survey.tally(), 0.0
    while tally.reports < BASELINE_REPORTS:
        exchanges = []
        for _ in range(survey.engine.batch_size):
            participant = secrets.token_bytes(16)
            client = survey.client(next(iter(survey.categories)), participant)
            rehearsal, frames = survey.collector(participant, seed=seed), [client.start()]
            while not rehearsal.awaits_report:
                frames.append(client.receive(rehearsal.receive(frames[-1])))
            exchanges.append((participant, frames))

        started, reports = time.process_time(), []
        for participant, (*earlier, last) in exchanges:
            session = survey.collector(participant, seed=seed)
            for frame in earlier:
                session.receive(frame)
            reports.append((session, last))
        tally.add([verdict.output for verdict in verify_batch(reports)])
        seconds += time.process_time() - started
    return 1000 * seconds / tally.reports


@contextmanager
def serving(folder: Path, options: argparse.Namespace) -> Iterator[tuple[psutil.Process, Address]]:
    command = [sys.executable, "-m", "vldp_core.cli", "serve", str(folder), "--port", "0"]
    command += ["--backend", options.backend, "--workers", str(options.workers)]
    environment = os.environ | {"VLDP_DB": options.db or ""}
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as server:  # noqa: S603
        try:
            while not (line := server.stderr.readline()).startswith("serving on"):
                if not line:
                    sys.exit("the collector did not start")
                print(line, end="", file=sys.stderr)
            yield psutil.Process(server.pid), Address.parse(line.split()[-1], allow_http=False)
        finally:
            server.terminate()


def respond(address: Address, survey: Survey, token: str) -> list[float]:
    """Answer once, and return the seconds that each message waited for its reply."""
    value = secrets.randbelow(len(survey.categories))
    client = survey.client(value, Invitation.parse(token).participant)
    transport, waits = Transport(address, 120, lambda _: None), []
    with closing(transport):
        transport.get(routes.SURVEY, REPLY_LIMIT)
        sent, message = b"", client.start()
        while message is not None:
            sent += message
            route, started = routes.MESSAGES.format(step=len(waits)), time.perf_counter()
            reply = transport.post(route, token, sent, REPLY_LIMIT)
            waits.append(time.perf_counter() - started)
            message = client.receive(reply)
    return waits


def usage(server: psutil.Process) -> tuple[float, float]:
    """Return the CPU seconds and resident MB of the collector and its workers."""
    family = [server, *server.children(recursive=True)]
    seconds = sum(sum(process.cpu_times()[:2]) for process in family)
    return seconds, sum(process.memory_info().rss for process in family) / 1e6


def scrape(address: Address, folder: Path) -> dict[str, float]:
    """Add up one worker's metrics by name, with refusals for overload apart."""
    connection = HTTPConnection(address.host, address.port, timeout=60)
    token = (folder / "operator.token").read_text().strip()
    with closing(connection):
        connection.request("GET", "/metrics", headers={"Authorization": f"Bearer {token}"})
        text = connection.getresponse().read().decode()
    totals: dict[str, float] = defaultdict(float)
    for family in text_string_to_metric_families(text):
        for sample in family.samples:
            totals["busy" if sample.labels.get("status") == "503" else sample.name] += sample.value
    return totals


def database_ceiling(folder: Path, db: str | None) -> float:
    """Return the reports a second that the one lock admits in full batches, with made-up rows."""
    opened = Folder.open(folder)
    size, steps = opened.survey.engine.batch_size, len(opened.survey.engine.sizes) // 2
    held: list[float] = []
    with closing(Store.open(opened, db)) as store:
        store.on_commit = held.append
        for _ in range(CEILING_BATCHES):
            participants = [secrets.token_bytes(16) for _ in range(size)]
            for step in range(1, steps + 1):
                with store.changing(participants) as changes:
                    for participant in participants:
                        changes.records[participant] = Record((participant * 2,) * step)
                    changes.tally, changes.has_receipts = opened.survey.tally(), True
                    changes.tally.support += 1
                    changes.tally.reports += 1
    return CEILING_BATCHES * size / sum(held)


def percentiles_ms(seconds: list[float]) -> dict[str, float]:
    cuts = statistics.quantiles(seconds, n=100, method="inclusive")
    return {f"p{rank}": round(1000 * cuts[rank - 1], 1) for rank in (50, 90, 99)}


def measure(folder: Path, options: argparse.Namespace) -> dict[str, Any]:
    choices = {"mechanism": options.mechanism, "protocol": options.protocol}
    survey = plan(options.categories, **choices)  # The respondents use the fastest backend.
    collector.init(folder, survey)
    tokens = list(collector.invite(folder, WARM_UP + options.respondents))
    served = replace(survey, backend=options.backend)
    alone = protocol_alone_ms(served)

    with serving(folder, options) as (server, address), ThreadPoolExecutor(options.clients) as pool:
        answer = partial(respond, address, survey)
        list(pool.map(answer, tokens[:WARM_UP]))
        (cpu_before, megabytes), started = usage(server), time.perf_counter()
        memory, waits = {0: round(megabytes, 1)}, []
        for wait in pool.map(answer, tokens[WARM_UP:]):
            waits.append(wait)
            if len(waits) % max(1, options.respondents // MEMORY_SAMPLES) == 0:
                memory[len(waits)] = round(usage(server)[1], 1)
        elapsed = time.perf_counter() - started
        cpu = 1000 * (usage(server)[0] - cpu_before) / len(waits)
        metrics = scrape(address, folder)

    counts = collector.results(folder, db=options.db).counts()
    if counts != {"accepted": len(tokens), "refused": 0, "unanswered": 0}:
        sys.exit(f"{len(tokens):,} reports were acknowledged, but the results say {counts}")
    stored = None if options.db else (folder / "reports.sqlite").stat().st_size / len(tokens)
    batches = max(1, metrics["vldp_batch_messages_count"])
    return {
        "machine": f"{platform.machine()}, {os.cpu_count()} cores, Python {sys.version.split()[0]}",
        "plan": served.summary(),
        "database": "postgresql" if options.db else "sqlite",
        "workers": options.workers,
        "clients": options.clients,
        "respondents": len(waits),
        "reports_per_second": round(len(waits) / elapsed, 1),
        "collector_cpu_ms": round(cpu, 3),
        "protocol_alone_cpu_ms": round(alone, 3),
        "cpu_ratio": round(cpu / alone, 2),
        "latency_ms": {
            "last_message": percentiles_ms([wait[-1] for wait in waits]),
            "all_messages": percentiles_ms([sum(wait) for wait in waits]),
        },
        "resident_mb_by_respondents": memory,
        "messages_per_batch": round(metrics["vldp_batch_messages_sum"] / batches, 1),
        "lock_ms_per_batch": round(1000 * metrics["vldp_lock_seconds_sum"] / batches, 2),
        "busy_replies": int(metrics["busy"]),
        "stored_bytes_per_report": stored and round(stored),
        "database_ceiling_reports_per_second": round(database_ceiling(folder, options.db)),
        "busy_cores_for_100_million_a_day": round(10**8 / 86_400 * cpu / 1000, 1),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--respondents", type=int, default=10_000)
    parser.add_argument("--clients", type=int, default=64, help="respondents at a time")
    parser.add_argument("--categories", type=int, default=1024)
    parser.add_argument("--mechanism", default="olh")
    parser.add_argument("--protocol", default="compact")
    parser.add_argument("--backend", default="libsodium", help="the collector's")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--db", help="the URL of an empty PostgreSQL database, to throw away after")
    options = parser.parse_args()
    if options.respondents < 2:
        parser.error("percentiles need at least 2 respondents")
    with tempfile.TemporaryDirectory() as folder:
        print(json.dumps(measure(Path(folder), options), indent=2))


if __name__ == "__main__":
    main()
