"""What a report costs a saturated collector with 200 combinations of groups, beside none.

    python benchmarks/collector_groups.py [--backend dalek] [--categories N] [--rounds N]

Both have one question under `compact` at ε = 1, and each respondent is in a random combination.
The collectors take turns, in short rounds, since the machine's speed drifts.
"""

import argparse
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from collector_items import REPORTS, WARM_UP_ROUNDS, one_round
from serving import Server

from vldp import collector, plan_questionnaire
from vldp_core.collector.folder import Folder

GROUPS = {"team": [f"team {n}" for n in range(40)], "site": [f"site {n}" for n in range(5)]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--backend", default="libsodium", help="the collector's")
    parser.add_argument("--categories", type=int, default=1024)
    parser.add_argument("--mechanism", default="olh")
    parser.add_argument("--rounds", type=int, default=8)
    options = parser.parse_args()
    questions = [{"name": "which", "choices": [f"choice {n}" for n in range(options.categories)]}]
    design = {"ask": "best", "epsilon": 1, "protocol": "compact", "mechanism": options.mechanism}
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        served = []
        for name, groups in (("none", None), ("groups", GROUPS)):
            path = Path(scratch, name)
            collector.init(path, plan_questionnaire(questions, groups=groups, **design))
            server = stack.enter_context(closing(Server(path, None, "--backend", options.backend)))
            served.append((server, Folder.open(path)))
        count = WARM_UP_ROUNDS + options.rounds
        rounds = [[one_round(*each) for each in served] for _ in range(count)]
    totals = [sum(column) for column in zip(*rounds[WARM_UP_ROUNDS:], strict=True)]
    print("| combinations | CPU a report, ms | times that with none |\n|---|---|---|")
    for name, total in zip(("none", "200"), totals, strict=True):
        milliseconds = 1000 * total / options.rounds / REPORTS
        print(f"| {name} | {milliseconds:.2f} | {total / totals[0]:.2f} |")


if __name__ == "__main__":
    main()
