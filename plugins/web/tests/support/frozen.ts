/** Questionnaires of format 3 in their frozen form, and ways to damage one. */

import { at } from "../../src/lists.ts";

export function item(variables: number[], high = 2, weight = 1) {
  return { variables, weight, mechanism: "krr", protocol: "coin", table: { high, low: 1 } };
}

export function question(name: string, kind: string, more: object) {
  const isPrompt = kind !== "score" && kind !== "cross";
  return { name, kind, text: "", ...(isPrompt && { optional: false }), ...more };
}

export function frozen(questions: object[], parts: object[], more: object = {}) {
  const head = { format: 3, id: "test", title: "", intro: "", epsilon: 100, group: "ristretto255" };
  return { ...head, questions, parts, ...more };
}

/** A copy of `data` with `value` at `path`. */
export function changed(data: object, path: readonly (string | number)[], value: unknown): object {
  const copy = structuredClone(data);
  const holder = path.slice(0, -1).reduce<object>((part, key) => Reflect.get(part, key), copy);
  Reflect.set(holder, at(path, path.length - 1), value);
  return copy;
}
