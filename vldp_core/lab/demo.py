"""The bundled data: self-rated health in the RAND Health Insurance Experiment."""

from pathlib import Path

from vldp_core.sheets import read_column

CATEGORIES = ("excellent", "good", "fair", "poor")
CREDIT = (
    "self-rated health in the RAND Health Insurance Experiment (RAND Corporation, public domain)"
)


def demo_values(rows: int | None = None) -> list[str]:
    """Return `rows` of the 20,190 answers, evenly spread over the file, or else all of them."""
    values = list(read_column(Path(__file__).parent / "data" / "rand_health.csv", "health"))
    if rows is None or rows >= len(values):
        return values
    return [values[row * len(values) // rows] for row in range(rows)]
