"""What a write-up says of a `free_text` question."""

from collections.abc import Iterator

from vldp_core.results.documents import Entry, is_text


def marks_of(question: Entry) -> dict[str, str]:
    """Return what to write after each of its strings. Other kinds of question have none."""
    rows = (row for row in question.get("estimates", ()) if "cut" in row)
    return {row["category"]: "…" * row["cut"] + " (?)" * row["borderline"] for row in rows}


def notes_on(question: Entry) -> Iterator[str]:
    if not is_text(question) or not question.get("answered"):
        return
    rows, smallest = question["estimates"], question["smallest"]
    if not rows:
        yield "No string was common enough to be found."
    if smallest:
        yield f"A string that {100 * smallest:.2g}% hold is found nine times in ten."
    if any(row["cut"] for row in rows):
        yield "A string that ends in … may have been cut, and stands for all that begin so."
    if any(row["borderline"] for row in rows):
        yield "A string marked (?) only just passed the test, so its share is probably too high."
