"""What a respondent is told before answering. The collector's own words are set off from ours."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from vldp_core.network.invitations import Invitation
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import listing, printable, quoted


def nearest_language(questionnaire: Questionnaire, wanted: str | None) -> str | None:
    """Return the language that shares most of a tag such as `pt-BR`, or `None` if none has any."""
    if not wanted:
        return None
    parts = wanted.lower().replace("_", "-").split("-")
    offered = {language.lower(): language for language in questionnaire.languages}
    tags = ["-".join(parts[:end]) for end in range(len(parts), 0, -1)]
    tags += [tag for tag in offered if tag.startswith(f"{parts[0]}-")]
    return next((offered[tag] for tag in tags if tag in offered), None)


def introduce(
    questionnaire: Questionnaire,
    invitation: Invitation,
    collector: str,
    wanted: str | None,
    with_questions: bool,
) -> Iterator[str]:
    """Yield the lines. `wanted` is the language that the respondent asked for, if any."""
    language = nearest_language(questionnaire, wanted)
    words = questionnaire.words(language) if questionnaire.translations else {}
    theirs = [words.get(text, text) for text in (questionnaire.title, questionnaire.intro)]
    theirs += _questions(questionnaire, language) if with_questions else ()
    yield from (f"| {printable(line)}" for text in theirs for line in text.splitlines() if line)
    yield from _costs(questionnaire, collector)
    if _leaves_some_out(questionnaire, invitation.participant):
        yield "only some of your answers are sent: your invitation has fixed which"
    for title in dict.fromkeys(fact.title for fact in questionnaire.facts.values()):
        yield f"it needs your voucher for {title}"
    if questionnaire.facts:
        yield "taking part proves, to anyone, that the issuer vouched for you"
        yield "the value gets noise, but collectors who compare notes can tell it is one person"
    if groups := [
        (grouping.name, list(grouping.labels)[label])
        for grouping, label in zip(questionnaire.groupings, invitation.segment, strict=True)
    ]:
        named = (" = ".join(quoted(words.get(text, text)) for text in pair) for pair in groups)
        yield f"you are counted under {', '.join(named)}"
        yield "groups are not randomised: they come from your invitation"
    if wanted and not language:
        yield f"the survey has no translation into {quoted(wanted)}"
    if questionnaire.translations and not language:
        yield f"--language can show it in {listing(questionnaire.languages, 33)}"


def _questions(questionnaire: Questionnaire, language: str | None) -> Iterator[str]:
    heading = ""
    for number, prompt in enumerate(questionnaire.prompts_in(language), 1):
        if heading != (heading := prompt.heading):
            yield heading
        if prompt.text:
            yield f"{number}. {prompt.name}: {prompt.text}"


def _costs(questionnaire: Questionnaire, collector: str) -> Iterator[str]:
    count = len(questionnaire.prompts)
    questions = f"{count} questions" if count > 1 else "1 question"
    yield f"{collector} asks {questions}: true ε = {questionnaire.true_epsilon:.3f} in all"
    if questionnaire.has_waves:
        yield f"it asks {questionnaire.waves}, at ε = {questionnaire.wave_epsilon:.3f} in each"
    if count > 1:
        yield f"ε of each answer alone: {_answer_costs(questionnaire)}"
        yield "related answers together tell more than each alone, up to the ε in all"


def _answer_costs(questionnaire: Questionnaire) -> str:
    numbers = defaultdict(list)
    for number, epsilon in enumerate(questionnaire.answer_epsilons.values(), 1):
        numbers[f"{epsilon:.3f}"].append(number)
    if len(numbers) == 1:
        return next(iter(numbers))
    return "; ".join(f"{cost} for {_spans(each)}" for cost, each in numbers.items())


def _leaves_some_out(questionnaire: Questionnaire, participant: bytes) -> bool:
    """Tell whether there is an answer, or a tick, on which none of the items asked depends."""
    contents = questionnaire.contents
    asked = questionnaire.asked(participant, questionnaire.waves_of(participant)[0])
    sent = {variable for item in asked for variable in contents[item % len(contents)]}
    sources = {source for variable in sent for source in variable.sources}
    return not all(sources.issuperset(each.sources) for each in questionnaire.variables)


def _spans(numbers: list[int]) -> str:
    """Write `[1, 2, 3, 7]` as `questions 1 to 3, 7`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    shown = (f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(map(str, run)) for run in runs)
    return f"question{'s' * (len(numbers) > 1)} {', '.join(shown)}"
