"""The bundled data: the RAND Health Insurance Experiment."""

import csv
from pathlib import Path

CATEGORIES = ("excellent", "good", "fair", "poor")
CREDIT = "the RAND Health Insurance Experiment (RAND Corporation, public domain)"
DATA = Path(__file__).parent / "data" / "rand_health.csv"
QUESTIONS = DATA.with_suffix(".toml")


def demo_table(rows: int | None = None) -> dict[str, list[str]]:
    """Return the columns of `rows` of the 20,190 rows, evenly spread, or else of all of them."""
    with DATA.open(encoding="utf-8", newline="") as file:
        names, *records = csv.reader(file)
    if rows is not None and rows < len(records):
        records = [records[row * len(records) // rows] for row in range(rows)]
    return {name: [record[place] for record in records] for place, name in enumerate(names)}


def demo_values(rows: int | None = None) -> list[str]:
    """Return the column `health` of `demo_table`: self-rated health."""
    return demo_table(rows)["health"]
