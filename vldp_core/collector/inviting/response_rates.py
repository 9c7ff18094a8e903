"""How many of a list of people have answered, and who needs a reminder."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from itertools import repeat
from typing import Any

from vldp_core.collector import clock
from vldp_core.collector.exchange_rules import ParticipantState
from vldp_core.collector.folder import Folder
from vldp_core.collector.inviting.invitees import Invitees, open_invitees
from vldp_core.collector.inviting.inviter import Inviter
from vldp_core.collector.inviting.link_files import File, check_link_files
from vldp_core.collector.private_files import Directory
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.people import Person
from vldp_core.questionnaires.groupings import Segment
from vldp_core.text import warn


@dataclass(frozen=True)
class GroupProgress:
    """The people with one label. `group` maps the group's name to that label."""

    group: Mapping[str, str]
    invited: int
    finished: int


@dataclass(frozen=True)
class Progress:
    """Of the people `invited`, some have `finished`, have only `begun`, or are `revoked`.

    The rest have not begun. `by` has an entry for each label of each group that someone has.
    With waves, these are the people who are asked the `wave` that is open, or nearest to it.
    """

    invited: int
    finished: int
    begun: int
    revoked: int
    by: tuple[GroupProgress, ...]
    wave: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return what `vldp progress --json` prints."""
        found = asdict(self) | {"by": [asdict(each) for each in self.by]}
        return {key: value for key, value in found.items() if value is not None}


def progress(
    directory: Directory,
    people: object,
    *,
    id: str | int,
    csv: File = None,
    expires_in: float | None = None,
    url: str | None = None,
    page: str | None = None,
    db: str | None = None,
) -> Progress:
    """Count who has finished, among `people` who were invited by their `id` with `invite_people`.

    The new file `csv` gets the rows of those who have not finished and still can, as
    `invite_people` writes them. A reminder's link and the first allow one answer between them.
    The database `db` is only read.
    """
    if not csv and (expires_in, url, page) != (None, None, None):
        raise InputError("--url, --page and --expires-in are for reminders; add --csv OUT")
    check_link_files(0, csv, None)
    folder = Folder.open(directory)
    inviter = Inviter(folder, expires_in, url, page) if csv else None
    require_storage("reading a survey's progress")
    from vldp_core.collector.storage import Store

    with ExitStack() as stack:
        invitees = stack.enter_context(open_invitees(folder, people, id, inviter))
        states: Iterator[ParticipantState] = repeat(ParticipantState())
        count, respondents = _Count(invitees), 0
        if store := Store.open_existing(folder, db):
            stack.enter_context(closing(store))
            respondents = store.respondents()[count.wave]
            states = store.states(invitees.participants())
        pairs = zip(invitees.people, states, strict=False)
        waiting = (pair for pair in pairs if count.add(*pair))
        if inviter:
            invitees.write(inviter, waiting, csv)
        else:
            for _ in waiting:
                pass
    if (strangers := respondents - count.respondents) > 0:
        warn(
            f"the list lacks {strangers:,} of the survey's respondents. If it should have them, "
            "check its ids before you send reminders: a changed id gets a second answer"
        )
    return count.progress()


class _Count:
    """How many people of each segment are "open", "begun", "used" or "revoked" in one wave."""

    def __init__(self, invitees: Invitees) -> None:
        self._invitees, self._questionnaire = invitees, invitees.folder.questionnaire
        self._by_use = defaultdict[str, Counter[Segment]](Counter)
        self.wave, self.respondents = self._questionnaire.waves.nearest(clock.now()), 0

    def add(self, person: Person, state: ParticipantState) -> bool:
        """Count a person, and tell whether a reminder could help."""
        whole = self._questionnaire
        if whole.has_waves and self.wave not in whole.waves_of(self._invitees.participant(person)):
            return False
        self.respondents += state.counted and state.wave == self.wave
        use = state.use(whole.ask, self.wave)
        if state.revoked and use != "used":
            use = "revoked"
        self._by_use[use][person.segment] += 1
        return use in ("open", "begun")

    def progress(self) -> Progress:
        everyone, by = sum(self._by_use.values(), Counter[Segment]()), []
        for place, grouping in enumerate(self._questionnaire.groupings):
            invited, finished = Counter[int](), Counter[int]()
            for segment, size in everyone.items():
                invited[segment[place]] += size
                finished[segment[place]] += self._by_use["used"][segment]
            by += [
                GroupProgress({grouping.name: label}, invited[index], finished[index])
                for index, label in enumerate(grouping.labels)
                if invited[index]
            ]
        used, begun, revoked = (self._by_use[use].total() for use in ("used", "begun", "revoked"))
        wave = self.wave + 1 if self._questionnaire.has_waves else None
        return Progress(everyone.total(), used, begun, revoked, tuple(by), wave)
