"""Which figures of two surveys mean the same, and why the others do not."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from vldp_core.comparing.sides import Side
from vldp_core.errors import InputError
from vldp_core.matching.spelling import plain_key
from vldp_core.questionnaires.kinds import KINDS, Question
from vldp_core.results.documents import (
    Entry,
    Subject,
    entries_in,
    group_label,
    is_text,
    label_of,
    subjects_of,
)
from vldp_core.text import check_choice, listing, printable, quoted

_WORDING = ("heading", "text")


class Omission(NamedTuple):
    """What was not compared, and why. `question` is `None` if that holds for all of them."""

    question: str | None
    reason: str

    def __str__(self) -> str:
        return f"{quoted(self.question)}: {self.reason}" if self.question else self.reason


@dataclass(frozen=True)
class Pair:
    """One question on both sides. `subjects` leads from each later figure to the earlier one."""

    before: Entry
    after: Entry
    subjects: Mapping[Subject, Subject] = field(repr=False)

    @property
    def choices_differ(self) -> bool:
        """Tell whether a respondent had other answers to choose among."""
        if is_text(self.after):
            return False
        shared = sum(subject.statistic != "answered" for subject in self.subjects)
        return {len(subjects_of(self.before)), len(subjects_of(self.after))} != {shared}


def pair_up(
    before: Side, after: Side, same: Mapping[str, str]
) -> tuple[list[Pair], list[Omission]]:
    """Pair questions by name. `same` pairs others, and allows a change of wording."""
    _check_alike(before, after)
    earlier = _earlier_names(before, after, same)
    pairs, omissions = [], []
    for name, later in after.questions.items():
        if name not in earlier:
            omissions.append(Omission(name, f"only {after.name} has it"))
        elif reason := _mismatch(before.questions[earlier[name]], later, earlier[name] in same):
            omissions.append(Omission(name, reason))
        else:
            pair = _pair(before.questions[earlier[name]], later)
            pairs += [pair] if pair.subjects else []
            omissions += _unpaired_figures(pair, before, after)
    dropped = [name for name in before.questions if name not in earlier.values()]
    omissions += [Omission(name, f"only {before.name} has it") for name in dropped]
    for side, other in (before, after), (after, before):
        if own := [group_label(g) for key, g in side.groups.items() if key not in other.groups]:
            omissions.append(Omission(None, f"only {side.name} has results for {listing(own)}"))
    return pairs, omissions


def _check_alike(before: Side, after: Side) -> None:
    for side, other in (before, after), (after, before):
        for flag, only_here in (
            ("--weights", side.weighted > other.weighted),
            ("--population", side.population > other.population),
        ):
            if only_here:
                raise InputError(
                    f"{side.name} was worked out with {flag} and {other.name} without, so they "
                    "describe different people; use it for both, or for neither"
                )


def _earlier_names(before: Side, after: Side, same: Mapping[str, str]) -> dict[str, str]:
    """Return the earlier name of each later question that has one."""
    if (before.lone or after.lone) and len(before.questions) == len(after.questions) == 1:
        return dict(zip(after.questions, before.questions, strict=True))
    for old, new in same.items():
        check_choice(f"question of {before.name}", old, before.questions)
        check_choice(f"question of {after.name}", new, after.questions)
    if len(set(same.values())) < len(same):
        raise InputError("a question can be paired with only one other")
    kept = {name: name for name in after.questions if name in before.questions and name not in same}
    return kept | {new: old for old, new in same.items()}


def _mismatch(before: Entry, after: Entry, is_same: bool) -> str | None:
    """Say why two questions' figures mean different things, if they do."""
    if before["kind"] != after["kind"]:
        return f"it was of the kind {quoted(before['kind'])}, and is now {quoted(after['kind'])}"
    if (old := before.get("range")) and (new := after.get("range")) and old != new:
        return "its range was {:,.15g} to {:,.15g}, and is now {:,.15g} to {:,.15g}".format(
            *old, *new
        )
    kind = next((each for each in KINDS if each.kind == after["kind"]), Question)
    meanings = [kind.lasting(each["meaning"]) for each in (before, after) if "meaning" in each]
    if is_text(after) and before.get("meaning") != after.get("meaning"):
        keys = " or ".join(after.get("meaning", ["meaning"]))
        return f"its {printable(keys)} has changed, so its strings are not the same"
    if len(meanings) == 2 and _bare(meanings[0], False) != _bare(meanings[1], False):
        return "it is worked out from other choices, values or questions"
    if is_same:
        return None
    remedy = f"if it means the same, add --same {after['name']}"
    old, new = (" ".join(q.get(key, "") for key in _WORDING).strip() for q in (before, after))
    if old and new and _words(old) != _words(new):
        return f"its wording was {quoted(old)}, and is now {quoted(new)}; {remedy}"
    if len(meanings) == 2 and _bare(meanings[0], True) != _bare(meanings[1], True):
        return f"the questions that it is worked out from have other names or wording; {remedy}"
    return None


def _bare(meaning: object, worded: bool) -> object:
    """Set aside spelling, and unless `worded`, the names and the wording of questions."""
    if isinstance(meaning, Mapping):
        return {
            key: _words(value) if key in _WORDING else _bare(value, worded)
            for key, value in meaning.items()
            if worded or key not in ("name", *_WORDING)
        }
    if isinstance(meaning, list | tuple):
        return tuple(_bare(part, worded) for part in meaning)
    return plain_key(meaning) if isinstance(meaning, str) else meaning


def _words(text: object) -> str:
    return plain_key(text).rstrip(" .?!:")


def _pair(before: Entry, after: Entry) -> Pair:
    """Pair figures by label, or by a label's spelling where no other label shares that."""
    old, new = ([subject for subject, *_ in entries_in(question)] for question in (before, after))

    def folded(subject: Subject) -> object:
        return _bare(subject[1:], True)

    distinct = all(len(set(map(folded, subjects))) == len(subjects) for subjects in (old, new))
    key = folded if distinct and not is_text(after) else lambda subject: subject[1:]
    earlier = {key(subject): subject for subject in old}
    return Pair(before, after, {s: earlier[key(s)] for s in new if key(s) in earlier})


def _unpaired_figures(pair: Pair, before: Side, after: Side) -> Iterator[Omission]:
    for side, question, paired in (
        (before, pair.before, set(pair.subjects.values())),
        (after, pair.after, set(pair.subjects)),
    ):
        name, known = pair.after["name"], side.figures[frozenset()]
        subjects = [subject for subject, *_ in entries_in(question)]
        if own := [label_of(s, question) for s in subjects if s not in paired]:
            yield Omission(name, f"only {side.name} has {listing(own)}")
        if not any(subject in known for subject in subjects):
            yield Omission(name, f"{side.name} has no estimate")
        elif lacking := [label_of(s, question) for s in subjects if s in paired and s not in known]:
            yield Omission(name, f"{side.name} has no estimate for {listing(lacking)}")
