import { at } from "../../lists.ts";
import type { Bins } from "../../questionnaires/kinds/bins.ts";
import type { Question } from "../../questionnaires/kinds.ts";
import { h } from "../dom.ts";
import { say } from "../words.ts";
import type { Field } from "./field.ts";
import { numberField } from "./number.ts";
import { optionsField } from "./options.ts";

export function questionField(
  question: Exclude<Question, { kind: "cross" | "score" }>,
  text: string,
): Field {
  if (question.kind === "range") return numberField(text, question);
  const common = { text, optional: question.optional, multiple: question.kind === "multiple" };
  if (question.kind === "bins") return optionsField({ ...common, ...intervals(question) });
  const { choices } = question;
  const labelOf = (index: number) => choices.label(index);
  return optionsField({ ...common, count: choices.count, labelOf, answerOf: labelOf });
}

/** Only the interval counts, so the page does not ask for the number. */
function intervals({ edges }: Bins) {
  return {
    count: edges.length - 1,
    labelOf(index: number): string {
      const [low, high] = [at(edges, index), at(edges, index + 1)];
      const key = low === -Infinity ? "bin_below" : high === Infinity ? "bin_above" : "bin_between";
      return h("span", {}, say(key, { low, high })).textContent;
    },
    answerOf: (index: number) => Math.max(at(edges, index), -Number.MAX_VALUE),
  };
}
