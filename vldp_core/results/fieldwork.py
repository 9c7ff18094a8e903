"""What a write-up says of the survey as a whole: who took part, how, and what the terms mean."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from vldp_core.presenting import Section, Writeup, glossary
from vldp_core.presenting.sentences import counted
from vldp_core.presenting.writeup import lines_of
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results.documents import Entry, group_label
from vldp_core.text import listing

_SAMPLING = (
    "Each respondent's device sent only some of their answers, drawn at random. The estimates are "
    "for all respondents, and the margins allow for the draw."
)
_SOME_WAVES = (
    "Each respondent takes part in only some waves, drawn at random. A wave's estimates are for "
    "the respondents of all the waves, and the margins allow for the draw."
)
_SIMULATED = "Simulated: the noise follows the survey's law, but nothing was proved or sent."
_POPULATION = "The margins are for a large population, from which respondents came at random."
_FINALITY = {None: "", True: " These results are final.", False: " More reports may come."}
_COUNTS = {
    "accepted": "accepted",
    "refused": "refused",
    "skipped": "skipped",
    "unanswered": "unanswered (a respondent began, but no report was accepted)",
}


def writeup_around(
    sections: Sequence[Section],
    document: Entry,
    survey: Questionnaire,
    *,
    method: str,
    threshold: str,
    columns: Sequence[str],
    records: Callable[[], Iterable[Mapping[str, object]]],
    preface: Iterable[str] = (),
    notes: Iterable[str] = (),
) -> Writeup:
    """`document` has the keys of the results' JSON, where a flag is there only if it is set.

    `threshold` is a phrase with a place for `min_reports`.
    """
    headline = [counted(document["respondents"], "respondent"), f"ε = {survey.true_epsilon:.3g}"]
    headline += ["weighted"] * ("weights" in document) + ["simulated"] * ("simulated" in document)
    counts = (f"{document[key]:,} {words}" for key, words in _COUNTS.items() if key in document)
    preface = [*_on_waves(document), *_on_weights(document), *preface]
    return Writeup(
        title=document["title"] or "Survey results",
        headline=", ".join(headline),
        intro=survey.intro,
        warning=None if sections else _absence(document.get("min_reports", 0), threshold),
        preface=preface + [_POPULATION] * ("population" in document) if sections else (),
        sections=sections,
        notes=[
            *[_SAMPLING] * (survey.ask < len(survey.items)),
            *[_SOME_WAVES] * (survey.waves.each < survey.waves.count),
            *notes,
        ],
        small_print=[", ".join(counts), *[_SIMULATED] * ("simulated" in document), method],
        glossary=_glossary(sections, document, survey),
        columns=columns,
        records=records,
    )


def _absence(min_reports: int, threshold: str) -> str:
    if min_reports <= 1:
        return "No estimates yet: no report has been accepted."
    return (
        f"No estimates yet: this survey shows none until {threshold.format(min_reports)}, so that "
        "no one person stands out."
    )


def _on_waves(document: Entry) -> Iterator[str]:
    if "wave" not in document:
        return
    if "opens" in document:
        yield (
            f"This is wave {document['wave']} of {document['waves']['count']}, which starts at "
            f"{document['opens']}.{_FINALITY[document.get('final')]}"
        )
        return
    growing = {e["group"][WAVE]: 0 for e in document.get("by", ()) if e.get("final") is False}
    finality = _FINALITY[document.get("final")]
    if growing:
        finality = f" Wave {' and wave '.join(growing)} can still get reports."
    yield f"Totals pool the waves, and count a person once in each that they answered.{finality}"


def _on_weights(document: Entry) -> Iterator[str]:
    if weights := document.get("weights"):
        yield f"Respondents are weighted to the population by {' and '.join(weights['groups'])}."
        if labels := list(map(group_label, weights["left_out"])):
            yield (
                f"The results leave out {listing(labels)}, {100 * weights['left_out_share']:.2g}% "
                "of the population, since nobody there responded."
            )


def _glossary(
    sections: Sequence[Section], document: Entry, survey: Questionnaire
) -> dict[str, str]:
    lines = [line for section in sections for line in lines_of(section.rows)]
    proved = all(item.verified for item in survey.items) and "simulated" not in document
    used = {
        "Weighted": "weights" in document,
        "Clearly higher, lower": any(line.beside for line in lines),
        "Consistent": any(line.consistent is not None for line in lines),
        "True": any(line.true is not None for line in lines),
        "Accepted, refused": proved,
        "Accepted": not proved,
        "Unanswered": "unanswered" in document,
        "Skipped": document.get("skipped"),
    }
    return {
        **glossary.privacy(survey.true_epsilon),
        **glossary.explained({"Estimate": True}),
        **glossary.margin(weighted="weights" in document, population="population" in document),
        **glossary.explained(used),
    }
