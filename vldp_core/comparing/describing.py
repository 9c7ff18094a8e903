"""A comparison as a write-up: a section for each question, with a line for each change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from vldp_core.comparing.changes import Change
from vldp_core.comparing.pairing import Omission, Pair
from vldp_core.comparing.sides import Side
from vldp_core.mechanisms.estimators import Z_95
from vldp_core.presenting import Row, Scale, Section, Writeup, glossary, sentences
from vldp_core.results import documents
from vldp_core.results.documents import Subject
from vldp_core.text import listing

_FIGURES = ("before", "after", "difference", "stderr", "low", "high", "p", "clear")

_BySubject = Mapping[Subject, Sequence[Change]]
"""Each figure's change among everyone, followed by those in each segment."""


def writeup_of(
    before: Side,
    after: Side,
    pairs: Sequence[Pair],
    changes: Sequence[Change],
    omissions: Sequence[Omission],
) -> Writeup:
    by_subject: dict[Subject, list[Change]] = {}
    for change in changes:
        if not change.group or change.subject in by_subject:
            by_subject.setdefault(change.subject, []).append(change)
    named = {pair.after["name"]: pair for pair in pairs}
    batches = documents.in_sections([pair.after for pair in pairs])
    sections = [_section([named[q["name"]] for q in batch], by_subject) for batch in batches]
    groups = list(dict.fromkeys(name for change in changes for name in change.group))
    columns = documents.group_columns(groups, _FIGURES)

    def records() -> Iterator[dict[str, object]]:
        for change in changes:
            cells = documents.cells_of(change.subject, named[change.question].after)
            yield change.to_dict() | cells | {columns[n]: g for n, g in change.group.items()}

    clear = sum(change.clear for change in changes)
    layout = [f"Under each change is that for each {' and '.join(groups)}."] if groups else []
    return Writeup(
        title="What changed",
        headline=f"Before: {_account(before)}. After: {_account(after)}.",
        preface=[*layout, sentences.on_marks(clear, len(changes), "rose or fell")],
        sections=[s for s in (*sections, _answered(pairs, by_subject)) if s.rows],
        notes=[f"Not compared: {omission}." for omission in omissions],
        glossary={
            **glossary.explained({"Estimate": True, "Change": True, "Weighted": after.weighted}),
            **glossary.margin(weighted=after.weighted, population=after.population),
            **glossary.explained({"Clearly higher, lower": True}),
        },
        columns=[*columns.values(), *documents.SUBJECT_COLUMNS, *_FIGURES],
        records=records,
    )


def _account(side: Side) -> str:
    traits = [name for name in ("weighted", "simulated") if getattr(side, name)]
    return ", ".join([side.name, sentences.counted(side.respondents, "respondent"), *traits])


def _section(pairs: Sequence[Pair], changes: _BySubject) -> Section:
    first, is_grid = pairs[0].after, len(pairs) > 1
    scale = documents.scale_of(first if "range" in first else pairs[0].before)
    rows = [
        _row(
            documents.wording_of(pair.after) if is_grid else documents.label_of(subject, first),
            changes[subject],
            scale,
        )
        for pair in pairs
        for subject in documents.subjects_of(pair.after)
        if subject in changes
    ]
    notes = list(dict.fromkeys(note for pair in pairs for note in _cautions(pair)))
    notes += _clipping(
        [s for pair in pairs for s in documents.subjects_of(pair.after)], changes, scale
    )
    section = documents.empty_section([pair.after for pair in pairs])
    unit = "changes are in percentage points" if scale.percent else ""
    basis = "; ".join(filter(None, [section.basis, unit]))
    return replace(section, rows=rows, scale=scale.changes(), basis=basis, notes=notes)


def _cautions(pair: Pair) -> Iterator[str]:
    if pair.choices_differ:
        yield "The two surveys offered different answers, which can itself move these shares."
    for kind, key, what in ("range", "range", "range"), ("cross", "meaning", "two questions"):
        if pair.after["kind"] == kind and not (key in pair.before and key in pair.after):
            yield f"Results saved by an earlier release do not give its {what}. Check for a change."
    if pair.before["name"] != pair.after["name"]:
        yield f"Paired: {listing([pair.before['name'], pair.after['name']])}."


def _answered(pairs: Sequence[Pair], changes: _BySubject) -> Section:
    questions = {Subject(pair.after["name"], "answered"): pair.after for pair in pairs}
    subjects = [subject for subject in questions if subject in changes]
    return Section(
        [_row(documents.wording_of(questions[s]), changes[s], Scale()) for s in subjects],
        title="The share who answered each optional question",
        scale=Scale().changes(),
        notes=list(_clipping(subjects, changes, Scale())),
        noun="question",
        ordered=True,
    )


def _clipping(subjects: Sequence[Subject], changes: _BySubject, scale: Scale) -> Iterator[str]:
    ends = (end for s in subjects for c in changes.get(s, ()) for end in (c.before, c.after))
    if any(end != scale.clip(end) for end in ends):
        yield (
            "Noise took a figure past what is possible. It is shown at that limit, but its "
            "change is worked out from the figure itself."
        )


def _row(label: str, changes: Sequence[Change], scale: Scale) -> Row:
    whole, *segments = (
        Row(
            documents.group_label(change.group) or label,
            change.difference,
            Z_95 * change.stderr,
            mark=change.mark,
            before=scale.clip(change.before),
            after=scale.clip(change.after),
        )
        for change in changes
    )
    return whole._replace(beside=segments)
