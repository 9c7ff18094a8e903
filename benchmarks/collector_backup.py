"""What it costs to back up and restore a SQLite database of made-up exchanges.

python benchmarks/collector_backup.py [--exchanges N]
"""

import argparse
import sqlite3
import tempfile
import time
from contextlib import closing
from pathlib import Path

from vldp import collector, plan

PARTICIPANTS = """
    WITH RECURSIVE numbers(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < ?)
    INSERT INTO vldp_participants SELECT randomblob(16), 1, 1, 1, x'', 0, 0, 0 FROM numbers
"""
EXCHANGES = """
    INSERT INTO vldp_exchanges
    SELECT participant, randomblob(64), randomblob(11), 1, 0 FROM vldp_participants
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--exchanges", type=int, default=10**6)
    count = parser.parse_args().exchanges
    with tempfile.TemporaryDirectory() as scratch:
        folder, file, copy = (Path(scratch, name) for name in ("survey", "backup", "copy"))
        collector.init(folder, plan(2))
        collector.create_app(folder)
        with closing(sqlite3.connect(folder / "reports.sqlite")) as database, database:
            database.execute(PARTICIPANTS, (count,))
            database.execute(EXCHANGES)
        for step, where in ((collector.backup, folder), (collector.restore, copy)):
            started = time.process_time()
            step(where, file)
            print(f"{step.__name__}: {time.process_time() - started:.1f} CPU-seconds")
        print(f"{count:,} exchanges, {file.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
