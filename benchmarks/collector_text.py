"""What a report on 24 bytes of free text costs a saturated collector with one worker.

python benchmarks/collector_text.py [--backend dalek] [--epsilon 4] [--rounds 4]
"""

import argparse
import tempfile
from contextlib import closing
from pathlib import Path

from collector_items import REPORTS, one_round
from serving import Server

from vldp import collector, plan_questionnaire
from vldp_core.collector.folder import Folder

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--backend", default="dalek")
    parser.add_argument("--epsilon", type=float, default=4)
    parser.add_argument("--rounds", type=int, default=4, help="after one to warm up")
    options = parser.parse_args()
    question = {"name": "crash", "free_text": 24}
    survey = plan_questionnaire([question], epsilon=options.epsilon, backend=options.backend)
    with tempfile.TemporaryDirectory() as scratch:
        collector.init(path := Path(scratch, "survey"), survey)
        with closing(Server(path, None, "--backend", options.backend)) as server:
            folder = Folder.open(path, options.backend)
            _, *rounds = (one_round(server, folder) for _ in range(options.rounds + 1))
    each = sum(rounds) / len(rounds) / REPORTS
    print(f"{survey.items[0].protocol}: {1000 * each:.2f} ms of CPU a report, {1 / each:,.0f}/s")
