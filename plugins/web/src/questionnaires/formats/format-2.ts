/** One part, with an item for each variable and each cross. It takes no new kind or key. */

import { sha256 } from "@noble/hashes/sha2.js";
import { type Field, fields, fromDouble, fromInteger, join } from "../../bytes.ts";
import { insist, integer, list, object } from "../../json.ts";
import { MAX_CATEGORIES } from "../../matching/categories.ts";
import { tableBytes } from "../../mechanisms/reading.ts";
import { readEpsilon } from "../item.ts";
import type { Question } from "../kinds.ts";
import { isPrompt } from "../question.ts";
import { bind, type Contents, HEAD_KEYS, METHOD_KEYS, readHead, readMethods } from "./contents.ts";

const QUESTION_KEYS = "name kind text optional choices range levels bins cross".split(" ");

export function readFormat2(data: unknown): Contents {
  const frozen = object(data, "the questionnaire", [...HEAD_KEYS, "ask", "items"]);
  const { group, ...head } = readHead(frozen);
  const { id, title, intro, questions, variables } = head;
  for (const entry of list(frozen.questions, "the questions", 1, Infinity)) {
    object(entry, "a question", QUESTION_KEYS);
  }
  const ownedBy = (owner: unknown) => variables.filter(({ question }) => question === owner);
  const held = questions.flatMap((question) =>
    question.axes ? [question.axes.flatMap(ownedBy)] : ownedBy(question).map((one) => [one]),
  );
  const methods = list(frozen.items, "the items", held.length, held.length);
  const part = {
    epsilon: readEpsilon(frozen.epsilon),
    ask: integer(frozen.ask, "ask", 1, held.length),
    items: held.map((variables, index) => ({
      variables,
      weight: 1,
      method: object(methods[index], "an item", METHOD_KEYS),
    })),
  };

  const items = readMethods([part], MAX_CATEGORIES).map(({ protocol, table }) =>
    fields([protocol.name, table.mechanism, tableBytes(table)]),
  );
  const front = [id, title, intro, group, fromDouble(part.epsilon), fromInteger(part.ask, 4)];
  const lists = [fields(questions.map(hashed)), fields(items)];
  const digest = sha256(fields(["vldp/2/questionnaire", ...front, ...lists]));
  return {
    ...head,
    format: 2,
    digest,
    partsIn: () => bind([part], digest, group),
    groups: [],
    seed: (participant) => ["vldp/2/asked", digest, participant],
  };
}

function hashed(question: Question): Uint8Array {
  const optional = isPrompt(question) ? [Uint8Array.of(Number(question.optional))] : [];
  return fields([question.kind, question.name, question.text, ...optional, ...ownFields(question)]);
}

function ownFields(question: Question): Field[] {
  const doubles = (numbers: readonly number[]) => join(numbers.map(fromDouble));
  switch (question.kind) {
    case "choices":
    case "multiple":
      return [fromInteger(question.choices.count, 4), ...question.choices.labels];
    case "range":
      return [doubles([question.low, question.high]), fromInteger(question.levels, 4)];
    case "bins":
      return [doubles(question.edges)];
    default:
      insist(
        !!question.axes?.every(({ kind }) => kind === "choices" || kind === "bins"),
        "a question is not one of format 2",
      );
      return question.axes?.map(({ name }) => name) ?? [];
  }
}
