/** docs/reference/questionnaire-format.md */

import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromDouble, fromInteger, toHex } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { insist, integer, list, object, text } from "../json.ts";
import { at } from "../lists.ts";
import { prose } from "../matching/spelling.ts";
import { descending, exceeds, product, type Ratio } from "../mechanisms/epsilon.ts";
import { tableBytes } from "../mechanisms/reading.ts";
import { exchangeSize } from "../protocols/exchange.ts";
import { readChoices } from "./choices.ts";
import { type Item, readEpsilon, readId, readItem, readMethod } from "./item.ts";
import { type Question, readQuestions } from "./kinds.ts";
import type { Answers } from "./question.ts";
import { askedItems } from "./sampling.ts";

const KEYS = ["format", "id", "title", "intro", "epsilon", "ask", "group", "questions", "items"];

interface Contents {
  /** A survey of format 1 is one `choices` question, named "answer", with no text. */
  readonly format: 1 | 2;
  readonly id: string;
  readonly digest: Uint8Array;
  readonly title: string;
  readonly intro: string;
  /** How many of the items each respondent sends. */
  readonly ask: number;
  readonly questions: readonly Question[];
  readonly items: readonly Item[];
}

export interface Questionnaire extends Contents {
  /** e^ε for the `ask` items that give away the most. */
  readonly ratio: Ratio;
  /** What one respondent's messages take, both ways, with the largest items that can be asked. */
  readonly mostBytes: number;
  asked(participant: Uint8Array): number[];
  /** A category for every item. */
  encode(answers: Answers): number[];
}

export function readQuestionnaire(data: unknown): Questionnaire {
  const { format, epsilon } = object(data, "the survey");
  insist(Number.isInteger(format), "it has no format");
  if (format !== 1 && format !== 2) {
    throw new VldpError("unsupported", `this client reads survey formats 1 and 2, not ${format}`);
  }
  const contents = format === 1 ? ofItem(readItem(data)) : readContents(data);
  const { digest, ask, questions, items } = contents;
  const ratios = items.map((item) => item.table.ratio);
  const ratio = product(ratios.sort(descending).slice(0, ask));
  insist(!exceeds(ratio, readEpsilon(epsilon)), "its tables give away more than its stated ε");
  return {
    ...contents,
    ratio,
    mostBytes: items
      .map(exchangeSize)
      .sort((a, b) => b - a)
      .slice(0, ask)
      .reduce((a, b) => a + b),
    asked: (participant) => askedItems(digest, participant, ask, items.length),
    encode(answers) {
      const isAsked = (name: string) =>
        questions.some((q) => q.name === name && q.kind !== "cross");
      if (typeof answers !== "object" || !answers || !Object.keys(answers).every(isAsked)) {
        throw new VldpError(
          "input",
          "the answers must be an object, keyed by the questions' names",
        );
      }
      return questions.flatMap((question) => question.encode(answers));
    },
  };
}

function ofItem(survey: Item): Contents {
  const question = readChoices({ name: "answer", text: "", optional: false }, survey.categories);
  const { id, digest } = survey;
  return {
    format: 1,
    id,
    digest,
    title: "",
    intro: "",
    ask: 1,
    questions: [question],
    items: [survey],
  };
}

function readContents(data: unknown): Contents {
  const frozen = object(data, "the questionnaire", KEYS);
  const id = readId(frozen.id);
  const title = prose(frozen.title, "the title", 1000);
  const intro = prose(frozen.intro, "the introduction", 10_000, true);
  const group = text(frozen.group, "the group", 100);
  const epsilon = readEpsilon(frozen.epsilon);
  const questions = readQuestions(frozen.questions);
  const sizes = questions.flatMap((question) => question.sizes);
  const ask = integer(frozen.ask, "ask", 1, sizes.length);
  const methods = list(frozen.items, "the items", sizes.length, sizes.length).map((item) =>
    object(item, "an item", ["mechanism", "protocol", "table"]),
  );

  const hashedItems = methods.map((method, index) => {
    const { protocol, table } = readMethod(method, at(sizes, index));
    return fields([protocol.name, table.mechanism, tableBytes(table)]);
  });
  const head = [id, title, intro, group, fromDouble(epsilon), fromInteger(ask, 4)];
  const lists = [fields(questions.map((question) => question.hashed)), fields(hashedItems)];
  const digest = sha256(fields(["vldp/2/questionnaire", ...head, ...lists]));

  const items = methods.map((method, index) =>
    readItem({
      ...method,
      id: toHex(sha256(fields(["vldp/2/item", digest, fromInteger(index, 4)]))),
      categories: at(sizes, index),
      epsilon: epsilon / ask,
      group,
    }),
  );
  return { format: 2, id, digest, title, intro, ask, questions, items };
}
