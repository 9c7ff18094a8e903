"""A questionnaire's words in other languages."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import about, read_list, read_table
from vldp_core.matching.categories import MAX_CATEGORIES
from vldp_core.questionnaires.groupings import Grouping
from vldp_core.questionnaires.kinds import Prompt
from vldp_core.questionnaires.kinds.menus import Menu
from vldp_core.questionnaires.wording import (
    MAX_INTRO_LENGTH,
    MAX_TEXT_LENGTH,
    read_words,
    translated,
)
from vldp_core.text import listing, quoted, warn

MAX_TRANSLATIONS = 32
_LANGUAGE = re.compile("[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}")


@dataclass(frozen=True)
class Translation:
    """`texts` has an entry for each of the questionnaire's, in their order."""

    language: str
    texts: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        return {"language": self.language, "texts": list(self.texts)}


class Originals:
    """`texts` has all that a respondent reads, in the questionnaire's own language."""

    def __init__(
        self, title: str, intro: str, prompts: Sequence[Prompt], groupings: Sequence[Grouping]
    ) -> None:
        self.intro, self.prompts, self.groupings = intro, prompts, groupings
        of_prompts = [text for prompt in prompts for text in prompt.texts]
        of_groupings = [text for each in groupings for text in (each.name, *each.labels)]
        self._own = _distinct([title, intro, *of_prompts])
        self.texts = _distinct([*self._own, *of_groupings])
        self._intro_is_a_line = intro in (title, *of_prompts, *of_groupings)

    def frozen(self, tables: object) -> list[dict[str, Any]]:
        """List a file's tables, from text to translation. Numbers and groups may be left out."""
        if not isinstance(tables, Mapping) or not all(
            isinstance(table, Mapping) for table in tables.values()
        ):
            raise InputError('start each translation like [translations.de], then "good" = "gut"')
        texts, entries = self.texts, []
        needed = [text for text in self._own if any(map(str.isalpha, text))]
        for language, table in tables.items():
            with about(language, "translation"):
                words = {self._original(text): value for text, value in table.items()}
                if missing := [text for text in needed if text not in words]:
                    raise InputError(f"it lacks {listing(missing, 100)}")
            if unused := sorted(words.keys() - set(texts)):
                warn(f"translation {quoted(language)}: no respondent reads {listing(unused)}")
            entries.append({"language": language, "texts": [words.get(t, t) for t in texts]})
        return entries

    def _original(self, text: object) -> str:
        lines = read_words("each text", text, MAX_INTRO_LENGTH, lines=True)
        return lines if lines == self.intro else lines.replace("\n", " ")

    def read(self, language: str, entries: object) -> tuple[Translation, ...]:
        if not language:
            raise InputError('translations need the language of the questions, as language = "en"')
        texts, found = self.texts, dict[str, Translation]()
        listed = read_list("translations", entries, MAX_TRANSLATIONS)
        labels = sum(len(prompt.choices) for prompt in self.prompts if isinstance(prompt, Menu))
        if labels * (1 + len(listed)) > MAX_CATEGORIES:
            raise InputError(f"the choices in all languages number over {MAX_CATEGORIES:,}")
        for entry in listed:
            keys = read_table("translation", entry, ("language", "texts"))
            with about(tag := read_language(keys["language"]), "translation"):
                if tag.lower() in (language.lower(), *found):
                    raise InputError("the questionnaire is in that language already")
                if not isinstance(keys["texts"], list) or len(keys["texts"]) != len(texts):
                    raise InputError(f"it must have {len(texts):,} texts")
                found[tag.lower()] = Translation(tag, tuple(map(self._entry, texts, keys["texts"])))
                self._check_labels(dict(zip(texts, found[tag.lower()].texts, strict=True)))
        return tuple(found.values())

    def _entry(self, original: str, value: object) -> str:
        is_intro = original == self.intro and not self._intro_is_a_line
        most = MAX_INTRO_LENGTH if is_intro else MAX_TEXT_LENGTH
        if not (text := read_words(quoted(original), value, most, lines=is_intro)):
            raise InputError(f"its {quoted(original)} is empty")
        return text

    def _check_labels(self, words: Mapping[str, str]) -> None:
        for prompt in self.prompts:
            with about(prompt.name):
                prompt.translated(words)
        for grouping in self.groupings:
            with about(grouping.name, "group"):
                translated(grouping.labels, words)


def read_language(tag: object) -> str:
    if not isinstance(tag, str) or not _LANGUAGE.fullmatch(tag):
        raise InputError(f'{quoted(tag)} is no language; write a tag such as "de" or "pt-BR"')
    return tag


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))
