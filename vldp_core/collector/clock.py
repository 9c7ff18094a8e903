"""The collector's clock, which says when a survey has closed and which wave is open."""

import time


def now() -> float:
    return time.time()
