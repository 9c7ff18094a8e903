/** A questionnaire's texts in other languages. Nothing that is sent depends on which is used. */

import { VldpError } from "../errors.ts";
import { insist, type Keyed, list, object } from "../json.ts";
import { sum } from "../lists.ts";
import { Categories, MAX_CATEGORIES } from "../matching/categories.ts";
import { prose } from "../matching/spelling.ts";
import type { Grouping } from "./groupings.ts";
import { type Answers, about, answerTo, type Prompt, readText } from "./question.ts";

export const MAX_INTRO_LENGTH = 10_000;

export interface Worded {
  readonly title: string;
  readonly intro: string;
  readonly prompts: readonly Prompt[];
  readonly groups: readonly Grouping[];
}

interface Translation {
  readonly texts: ReadonlyMap<string, string>;
  /** By the choices that they translate. */
  readonly choices: ReadonlyMap<Categories, Categories>;
}

export class Translations {
  /** The questions' own comes first. */
  readonly languages: string[] = [];
  readonly #prompts: readonly Prompt[];
  /** By the language in lower case. The questions' own has no translation. */
  readonly #known = new Map<string, Translation | undefined>();

  constructor(worded: Worded, { language, translations }: Keyed<"language" | "translations">) {
    this.#prompts = worded.prompts;
    const entries = translations === undefined ? [] : list(translations, "the translations", 1, 32);
    const lists = worded.prompts.flatMap(choicesOf);
    const labels = sum(lists.map(({ count }) => count));
    insist(labels * (1 + entries.length) <= MAX_CATEGORIES, "it has too many labels");
    if (language !== undefined || entries.length) this.#add(language);
    for (const entry of entries) {
      const translation = object(entry, "a translation", ["language", "texts"]);
      const texts = readTexts(worded, translation.texts);
      const translated = ({ labels, count }: Categories) =>
        new Categories(labels.length ? labels.map((label) => texts.get(label)) : count);
      for (const group of worded.groups) translated(group.labels);
      const choices = new Map(lists.map((original) => [original, translated(original)]));
      this.#add(translation.language, { texts, choices });
    }
  }

  translate(text: string, language: string | undefined): string {
    return this.#into(language)?.texts.get(text) ?? text;
  }

  /** `answers`, with each label in `language` put back as the questions have it. */
  original(answers: Answers, language: string | undefined): Answers {
    const translation = this.#into(language);
    if (!translation) return answers;
    const entries = this.#prompts.map((prompt) => {
      const [answer, [choices]] = [answerTo(prompt.name, answers), choicesOf(prompt)];
      const translated = choices && translation.choices.get(choices);
      if (!translated || answer === undefined) return [prompt.name, answer];
      const back = (label: unknown) =>
        about(prompt.name, () => choices.label(translated.index(label)));
      return [prompt.name, Array.isArray(answer) ? answer.map(back) : back(answer)];
    });
    return Object.fromEntries(entries);
  }

  #add(language: unknown, translation?: Translation): void {
    const isTag =
      typeof language === "string" && /^[a-z]{2,3}(-[A-Za-z0-9]{2,8}){0,3}$/.test(language);
    insist(isTag && !this.#known.has(language.toLowerCase()), "a language is amiss, or repeated");
    this.#known.set(language.toLowerCase(), translation);
    this.languages.push(language);
  }

  #into(language: string | undefined): Translation | undefined {
    if (language === undefined) return undefined;
    const key = String(language).toLowerCase();
    if (this.#known.has(key)) return this.#known.get(key);
    const known = this.languages.join(", ") || "it names none";
    throw new VldpError("input", `the language is not one of the questionnaire's (${known})`);
  }
}

function choicesOf({ form }: Prompt): Categories[] {
  return form.type === "one" || form.type === "several" ? [form.choices] : [];
}

/** Each of the questionnaire's texts, with its translation. */
function readTexts({ title, intro, prompts, groups }: Worded, data: unknown): Map<string, string> {
  const lines = [
    ...prompts.flatMap((prompt) => [
      prompt.grid?.heading ?? "",
      prompt.text || prompt.name,
      ...choicesOf(prompt).flatMap(({ labels }) => labels),
    ]),
    ...groups.flatMap(({ name, labels }) => [name, ...labels.labels]),
  ];
  const originals = [...new Set([title, intro, ...lines])].filter(Boolean);
  const entries = list(data, "a translation", originals.length, originals.length);
  return new Map(
    originals.map((original, index) => {
      const isIntro = original === intro && intro !== title && !lines.includes(intro);
      const entry = entries[index];
      const text = isIntro ? prose(entry, "a text", MAX_INTRO_LENGTH, true) : readText(entry);
      insist(text !== "", "a translation is empty");
      return [original, text];
    }),
  );
}
