"""Inviting a list of people. Each one's participant follows from their id, so none is stored."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

from vldp_core.collector import private_files
from vldp_core.collector.exchange_rules import ParticipantState
from vldp_core.collector.folder import INVITED_FILE, Folder, read_id_column
from vldp_core.collector.inviting.inviter import Inviter
from vldp_core.collector.inviting.link_files import File, check_link_files, writing_links
from vldp_core.collector.private_files import Directory
from vldp_core.collector.tally_limits import check_segments
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.matching.spelling import match_key
from vldp_core.network.invitations import PARTICIPANT_SIZE, Invitation, format_for
from vldp_core.people import People, Person, read_people
from vldp_core.text import printable, quoted, warn

_LINK, _TOKEN = "link", "token"
_FEW_REPORTS = 5
_SEGMENTS_NAMED, _ROWS_NAMED = 3, 20


@dataclass(frozen=True)
class Invited:
    """How many `people` were given links, and the numbers of the rows whose link is `reissued`."""

    people: int
    reissued: tuple[int, ...] = ()


def invite_people(
    directory: Directory,
    people: object,
    *,
    id: str | int,
    csv: File = None,
    qr: File = None,
    expires_in: float | None = None,
    url: str | None = None,
    page: str | None = None,
    reissue: bool = False,
    db: str | None = None,
) -> Invited:
    """Copy `people` to the new file `csv`, adding a `link` to each row, or without `url` a `token`.

    `people` is a file or a data frame, with the column `id` and one named for each of the survey's
    groups. If any row is wrong, `InputError` names it and nothing is written. All the links that
    one id ever gets allow one answer between them, so calling this again is safe.

    `csv` is a workbook if its name ends in `.xlsx`. `qr` gets a card to print for each person.
    `expires_in`, `url` and `page` are as for `invite`. With `reissue`, each listed person whose
    link was revoked before they began gets a new one. Only that uses the database `db`.
    """
    if not (csv or qr):
        raise InputError("a list's links go into a new file; name one with --csv")
    if qr and url is None:
        raise InputError("QR codes hold links; give the collector's URL with --url")
    check_link_files(0, csv, qr)
    folder = Folder.open(directory)
    if reissue and format_for(folder.questionnaire.format) == 1:
        raise InputError(
            "this survey's invitations have no serial number, so they cannot be reissued; "
            "give the person a new one from --count"
        )
    inviter = Inviter(folder, expires_in, url, page)
    with open_invitees(folder, people, id, inviter) as invitees:
        listed = invitees.people
        check_link_files(len(listed), csv, qr)
        if any("vldpv1_" in cell for cell in next(iter(listed)).cells):
            warn("the list holds vouchers, which show their values; only their holders need them")
        check_segments(folder.questionnaire, len(listed.segments))
        if reissue:
            return _reissue(invitees, inviter, csv, qr, db)
        unknown = ParticipantState()
        invitees.write(inviter, ((person, unknown) for person in listed), csv, qr)
        invitees.remember_id_column()
        _warn_of_small_segments(folder, listed)
        return Invited(len(listed))


@contextmanager
def open_invitees(
    folder: Folder, source: object, id: str | int, inviter: Inviter | None
) -> Iterator["Invitees"]:
    """Read and check a list. With an `inviter`, check too that it can take that one's links."""
    with read_people(source, id, folder.questionnaire.groupings) as people:
        invitees = Invitees(folder, people)
        invitees.check_earlier_links(inviter)
        invitees.check_id_column()
        yield invitees


