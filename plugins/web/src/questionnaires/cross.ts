import { fields } from "../bytes.ts";
import { insist, list, object } from "../json.ts";
import { at } from "../lists.ts";
import type { Bins } from "./bins.ts";
import type { Choices } from "./choices.ts";
import { type Compiled, readWording } from "./question.ts";

type Axis = Choices | Bins;

/** The pair of two other answers. It asks nothing new. */
export interface Cross extends Compiled<"cross"> {
  readonly axes: readonly [Axis, Axis];
}

export function readCross(data: unknown, candidates: readonly Axis[]): Cross {
  const question = object(data, "a question", ["name", "kind", "text", "cross"]);
  const { name, text } = readWording(question);
  const [first, second] = list(question.cross, "a cross", 2, 2).map((axis) =>
    candidates.find((candidate) => candidate.name === axis),
  );
  insist(!!first && !!second && first !== second, "a cross is not of two choices or bins");
  const width = at(second.sizes, 0);
  return {
    kind: "cross",
    name,
    text,
    axes: [first, second],
    sizes: [at(first.sizes, 0) * width],
    hashed: fields(["cross", name, text, first.name, second.name]),
    encode: (answers) => [at(first.encode(answers), 0) * width + at(second.encode(answers), 0)],
  };
}
