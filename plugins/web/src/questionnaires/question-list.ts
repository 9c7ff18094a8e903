/** Reading a list of questions, each by its kind, and numbering their variables. */

import { insist, list, named, object } from "../json.ts";
import { sum } from "../lists.ts";
import { matchKey } from "../matching/spelling.ts";
import * as kinds from "./kinds/all.ts";
import { MAX_VARIABLES } from "./question.ts";

/** A page's script may leave one out: see build.mjs. */
export const KINDS = Object.values(kinds).filter(Boolean);

type OfAnyKind = ReturnType<(typeof KINDS)[number]["read"]>;
type Axis = Exclude<OfAnyKind, { axes: unknown }>;

/** A kind's own file cannot list the kinds that its `axes` may have, so they are given here. */
export type Question =
  Axis | (Omit<Exclude<OfAnyKind, Axis>, "axes"> & { readonly axes: readonly [Axis, Axis] });

/** A small function of the answers. */
export interface Variable {
  readonly question: Question;
  /** Its levels, with "no answer". */
  readonly size: number;
}

export function readQuestions(data: unknown): Question[] {
  const entries = list(data, "the questions", 1, 256).map((entry) => object(entry, "a question"));
  const [begun, done] = [new Set<object>(), new Map<object, Question>()];

  // A question may come before those that it names, so each is read when it is first needed.
  function find(name: unknown): Question {
    const entry = entries.find((candidate) => candidate.name === name);
    insist(!!entry, "a question names one that is not there");
    const known = done.get(entry);
    if (known) return known;
    insist(!begun.has(entry), "a question is worked out from itself");
    begun.add(entry);
    const kind = named("kind of question", KINDS, entry.kind);
    const question = kind.read(
      object(entry, "a question", ["name", "kind", "text", ...kind.keys]),
      find,
    ) as Question;
    done.set(entry, question);
    return question;
  }

  const questions = entries.map(({ name }) => find(name));
  insistDistinct(questions);
  const count = sum(questions.map(({ sizes }) => sizes.length));
  insist(count <= MAX_VARIABLES, "it has too many variables");
  return questions;
}

export function insistDistinct(named: readonly { name: string }[]): void {
  const names = new Set(named.map(({ name }) => matchKey(name)));
  insist(names.size === named.length, "a name is used twice");
}

/** In the order that numbers them. */
export function variablesOf(questions: readonly Question[]): Variable[] {
  return questions.flatMap((question) =>
    question.axes ? [] : question.sizes.map((size) => ({ question, size })),
  );
}
