"""What a write-up says of the survey as a whole: who took part, how, and what the terms mean."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from vldp_core.presenting import Section, Writeup, glossary
from vldp_core.presenting.sentences import counted
from vldp_core.presenting.writeup import lines_of

_SIMULATED = "Simulated: the noise follows the survey's law, but nothing was proved or sent."
_POPULATION = "The margins are for a large population, from which respondents came at random."
_MEANINGS = {"unanswered": " (a respondent began, but no report was accepted)"}


@dataclass(frozen=True, kw_only=True)
class Fieldwork:
    """`counts` are of reports. `threshold` says in words what `min_reports` asks for, if set."""

    title: str
    respondents: int
    epsilon: float
    method: str
    verified: bool
    simulated: bool
    counts: Mapping[str, int]
    threshold: str | None = None
    intro: str = ""
    weighted: bool = False
    population: bool = False

    def writeup(
        self,
        sections: Sequence[Section],
        columns: Sequence[str],
        records: Callable[[], Iterable[Mapping[str, object]]],
        *,
        preface: Sequence[str] = (),
        notes: Sequence[str] = (),
    ) -> Writeup:
        headline = [counted(self.respondents, "respondent"), f"ε = {self.epsilon:.3g}"]
        headline += [trait for trait in ("weighted", "simulated") if getattr(self, trait)]
        counts = (f"{n:,} {name}{_MEANINGS.get(name, '')}" for name, n in self.counts.items())
        return Writeup(
            title=self.title or "Survey results",
            headline=", ".join(headline),
            intro=self.intro,
            warning=None if sections else self._absence(),
            preface=[*preface, *[_POPULATION] * self.population] if sections else (),
            sections=sections,
            notes=notes,
            small_print=[", ".join(counts), *[_SIMULATED] * self.simulated, self.method],
            glossary=self._glossary(sections),
            columns=columns,
            records=records,
        )

    def _absence(self) -> str:
        if not self.threshold:
            return "No estimates yet: no report has been accepted."
        return (
            f"No estimates yet: this survey shows none until {self.threshold}, so that no one "
            "person stands out."
        )

    def _glossary(self, sections: Sequence[Section]) -> dict[str, str]:
        lines = [line for section in sections for line in lines_of(section.rows)]
        proved = self.verified and not self.simulated
        used = {
            "Weighted": self.weighted,
            "Clearly higher, lower": any(line.beside for line in lines),
            "Consistent": any(line.consistent is not None for line in lines),
            "True": any(line.true is not None for line in lines),
            "Accepted, refused": proved,
            "Accepted": not proved,
            "Unanswered": "unanswered" in self.counts,
            "Skipped": self.counts.get("skipped"),
        }
        return {
            **glossary.privacy(self.epsilon),
            **glossary.explained({"Estimate": True}),
            **glossary.margin(weighted=self.weighted, population=self.population),
            **glossary.explained(used),
        }
