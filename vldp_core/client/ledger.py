"""The respondent's durable record of every answer, shared safely by any number of processes."""

import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from itertools import groupby
from pathlib import Path
from sqlite3 import Connection

from vldp_core.client.exchange import Exchange
from vldp_core.client.ledger_entry import Entry
from vldp_core.client.ledger_file import State, locate, transaction
from vldp_core.errors import ProtocolError
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import check_choice

_ANSWER = "survey_id, survey_digest, collector_key, collector, url, participant"


@dataclass(frozen=True)
class Ledger:
    """The ledger at `path`, opened for the answer `wanted`. Each call is one transaction."""

    path: Path
    questionnaire: Questionnaire
    wanted: Entry
    budget: float | None = None

    def find(self, asked: Sequence[int] = ()) -> Entry:
        """Return the answer, with any items on record. Raise `ProtocolError` if `reserve` would."""
        with transaction(self.path) as database:
            return self._admit(database, asked)[0]

    def namesakes(self) -> list[Entry]:
        """Return the answers to other collectors' surveys with the same id."""
        with transaction(self.path) as database:
            found = _entries(database, self.wanted.survey_id)
        return [entry for entry in found if not self.wanted.is_rival_of(entry)]

    def reserve(self, values: Mapping[int, int | str]) -> tuple[Entry, bool]:
        """Charge one wave's whole ε, and store each of its items' values unless it has one.

        What earlier waves have not disclosed is erased, so that stalled pledges cannot be saved up.
        Return the wave's answer that stands, and whether it holds a value that was given earlier.
        """
        asked = list(values)
        with transaction(self.path) as database:
            entry, replaced = self._admit(database, asked)
            for rival in replaced:
                database.execute("DELETE FROM answers WHERE number = ?", [rival.number])
            if entry.number is None:
                insert = f"INSERT INTO answers ({_ANSWER}, epsilon) VALUES (?,?,?,?,?,?,0)"  # noqa: S608
                entry = replace(
                    entry, number=database.execute(insert, astuple(entry)[:6]).lastrowid
                )
            for item in (missing := entry.lacks(asked)):
                self._begin(database, entry, item, values[item])
            self._erase(database, entry, self.questionnaire.wave_of(asked[0]))
            entry = replace(entry, items=_items(database, entry.number))
        return entry.only(asked), len(missing) < len(asked)

    def swap(self, entry: Entry, item: int, old: Exchange, new: Exchange) -> Exchange:
        """Store `new`, unless another process has moved on from `old`. Return what stands.

        The answer counts as having gone to the URL that gives its first receipt.
        """
        with transaction(self.path) as database:
            current = _items(database, entry.number, item).get(item)
            if current is None:
                raise ProtocolError(
                    "another run has taken this answer out of the ledger; it is safe to try again"
                )
            if current != old:
                return current
            if new.accepted:
                database.execute(
                    "UPDATE answers SET url = :url WHERE number = :answer "
                    "AND NOT EXISTS (SELECT 1 FROM items WHERE answer = :answer AND accepted)",
                    {"url": self.wanted.url, "answer": entry.number},
                )
            _store(database, entry.number, item, new)
        return new

    def withdraw(self, entry: Entry, item: int, refused: Exchange, for_good: bool) -> bool:
        """Erase a wave's values and refund what it has not disclosed, if `refused` still stands.

        An item that has disclosed cannot be begun again, so it keeps any value unless it is refused
        `for_good`. Return whether the whole wave is gone.
        """
        wave_of = self.questionnaire.wave_of
        with transaction(self.path) as database:
            if _items(database, entry.number, item).get(item) == refused:
                self._erase(database, entry, wave_of(item) + 1, None if for_good else item)
            return wave_of(item) not in map(wave_of, _items(database, entry.number))

    def abandon(self, entry: Entry) -> None:
        """Erase the values of all the waves so far, and refund what they have not disclosed."""
        with transaction(self.path) as database:
            self._erase(database, entry, self.latest_wave(entry) + 1)

    def latest_wave(self, entry: Entry) -> int:
        """Return the last wave of which an answer has an item, or −1."""
        return self.questionnaire.wave_of(max(entry.items, default=-1))

    def _admit(self, database: Connection, asked: Sequence[int]) -> tuple[Entry, list[Entry]]:
        """Return the answer to go on with, and those that it would replace."""
        wanted = self.wanted
        rivals = [one for one in _entries(database, wanted.survey_id) if wanted.is_rival_of(one)]
        entry = wanted.continued(rivals, asked)
        replaced = rivals if entry is wanted else []
        if asked and self.questionnaire.wave_of(asked[0]) < self.latest_wave(entry):
            raise ProtocolError("you have answered a later wave, so this one gets no answer")
        if self.budget is not None and entry.lacks(asked):
            others = _totals(database, without=[entry, *replaced]).get(wanted.collector, 0)
            kept = [number for number, item in entry.items.items() if item.disclosed]
            if (total := others + self._charge({*kept, *asked})) > self.budget:
                raise ProtocolError(
                    f"this answer would bring the ε spent with {wanted.collector} to {total:.4g}, "
                    f"above the budget of {self.budget:g}; nothing was sent"
                )
        return entry, replaced

    def _begin(self, database: Connection, entry: Entry, item: int, value: int | str) -> None:
        survey = self.questionnaire.items[item % len(self.questionnaire.items)]
        if survey.vouched:
            fact = survey.vouched.fact
            row = entry.number, item, fact.digest, fact.title, survey.true_epsilon
            database.execute("REPLACE INTO vouched VALUES (?,?,?,?,?)", row)
        _store(database, entry.number, item, Exchange(value))

    def _erase(
        self, database: Connection, entry: Entry, waves: int, spared: int | None = None
    ) -> None:
        """Keep no value of the first `waves`, and keep and charge only their items that disclosed.

        Under `paper`, an item that has disclosed holds its value for one more message, and only the
        item `spared` goes on holding it.
        """
        among = [entry.number, waves * len(self.questionnaire.items)]
        database.execute("DELETE FROM items WHERE answer = ? AND item < ? AND NOT disclosed", among)
        database.execute(
            "UPDATE items SET value = NULL, tape = NULL "
            "WHERE answer = ? AND item < ? AND NOT accepted AND item IS NOT ?",
            [*among, spared],
        )
        if left := _items(database, entry.number):
            charge = "UPDATE answers SET epsilon = ? WHERE number = ?"
            database.execute(charge, [self._charge(left), entry.number])
        else:
            database.execute("DELETE FROM answers WHERE number = ?", [entry.number])

    def _charge(self, items: Iterable[int]) -> float:
        """A wave that has all its items costs what the dearest can, and any other its items' ε."""
        whole, costs = self.questionnaire, list[float]()
        for _, numbers in groupby(sorted(items), whole.wave_of):
            own = [whole.items[number % len(whole.items)].true_epsilon for number in numbers]
            costs += [whole.wave_epsilon] if len(own) == whole.ask else own
        return math.fsum(costs)


