"""Can a collector tell an answer from the time between a client's requests?

Each answer is given many times, in a random order, each time by a new process with a new ledger.
The table has the median of every gap between a reply and the next request. Its last rows say how
far the answers' medians lie apart, and how often shuffling the answers spreads them as far. A gap
that tells nothing has a chance that is not small.
"""

import argparse
import random
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from itertools import pairwise
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from serving import Server

import vldp
from vldp import collector
from vldp_core.client.transport import Transport

SHUFFLES = 2000
LONG = "it’s " + "é" * 990
TICKS = [f"it’s choice {number}, or so" for number in range(200)]


def labels() -> tuple[Any, dict[str, object]]:
    named = ["4", "5.0", LONG, *(f"label {number}" for number in range(200_000 - 3))]
    answers = {
        "`4`, as listed": "4",
        "`5` for `5.0`": "5",
        "the last, in capitals": named[-1].upper(),
        "995 letters, other apostrophe": LONG.replace("’", "'"),
    }
    return vldp.plan_questionnaire([{"name": "q", "choices": named}], epsilon=1), answers


def ticks() -> tuple[Any, dict[str, object]]:
    answers = {
        "none": [],
        "one": TICKS[:1],
        "all, as a list": TICKS,
        "all, on a line, respelt": " ".join(TICKS).replace("’", "'").upper(),
    }
    question = {"name": "q", "choices": TICKS, "multiple": True}
    return vldp.plan_questionnaire([question], epsilon=1, ask=1), answers


def gaps(url: str, token: str, answer: object) -> list[float]:
    """Answer once, and return each gap in milliseconds."""
    spans, request = [], Transport.request

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        reply = request(*arguments)
        spans.append((start, time.perf_counter()))
        return reply

    Transport.request = timed
    with tempfile.TemporaryDirectory() as state:
        vldp.respond(url, token, answers={"q": answer}, state=state)
    return [1000 * (start - end) for (_, end), (start, _) in pairwise(spans)]


def measure(survey: Any, answers: dict[str, object], repeats: int) -> list[tuple[str, list[float]]]:
    order = random.sample(list(answers) * repeats, len(answers) * repeats)
    with tempfile.TemporaryDirectory() as parent:
        collector.init(folder := Path(parent, "poll"), survey)
        tokens = list(collector.invite(folder, len(order)))
        with (
            closing(Server(folder, None)) as server,
            ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
        ):
            return [
                (name, pool.submit(gaps, server.url, token, answers[name]).result())
                for name, token in zip(order, tokens, strict=True)
            ]


def medians(names: list[str], times: tuple[float, ...]) -> dict[str, float]:
    pairs = list(zip(names, times, strict=True))
    return {name: statistics.median(t for n, t in pairs if n == name) for name in set(names)}


def spread(names: list[str], times: tuple[float, ...]) -> float:
    found = medians(names, times).values()
    return max(found) - min(found)


def chance(names: list[str], times: tuple[float, ...]) -> float:
    seen = spread(names, times)
    shuffles = (random.sample(names, len(names)) for _ in range(SHUFFLES))
    return statistics.fmean(spread(shuffled, times) >= seen for shuffled in shuffles)


def main() -> None:
    cases = {"labels": labels, "ticks": ticks}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=15)
    parser.add_argument("--case", choices=cases, action="append")
    options = parser.parse_args()
    for case in options.case or cases:
        survey, answers = cases[case]()
        runs = measure(survey, answers, options.repeats)
        names = [name for name, _ in runs]
        columns = list(zip(*(times for _, times in runs), strict=True))
        rows = {name: [medians(names, times)[name] for times in columns] for name in answers}
        rows["spread"] = [spread(names, times) for times in columns]
        rows["chance of that spread"] = [chance(names, times) for times in columns]
        print(f"\n| {case}, ms | to the invitation | to the pledge | to the report |")
        print("|---|---|---|---|")
        for name, cells in rows.items():
            print(f"| {name} | {' | '.join(f'{cell:,.2f}' for cell in cells)} |", flush=True)


if __name__ == "__main__":
    main()
