/** One part, with an item for each variable and each cross. It takes no new kind or key. */

import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromDouble, fromInteger } from "../../bytes.ts";
import { insist, integer, list, object } from "../../json.ts";
import { MAX_CATEGORIES } from "../../matching/categories.ts";
import { tableBytes } from "../../mechanisms/reading.ts";
import { readEpsilon } from "../item.ts";
import { isPrompt } from "../question.ts";
import type { Question } from "../question-list.ts";
import { bind, type Contents, HEAD_KEYS, METHOD_KEYS, readHead, readMethods } from "./contents.ts";

export function readFormat2(data: unknown): Contents {
  const frozen = object(data, "the questionnaire", [...HEAD_KEYS, "ask", "items"]);
  const { group, ...head } = readHead(frozen);
  const { id, title, intro, questions, variables } = head;
  const entries = list(frozen.questions, "the questions", 1, Infinity);
  const hashedQuestions = questions.map((question, index) => hashed(question, entries[index]));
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
  const lists = [fields(hashedQuestions), fields(items)];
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

/** `entry`, which `question` was read from, may have no key that this leaves out. */
function hashed(question: Question, entry: unknown): Uint8Array {
  const own = question.hashed?.();
  object(entry, "a question", ["name", "kind", "text", "optional", ...Object.keys(own ?? {})]);
  insist(!!own, "a question is not one of format 2");
  const optional = isPrompt(question) ? [Uint8Array.of(Number(question.optional))] : [];
  const { kind, name, text } = question;
  return fields([kind, name, text, ...optional, ...Object.values(own).flat()]);
}