class Invitees:
    """A list of people as a survey knows them. It may have links already, from an earlier run."""

    def __init__(self, folder: Folder, people: People) -> None:
        self.folder, self.people = folder, people
        names = enumerate(map(match_key, people.columns))
        self._earlier = {column: name for column, name in names if name in (_LINK, _TOKEN)}

    def participant(self, person: Person) -> bytes:
        id, key = person.id.encode(errors="surrogatepass"), self.folder.participant_key
        return hashlib.blake2b(id, key=key, digest_size=PARTICIPANT_SIZE).digest()

    def participants(self) -> Iterator[bytes]:
        return map(self.participant, self.people)

    def check_earlier_links(self, inviter: Inviter | None) -> None:
        for person in self.people if self._earlier else ():
            for column, name in self._earlier.items():
                if problem := self._problem(person, person.cells[column], name, inviter):
                    raise InputError(f"row {person.row}: {problem}")

    def check_id_column(self) -> None:
        """Someone invited by their number, and again by their email, would have two answers."""
        earlier, columns = read_id_column(self.folder.path), self.people.columns
        name = columns[self.people.id_column]
        if earlier is None or match_key(earlier) == match_key(name):
            return
        invited = f"this survey's people were invited by the column {quoted(earlier)}"
        if match_key(earlier) in map(match_key, columns):
            raise InputError(f"{invited}, and other ids would be other people; name it in --id")
        warn(f"{invited}; unless {quoted(name)} has the same ids, it names other people")

    def remember_id_column(self) -> None:
        fields = {"id": printable(self.people.columns[self.people.id_column])}
        with suppress(OSError):  # It is there already, or the folder is a read-only copy.
            private_files.write_new(
                self.folder.path / INVITED_FILE, private_files.versioned(fields), 0o600
            )

    def write(
        self,
        inviter: Inviter,
        states: Iterable[tuple[Person, ParticipantState]],
        csv: File,
        qr: File = None,
    ) -> None:
        """Write each person's row with the link that their state calls for."""
        name, header = _LINK if inviter.url else _TOKEN, list(self.people.columns)
        added = [] if name in self._earlier.values() else [name]
        columns = self._earlier | dict(enumerate(added, len(header)))
        title = self.folder.questionnaire.title
        with writing_links(csv, qr, title, header + added, self.people.is_ascii) as add:
            for person, state in states:
                segment = state.segment if state.begun else person.segment
                token = inviter.token(self.participant(person), segment, state.serial, person.id)
                row, link = [*person.cells, *added], inviter.link(token)
                for column, kind in columns.items():
                    if kind == _TOKEN:
                        row[column] = token
                    elif inviter.url:
                        row[column] = link
                    else:
                        row[column] = row[column].replace(Invitation.find(row[column]).token, token)
                add(row, person.cells[self.people.id_column], link)

    def _problem(self, person: Person, cell: str, name: str, inviter: Inviter | None) -> str | None:
        """An id that has changed since it was invited would give its person a second answer."""
        try:
            found = Invitation.find(cell)
        except InputError:
            found = None
            if inviter and cell.strip():
                return f"the column {quoted(name)} holds something else than invitations; rename it"
        ours = found if found and found.survey == self.folder.questionnaire.digest else None
        if ours and ours.participant != self.participant(person):
            id = quoted(person.cells[self.people.id_column])
            return (
                f"the {name} was not made for the id {id}; check --id, and that no spreadsheet "
                "has changed the id, as by dropping its leading zeros"
            )
        if inviter and not inviter.url and name == _LINK and not (ours and ours.token in cell):
            return "there is no link to this survey to take the collector's URL from; pass --url"
        return None


def _reissue(invitees: Invitees, inviter: Inviter, csv: File, qr: File, db: str | None) -> Invited:
    require_storage("reissuing links")
    from vldp_core.collector.storage import Store

    def noted(person: Person, state: ParticipantState) -> tuple[Person, ParticipantState]:
        if state.reissued:
            reissued.append(person.row)
        elif state.revoked:
            too_late.append(person.row)
        return person, state

    reissued: list[int] = []
    too_late: list[int] = []
    with closing(Store.open(invitees.folder, db, serving=False)) as store:
        states = store.reissue(invitees.participants())
        invitees.write(inviter, map(noted, invitees.people, states), csv, qr)
    if too_late:
        warn(f"a link that was revoked after it was begun stays revoked: {name_rows(too_late)}")
    elif not reissued:
        warn("nobody in the list has a revoked link, so none is new; run vldp revoke first")
    return Invited(len(invitees.people), tuple(reissued))


def name_rows(rows: Sequence[int]) -> str:
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    return f"row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:_ROWS_NAMED]))}{more}"


def _warn_of_small_segments(folder: Folder, people: People) -> None:
    survey = folder.questionnaire
    asked = survey.ask * survey.waves.each / survey.waves.count
    least = math.ceil(_FEW_REPORTS * len(survey.items) / asked)
    small = sorted((size, segment) for segment, size in people.segments.items() if size < least)
    if not (survey.groupings and small):
        return
    labels = [list(grouping.labels) for grouping in survey.groupings]
    examples = ", ".join(
        f"{quoted(' / '.join(each[index] for each, index in zip(labels, segment, strict=True)))} "
        f"has {size}"
        for size, segment in small[:_SEGMENTS_NAMED]
    )
    warn(
        f"fewer than {least} people are listed in {len(small):,} of the {len(people.segments):,} "
        f"combinations of groups: {examples}. The database keeps a tally for each, which may be "
        "one person's noisy answer, protected only by ε. To avoid that, init a survey with fewer "
        "groups or labels"
    )