def epsilon_spent(state: State = None, *, by: str = "collector") -> dict[str, float]:
    """Return the total true ε of the answers begun with each collector, by host name.

    With `by="fact"`, return that spent on each vouched fact, with all collectors together.
    """
    path, by = locate(state), check_choice("total", by, ("collector", "fact"))
    if not os.path.lexists(path):
        return {}
    by_fact = "SELECT title, total(epsilon) FROM vouched NATURAL JOIN items GROUP BY title"
    with transaction(path) as database:
        return dict(database.execute(by_fact)) if by == "fact" else _totals(database)


def _entries(database: Connection, survey_id: str) -> list[Entry]:
    query = f"SELECT {_ANSWER}, number FROM answers WHERE survey_id = ?"  # noqa: S608
    found = [Entry(*row) for row in database.execute(query, [survey_id])]
    return [replace(entry, items=_items(database, entry.number)) for entry in found]


def _items(
    database: Connection, answer: int | None, item: int | None = None
) -> dict[int, Exchange]:
    rows = database.execute(
        "SELECT item, value, tape, frames, disclosed, accepted FROM items "
        "WHERE answer = ? AND item = coalesce(?, item) ORDER BY item",
        [answer, item],
    )
    return {number: Exchange(*row) for number, *row in rows}


def _store(database: Connection, answer: int | None, item: int, exchange: Exchange) -> None:
    database.execute(
        "REPLACE INTO items VALUES (?,?,?,?,?,?,?)", (answer, item, *astuple(exchange))
    )


def _totals(database: Connection, without: Sequence[Entry] = ()) -> dict[str, float]:
    left_out, spent = {entry.number for entry in without}, defaultdict(list)
    for number, host, epsilon in database.execute("SELECT number, collector, epsilon FROM answers"):
        if number not in left_out:
            spent[host].append(epsilon)
    return {host: math.fsum(epsilons) for host, epsilons in spent.items()}
