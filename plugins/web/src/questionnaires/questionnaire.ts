/** docs/reference/questionnaire-format.md. Every format is read into one shape, and checked as one. */

import { VldpError } from "../errors.ts";
import { insist, integer, number, object } from "../json.ts";
import { at, sum } from "../lists.ts";
import { exceeds, product, type Ratio } from "../mechanisms/epsilon.ts";
import { exchangeSize } from "../protocols/exchange.ts";
import { type Contents, countItems } from "./formats/contents.ts";
import { readFormat1 } from "./formats/format-1.ts";
import { readFormat2 } from "./formats/format-2.ts";
import { readFormat3 } from "./formats/format-3.ts";
import { MIN_EPSILON } from "./item.ts";
import { askedIn, dependsOn, type Part, sample, sourcesOf, worstRatio } from "./parts.ts";
import { type Answers, isPrompt, type Prompt, type Readings } from "./question.ts";
import type { Question } from "./question-list.ts";
import { Translations } from "./translations.ts";

export const MAX_TOTAL_EPSILON = 100;
const FORMATS = [readFormat1, readFormat2, readFormat3];

export interface Questionnaire extends Omit<Contents, "seed" | "partsIn"> {
  /** @internal */
  readonly parts: readonly Part[];
  /** The questions that are put to the respondent. */
  readonly prompts: readonly Extract<Question, Prompt>[];
  /** Of all the parts, in the order that numbers them. These are the first wave's. */
  readonly items: Part["items"];
  /** How many of the items each respondent sends in a wave. */
  readonly ask: number;
  /** e^ε for a whole set of answers, in all a respondent's waves together. */
  readonly ratio: Ratio;
  /** @internal */
  readonly waveRatio: Ratio;
  /** @internal What one respondent's messages can take in a wave, both ways. */
  readonly mostBytes: number;
  /** The questions' own comes first. There are none if that is not stated. */
  readonly languages: readonly string[];
  /** e^ε for a change in the answer to one prompt alone, in all a respondent's waves. */
  ratioOf(prompt: Pick<Prompt, "name">): Ratio;
  /** @internal The waves that a participant takes part in, from 0 and in rising order. */
  wavesOf(participant: Uint8Array): number[];
  /** The numbers of the items that a participant sends in a wave, in rising order. */
  asked(participant: Uint8Array, wave?: number): number[];
  /** @internal By its number. Numbers run on through the waves. */
  item(number: number): Part["items"][number];
  /** A cell for each of `items`. Labels are in `language`, and a voucher is given as its value. */
  encode(answers: Answers, language?: string): number[];
  /** One of the questionnaire's texts or labels, in one of its `languages`. */
  translate(text: string, language: string | undefined): string;
}

export function readQuestionnaire(data: unknown): Questionnaire {
  const frozen = object(data, "the survey");
  const format = integer(frozen.format, "its format", -Infinity, Infinity);
  const read = FORMATS[format - 1];
  if (!read) {
    const known = `this client reads survey formats 1 to ${FORMATS.length}`;
    throw new VldpError("unsupported", `${known}, not ${format}`);
  }
  const { seed, partsIn, ...contents } = read(data);
  const { questions, variables, digest, waves } = contents;
  const { count, each } = waves ?? { count: 1, each: 1 };
  const parts = partsIn(0);
  const items = parts.flatMap((part) => part.items);
  const prompts = questions.filter((one): one is Extract<Question, Prompt> => isPrompt(one));
  const translations = new Translations({ ...contents, prompts }, frozen);

  const waveRatio = product(parts.map(worstRatio));
  const epsilon = number(frozen.epsilon, "epsilon", MIN_EPSILON, MAX_TOTAL_EPSILON);
  const overspends = (part: Part) => exceeds(worstRatio(part), part.epsilon);
  insist(
    !parts.some(overspends) && !exceeds(waveRatio, epsilon),
    "its tables give away more than its stated ε",
  );
  insist(each * epsilon <= MAX_TOTAL_EPSILON, "its waves together have too high an ε");

  const inAllWaves = ([high, low]: Ratio): Ratio => [high ** BigInt(each), low ** BigInt(each)];
  const wavesOf = (participant: Uint8Array) =>
    sample(["vldp/3/waves", digest, participant], each, count);
  const itemsByWave = [items];

  return {
    ...contents,
    parts,
    prompts,
    items,
    ask: sum(parts.map(({ ask }) => ask)),
    ratio: inAllWaves(waveRatio),
    waveRatio,
    mostBytes: sum(
      parts.flatMap(({ ask, items }) =>
        items
          .map(exchangeSize)
          .sort((a, b) => b - a)
          .slice(0, ask),
      ),
    ),
    languages: translations.languages,
    translate: (text, language) => translations.translate(text, language),
    ratioOf({ name }) {
      const [source = name] = prompts.filter((one) => one.name === name).flatMap(sourcesOf);
      const within = (part: Part) =>
        worstRatio({ ...part, items: part.items.filter((item) => dependsOn(item, source)) });
      return inAllWaves(product(parts.map(within)));
    },
    wavesOf,
    asked: (participant, wave = 0) =>
      (wavesOf(participant).includes(wave) ? parts : []).flatMap((part, index) => {
        const first = wave * items.length + countItems(parts.slice(0, index));
        const places = askedIn(part, seed(participant, wave * parts.length + index));
        return places.map((place) => first + place);
      }),
    item(number) {
      const wave = Math.floor(number / items.length);
      itemsByWave[wave] ??= partsIn(wave).flatMap((part) => part.items);
      return at(itemsByWave[wave], number % items.length);
    },
    encode(answers, language) {
      const isAsked = (name: string) => prompts.some((prompt) => prompt.name === name);
      if (typeof answers !== "object" || !answers || !Object.keys(answers).every(isAsked)) {
        throw new VldpError(
          "input",
          "the answers must be an object, keyed by the questions' names",
        );
      }
      const given = translations.original(answers, language);
      const readings: Readings = new Map();
      const drawn = questions.flatMap((question) =>
        question.axes ? [] : question.encode(given, readings, digest),
      );
      const levels = new Map(variables.map((variable, index) => [variable, drawn[index]]));
      return items.map((item) =>
        item.variables.reduce(
          (cell, variable) => cell * variable.size + Number(levels.get(variable)),
          0,
        ),
      );
    },
  };
}
