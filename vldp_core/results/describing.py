"""A questionnaire's results as a write-up, with a section for each question or grid."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from vldp_core.mechanisms.estimators import Z_95
from vldp_core.presenting import CrossTable, Row, Section, Writeup, sentences
from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import SHARES
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results import documents, tidy
from vldp_core.results.differences import Difference
from vldp_core.results.documents import Entry, Measured, Subject, is_held_back
from vldp_core.results.fieldwork import writeup_around
from vldp_core.results.texts.describing import marks_of, notes_on
from vldp_core.text import listing

_HIDDEN = (
    "A figure that is hidden for one group can be worked out from the other groups and the total. "
    "What protects that group's members is the noise, which ε measures, and not the hiding."
)
_NAMED_SEGMENTS = 20


class _Cohort(NamedTuple):
    """The figures of everyone, or of one segment."""

    label: str
    respondents: int
    questions: Mapping[str, Entry]
    figures: Mapping[Subject, Measured]
    marks: Mapping[Subject, int]
    wave: int
    group: str

    def row(self, subject: Subject, label: str) -> Row:
        value, stderr, _, consistent, true = self.figures[subject]
        row = Row(label, value, Z_95 * stderr, consistent, true, mark=self.marks.get(subject, 0))
        return row._replace(wave=self.wave, group=self.group)


def writeup_of(
    document: Entry,
    questionnaire: Questionnaire,
    differences: Sequence[Difference],
    withholding: Mapping[str, str],
) -> Writeup:
    """Describe the JSON `document`. `withholding` has a note for each question that needs one."""
    everyone, *segments = _segments(document, differences)
    questions = document["questions"]
    asked = {question.name: question for question in questionnaire.questions}
    sections = [
        _section(asked[together[0]["name"]], together, everyone, segments, withholding)
        for together in documents.in_sections(questions)
    ]
    shown = bool(everyone.figures) or any(q["reports"] and not is_held_back(q) for q in questions)
    hidden = any(is_held_back(q) for segment in segments for q in segment.questions.values())
    return writeup_around(
        sections if shown else [],
        document,
        questionnaire,
        method=_method(questionnaire),
        threshold="a question has {:,} reports",
        columns=tidy.columns_of(document),
        records=lambda: tidy.records_of(document, differences),
        preface=_on_segments(document, segments, differences),
        notes=[_HIDDEN] * (hidden and shown),
    )


def _segments(document: Entry, differences: Sequence[Difference]) -> Iterator[_Cohort]:
    """Yield everyone, and then each segment."""
    marks: dict[tuple[str, ...], dict[Subject, int]] = {}
    for each in differences:
        marks.setdefault(tuple(each.group.values()), {})[each.subject] = each.mark
    for entry in (document, *document.get("by", ())):
        group, questions = entry.get("group") or {}, entry["questions"]
        wave = int(group.get(WAVE, 0)) if "wave" in document else 0
        rest = {name: label for name, label in group.items() if not (wave and name == WAVE)}
        yield _Cohort(
            documents.group_label(rest | ({WAVE: f"wave {wave}"} if wave else {})),
            entry["respondents"],
            {question["name"]: question for question in questions},
            documents.figures_in(questions),
            marks.get(tuple(group.values()), {}),
            wave,
            documents.group_label(rest),
        )


def _method(questionnaire: Questionnaire) -> str:
    items = questionnaire.items
    mechanisms = " and ".join(sorted({item.mechanism for item in items}))
    protocols = " and ".join(sorted({item.protocol for item in items}))
    return (
        f"{mechanisms}, {protocols} protocol, {questionnaire.group}: "
        f"ε = {questionnaire.true_epsilon:.3f} for all of a respondent's reports"
    )


def _on_segments(
    document: Entry, segments: Sequence[_Cohort], differences: Sequence[Difference]
) -> Iterator[str]:
    if not segments:
        return
    sizes = [f"{segment.label} ({segment.respondents:,})" for segment in segments]
    if len(sizes) > _NAMED_SEGMENTS:
        sizes[_NAMED_SEGMENTS:] = [f"and {len(sizes) - _NAMED_SEGMENTS:,} more"]
    names = " and ".join(document["by"][0]["group"])
    others = "the wave before" if segments[0].wave else "the other groups"
    if segments[0].wave:
        least, most = (end(each.respondents for each in segments) for end in (min, max))
        size = f"{least:,} to " * (least < most) + sentences.counted(most, "respondent")
        yield f"The figures are also given by {names}, with {size} in each."
    else:
        yield (
            f"Under each figure for everyone is the same figure by {names}. The groups, with their "
            f"respondents: {'; '.join(sizes)}."
        )
    if differences:
        clear = sum(each.clear for each in differences)
        yield sentences.on_marks(clear, len(differences), f"differ from {others}")


def _section(
    first: Question,
    questions: Sequence[Entry],
    everyone: _Cohort,
    segments: Sequence[_Cohort],
    withholding: Mapping[str, str],
) -> Section:
    section, rows = documents.empty_section(questions), []
    for question in questions:
        marks = marks_of(question)
        for subject in filter(everyone.figures.__contains__, documents.subjects_of(question)):
            label = documents.label_of(subject, question)
            label += marks.get(label, "")
            whole = everyone.row(
                subject, documents.wording_of(question) if section.row_names else label
            )
            beside = [s.row(subject, s.label) for s in segments if subject in s.figures]
            rows.append(whole._replace(beside=beside))
    notes = [
        *_absences(questions),
        *_absent_segments(questions, segments),
        *_median(questions[0].get("median")),
        *notes_on(questions[0]),
        *_answered(first, questions, everyone),
    ]
    for question in questions:
        if rows and (note := withholding.get(question["name"])):
            notes.append(
                f"“{documents.wording_of(question)}”: {note}" if section.row_names else note
            )
    basis = "; ".join(filter(None, [section.basis, first.basis, *_reports_behind(questions)]))
    return replace(section, rows=rows, basis=basis, notes=notes, cross=_cross(questions[0], rows))


def _reports_behind(questions: Sequence[Entry]) -> Iterator[str]:
    reports = sorted({question["reports"] for question in questions})
    least = f"{reports[0]:,} to " * (len(reports) > 1)
    yield least + sentences.counted(reports[-1], "report") + " each" * (len(questions) > 1)
    if skipped := sum(question.get("skipped", 0) for question in questions):
        yield f"{skipped:,} skipped"


def _cross(question: Entry, rows: Sequence[Row]) -> CrossTable | None:
    if not (documents.crossed(question) and 0 < len(rows) == len(question.get("estimates", ()))):
        return None
    pairs = (documents.labels_of(s, question) for s in documents.subjects_of(question))
    down, across = (list(dict.fromkeys(labels)) for labels in zip(*pairs, strict=True))
    return CrossTable(" \\ ".join(documents.crossed_names(question)), down, across)


def _absences(questions: Sequence[Entry]) -> Iterator[str]:
    missing: dict[str, list[str]] = {}
    for question in filter(lambda question: "reason" in question, questions):
        figures = documents.figures_in([question])
        subjects = documents.subjects_of(question)
        labels = [documents.label_of(s, question) for s in subjects if s not in figures]
        if len(labels) == len(subjects):
            labels = [documents.wording_of(question)] * (len(questions) > 1)
        missing.setdefault(question["reason"], []).extend(labels)
    for reason, labels in missing.items():
        yield f"No estimate{f' for {listing(labels)}' if labels else ''}: {reason}."


def _absent_segments(questions: Sequence[Entry], segments: Sequence[_Cohort]) -> Iterator[str]:
    """Name the segments that lack a figure which everyone together has."""
    missing: dict[str, dict[str, None]] = {}
    for question in questions:
        subjects = documents.figures_in([question]).keys()
        for segment in segments:
            reason = segment.questions[question["name"]].get("reason")
            if reason and any(subject not in segment.figures for subject in subjects):
                missing.setdefault(reason, {})[segment.label] = None
    for reason, labels in missing.items():
        yield f"Figures are missing for {listing(labels)}: {reason}."


def _median(median: Entry | None) -> Iterator[str]:
    """Give no number, since the reports cannot tell where in its bin the median is."""
    if median:
        low, high = median["low"], median["high"]
        span = "lies in that bin" if low == high else f"runs from “{low}” to “{high}”"
        yield f"The median is in the bin “{median['category']}”. Its 95% interval {span}."


def _answered(first: Question, questions: Sequence[Entry], everyone: _Cohort) -> Iterator[str]:
    subjects = (Subject(question["name"], "answered") for question in questions)
    rows = [everyone.row(subject, "") for subject in subjects if subject in everyone.figures]
    absent = all("reason" in question for question in questions)
    if not rows or (absent and rows[0].margin >= sentences.SWAMPING_MARGIN):
        return
    rounding, among = Rounding.of(SHARES, rows), " The estimates are among those who did."
    if len(questions) > 1:
        least, most = (rounding.with_margin(end(rows, key=lambda r: r.value)) for end in (min, max))
        span = least if least == most else f"From {least} to {most}"
        yield f"{span} answered each statement.{among * (not absent)}"
        return
    true = "" if rows[0].true is None else f" (true: {rounding.value(rows[0].true)})"
    if first.search:
        yield f"{rounding.with_margin(rows[0])} gave any text{true}."
    else:
        yield f"{rounding.with_margin(rows[0])} answered {first.needs}{true}.{among * (not absent)}"
