import assert from "node:assert/strict";
import { freeText } from "../../src/questionnaires/kinds/free-text.ts";
import { question } from "./frozen.ts";

export function normaliser(bytes: number, keepCase: boolean): (text: string) => string {
  const keys = { free_text: bytes, ...(keepCase && { keep_case: true }) };
  const { form } = freeText.read(question("text", "free_text", keys), () => assert.fail());
  assert(form.type === "text");
  return form.normalise;
}
