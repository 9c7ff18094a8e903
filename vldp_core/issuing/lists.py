"""Giving each person in a list a voucher."""

import os
from dataclasses import dataclass
from pathlib import Path

from vldp_core.collector.private_files import Directory, new_file
from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher, VoucherError, holder_of
from vldp_core.files import trying_to
from vldp_core.issuing import record
from vldp_core.issuing.folder import Issuer
from vldp_core.issuing.values import ValueReader
from vldp_core.key_checks import about
from vldp_core.matching.spelling import match_key
from vldp_core.people import Person, read_people, writing_rows
from vldp_core.text import printable, quoted

_COLUMN = "voucher"


@dataclass(frozen=True)
class Vouchers:
    """How many `people` were given a voucher, and how many of them are `new` to the issuer."""

    people: int
    new: int


def vouch(
    directory: Directory,
    people: object,
    *,
    id: str | int,
    column: str | int,
    csv: str | os.PathLike[str],
    decimal: str | None = None,
    round_down: bool = False,
    backend: str | None = None,
) -> Vouchers:
    """Copy `people` to the new file `csv`, adding to each row a `voucher` for its `column`.

    `people` is a file or a data frame, whose column `id` has the ids that organisers will invite
    by. `csv` is a workbook if its name ends in `.xlsx`. Vouchers are secret, so only its owner can
    read it. `decimal` is `"."` or `","`. A fraction is refused, unless `round_down` is set.

    If a value is outside the fact, or differs from one that its person was given before,
    `InputError` names the row and nothing is written. So calling this again is safe.
    """
    out, issuer = Path(csv), Issuer.open(directory)
    fact, reader = issuer.fact, ValueReader(issuer.fact, decimal, round_down)
    if os.path.lexists(out):
        raise InputError(f"{printable(str(out))} exists; choose another name")
    with (
        read_people(people, id, value=(column, reader.look_at)) as listed,
        record.changing(issuer.record_path, fact, issuer.record_key) as vouched,
    ):
        header = list(listed.columns)
        earlier = [place for place, name in enumerate(header) if match_key(name) == _COLUMN]
        for person in listed:
            with about(person.row, "row"):
                for place in earlier:
                    _check_earlier(person.cells[place], fact, person)
                if not vouched.admits(holder_of(person.id), reader.number(person.value)):
                    raise InputError(
                        "this person was vouched for with another value, and could choose between "
                        "the two; put the old one back, or make a new issuer for the corrected list"
                    )
        added = [] if earlier else [_COLUMN]
        with trying_to("write", out), new_file(out) as file:
            with writing_rows(file, out.name, header + added, listed.is_ascii) as add:
                for person in listed:
                    holder, number = holder_of(person.id), reader.number(person.value)
                    voucher = fact.issue(issuer.signing_key, holder, number, backend=backend)
                    row = [*person.cells, *added]
                    for place in earlier or [-1]:
                        row[place] = voucher.token
                    add(row)
            vouched.commit()  # Before the file has a name: no voucher is off the record.
        return Vouchers(len(listed), vouched.added)


def _check_earlier(cell: str, fact: Fact, person: Person) -> None:
    """A list may be an earlier run's output, whose vouchers are then replaced."""
    if not cell.strip():
        return
    try:
        voucher = Voucher.parse(cell)
    except VoucherError:
        voucher = None
    if voucher is None or voucher.fact != fact.digest:
        raise InputError(
            f"the column {quoted(_COLUMN)} holds something else than this fact's; rename it"
        )
    if voucher.holder != holder_of(person.id):
        raise InputError(
            "the voucher was made for another id; check --id, and that no spreadsheet has changed "
            "the id, as by dropping its leading zeros"
        )
