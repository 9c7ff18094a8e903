"""The respondent's durable record of every answer, shared safely by any number of processes."""

import math
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from operator import attrgetter
from sqlite3 import Connection

from vldp_core.client.exchange import Exchange
from vldp_core.client.ledger_entry import Entry, Wanted
from vldp_core.client.ledger_file import State, locate, transaction
from vldp_core.client.vouchers import Shown
from vldp_core.errors import ProtocolError
from vldp_core.text import check_choice

_ANSWER = "survey_id, survey_digest, collector_key, collector, url, participant, epsilon"
_COLUMNS = attrgetter(*_ANSWER.split(", "))


class Ledger:
    """The ledger in the folder `state`: by default `VLDP_STATE`, or else the user's own."""

    def __init__(self, state: State) -> None:
        self.path = locate(state)

    def entries(self, survey_id: str) -> list[Entry]:
        """Return the answers to surveys with this id, whoever ran them."""
        with transaction(self.path) as database:
            return _entries(database, survey_id)

    def totals(self) -> dict[str, float]:
        with transaction(self.path) as database:
            return _totals(database)

    def fact_totals(self) -> dict[str, float]:
        """Return the ε spent on each fact, by its title, with all collectors together."""
        query = "SELECT title, total(epsilon) FROM vouched NATURAL JOIN items GROUP BY title"
        with transaction(self.path) as database:
            return dict(database.execute(query))

    def find(self, wanted: Wanted, asked: Sequence[int], budget: float | None) -> Entry | None:
        """Return what is recorded of `wanted`. Raise `ProtocolError` if `reserve` would."""
        with transaction(self.path) as database:
            return _admit(database, wanted, asked, budget)[0]

    def reserve(
        self, wanted: Wanted, values: Mapping[int, int | Shown], budget: float | None
    ) -> tuple[Entry, bool]:
        """Charge one wave's whole ε, and store each of its items' values unless it has one.

        What earlier waves have not disclosed is erased, so that stalled pledges cannot be saved up.
        Return the wave's answer that stands, and whether it holds a value that was given earlier.
        """
        asked = list(values)
        with transaction(self.path) as database:
            held, rivals = _admit(database, wanted, asked, budget)
            if held is None:
                replaced = [(rival.number,) for rival in rivals]
                database.executemany("DELETE FROM answers WHERE number = ?", replaced)
                insert = f"INSERT INTO answers ({_ANSWER}) VALUES (?,?,?,?,?,?,?)"  # noqa: S608
                number = database.execute(insert, _COLUMNS(wanted)).lastrowid
            else:
                number = held.number
            for item in (missing := held.lacks(asked) if held else asked):
                _begin(database, number, item, values[item])
            _erase(database, wanted, number, wanted.questionnaire.wave_of(asked[0]))
            (entry,) = (a for a in _entries(database, wanted.survey_id) if a.number == number)
        return entry.only(asked), len(missing) < len(asked)

    def swap(self, entry: Entry, item: int, old: Exchange, new: Exchange, url: str) -> Exchange:
        """Store `new`, unless another process has moved on from `old`. Return what stands.

        The answer counts as having gone to the `url` that gives its first receipt.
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
                    {"url": url, "answer": entry.number},
                )
            _store(database, entry.number, item, new)
        return new

    def withdraw(self, wanted: Wanted, entry: Entry, item: int, refused: Exchange) -> bool:
        """Erase a wave's values and refund what it has not disclosed, if `refused` still stands.

        Return whether the whole wave is gone.
        """
        wave_of = wanted.questionnaire.wave_of
        with transaction(self.path) as database:
            if _items(database, entry.number, item).get(item) == refused:
                _erase(database, wanted, entry.number, wave_of(item) + 1)
            return wave_of(item) not in map(wave_of, _items(database, entry.number))

    def abandon(self, wanted: Wanted, entry: Entry, waves: int) -> None:
        """Erase the values of the first `waves`, and refund what they have not disclosed."""
        with transaction(self.path) as database:
            _erase(database, wanted, entry.number, waves)


def epsilon_spent(state: State = None, *, by: str = "collector") -> dict[str, float]:
    """Return the total true ε of the answers begun with each collector, by host name.

    With `by="fact"`, return that spent on each vouched fact, with all collectors together.
    """
    ledger, by = Ledger(state), check_choice("total", by, ("collector", "fact"))
    if not os.path.lexists(ledger.path):
        return {}
    return ledger.fact_totals() if by == "fact" else ledger.totals()


def _admit(
    database: Connection, wanted: Wanted, asked: Sequence[int], budget: float | None
) -> tuple[Entry | None, list[Entry]]:
    """Return the answer that `wanted` continues, if any, and all that it competes with."""
    rivals = [one for one in _entries(database, wanted.survey_id) if wanted.is_rival_of(one)]
    held = wanted.continued(rivals, asked)
    if not asked:
        return held, rivals
    if wanted.questionnaire.wave_of(asked[0]) < wanted.latest_wave(held):
        raise ProtocolError("you have answered a later wave, so this one gets no answer")
    if budget is not None and (held is None or held.lacks(asked)):
        others = _totals(database, without=[held] if held else rivals).get(wanted.collector, 0)
        kept = [number for number, item in held.items.items() if item.disclosed] if held else []
        if (total := others + wanted.charge({*kept, *asked})) > budget:
            raise ProtocolError(
                f"this answer would bring the ε spent with {wanted.collector} to {total:.4g}, "
                f"above the budget of {budget:g}; nothing was sent"
            )
    return held, rivals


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


def _begin(database: Connection, answer: int | None, item: int, value: int | Shown) -> None:
    if isinstance(value, Shown):
        row = answer, item, value.fact.digest, value.fact.title, value.epsilon
        database.execute("REPLACE INTO vouched VALUES (?,?,?,?,?)", row)
    _store(database, answer, item, Exchange(value.token if isinstance(value, Shown) else value))


def _store(database: Connection, answer: int | None, item: int, exchange: Exchange) -> None:
    database.execute(
        "REPLACE INTO items VALUES (?,?,?,?,?,?,?)", (answer, item, *astuple(exchange))
    )


def _erase(database: Connection, wanted: Wanted, answer: int | None, waves: int) -> None:
    """Keep no value of the first `waves`, and keep and charge only their items that disclosed.

    Under `paper`, an item that has disclosed holds its value for one more message.
    """
    for erase in (
        "DELETE FROM items WHERE answer = ? AND item < ? AND NOT disclosed",
        "UPDATE items SET value = NULL, tape = NULL WHERE answer = ? AND item < ? AND NOT accepted",
    ):
        database.execute(erase, [answer, waves * len(wanted.questionnaire.items)])
    if left := _items(database, answer):
        charge = "UPDATE answers SET epsilon = ? WHERE number = ?"
        database.execute(charge, [wanted.charge(left), answer])
    else:
        database.execute("DELETE FROM answers WHERE number = ?", [answer])


def _totals(database: Connection, without: Sequence[Entry] = ()) -> dict[str, float]:
    left_out, spent = {entry.number for entry in without}, defaultdict(list)
    for number, host, epsilon in database.execute("SELECT number, collector, epsilon FROM answers"):
        if number not in left_out:
            spent[host].append(epsilon)
    return {host: math.fsum(epsilons) for host, epsilons in spent.items()}
