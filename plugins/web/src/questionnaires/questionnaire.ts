/** docs/reference/questionnaire-format.md. Every format is read into one shape, and checked as one. */

import { VldpError } from "../errors.ts";
import { insist, integer, number, object } from "../json.ts";
import { sum } from "../lists.ts";
import { exceeds, product, type Ratio } from "../mechanisms/epsilon.ts";
import { exchangeSize } from "../protocols/exchange.ts";
import type { Contents } from "./formats/contents.ts";
import { readFormat1 } from "./formats/format-1.ts";
import { readFormat2 } from "./formats/format-2.ts";
import { readFormat3 } from "./formats/format-3.ts";
import { MIN_EPSILON } from "./item.ts";
import type { Question } from "./kinds.ts";
import { askedIn, dependsOn, type Part, worstRatio } from "./parts.ts";
import { type Answers, isPrompt, type Prompt, type Readings } from "./question.ts";
import { Translations } from "./translations.ts";

export const MAX_TOTAL_EPSILON = 100;
const FORMATS = [readFormat1, readFormat2, readFormat3];

export interface Questionnaire extends Omit<Contents, "seed"> {
  /** The questions that are put to the respondent. */
  readonly prompts: readonly Extract<Question, Prompt>[];
  /** Of all the parts, in the order that numbers them. */
  readonly items: Part["items"];
  /** How many of the items each respondent sends. */
  readonly ask: number;
  /** e^ε for a whole set of answers. */
  readonly ratio: Ratio;
  /** What one respondent's messages take, both ways, with the largest items that can be asked. */
  readonly mostBytes: number;
  /** The questions' own comes first. There are none if that is not stated. */
  readonly languages: readonly string[];
  /** e^ε for a change in the answer to one prompt alone. */
  ratioOf(prompt: Pick<Prompt, "name">): Ratio;
  /** The numbers of the items that a participant sends, in rising order. */
  asked(participant: Uint8Array): number[];
  /** A cell for every item. With a `language`, the answers' labels are in it. */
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
  const { seed, ...contents } = read(data);
  const { questions, variables, parts } = contents;
  const items = parts.flatMap((part) => part.items);
  const prompts = questions.filter((each): each is Extract<Question, Prompt> => isPrompt(each));
  const translations = new Translations({ ...contents, prompts }, frozen);

  const ratio = product(parts.map(worstRatio));
  const epsilon = number(frozen.epsilon, "epsilon", MIN_EPSILON, MAX_TOTAL_EPSILON);
  const overspends = (part: Part) => exceeds(worstRatio(part), part.epsilon);
  insist(
    !parts.some(overspends) && !exceeds(ratio, epsilon),
    "its tables give away more than its stated ε",
  );

  return {
    ...contents,
    prompts,
    items,
    ask: sum(parts.map(({ ask }) => ask)),
    ratio,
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
    ratioOf: ({ name }) =>
      product(
        parts.map((part) =>
          worstRatio({ ...part, items: part.items.filter((item) => dependsOn(item, name)) }),
        ),
      ),
    asked: (participant) =>
      parts.flatMap((part, index) => {
        const first = sum(parts.slice(0, index).map(({ items }) => items.length));
        return askedIn(part, seed(participant, index)).map((place) => first + place);
      }),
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
        question.axes ? [] : question.encode(given, readings),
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
