"""Kill, restart and restore a collector on loopback while respondents answer, and check the books.

    python benchmarks/collector_soak.py --faults 1000 [--db URL]

Every respondent must finish, nothing may be counted twice, and an acknowledged report may be
missing only if it was sent between a backup and the restore of that backup.
"""

import argparse
import json
import logging
import multiprocessing
import random
import shutil
import socket
import sys
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

import vldp
from vldp import collector
from vldp_core.client.address import Address
from vldp_core.client.transport import Transport
from vldp_core.collector.folder import Folder
from vldp_core.collector.storage import Store, schema
from vldp_core.collector.storage.urls import locate
from vldp_core.network.invitations import Invitation

QUESTIONS = [
    {"name": "one", "text": "Which one?", "choices": ["a", "b", "c"]},
    {"name": "any", "text": "Which ones?", "choices": ["x", "y"], "multiple": True},
]
ANSWERS = {"one": "b", "any": ["x"]}
ASK = 2
RERUNS = 2
PATIENCE = 120
WEIGHTS = {"kill": 6, "restart": 2, "restore": 2}

# A collector is forked from a process that has done its imports, or they would take most of a run.
PROCESSES = multiprocessing.get_context("forkserver")
PRELOADED = ["__main__", "alembic.command", "uvicorn", "uvloop", "vldp_core.collector.http.app"]


class Span(NamedTuple):
    start: float
    end: float

    def overlaps(self, other: "Span") -> bool:
        return self.start <= other.end and other.start <= self.end


class Soak:
    def __init__(self, scratch: Path, db: str | None, port: int) -> None:
        self.scratch, self.folder, self.db, self.port = scratch, scratch / "survey", db, port
        self.url = f"http://127.0.0.1:{port}"
        self.answered: dict[bytes, Span] = {}
        self.undone: list[Span] = []
        self.reruns: list[str] = []
        self.enough = threading.Event()
        self.crowd: list[Future[None]] = []
        survey = vldp.plan_questionnaire(QUESTIONS, epsilon=2, ask=ASK, mechanism="krr")
        collector.init(self.folder, survey)
        self.tokens, self.drawing = collector.invite(self.folder, 10**7), threading.Lock()
        self.start()

    def start(self) -> None:
        self.server = PROCESSES.Process(target=serve, args=(self.folder, self.db, self.port))
        self.server.start()
        with closing(Transport(Address.parse(self.url, False), PATIENCE, lambda _: None)) as probe:
            probe.get("/health", 100)

    def keep_responding(self) -> None:
        while not self.enough.is_set():
            with self.drawing:
                token = next(self.tokens)
            started = time.monotonic()
            with tempfile.TemporaryDirectory(dir=self.scratch) as state:
                self.answer(token, state)
            self.answered[Invitation.parse(token).participant] = Span(started, time.monotonic())

    def answer(self, token: str, state: str) -> None:
        """A client replays once in a run, so two restores close together take a second run."""
        run = partial(vldp.respond, self.url, token, answers=ANSWERS, state=state, timeout=PATIENCE)
        for _ in range(RERUNS):
            try:
                run()
            except vldp.ProtocolError as error:
                if "keeps losing" not in str(error):
                    raise
                self.reruns.append(token)
            else:
                return
        run()

    def await_answers(self, count: int) -> None:
        goal, deadline = len(self.answered) + count, time.monotonic() + PATIENCE
        while len(self.answered) < goal:
            if time.monotonic() > deadline or any(client.done() for client in self.crowd):
                raise RuntimeError("a respondent is stranded")
            time.sleep(0.005)

    def stop(self, kill: bool) -> None:
        self.server.kill() if kill else self.server.terminate()
        self.server.join(PATIENCE)
        if not kill and self.server.exitcode != 0:
            raise RuntimeError(f"the collector ended with {self.server.exitcode}")

    def suffer(self, fault: str) -> None:
        if fault == "restore":
            self.restore()
        else:
            self.stop(kill=fault == "kill")
        self.start()

    def restore(self) -> None:
        """Back up under load, go on for a while, and lose everything but the backup."""
        file, started = self.scratch / "backup", time.monotonic()
        collector.backup(self.folder, file, db=self.db)
        self.await_answers(1)
        self.stop(kill=True)
        self.undone.append(Span(started, time.monotonic()))
        if self.db:
            with closing(locate(self.db, self.folder)) as database, database.transaction() as link:
                link.exec_driver_sql(f"DROP TABLE vldp_version, {','.join(schema.metadata.tables)}")
        shutil.rmtree(self.folder)
        collector.restore(self.folder, file, db=self.db)
        file.unlink()

    def books(self) -> dict[str, int]:
        with closing(Store.open(Folder.open(self.folder), self.db)) as store:
            counts, counted = store.counts(), store.totals()[()]
            finished = {
                who: store.snapshot([who]).participants[who].finished for who in self.answered
            }
        short = [self.answered[who] for who, items in finished.items() if items < ASK]
        accepted, tallies, respondents = (
            counts.accepted,
            counted.tallies.values(),
            counted.respondents,
        )
        return {
            "respondents": len(self.answered),
            "acknowledged": ASK * len(self.answered),
            "reruns": len(self.reruns),
            "counted": accepted,
            "undone_by_restores": sum(ASK - items for items in finished.values()),
            "wrong_lost": sum(not any(map(span.overlaps, self.undone)) for span in short),
            "wrong_refused": counts.refused,
            "wrong_count": abs(accepted - sum(finished.values())),
            "wrong_tally": abs(accepted - sum(int(tally.support.sum()) for tally in tallies)),
            "wrong_respondents": abs(respondents - sum(map(bool, finished.values()))),
        }


def serve(folder: Path, db: str | None, port: int) -> None:
    logging.basicConfig(level=logging.ERROR)  # Each restore brings refusals, and then replays.
    collector.serve(folder, db=db, port=port)


def run(soak: Soak, options: argparse.Namespace) -> Counter[str]:
    chance, deadline = random.Random(options.seed), time.monotonic() + options.seconds  # noqa: S311
    suffered: Counter[str] = Counter()
    with ThreadPoolExecutor(options.clients) as pool:
        soak.crowd = [pool.submit(soak.keep_responding) for _ in range(options.clients)]
        try:
            for fault in chance.choices(list(WEIGHTS), list(WEIGHTS.values()), k=options.faults):
                if time.monotonic() > deadline:
                    break
                soak.await_answers(chance.randint(1, 3))
                time.sleep(chance.uniform(0, 0.03))
                soak.suffer(fault)
                suffered[fault] += 1
        finally:
            soak.enough.set()
            for client in soak.crowd:
                client.result()
    return suffered


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--faults", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=3600, help="stop early after so long")
    parser.add_argument("--clients", type=int, default=6, help="respondents at a time")
    parser.add_argument("--seed", type=int, default=0, help="of the order of the faults")
    parser.add_argument("--db", help="the URL of an empty PostgreSQL database, to throw away after")
    options, started = parser.parse_args(), time.monotonic()
    PROCESSES.set_forkserver_preload(PRELOADED)
    with tempfile.TemporaryDirectory() as scratch, socket.socket() as holder:
        # While the collector is down, this keeps its port from every other program.
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        soak = Soak(Path(scratch), options.db, holder.getsockname()[1])
        try:
            suffered = run(soak, options)
        finally:
            soak.stop(kill=True)
        books = soak.books()
    print(json.dumps({"faults": suffered, "seconds": round(time.monotonic() - started)} | books))
    sys.exit(any(number for name, number in books.items() if name.startswith("wrong")))


if __name__ == "__main__":
    main()
